"""Due dates, release times and the start that they count from."""

from datetime import date, datetime, time, timedelta

import numpy as np
import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook
from tests.readers.as_text import (
    MONDAY,
    TIMES,
    read,
    reading,
    with_column,
)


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


def test_material_that_came_before_the_start_holds_nothing_up():
    instance = read(with_column("Ready", "2026-03-13", "05:00", ""), start=MONDAY)
    assert dwoa.evaluate(instance, [0, 1, 2]).starts[0, 0] == 0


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


@pytest.mark.parametrize("headings", ["Due date,Due time", "Liefertermin,Uhrzeit", "Dispatch,Time"])
def test_a_date_may_have_its_time_of_day_in_the_next_column(headings):
    text = with_column(headings, "2026-03-16,10:00", "2026-03-16,", "2026-03-17,02:00")
    instance = read(text, start=MONDAY)
    assert (instance.times.tolist(), instance.due_dates.tolist()) == (TIMES, [240, 1080, 1200])


@pytest.mark.parametrize(
    "cells", [("0630", "0900", "1200"), ("6.30", "9.00", "12.00"), (0.2708333, 0.375, 0.5)]
)
def test_times_of_day_may_look_like_numbers(cells):
    assert read(with_column("Due", *cells), start=MONDAY).due_dates.tolist() == [30, 180, 360]


def test_a_due_day_counts_days():
    assert read(with_column("Due day", 1, 2, 1)).due_dates.tolist() == [1440, 2880, 1440]


def test_a_column_of_days_dates_the_times_of_day():
    text = with_column("Date,Note,Due", "2026-03-16,,10:00", "2026-03-16,,", "2026-03-17,a,10:00")
    np.testing.assert_equal(read(text, start=MONDAY).due_dates, [240, np.nan, 1680])


def test_no_two_choices_of_a_start_read_alike():
    for later in range(3):
        text = with_column("Ready", *[date.today() + timedelta(later)] * 3)
        for shifts in ("", "\nShift,Days,Start,End\nDay,Wed,06:00,14:00\n"):
            [question] = reading(text + shifts).questions
            assert len(set(question.choices.values())) == len(question.choices)
