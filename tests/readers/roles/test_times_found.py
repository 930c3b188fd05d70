"""However a table is laid out, only its times pass for times."""

from datetime import datetime

import numpy as np
import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook
from dwoa.readers.hints import Hints
from dwoa.readers.reading import open_document
from tests.readers.as_rows import (
    CLEAN,
    JOBS,
    MACHINES,
    NAMELESS,
    NUMBERED,
    STEPS,
    SUMS,
    TIMES,
    TOTALS,
    as_csv,
    beside,
    changed,
    read,
    said,
    turned,
    with_column,
    with_header,
)

SETTINGS = [["Shift length", 480], ["Workers", 3], ["Week", 42]]
RATES = [["Machine", "Cost per hour", "Capacity"], ["Alpha", 40, 2], ["Beta", 55, 1]]
TABLES = {
    "no header": CLEAN[1:],
    "no names": NAMELESS,
    "no corner": with_header("", *MACHINES),
    "names last": [[*row[1:], row[0]] for row in CLEAN],
    "turned": turned(with_header("Machine", *MACHINES)),
    "turned, without a corner": turned(with_header("", *MACHINES)),
    "turned, under the word Job": turned(with_header("Job", "Mixing", "Oven", "Packing")),
    "turned, with numbered machines": turned(NUMBERED),
    "turned, with totals": turned(
        [*with_column(["Total", *SUMS], rows=NUMBERED), ["Sum", *TOTALS, 246]]
    ),
    "turned, with due dates": turned(with_column(["Due date", 90, 80, 70, 60, 50], rows=NUMBERED)),
    "turned, with families": turned(with_column(["Family", *"AABBA"], 1, NUMBERED)),
    "turned, with remarks": turned(
        with_column(["Remarks", "rush", "", "", "new", ""], rows=NUMBERED)
    ),
    "turned, with job numbers": [["Machine", 1, 2, 3, 4, 5], *turned(CLEAN)[1:]],
    "turned, with order numbers": [["", 101, 104, 105, 110, 111], *turned(CLEAN)[1:]],
    "turned, with machine numbers and names": with_column(
        ["No.", 1, 2, 3], 0, turned(with_header("Machine", *MACHINES))
    ),
    "machines numbered": with_header("Job", 1, 2, 3),
    "machines numbered in tens": with_header("Part", 10, 20, 30),
    "both numbered": [["Job \\ Machine", 1, 2, 3], *with_column(range(1, 6), 0, TIMES)],
    "both numbered from 0": [["", 0, 1, 2], *with_column(range(5), 0, TIMES)],
    "pandas' own header": [[0, 1, 2], *TIMES],
    "a title and margins": [
        [],
        [None, "Plan for week 42"],
        [],
        *([None, None, *row] for row in CLEAN),
    ],
    "a title that touches": [["Plan"], ["Planner:", "Ana", "Week:", 42], *CLEAN],
    "settings above": [*SETTINGS, [], *CLEAN],
    "settings that touch": [*SETTINGS, *CLEAN],
    "settings below": [*CLEAN, [], *SETTINGS],
    "settings on the left": beside(SETTINGS, CLEAN),
    "settings on the right": beside(CLEAN, SETTINGS, down=1),
    "settings that touch on the right": beside(CLEAN, SETTINGS, gap=0, down=1),
    "a size above": [["Jobs", 5], ["Machines", 3], [], *CLEAN],
    "a size above bare times": [["Jobs", 5], ["Machines", 3], [], *TIMES],
    "a side table": beside(CLEAN, RATES),
    "a side table on the left": beside(RATES, CLEAN),
    "a longer side table": beside(
        CLEAN, [["Day", "Demand"], *([day, 7 * day] for day in range(1, 12))]
    ),
    "a side table as long": beside(
        CLEAN, [["Person", "Age"], *with_column("VWXYZ", 0, [[31]] * 5)]
    ),
    "a copy beside": beside(NUMBERED, NUMBERED[:1] + NUMBERED[:0:-1]),
    "a copy that touches": beside(NUMBERED, NUMBERED[:1] + NUMBERED[:0:-1], gap=0),
    "a table above": [*RATES, [], *CLEAN],
    "a table below": [*CLEAN, [], ["Rates"], *RATES],
    "a side table and an empty row": beside([*CLEAN[:3], [], *CLEAN[3:]], RATES),
    "empty rows": [CLEAN[0], [], *CLEAN[1:3], [], [], *CLEAN[3:]],
    "section headings": [CLEAN[0], ["Monday"], *CLEAN[1:3], [], ["Tuesday"], *CLEAN[3:]],
    "a repeated header": [*CLEAN[:3], CLEAN[0], *CLEAN[3:]],
    "a footnote": [*CLEAN, ["Times were measured in March."], ["Signed", "Ana"]],
    "a spacer after the names": with_column([None] * 6, 1),
    "a spacer among the machines": with_column([None] * 6, 3),
    "numbered rows left empty": [*with_column(["No.", 1, 2, 3, 4, 5], 0), [6], [7], [8]],
    "a row of units": [CLEAN[0], ["", "min", "min", "min"], *CLEAN[1:]],
    "a row of groups": [["", "Times", "", ""], *CLEAN],
    "a header of two rows": [["Job", "Time on", "", ""], ["", *MACHINES], *CLEAN[1:]],
    "a header of numbers and names": [["", "M1", "M2", "M3"], *CLEAN],
    "a row of capacities": [CLEAN[0], ["Capacity", 2, 1, 1], *CLEAN[1:]],
    "ids without a header": with_column(["", 7, 3, 12, 9, 4], 0, NAMELESS),
    "ids and no header at all": with_column(range(1, 6), 0, TIMES),
    "order numbers and no header": with_column([40211, 40198, 40305, 40307, 40020], 0, TIMES),
    "ids under an unknown word": with_column(["Tilaus", 1, 2, 3, 4, 5], 0, NAMELESS),
    "ids in no order": with_column(["Order no.", 17, 3, 12, 9, 4], 0, NAMELESS),
    "ids and names": with_column(["Lp.", 1, 2, 3, 4, 5], 0),
    "names and ids": with_column(["Article no.", 310, 77, 120, 95, 41], 1),
    "a totals row": [*CLEAN, ["Total", *TOTALS]],
    "a stale totals row": [*CLEAN, [], ["TOTAL:", 1, 2, 3]],
    "a totals row in an unknown word": [*CLEAN, ["Kokku", *TOTALS]],
    "a totals row without a word": [*CLEAN, ["", *TOTALS]],
    "a totals row under bare times": [*TIMES, TOTALS],
    "a totals row under ids": [*with_column(["", 1, 2, 3, 4, 5], 0, NAMELESS), ["Kokku", *TOTALS]],
    "a totals row on top": [CLEAN[0], ["Kokku", *TOTALS], *CLEAN[1:]],
    "a totals row and a mean": [*CLEAN, ["Kokku", *TOTALS], ["Keskmine", 13.2, 27.2, 8.8]],
    "subtotals": [
        *CLEAN[:3],
        ["Subtotal", 19, 55, 19],
        *CLEAN[3:],
        ["Subtotal", 47, 81, 25],
        ["Grand total", *TOTALS],
    ],
    "named subtotals": [*CLEAN[:3], ["Subtotal bread", 19, 55, 19], *CLEAN[3:]],
    "the load below the total": [
        *CLEAN,
        ["Total", *TOTALS],
        ["Hours", 1.1, 2.3, 0.7],
        ["Load %", 14, 28, 9],
    ],
    "statistics": [*CLEAN, ["Min", 7, 15, 5], ["Max", 22, 40, 14], ["Makespan", 171]],
    "a totals column": with_column(["Total time", *SUMS]),
    "a totals column in an unknown word": with_column(["Kokku", *SUMS]),
    "a totals column without a word": with_column(["", *SUMS]),
    "a totals column first": with_column(["Kokku", *SUMS], 1),
    "a totals column beside bare times": with_column(SUMS, rows=TIMES),
    "unknown totals both ways": [*with_column(["Kokku", *SUMS]), ["Kokku", *TOTALS, sum(SUMS)]],
    "remarks": with_column(["Info", "rush", "", 2, "call first", ""]),
    "remarks that are numbers": with_column(["Notes", 5, "", 2, "", ""]),
    "a priority and a price": with_column(
        ["Priority", 1, 3, 2, 1, 2], 1, with_column(["Unit price", *SUMS[::-1]])
    ),
    "an unknown column beside numbered machines": with_column(
        ["Foo", 3, 9, 4, 4, 1], rows=NUMBERED
    ),
    "dates": with_column(["Foo", *(datetime(2026, 3, day) for day in range(2, 7))], 1),
    "dates as numbers": with_column(["Foo", *range(20260302, 20260312, 2)]),
    "machines in reverse": [row[::-1] for row in NUMBERED],
    "numbered, with the axes' names": [
        ["", "", "Machines"],
        ["", "", 1, 2, 3],
        *with_column(["Jobs", *[""] * 4], 0, with_column(range(1, 6), 0, TIMES)),
    ],
    "numbered and turned, under an unknown corner": turned(
        [["i/j", 1, 2, 3], *with_column(range(1, 6), 0, TIMES)]
    ),
    "mixed ids without a header": with_column(["", "1A", 2, 3, 4, 5], 0, NAMELESS),
    "a total called an amount": with_column(["Amount", *SUMS]),
    "a start and a finish": with_column(
        ["Finish", *SUMS[::-1]], rows=with_column(["Start", 0, 9, 8, 7, 5])
    ),
    "a measure": with_column(["Foo (mm)", 12, 18, 12, 18, 22]),
    "a column without the machines' unit": with_column(
        ["Foo", 3, 9, 4, 4, 1], rows=with_header("Job", "A (h)", "B (h)", "C (h)")
    ),
    "machine/time pairs": [
        ["Job", *(f"{word} {n}" for n in (1, 2, 3) for word in ("Machine", "Time"))],
        *([job, 1, a, 2, b, 3, c] for job, a, b, c in CLEAN[1:]),
    ],
    "two kinds of ids without a header": with_column(
        ["", 1, 2, 3, 4, 5], 0, with_column(["", 40211, 40198, 40305, 40307, 40020], 0, NAMELESS)
    ),
    "turned, with order numbers under an unknown word": [
        ["Pink", 40211, 40198, 40305, 40307, 40020],
        *turned(CLEAN)[1:],
    ],
    "a result below": [*CLEAN, ["Total", *TOTALS], [], ["Result", 171, "min"]],
    "one numbering twice": with_column(["", *range(1, 6)], 0, with_column(["", *range(1, 6)], 0)),
    "German": [
        ["Auftragsnr.", "Kunde", "Sägen", "Bohren", "Lackieren", "Gesamtzeit", "Liefertermin"],
        *([7 * n, "Meier", *row, 1, 300] for n, row in enumerate(TIMES)),
    ],
    "Russian": with_column(
        ["Срок", 5, 4, 3, 2, 9, ""],
        rows=[*with_header("Деталь", "Токарный", "Фрезерный", "Шлифовальный"), ["Итого", 1, 1, 1]],
    ),
    "Chinese": with_column(
        ["交货期", 5, 4, 3, 2, 9, ""],
        rows=[*with_header("工件", "车", "铣", "磨"), ["合计", 1, 1, 1]],
    ),
    "machines with tricky names": with_header(
        "Job", "Part washer", "Batch oven", "Quality control"
    ),
    "machines named by letters": with_header("Job", "D", "J", "M"),
    "long": [["Job", "Machine", "Time"], *STEPS],
    "long, by machine": [
        ["Machine", "Job", "Duration (min)"],
        *([m, j, t] for j, m, t in sorted(STEPS, key=lambda step: step[1])),
    ],
    "long, without a header": STEPS,
    "long, in unknown words": [["Töö", "Pink", "Aeg"], *STEPS],
    "long, all numbers": [
        [job + 1, machine + 1, TIMES[job][machine]] for job, machine in np.ndindex(5, 3)
    ],
    "long, with steps": [
        ["Order", "Op", "Work centre", "Setup", "Run time"],
        *([JOBS[j], 30 - 10 * m, MACHINES[2 - m], 2, TIMES[j][2 - m]] for j, m in np.ndindex(5, 3)),
    ],
    "long, with row ids and a total": [
        ["ID", "Product", "Stage", "Minutes"],
        *with_column(range(15), 0, STEPS),
        ["", "Total", "", 246],
    ],
    "long, each job named once": [
        ["Job", "Machine", "Time"],
        *([j * (m == "Alpha"), m, t] for j, m, t in STEPS),
    ],
    "long, with empty rows between jobs": [
        ["Job", "Machine", "Time"],
        *(row for at in range(0, 15, 3) for row in [*STEPS[at : at + 3], []]),
    ],
    "wide, with a column that names the line": with_column(["Machine", *["Line 1"] * 5], 1),
}


