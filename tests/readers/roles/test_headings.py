"""The role that a column's heading gives it, and the questions about doubtful ones."""

import pytest

from tests.readers.as_text import (
    JOBS,
    MONDAY,
    TIMES,
    read,
    reading,
    with_column,
)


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


@pytest.mark.parametrize("heading", ["Delivered at", "Wait (min)", "Line no", "Rang"])
def test_a_heading_that_is_unlike_a_machines_name_is_a_question(heading):
    [question] = reading(with_column(heading, 2, 1, 3)).questions
    assert (question.hint, question.column) == ("roles", heading)


def test_a_mostly_blank_column_is_not_simply_advised_to_be_zeros():
    found = reading(with_column("Edeltäjä", 3, "", "", jobs=JOBS.replace(" (min)", "")))
    assert "If that column is no machine, set its role" in str(found.error)
    assert [question.column for question in found.questions] == ["Edeltäjä"]


def test_dates_under_an_unknown_heading_are_a_question():
    [question] = reading(with_column("Tähtaeg", "10:00 AM", "", "")).questions
    assert list(question.choices) == ["due", "release", "detail"]
    text = with_column("Truck leaves", *["2026-03-16 10:00"] * 3)
    assert read(text, start=MONDAY).due_dates.tolist() == [240] * 3


def test_a_heading_over_a_group_of_columns_speaks_only_for_those():
    instance = read(
        "Order,Product,Run time (h),,Max wait (min),Due,\n,,Cast,Roll,Cast,Date,Time\n"
        "1001,Bar,1,2,30,2026-03-16,12:00\n1002,Rod,3,4,15,2026-03-16,18:00\n",
        start=MONDAY,
    )
    assert (instance.machine_names, instance.unit) == (("Cast", "Roll"), "h")
    assert (instance.max_waits.tolist(), instance.due_dates.tolist()) == ([[0.5], [0.25]], [6, 12])


def test_a_machine_may_be_named_beside_each_time():
    instance = read(
        "Job,Op 1 machine,Op 1 time,Op 2 machine,Op 2 time\nA,Saw,3,Drill,4\nB,Saw,5,Drill,2\n"
    )
    assert (instance.machine_names, instance.times.tolist()) == (("Saw", "Drill"), [[3, 4], [5, 2]])


@pytest.mark.parametrize(
    ("headings", "cells", "asked"),
    [
        ("Due,Foo", "200,12", ["Foo"]),
        ("Transport", "4", ["Transport"]),
        ("Start", "30", ["Start"]),
        ("Start date,End date", "2026-03-16,2026-03-17", ["Start date", "End date"]),
    ],
)
def test_a_column_that_may_be_a_rule_is_a_question(headings, cells, asked):
    text = with_column(headings, *[cells] * 3, jobs=JOBS.replace(" (min)", ""))
    assert [question.column for question in reading(text).questions] == asked


def test_a_step_that_does_not_apply_counts_as_a_blank():
    text = with_column("Ice", "n/a", 9, "x", jobs=JOBS.replace(" (min)", ""))
    assert reading(text).error.question.hint == "blanks_as_zero"
    assert read(text, blanks_as_zero=True).times[:, 3].tolist() == [0, 9, 0]
