"""Rules in other words, languages and layouts than those of the untidy files."""

import json
from datetime import date, datetime, time

import numpy as np
import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook
from dwoa.readers.findings import Caution
from dwoa.readers.hints import Hints
from dwoa.readers.reading import open_document

MONDAY = datetime(2026, 3, 16, 6)
TIMES = [[10, 60, 5], [15, 45, 8], [20, 35, 12]]
JOBS = "Job,Mixer (min),Oven (min),Packing (min)\nRolls,10,60,5\nRye,15,45,8\nCake,20,35,12\n"


def read(text, **hints):
    return dwoa.read(text.encode(), **hints)


def reading(text):
    return open_document(text.encode(), None, None).read(Hints())


def with_column(heading, *cells, jobs=JOBS):
    return "".join(
        f"{row},{cell}\n" for row, cell in zip(jobs.splitlines(), (heading, *cells), strict=True)
    )


def cautions(text):
    return " ".join(found.text for found in reading(text).findings if isinstance(found, Caution))


def placements(table):
    """Below the jobs, above them, and on either side."""
    rows, jobs = ([line.split(",") for line in text.splitlines()] for text in (table, JOBS))

    def beside(left, right):
        width, height = max(map(len, left)) + 1, max(len(left), len(right))
        left, right = (side + [[]] * (height - len(side)) for side in (left, right))
        return "".join(
            ",".join([*a, *[""] * (width - len(a)), *b]) + "\n"
            for a, b in zip(left, right, strict=True)
        )

    return f"{JOBS}\n{table}", f"{table}\n\n{JOBS}", beside(jobs, rows), beside(rows, jobs)


@pytest.mark.parametrize(
    ("attribute", "headings"),
    [
        (
            "release_times",
            [
                "Ready",
                "Earliest start",
                "Dough ready (min)",
                "Verfügbar ab",
                "Disponible à partir de",
                "Fecha de liberación",
                "r_j",
                "Arrival",
            ],
        ),
        ("deadlines", ["Hard deadline", "Must finish by", "Latest end", "Spätestes Ende"]),
        ("due_dates", ["Deadline", "Ready by", "Liefertermin"]),
        ("weights", ["Weight", "Job weight", "Gewichtung", "w_j"]),
    ],
)
def test_a_column_is_known_by_many_headings(attribute, headings):
    for heading in headings:
        for jobs in (JOBS, JOBS.replace(" (min)", "")):
            instance = read(with_column(heading, 300, 400, 250, jobs=jobs))
            assert instance.times.tolist() == TIMES, heading
            assert getattr(instance, attribute).tolist() == [300, 400, 250], heading


def test_beside_a_due_date_a_deadline_is_hard_and_alone_it_is_a_question():
    both = read(with_column("Deadline", 9, 9, 9, jobs=with_column("Due", 7, 7, 7)))
    assert (both.due_dates[0], both.deadlines[0]) == (7, 9)
    [question] = reading(with_column("Deadline", 9, 9, 9)).questions
    assert (question.column, list(question.choices)) == ("Deadline", ["due", "deadline"])


@pytest.mark.parametrize(
    ("cells", "hints", "weights"),
    [
        ((1, 3, 2), {}, [3, 1, 2]),
        ((1, 3, 2), {"priority": "high-first"}, [1, 3, 2]),
        (("P1", "", "P2"), {}, [3, 1, 2]),
        (("hoch", "niedrig", "Mittel"), {}, [3, 1, 2]),
        (("A", "C", "B"), {}, [3, 1, 2]),
    ],
)
def test_a_priority_becomes_a_weight_and_the_note_says_which_way(cells, hints, weights):
    instance = read(with_column("Priorität", *cells), **hints)
    assert instance.weights.tolist() == weights
    assert f"{cells[0]} counts {weights[0]}" in " ".join(instance.notes)


