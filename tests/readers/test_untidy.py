"""A small made-up file for each kind of fault, against its right outcome in expected.tsv."""

import csv
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

import dwoa
from dwoa.readers.findings import Caution
from dwoa.readers.hints import Hints
from dwoa.readers.reading import open_document

FOLDER = Path(__file__).with_name("untidy")
EXPECTED = list(
    csv.DictReader((FOLDER / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
)
REFUSALS = {"not_text.pdf": "is a PDF", "shift_breaks_only.json": "has no jobs"}


def read(name, **hints):
    return dwoa.read(FOLDER / name, **hints)


def reading(name):
    return open_document(FOLDER / name, None, None).read(Hints())


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_each_file_has_its_size_and_times(row):
    if row["file"] in REFUSALS:
        with pytest.raises(dwoa.InputError, match=REFUSALS[row["file"]]):
            read(row["file"])
        return
    times = read(row["file"]).times
    assert [*times.shape, times.sum()] == [
        float(row[key]) for key in ("jobs", "machines", "sum_of_times")
    ]


MARCH_2 = {"start": datetime(2026, 3, 2, 6)}


@pytest.mark.parametrize(
    ("name", "hints", "attribute", "value"),
    [
        ("parallel_machines_long_form.csv", {}, "alternatives", ()),
        (
            "parallel_machines_long_form.csv",
            {"alternatives": True},
            "alternatives",
            [(0, 1), (2, 3)],
        ),
        (
            "parallel_machines_long_form.csv",
            {"alternatives": [["Caster-1", "Caster-2"]]},
            "alternatives",
            [(2, 3)],
        ),
        ("parallel_machines_nested.json", {}, "alternatives", [(1, 2)]),
        ("machine_count_row.csv", {}, "capacities", (1, 3, 1)),
        ("release_column_as_machine.csv", {}, "release_times", [0, 40, 15, 25]),
        ("release_date_ignored.csv", {}, "release_times", [0, 120, 0]),
        ("max_wait_column_as_machine.csv", {}, "max_waits", [[15], [30], [10]]),
        (
            "downtime_table_dropped.csv",
            {"start": datetime(2026, 3, 6, 15)},
            "downtime",
            [(1, 2, 65)],
        ),
        ("due_excel_serials.csv", MARCH_2, "due_dates", [1080, 2520, 16920]),
        ("due_excel_serials.csv", {"dates": "numbers"}, "due_dates", [46083, 46084, 46094]),
        ("due_month_names.csv", MARCH_2, "due_dates", [1080, 2520, 16920]),
        ("due_dates_before_times.txt", {}, "due_dates", [70, 95, 60, 120, 88]),
        ("machine_list_sheet_first.xlsx", {}, "capacities", (1, 1, 1)),
        ("opl_with_extra_arrays.dat", {}, "due_dates", [60, 90, 75, 110]),
        ("hybrid_benchmark_reldue.txt", {}, "due_dates", [60, 90, 75, 110]),
        (
            "forbidden_changeover.csv",
            {},
            "family_changeovers",
            [[[0, np.inf, 5], [2, 0, 2], [2, 8, 0]]] * 2,
        ),
        ("rates_per_hour.csv", {}, "unit", "min"),
    ],
)
def test_each_rule_reaches_the_instance(name, hints, attribute, value):
    np.testing.assert_equal(getattr(read(name, **hints), attribute), value)


@pytest.mark.parametrize(
    ("name", "hints"),
    [
        ("day_plan.xlsx", ["quantity", "priority"]),
        ("either_oven.csv", ["roles", "alternatives", "skip_zeros"]),
        ("skipped_machine.csv", ["skip_zeros"]),
        ("parallel_machines_long_form.csv", ["alternatives"]),
        ("due_month_names.csv", ["start"]),
        ("quantity_copy_order.csv", ["quantity"]),
        ("avoidable_lateness.csv", []),
        ("rates_per_hour.csv", []),
    ],
)
def test_only_what_changes_the_plan_is_asked_and_each_note_names_its_hint(name, hints):
    assert [question.hint for question in reading(name).questions] == hints
    notes = " ".join(read(name).notes)
    assert all(f"{hint}=" in notes for hint in hints)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("routing_long_form.csv", "Setup_Time_Per_Batch"),
        ("same_machine_twice.csv", "planned as two machines"),
        ("predecessor_column.csv", "(Predecessor), which is not obeyed"),
        ("hybrid_benchmark_reldue.txt", "hybrid flow shop"),
    ],
)
def test_what_is_not_obeyed_is_a_caution(name, words):
    [caution] = [found for found in reading(name).findings if isinstance(found, Caution)]
    assert words in caution.text


def test_a_zero_queues_unless_it_is_said_to_skip():
    for hints, makespan in (({}, 152), ({"skip_zeros": True}, 102)):
        assert dwoa.evaluate(read("skipped_machine.csv", **hints), [0, 1]).makespan == makespan


def test_a_day_plan_is_read_whole():
    plan = read("day_plan.xlsx")
    assert plan.start == datetime(2026, 12, 22, 6)
    assert plan.rules == ("changeovers", "release_times", "shifts")
    assert plan.release_times[:4].tolist() == [0, 0, 0, 240]
    assert plan.due_dates[:4].tolist() == [300, 480, 480, 960]
    assert plan.weights[[0, 1, 9]].tolist() == [1, 2, 3]
    assert plan.changeovers[0, 4, 7] == 60  # from nuts to free-from
    assert [shift.breaks for shift in plan.shifts] == [(("10:00", "10:30"),), (("18:00", "18:30"),)]
    assert [texts[0] for texts in plan.details.values()] == [
        "South depot",
        "Chicken pie 250g",
        "600",
        "promo label",
    ]
    later = plan.replace(start=datetime(2026, 12, 22, 7))
    assert (later.release_times[3], later.due_dates[0]) == (180, 240)


def test_a_gap_does_not_make_the_first_step_of_a_routing_a_list_of_machines():
    header, first, rest = (FOLDER / "routing_long_form.csv").read_text().split("\n", 2)
    parted = dwoa.read(f"{header}\n{first}\n\n{rest}".encode())
    assert parted.times.tolist() == [[4, 7, 2], [6, 3, 5], [8, 2, 9]]
