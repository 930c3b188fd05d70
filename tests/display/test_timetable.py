from datetime import datetime

import pytest

import dwoa
from dwoa.display import answer, timetable

START = datetime(2026, 3, 2, 23, 0)


def schedule(unit="min", **more):
    """By hand: Bun runs 0–10 and 10–70, and Rye 40–70 and 70–90."""
    times = [[30, 20], [10, 60]]
    names = {"job_names": ["Rye", "Bun"], "machine_names": ["Mixer", "Oven"]}
    return dwoa.evaluate(dwoa.Instance(times, unit=unit, **names, **more), ["Bun", "Rye"])


def test_the_timetable_goes_machine_by_machine_in_running_order():
    table = timetable.machine_table(schedule())
    assert list(table) == ["Machine", "Position", "Job", "Start (min)", "End (min)"]
    assert table.to_numpy().tolist() == [
        ["Mixer", 1, "Bun", 0, 10],
        ["Mixer", 2, "Rye", 40, 70],
        ["Oven", 1, "Bun", 10, 70],
        ["Oven", 2, "Rye", 70, 90],
    ]


@pytest.mark.parametrize(
    ("unit", "end"),
    [
        ("min", datetime(2026, 3, 3, 0, 30)),
        ("Hours", datetime(2026, 3, 6, 17, 0)),
        ("s", datetime(2026, 3, 2, 23, 1, 30)),
        ("ms", datetime(2026, 3, 2, 23, 0, 0, 90_000)),
        ("days", datetime(2026, 5, 31, 23, 0)),
    ],
)
def test_clock_times_follow_the_unit(unit, end):
    assert timetable.order_table(schedule(unit, start=START))["End"].iloc[-1] == end
    assert "minutes" not in answer.clock_note(schedule(unit, start=START).instance)


def test_an_unknown_unit_counts_as_minutes_and_the_note_says_so():
    assert timetable.clock_text(90, "ticks", START) == "2026-03-03 00:30"
    assert "count as minutes" in answer.clock_note(schedule("ticks", start=START).instance)


def test_a_schedule_beyond_the_calendar_keeps_plain_times():
    endless = dwoa.evaluate(dwoa.Instance([[10**12]], unit="h", start=START), [0])
    assert timetable.order_table(endless)["End (h)"].tolist() == [10**12]
    assert answer.headline(endless) == "Ends after 1,000,000,000,000 h"


@pytest.mark.parametrize(
    ("due_dates", "late"),
    [([90, 70], []), ([89, None], [0]), ([89, 69], [1, 0]), (None, [])],
)
def test_a_job_is_late_only_if_it_ends_after_its_due_date(due_dates, late):
    assert timetable.late_jobs(schedule(due_dates=due_dates)) == late


def test_a_job_without_a_due_date_has_blank_cells():
    table = timetable.order_table(schedule(due_dates=[75, None], start=START))
    assert table[["Due", "Late by (min)"]].iloc[0].isna().all()
    assert table[["Due", "Late by (min)"]].iloc[1].tolist() == [datetime(2026, 3, 3, 0, 15), 15]


def test_a_machines_rows_have_its_changeovers_and_only_the_last_has_lateness():
    changeovers = [[[0, 9], [4, 0]], [[0, 9], [5, 0]]]  # Bun to Rye: 4 on Mixer, 5 on Oven
    table = timetable.machine_table(schedule(changeovers=changeovers, due_dates=[80, 500]))
    assert table["Changeover after (min)"].fillna(0).tolist() == [4, 0, 5, 0]
    assert table["Late by (min)"].fillna(0).tolist() == [0, 0, 0, 15]


def shop():
    """Both jobs skip the prover. Bun is fixed, and waits from 20 to 25."""
    bun = {"starts": [10, 22, 25], "ends": [20, 22, 40], "places": [0, -1, 0]}
    instance = dwoa.Instance(
        [[10, 0, 15], [10, 0, 15]],
        job_names=["Rye", "Bun"],
        machine_names=["Mixer", "Prover", "Oven"],
        skip_zeros=True,
        max_waits=[2, 3],
        fixed={"Bun": bun},
        details={"Quantity": ["007", "=1+1"], "Start": ["early", ""]},
    )
    return dwoa.evaluate(instance, ["Rye", "Bun"])


def test_a_skipped_machine_has_no_row_and_a_wait_adds_up_across_it():
    table = timetable.machine_table(shop())
    assert table["Machine"].tolist() == ["Mixer", "Mixer", "Oven", "Oven"]
    assert table["Wait after"].fillna(0).tolist() == [0, 5, 0, 0]


def test_the_files_own_columns_stay_text_and_displace_none_of_ours():
    table = timetable.order_table(shop())
    assert list(table)[:5] == ["Position", "Job", "Quantity", "Start′", "Start"]
    assert table["Quantity"].tolist() == ["007", "=1+1"]


def test_each_line_and_place_has_its_own_timetable_but_a_rack_has_one():
    instance = dwoa.Instance(
        [[1, 9, 20]] * 4, machine_names=["Mixer", "Oven", "Rack"], capacities=[1, 2, None], lines=2
    )
    sheets = timetable.timetables(dwoa.evaluate(instance, range(4), lines=[0, 0, 0, 1]))
    assert {title: table["Job"].tolist() for title, table in sheets.items()} == {
        "Line 1 · Mixer": ["J1", "J2", "J3"],
        "Line 1 · Oven · 1": ["J1", "J3"],
        "Line 1 · Oven · 2": ["J2"],
        "Line 1 · Rack": ["J1", "J2", "J3"],
        "Line 2 · Mixer": ["J4"],
        "Line 2 · Oven · 1": ["J4"],
        "Line 2 · Rack": ["J4"],
    }


def test_a_changeover_pauses_while_its_machine_is_closed():
    paused = schedule(changeovers=[[0, 0], [20, 0]], downtime=[("Oven", 75, 100)])
    assert timetable.ready_again(paused).tolist() == [30, 115, 115, 135]