@pytest.mark.parametrize(
    "cells",
    [
        ("10:00", "14:30", "02:00"),
        ("10h00", "14h30", "2h00"),
        ("10 am", "2:30 PM", "Tue 2am"),
        ("03/16/2026 10:00", "3/16/26 14:30", "03/17/2026 02:00"),
        ("16 mars 10:00", "16.03. 14:30", "17 Mar 2026 02:00"),
        (46097.416667, 46097.604167, 46098.083333),
    ],
)
def test_moments_count_from_the_start_and_stay_dates(cells):
    instance = read(with_column("Due", *cells), start=MONDAY)
    assert instance.due_dates.tolist() == [240, 510, 1200]
    assert instance.replace(start=MONDAY.replace(hour=7)).due_dates[0] == 180


def test_day_and_month_are_asked_for_unless_a_title_tells():
    text = with_column("Ready", *["03/02/2026 08:00"] * 3)
    with pytest.raises(dwoa.InputError, match="dates='day-first' or dates='month-first'"):
        read(text)
    assert read(text, dates="month-first").start == datetime(2026, 3, 2, 6)
    assert read(f"Plan for 3 Feb 2026\n{text}").release_times.tolist() == [120] * 3


@pytest.mark.parametrize("heading", ["Delivered at", "Wait (min)", "Line no", "Rang"])
def test_a_heading_that_is_unlike_a_machines_name_is_a_question(heading):
    [question] = reading(with_column(heading, 2, 1, 3)).questions
    assert (question.hint, question.column) == ("roles", heading)


def test_a_mostly_blank_column_is_not_simply_advised_to_be_zeros():
    found = reading(with_column("Edeltäjä", 3, "", "", jobs=JOBS.replace(" (min)", "")))
    assert "If that column is no machine, set its role" in str(found.error)
    assert [question.column for question in found.questions] == ["Edeltäjä"]


def test_a_setting_needs_no_heading_and_families_need_not_match_in_case():
    table = "From/To,Bread,Sweet\nBread,0,4\nSweet,7,0\n\nNumber of lines,2\n"
    instance = read(f"{with_column('Family', 'BREAD', 'Bread', 'Sweet')}\n{table}")
    assert (instance.lines, instance.families) == (2, ("Bread", "Bread", "Sweet"))


def test_dates_under_an_unknown_heading_are_a_question():
    [question] = reading(with_column("Tähtaeg", "10:00 AM", "", "")).questions
    assert list(question.choices) == ["due", "release", "detail"]
    text = with_column("Truck leaves", *["2026-03-16 10:00"] * 3)
    assert read(text, start=MONDAY).due_dates.tolist() == [240] * 3


def test_material_that_came_before_the_start_holds_nothing_up():
    instance = read(with_column("Ready", "2026-03-13", "05:00", ""), start=MONDAY)
    assert dwoa.evaluate(instance, [0, 1, 2]).starts[0, 0] == 0


@pytest.mark.parametrize(
    ("heading", "waits"),
    [
        ("Max wait after Oven (h)", [[0, 60], [0, 120], [0, np.inf]]),
        ("Longest wait before Oven", [[1, 0], [2, 0], [np.inf, 0]]),
        ("Max. Wartezeit", [[1, 1], [2, 2], [np.inf, np.inf]]),
    ],
)
def test_a_wait_follows_the_machine_that_it_names(heading, waits):
    assert read(with_column(heading, 1, 2, "any")).max_waits.tolist() == waits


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


@pytest.mark.parametrize(
    "table",
    [
        "Machine,Count,Cost per hour\nOven,3,30\nMixer,1,6",
        "Maschine,Anzahl,Stundensatz,Baujahr\nMixer,1,6 €,2011\nOven,3,30 €,1998",
        "Station,Description,Capacity,€/min\nMixer,Spiral,1,0.1\nOven,Deck,3,0.5\nPacking,Hand,,",
    ],
)
def test_a_table_of_machines_is_read_wherever_it_stands(table):
    for text in placements(table):
        instance = read(text)
        assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 3, 1)), text
        assert instance.running_costs.tolist() == [0.1, 0.5, 0], text


