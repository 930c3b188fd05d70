"""Shifts, breaks, holidays and downtime."""

from datetime import datetime

import pytest

import dwoa
from tests.readers.as_text import (
    JOBS,
    MONDAY,
    TIMES,
    cautions,
    placements,
    read,
    with_column,
)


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
        "Oven maintenance\nFrom,To\n2026-03-16 08:00,2026-03-16 09:30",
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


@pytest.mark.parametrize(
    "table",
    [
        "Hours,Mon,Tue,Wed,Thu,Fri,Sat\nStart,6,6,6,6,6,\nEnd,14,14,14,14,14,",
        ",Mon,Tue,Wed,Thu,Fri\nFrom,6:00,6:00,6:00,6:00,6:00\nTo,14:00,14:00,14:00,14:00,14:00",
        "Shift start,06:00\nShift end,14:00\nWorking days,Mon-Fri",
        "Working hours:,06:00-14:00\nDays:,Monday to Friday",
        "Setting,Value\nDay starts,06:00\nDay ends,14:00\nWorking days,Mon-Fri",
        "Shift,Days,Start,Length (h)\nDay,Mon-Fri,06:00,8",
        "Shift,Days,Start,End,Active\nDay,Mon-Fri,06:00,14:00,yes\nNight,Mon-Fri,22:00,06:00,no",
        "Shifts (Monday to Friday)\nShift,Start,End\nDay,06:00,14:00",
        "Shift,Start,End,Days per week,Hours\nDay,06:00,14:00,5,8\nTotal,,,,8",
        "Start time,06:00\nEnd time,14:00\nWorking days,Mon-Fri",
        "Ploeg,Dagen,Begin,Einde\nDag,ma-vr,06:00,14:00",
    ],
)
def test_working_hours_come_in_many_shapes(table):
    for text in placements(table)[:2]:
        instance = read(text, start=MONDAY)
        hours = [(day, shift.start, shift.end) for shift in instance.shifts for day in shift.days]
        assert hours == [(day, "06:00", "14:00") for day in ("Mon", "Tue", "Wed", "Thu", "Fri")]
        assert (instance.times.tolist(), cautions(text)) == (TIMES, "")


def test_a_row_may_hold_two_shifts_and_a_break_may_have_a_length():
    shifts = "Day,Start 1,End 1,Start 2,End 2\nMon,06:00,14:00,15:00,22:00"
    assert read(f"{JOBS}\n{shifts}\n\nBreak,Start,Duration (min)\nTea,18:00,15\n").shifts == (
        dwoa.Shift("Mon", "06:00", "14:00"),
        dwoa.Shift("Mon", "15:00", "22:00", [("18:00", "18:15")]),
    )


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Start,End", "08:00,16:00"),
        ("Available from,Available to", "08:00,16:00"),
        ("Hours available", "08:00-16:00"),
    ],
)
def test_a_list_of_machines_may_give_their_hours(headings, cells):
    instance = read(f"{JOBS}\nMachine,Count,{headings}\nMixer,2\nOven,3,{cells}\n")
    assert instance.capacities == (2, 3, 1)
    assert instance.shifts == (dwoa.Shift("Mon-Sun", "08:00", "16:00", machines=[1]),)


def test_a_list_of_machines_may_give_their_downtime():
    table = "Machine,Count,Maintenance from,Maintenance to\nMixer,2,,\nOven,3,08:00,09:30\n"
    instance = read(f"{JOBS}\n{table}", start=MONDAY)
    assert (instance.capacities, instance.downtime) == ((2, 3, 1), ((1, 120, 210),))


@pytest.mark.parametrize(
    "table",
    [
        "Holidays\n2026-03-17",
        "Feriados\n2026-03-17,Festa",
        "Non-working days\nName,Date\nFair,2026-03-17",
        "Betriebsferien\nVon,Bis\n17.03.2026,17.03.2026",
    ],
)
def test_holidays_close_the_plant_and_are_not_its_start(table):
    assert read(f"{JOBS}\n{table}\n", start=MONDAY).downtime == ((None, 1080, 2520),)
    later = with_column("Ready", *["2026-03-23"] * 3)
    assert read(f"{later}\n{table}\n").start == datetime(2026, 3, 23, 6)
