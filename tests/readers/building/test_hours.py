"""Shifts, breaks, holidays and downtime."""

import pytest

import dwoa
from tests.readers.as_text import JOBS, MONDAY, TIMES, placements, read


@pytest.mark.parametrize(
    "table",
    [
        "Shift,Days,Start,End,Break\nDay,Mon-Fri,06:00,14:00,10:00-10:30",
        "Schicht,Tage,Von,Bis,Pause von,Pause bis\nFrüh,Mo-Fr,6.00,14.00,10.00,10.30",
        "Équipe,Jours,Heure de début,Heure de fin,Pause\nMatin,lun-ven,6h00,14h00,10h00 à 10h30",
        "Shift,Days,Start,End,Break at,Break (min)\nDay,Mon-Fri,06:00,14:00,10:00,30",
        "Zmiana,Dni,Od,Do,Przerwa\nI,pn-pt,6:00,14:00,10:00-10:30",
        "Poste,Jours,Début,Fin,Pause\nMatin,lun-ven,06:00,14:00,10:00-10:30",
        "Crew,Days,Clock in,Clock out,Lunch\nA,M-F,6:00 AM,2:00 PM,10:00 AM - 10:30 AM",
        "Working hours\nDay,Hours,Lunch\nWeekdays,06:00-14:00,10:00-10:30\nSat,closed,",
        "Turno,Días,Desde,Hasta\nMañana,L-V,6,14\nDescanso,L-V,10:00,10:30",
        "Shift,From,To,Break,Mon,Tue,Wed,Thu,Fri,Sat\nA,6am,2pm,10:00-10:30,x,x,x,x,x,",
        "Vuoro,Foo,Bar,Baz,Qux\nAamu,Mon-Fri,06:00,14:00,10:00-10:30",
    ],
)
def test_shifts_are_read_wherever_they_stand(table):
    for text in placements(table):
        instance = read(text, start=MONDAY)
        assert instance.times.tolist() == TIMES, text
        assert instance.shifts == (
            dwoa.Shift("Mon-Fri", "06:00", "14:00", [("10:00", "10:30")]),
        ), text


@pytest.mark.parametrize(
    "table",
    [
        "Machine,From,To\nOven,2026-03-16 08:00,2026-03-16 09:30",
        "Wartung\nAnlage,Datum,Beginn,Ende,Grund\nOven,16.03.2026,08:00,09:30,Filter",
        "Maintenance\nResource,Start,Duration (h),Task\nOven,16 Mar 2026 08:00,1.5,Descale",
        "Máquina,Parada desde,Parada hasta\noven,08:00,09:30",
        "Downtime\nMachine,Start,End\nOven,120,210",
        "Pink,Down from,Down to\nOven,120,210",
        "Machine,Stop,Restart\nOven,2026-03-16 08:00,2026-03-16 09:30",
    ],
)
def test_downtime_is_read_wherever_it_stands(table):
    for text in placements(table):
        instance = read(text, start=MONDAY)
        assert (instance.times.tolist(), instance.downtime) == (TIMES, ((1, 120, 210),)), text


def test_holidays_and_a_machine_that_starts_late_are_downtime():
    text = f"{JOBS}\nHolidays\nDate\n2026-03-17\n\nMachine,Available from\nOven,07:00\n"
    assert read(text, start=MONDAY).downtime == ((None, 1080, 2520), (1, 0, 60))