@pytest.mark.parametrize(
    "label",
    ["Anzahl Maschinen", "# machines", "Capacity", "Parallel machines", "Count", "Units available"],
)
def test_a_row_that_counts_machines_is_no_job(label):
    header, _, jobs = JOBS.partition("\n")
    row = f"{label},1,3,1\n"
    for text in (JOBS + row, f"{JOBS}\n{row}", f"{header}\n{row}{jobs}"):
        instance = read(text)
        assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 3, 1)), text


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("Machine,Capacity\nMixer,250\nOven,400", "Capacity"),
        ("Machine,Down from,Down to\nKiln,10,20", "“Kiln” is none of the machines"),
        ("Machine,Down from,Down to\nOven,soon,later", "soon"),
        ("Shift,Start,End,Break\nEarly,06:00,14:00,30", "the break “30” is not obeyed"),
        ("Shift,Days,Start,End\nEarly,odd days,06:00,14:00", "odd days"),
        ("Pink,Algus,Lõpp\nOven,2026-03-16 08:00,2026-03-16 09:30", "looks like a table of rules"),
        ("Setting,Value\nLines,several", "several"),
    ],
)
def test_a_rule_that_is_not_understood_is_never_dropped_in_silence(table, named):
    assert named in cautions(f"{JOBS}\n{table}")
    assert read(f"{JOBS}\n{table}").times.tolist() == TIMES


def test_a_list_of_changeovers_may_have_costs_and_forbidden_pairs():
    table = "From,To,Minutes,Cost (€)\nRolls,Rye,5,20\nRye,Rolls,forbidden,0\nCake,Rye,2,7.5\n"
    instance = read(f"{JOBS}\n{table}")
    assert instance.changeovers[0].tolist() == [[0, 5, 0], [np.inf, 0, 0], [0, 2, 0]]
    assert instance.changeover_costs.tolist() == [[0, 20, 0], [0, 0, 0], [0, 7.5, 0]]


def test_more_tables_may_come_in_other_files():
    changeovers = b"From/To,Rolls,Rye,Cake\nRolls,0,1,2\nRye,3,0,4\nCake,5,6,0\n"
    instance = read(JOBS, extra_files=[changeovers, b"Shift,Start,End\nDay,06:00,14:00\n"])
    assert (instance.changeovers[0, 2, 1], instance.rules) == (6, ("changeovers", "shifts"))


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        ("Teil,Sägen [Stk/h],Bohren [Stk/h]\nA,60,30\nB,120,20\n", {}),
        ("Part,Cut per hour,Bend (units per minute)\nA,60,0.5\nB,120,0.333333333\n", {}),
        ("Output in pieces per hour\nPart,Cut,Bend\nA,60,30\nB,120,20\n", {}),
        ("Part,Cut,Bend\n,pcs/h,pcs/h\nA,60,30\nB,120,20\n", {}),
        ("Part,Machine,Speed (pcs/h)\nA,Cut,60\nA,Bend,30\nB,Cut,120\nB,Bend,20\n", {}),
        ("Part,Machine,Rate\nA,Cut,60\nA,Bend,30\nB,Cut,120\nB,Bend,20\n", {"unit": "pcs/h"}),
    ],
)
def test_rates_become_minutes_per_piece(text, hints):
    np.testing.assert_allclose(read(text, **hints).times, [[1, 2], [0.5, 3]], atol=1e-6)
    assert [question.hint for question in reading(text).questions] == list(hints)


def test_a_quantity_has_three_meanings():
    text = with_column("Qty", 2, 1, 3)
    assert read(text).num_jobs == 6
    assert read(text, quantity="pieces").times[:, 0].tolist() == [20, 15, 60]
    instance = read(text, quantity="information")
    assert (instance.times.tolist(), instance.details) == (TIMES, {"Qty": ("2", "1", "3")})
    with pytest.raises(dwoa.InputError, match="quantity='pieces' or quantity='information'"):
        read(with_column("Qty", 2.5, 1, 3))