@pytest.mark.parametrize("table", TABLES)
def test_only_times_pass_for_times(table):
    [instance] = dwoa.read_all(as_csv(TABLES[table]))
    assert instance.times.tolist() == TIMES


def test_the_same_holds_in_a_workbook():
    """The tables whose cells or margins a workbook stores in another way than CSV does."""
    names = ["a title and margins", "a side table", "empty rows", "dates", "dates as numbers"]
    names += ["both numbered", "a spacer among the machines", "a totals row and a mean", "Chinese"]
    names += ["turned, with order numbers", "long, all numbers", "long, each job named once"]
    sheets = {f"Plan {number}": TABLES[name] for number, name in enumerate(names)}
    document = open_document(rows_to_workbook(sheets), None, None)
    for name, sheet in zip(names, sheets, strict=True):
        assert document.read(Hints(sheet=sheet)).result().times.tolist() == TIMES, name


def test_a_summary_on_the_first_sheet_does_not_pass_for_the_jobs():
    summary = [["KPI", "This week", "Last week"], ["Orders", 42, 39], ["Late", 4, 6]]
    assert dwoa.read(rows_to_workbook({"Summary": summary, "Data": CLEAN})).times.tolist() == TIMES


def test_a_column_of_instances_splits_the_table():
    rows = with_column(["Instance", *"aabbb"], 0)
    assert [each.times.tolist() for each in dwoa.read_all(as_csv(rows))] == [TIMES[:2], TIMES[2:]]


