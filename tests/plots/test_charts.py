import re
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

import dwoa
from dwoa.display.stations import stations
from dwoa.plots.close_ups import close_ups
from dwoa.plots.colouring import palette
from dwoa.plots.convergence import convergence
from dwoa.plots.gantt import gantt
from dwoa.plots.style import algorithm_colour
from tests.plants import SHOP_RULES, random_plant


def random_schedule(jobs, machines, **more):
    rng = np.random.default_rng(jobs)
    instance = dwoa.Instance(rng.integers(0, 99, (jobs, machines)), **more)
    return dwoa.evaluate(instance, rng.permutation(jobs))


def drawn(figure):
    """(label, row, start, end) of everything painted, in whichever way."""
    for trace in figure.data:
        if trace.type == "bar":
            labels = ["Changeover"] * len(trace.y) if trace.text is None else trace.text
            yield from zip(labels, trace.y, trace.base, trace.base + trace.x, strict=True)
        elif trace.type == "heatmap":
            row, edges, labels = round(np.mean(trace.y)), trace.x, trace.text[0]
            for cell in np.flatnonzero(~np.isnan(trace.z[0])):
                yield labels[cell], row, edges[cell], edges[cell + 1]


def work_of(schedule, jobs):
    names = schedule.instance.job_names
    return {
        (names[job], machine, schedule.starts[job, machine], schedule.ends[job, machine])
        for job in jobs
        for machine in range(schedule.instance.num_machines)
    }


@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (20, 5), (500, 20), (5000, 20), (700, 1)])
def test_every_job_is_drawn_on_every_machine_at_its_times(jobs, machines):
    schedule = random_schedule(jobs, machines)
    assert set(drawn(gantt(schedule))) == work_of(schedule, range(jobs))


def test_a_close_up_has_the_jobs_at_those_positions():
    schedule = random_schedule(500, 20)
    figure = gantt(schedule, positions=range(100, 112))
    assert set(drawn(figure)) == work_of(schedule, schedule.sequence[100:112])


def test_close_ups_hold_each_job_once_however_many_they_are():
    parts = close_ups(random_schedule(600, 20))
    assert [position for part in parts for position in part] == list(range(600))
    assert max(map(len, parts)) == 20  # 400 bars


def test_a_few_jobs_get_close_ups_only_if_their_bars_are_too_close_for_labels():
    instance = dwoa.Instance([[1]] * 8)
    assert close_ups(dwoa.evaluate(instance, range(8))) == []
    idle = instance.replace(downtime=[(0, 4, 1000)])
    assert close_ups(dwoa.evaluate(idle, range(8))) == [range(4), range(4, 8)]


@pytest.mark.parametrize("jobs", [4, 400])
def test_a_changeover_is_drawn_after_the_job_that_it_follows(jobs):
    changeovers = np.random.default_rng(0).integers(1, 9, (2, jobs, jobs))
    schedule = random_schedule(jobs, 2, changeovers=changeovers)
    order, ends = schedule.sequence, schedule.ends
    expected = {
        ("Changeover", machine, ends[job, machine], ends[job, machine] + table[job, after])
        for machine, table in enumerate(changeovers)
        for job, after in pairwise(order)
    }
    visible = {bar for bar in drawn(gantt(schedule)) if bar[3] > bar[2]}
    assert visible - work_of(schedule, order) == expected


def test_clock_times_and_late_jobs_are_marked():
    start = datetime(2026, 3, 2, 22)
    instance = dwoa.Instance([[1, 2], [1, 1]], unit="h", due_dates=[3, 3.5], start=start)
    work, marks = gantt(dwoa.evaluate(instance, [0, 1])).data
    assert work.customdata[-1].tolist() == ["2026-03-03 01:00", "2026-03-03 02:00"]
    assert work.x[-1] == 3_600_000
    assert list(marks.text) == ["<b>J2</b> is 0.5 h late"]


@pytest.mark.parametrize("jobs", [2, 400])
def test_names_are_never_markup(jobs):
    names = [f"<a href=x>%{{x}}{job}" for job in range(jobs)]
    schedule = random_schedule(
        jobs,
        2,
        job_names=names,
        machine_names=names[:2],
        unit=names[0],
        due_dates=[0] * jobs,
        families=names,
        details={names[0]: names},
    )
    text = str([gantt(schedule, colour_by=by).to_dict() for by in ("job", "family")])
    assert "&lt;a href=x&gt;" in text
    assert "<a href" not in text
    assert "%{x}" not in text