def test_pieces_multiply_only_what_is_per_piece():
    text = "Job,Qty,Mix (min),Fill (pcs/h),Label (s/pc)\nA,600,20,1200,2\nB,300,15,600,1\n"
    assert read(text).times.tolist() == [[1200, 1800, 1200], [900, 1800, 300]]


PRODUCTS = [
    ["Product", "Group", "Mixer", "Oven"],
    ["Rolls", "Bread", 10, 60],
    ["Rye", "Bread", 15, 45],
    ["Cake", "Sweet", 20, 35],
]
ROUTING = [
    ["Material", "Op", "Work center", "Run time"],
    *([p[0], 10 * n, PRODUCTS[0][n], p[n]] for p in PRODUCTS[1:] for n in (2, 3)),
]


@pytest.mark.parametrize("times", [PRODUCTS, ROUTING])
@pytest.mark.parametrize(
    "orders",
    [
        [
            ["Order", "Customer", "Item", "Due"],
            [71, "Ames", "Cake", 90],
            [72, "Bell", "rolls", 200],
            [73, "Ames", "Cake", 300],
        ],
        [
            ["Aufträge"],
            [],
            ["Nr.", "Customer", "Artikel", "Termin"],
            *(
                [f"{n}", c, p, f"16.03.2026 {t}"]
                for n, c, p, t in (
                    (71, "Ames", "Cake", "07:30"),
                    (72, "Bell", "Rolls", "09:20"),
                    (73, "Ames", "Cake", "11:00"),
                )
            ),
        ],
    ],
)
def test_orders_take_their_products_times(orders, times):
    def as_text(rows):
        return "".join(",".join(map(str, row)) + "\n" for row in rows)

    for instance in (
        read(f"{as_text(orders)}\n{as_text(times)}", start=MONDAY),
        read(f"{as_text(times)}\n{as_text(orders)}", start=MONDAY),
        read(as_text(times), start=MONDAY, extra_files=[as_text(orders).encode()]),
    ):
        assert (instance.job_names, instance.details["Customer"]) == (
            ("71", "72", "73"),
            ("Ames", "Bell", "Ames"),
        )
        assert instance.times.tolist() == [[20, 35], [10, 60], [20, 35]]
        assert instance.due_dates.tolist() == [90, 200, 300]


def test_the_jobs_sheet_is_chosen_by_what_it_holds():
    sheets = {
        "Staff": [
            ["Name", "Age", "Years"],
            *([name, 40 + n, 3 * n] for n, name in enumerate("VWXYZ")),
        ],
        "Pingid": [["Machine", "Foo", "Bar"], ["Mixer", 95, 7], ["Oven", 90, 4]],
        "Tellimused": [
            ["Tellimus", "Toode", "Kogus", "Foo"],
            ["T1", "Cake", 2, 5],
            ["T2", "Cake", 1, 6],
            ["T3", "Rye", 1, 4],
        ],
        "Ajad": PRODUCTS,
        "Help": [["Fill in the times."]],
    }
    document = open_document(rows_to_workbook(sheets), None, None)
    found = document.read(Hints(roles={"Kogus": "quantity"}))
    assert found.result().job_names == ("T1 #1", "T1 #2", "T2", "T3")
    assert found.result().families == ("Sweet", "Sweet", "Sweet", "Bread")
    assert "“Staff”, “Pingid”, “Help” are not used" in " ".join(found.result().notes)
    assert document.read(Hints(orders=False)).result().job_names == ("Rolls", "Rye", "Cake")


def test_an_order_without_times_is_named():
    with pytest.raises(dwoa.InputError, match="orders “Tart”, for which there are no times"):
        read(f"{JOBS}\nOrder,Product,Qty\n1,Rye,2\n2,Tart,1\n3,Cake,1\n")
    with pytest.raises(dwoa.InputError, match="has no times"):
        read("Order,Product,Qty\n1,Rye,2\n2,Tart,1\n")