def test_a_timetable_does_not_pass_for_times():
    with pytest.raises(dwoa.InputError, match="no column holds times"):
        dwoa.read(b"job,machine,start,end\nA,M1,0,3\nA,M2,3,5\nB,M1,3,4\nB,M2,5,9")


@pytest.mark.parametrize("corner", ["Job", "", "Job \\ Machine"])
@pytest.mark.parametrize("machines", [2, 3])
def test_a_numbered_header_is_not_taken_for_a_size(corner, machines):
    times = [row[:machines] for row in TIMES[:2]]
    rows = [[corner, *range(1, machines + 1)], *with_column([1, 2], 0, times)]
    assert read(rows, jobs_in="rows").times.tolist() == times


def test_a_clean_table_needs_no_note():
    instance = read(CLEAN)
    assert (instance.job_names, instance.machine_names) == (tuple(JOBS), tuple(MACHINES))
    assert instance.notes == ()


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("a totals row", "row 7 (Total)"),
        ("a totals column in an unknown word", "column E (Kokku)"),
        ("ids and no header at all", "column A"),
        ("a side table", "Cost per hour"),
        ("settings that touch", "Shift length"),
        ("section headings", "Tuesday"),
        ("machines in reverse", "M1, M2, M3"),
        ("long, without a header", "each row is one step"),
    ],
)
def test_what_is_guessed_or_left_out_is_named(table, named):
    assert named in said(read(TABLES[table]))


@pytest.mark.parametrize("header", [["Job", *"VWXYZ"], ["", "M1", "M2", "M3", "M4", "M5"]])
def test_labels_tell_fewer_jobs_than_machines(header):
    instance = read([header, *turned(CLEAN)[1:]])
    assert instance.job_names == tuple(MACHINES)


@pytest.mark.parametrize("name", ["Total Care shampoo", "Max", "Summer loaf", "#12", "Weight"])
def test_a_job_may_have_a_name_like_a_summary(name):
    assert read(changed(3, 0, name)).job_names[2] == name


def test_a_job_that_happens_to_be_a_sum_is_kept():
    rows = [["Job", "M1", "M2", "M3"], ["J1", 1, 2, 3], ["J2", 2, 2, 4], ["J3", 3, 4, 7]]
    assert read(rows).times.tolist() == [row[1:] for row in rows[1:]]
