"""Names, quantities and due dates beside the times."""

from datetime import datetime

import numpy as np
import pytest

import dwoa
from tests.readers.as_rows import (
    TIMES,
    changed,
    read,
    said,
    with_column,
    with_header,
)


def test_jobs_of_one_name_are_all_kept():
    assert read(changed(2, 0, "Rye")).job_names[:2] == ("Rye", "Rye (2)")


def test_a_quantity_makes_that_many_jobs():
    instance = read(with_column(["Qty", 2, 1, 0, "", 3], 1))
    assert instance.job_names == (
        "Rye #1",
        "Rye #2",
        "Bun",
        "Scone",
        "Plait #1",
        "Plait #2",
        "Plait #3",
    )
    assert instance.times.tolist() == [TIMES[job] for job in (0, 0, 1, 3, 4, 4, 4)]
    for quantity in (1.5, -1, "many", 10**12):
        with pytest.raises(dwoa.InputError, match=r"Row 2, column B \(Qty\)"):
            read(with_column(["Qty", quantity, 1, 1, 1, 1], 1))


def test_the_decimal_mark_applies_to_quantities():
    assert dwoa.read(b"Job;Qty;M1\nA;1.000;5\nB;2;7", decimal=",").num_jobs == 1002


def test_due_dates_may_be_missing_and_have_their_own_unit():
    rows = with_header("Job", "A (min)", "B (min)", "C (min)")
    instance = read(with_column(["Deadline (h)", 1, 2.5, "", "asap", 4], rows=rows))
    np.testing.assert_equal(instance.due_dates, [60, 150, np.nan, np.nan, 240])
    assert "asap" in said(instance)


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p"])
def test_calendar_due_dates_count_from_the_start(form):
    dates = [datetime(2026, 3, 13, hour).strftime(form) for hour in (7, 8, 12, 15, 20)]
    rows = with_column(["Due", *dates])
    assert read(rows).due_dates is None
    assert "when work starts" in said(read(rows))
    instance = read(rows, start=datetime(2026, 3, 13, 6), unit="h")
    assert instance.due_dates.tolist() == [1, 2, 6, 9, 14]


def test_a_date_is_due_at_its_end_and_is_not_guessed_when_ambiguous():
    hints = {"start": datetime(2026, 3, 2, 6), "unit": "h"}
    assert read(with_column(["Due", *["2026-03-02"] * 5]), **hints).due_dates[0] == 18
    with pytest.raises(dwoa.InputError, match="day/month or month/day"):
        read(with_column(["Due", *["03/02/2026"] * 5]), **hints)