def test_more_columns_may_stand_in_a_table_of_their_own():
    instance = read(f"{JOBS}\nJob,Due,Priority\nCake,90,1\nRolls,200,2\n")
    np.testing.assert_equal(instance.due_dates, [200, np.nan, 90])


def test_an_erp_routing_gives_alternatives_and_each_orders_own_columns():
    instance = read(
        "Order,Customer,Op,Op text,Work centre,Run time (min),Due\n"
        "A,Ames,10,Cut,Saw,5,90\nA,Ames,20,Turn,Lathe,7,\nA,Ames,20,Turn,CNC,4,\nA,Ames,30,Box,Pack,2,\n"
        "B,Bell,10,Cut,Saw,6,70\nB,Bell,20,Turn,CNC,3,\nB,Bell,30,Box,Pack,1,\n",
        alternatives=True,
    )
    assert instance.times.tolist() == [[5, 7, 4, 2], [6, 0, 3, 1]]
    assert (instance.alternatives, instance.details) == (((1, 2),), {"Customer": ("Ames", "Bell")})
    assert instance.due_dates.tolist() == [90, 70]


@pytest.mark.parametrize(
    ("header", "asked"),
    [
        ("Mix,Old oven,New oven", True),
        ("Mix,Ofen A,Ofen B", True),
        ("M1,M2a,M2b", True),
        ("M1,M2,M3", False),
        ("Mix,Stage 1,Stage 2", False),
        ("Tank 1,Tank 2,Tank 3", False),
        ("Alpha,Beta,Gamma", False),
    ],
)
def test_only_neighbours_of_one_kind_raise_a_question(header, asked):
    text = f"Job,{header}\n" + JOBS.partition("\n")[2]
    assert [question.hint for question in reading(text).questions] == ["alternatives"] * asked


def test_a_count_of_factories_can_be_used_as_lines():
    text = "3 3\n2\n" + "".join(f"0 {a} 1 {b} 2 {c}\n" for a, b, c in TIMES)
    [question] = reading(text).questions
    assert (read(text).lines, list(question.choices), read(text, lines=2).lines) == (1, [2, 1], 2)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(
            {"times": TIMES, "capacities": [1, 2, None], "release_times": [0, 9, 4], "lines": 1}
        ),
        json.dumps(
            {"n_jobs": 3, "p": TIMES, "machines_per_stage": [1, 2, None], "release": [0, 9, 4]}
        ),
        "% MiniZinc\nn = 3;\nduration = [| 10,60,5 | 15,45,8 | 20,35,12 |];\n"
        "release = [0,9,4];\ncapacity = [1,2,null];",
    ],
)
def test_named_lists_give_rules(text):
    instance = read(text)
    assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 2, None))
    assert instance.release_times.tolist() == [0, 9, 4]


def test_json_records_give_rules_or_a_caution():
    jobs = [{"name": name, "times": row} for name, row in zip("ABC", TIMES, strict=True)]
    shifts = [{"start": "06:00", "end": "14:00", "breaks": [["10:00", "10:30"]]}]
    text = json.dumps({"jobs": jobs, "shifts": shifts, "downtime": [["M1", 5, 9]]})
    assert read(text).shifts[0].breaks == (("10:00", "10:30"),)
    assert "“downtime”" in cautions(text)


def test_a_workbooks_own_date_and_time_cells_are_read():
    sheets = {
        "Plan": [
            ["Job", "Mix (min)", "Bake (min)", "Ready", "Due"],
            ["A", 5, 9, time(7), date(2026, 3, 16)],
            ["B", 4, 3, None, MONDAY.replace(hour=9)],
        ],
        "Shifts": [["Start", "End"], [time(22), time(6)], [time(6), time(14)]],
    }
    instance = dwoa.read(rows_to_workbook(sheets))
    assert (instance.start, instance.release_times[0], instance.due_dates.tolist()) == (
        MONDAY,
        60,
        [1080, 180],
    )
    assert [(shift.start, shift.end) for shift in instance.shifts] == [
        ("22:00", "06:00"),
        ("06:00", "14:00"),
    ]