def test_a_job_keeps_its_colour_when_others_are_dropped():
    before = random_schedule(20, 2).instance
    colours = palette("job", before, before.select(range(5, 20)))
    assert colours == palette("job", before)
    assert len(set(colours.values())) == 20


def test_a_bound_worked_out_at_the_end_lies_under_the_whole_curve():
    history = [dwoa.Progress(0.1, 1, 120, None), dwoa.Progress(0.4, 4, 110, 100)]
    bound = convergence({"dwoa": history}).data[1]
    assert (bound.x, bound.y) == ((0, 0.4), (100, 100))


def test_the_bound_is_drawn_under_the_curve_from_when_it_is_known():
    states = [(0.1, 1, 120, None), (0.2, 2, 110, 90), (0.3, 3, 110, 100), (0.4, 4, 105, 105)]
    curve, bound = convergence({"dwoa": [dwoa.Progress(*state) for state in states]}).data
    assert (curve.x, curve.y) == ((0.1, 0.2, 0.4), (120, 110, 105))
    assert (bound.x, bound.y) == ((0.2, 0.3, 0.4), (90, 100, 105))
    assert curve.line.color == algorithm_colour("dwoa")


def test_the_curve_is_of_the_goal_and_not_of_the_makespan():
    history = [dwoa.Progress(0.1, 1, 120, None, 40), dwoa.Progress(0.4, 4, 130, None, 0)]
    assert convergence({"auto": history}).data[0].y == (40, 0)


@pytest.mark.parametrize(("seed", "jobs"), [(1, 6), (2, 6), (3, 300), (4, 300)])
def test_each_step_of_a_shop_is_in_the_row_of_its_line_machine_and_place(seed, jobs):
    instance = random_plant(seed, jobs, 4, "makespan", [*SHOP_RULES, "lines"])
    schedule = dwoa.evaluate(instance.replace(start=None, due_dates=None), range(jobs))
    rows = stations(schedule)
    found = {(name, *rows[row][:3], start, end) for name, row, start, end in drawn(gantt(schedule))}
    assert found == {
        (
            *(f"J{job + 1}", schedule.lines[job], machine, schedule.places[job, machine]),
            *(schedule.starts[job, machine], schedule.ends[job, machine]),
        )
        for job, machine in np.argwhere(schedule.places >= 0)
    }


def test_closed_time_is_shaded_on_the_rows_that_it_closes():
    instance = dwoa.Instance([[5, 5, 5]] * 9, downtime=[(None, 20, 30), (2, 50, 55)])
    (shade,) = gantt(dwoa.evaluate(instance, range(9))).layout.shapes
    corners = re.findall(r"M(.+?),(.+?)L.+?L(.+?),(.+?)L", shade.path)
    assert [tuple(map(float, box)) for box in corners] == [
        (20, -0.5, 30, 1.5),
        (20, 1.5, 30, 2.5),
        (50, 1.5, 55, 2.5),
    ]


def test_a_wait_is_drawn_from_the_end_of_one_step_to_the_start_of_the_next():
    instance = dwoa.Instance([[1, 1]], max_waits=[5], fixed={0: {"starts": [0, 4], "ends": [1, 5]}})
    waits = gantt(dwoa.evaluate(instance, [0])).data[-1]
    assert (waits.name, *waits.x[:2], waits.text[0]) == ("Waits", 1, 4, "<b>J1</b> waits 3")


def test_long_names_get_their_position_and_the_hover_has_the_files_columns():
    names, details = ["Rye loaf", "Bun"], {"Quantity": ["60", ""]}
    instance = dwoa.Instance([[1], [1]], job_names=names, details=details)
    work, *key = gantt(dwoa.evaluate(instance, [1, 0])).data
    assert list(work.text) == [entry.name for entry in key] == ["1 · Bun", "2 · Rye loaf"]
    assert ["Quantity: 60" in text for text in work.hovertext] == [False, True]


@pytest.mark.parametrize(
    ("by", "key", "alike"),
    [("family", ["a", "b"], [0, 1, 0]), ("lateness", ["On time", "Late"], [0, 1, 1])],
)
def test_colours_can_stand_for_families_or_lateness(by, key, alike):
    instance = dwoa.Instance([[1]] * 3, families="aba", due_dates=[1, 1, 1])
    work, *entries, _ = gantt(dwoa.evaluate(instance, range(3)), colour_by=by).data
    assert [entry.name for entry in entries] == key
    assert list(work.marker.color) == [entries[group].marker.color for group in alike]
