import itertools
from datetime import datetime

import numpy as np
import pytest

import dwoa
from dwoa.jit import interpreted
from dwoa.model.errors import BrokenRule
from dwoa.model.goals import GOALS
from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.placer import locked_first, timetable_in
from dwoa.model.placing.tables import (
    FORBIDDEN,
    GOAL_COLUMNS,
    OVERDUE,
    empty_layout,
    no_wishes,
    shop_of,
)
from tests.plants import LINE_RULES, SHOP_RULES, Referee, random_plant, some_rules


def mixed_plant(seed):
    rules = some_rules(seed, (*LINE_RULES, *SHOP_RULES, "lines"), 0.45)
    return random_plant(seed, 7, 2 + seed % 3, "cost", rules, longest=2 + seed % 3)


def frozen(schedule, jobs):
    tables = {"starts": schedule.starts, "ends": schedule.ends, "places": schedule.places}
    return {
        job: {key: table[job].tolist() for key, table in tables.items()}
        | {"line": int(schedule.lines[job])}
        for job in jobs
    }


def test_a_short_job_takes_the_gap_before_a_job_that_is_listed_sooner():
    instance = dwoa.Instance([[1, 9, 1], [1, 0, 2]], skip_zeros=True)
    assert dwoa.evaluate(instance, [0, 1]).ends[:, -1].tolist() == [11, 4]


def test_a_job_takes_the_slower_oven_only_to_start_sooner():
    instance = dwoa.Instance([[1, 6, 5]] * 2, alternatives=[[1, 2]])
    assert dwoa.evaluate(instance, [0, 1]).places.tolist() == [[0, -1, 0], [0, 0, -1]]


def test_waits_add_up_across_a_skipped_machine():
    instance = dwoa.Instance([[1, 0, 9], [1, 0, 1]], skip_zeros=True, max_waits=[2, 3])
    assert dwoa.evaluate(instance, [0, 1]).starts[1].tolist() == [4, 7, 10]


def test_a_job_that_is_longer_than_every_shift_is_named():
    shifts = [dwoa.Shift("Mon-Fri", "06:00", "14:00")]
    instance = dwoa.Instance(
        [[1, 1], [1, 9]], unit="h", start=datetime(2026, 3, 2), shifts=shifts, capacities=[1, 2]
    )
    with pytest.raises(dwoa.NoSchedule, match="J2 would never"):
        dwoa.evaluate(instance, [0, 1])


def test_many_alternatives_do_not_multiply_the_work():
    times = np.random.default_rng(0).integers(1, 50, (30, 90))
    groups = np.arange(90).reshape(-1, 3).tolist()
    assert dwoa.evaluate(dwoa.Instance(times, alternatives=groups), range(30)).makespan > 0


def test_each_job_starts_as_soon_as_a_search_through_every_hour_allows():
    for seed in range(60):
        rules = some_rules(seed, ("release_times", "downtime", "shifts", *SHOP_RULES[1:]), 0.6)
        instance = random_plant(seed, 6, 4, "makespan", rules, longest=3)
        if not instance.ticks.overtaking:
            continue
        referee, schedule = Referee(instance), dwoa.evaluate(instance, range(6))
        for job in range(6):
            busy = [
                (at, schedule.starts[other, at], schedule.ends[other, at])
                for other, at in np.argwhere(schedule.places[:job] >= 0)
            ]
            soonest = next(
                start
                for start in itertools.count(referee.earliest(job))
                for _, steps in referee.routes(job, start)
                if not any(
                    at in steps and a < steps[at][1] and steps[at][0] < b for at, a, b in busy
                )
            )
            assert schedule.starts[job, 0] == soonest, seed


def test_python_places_jobs_as_the_compiled_kernel_does():
    for seed in range(40):
        ticks, outcomes = mixed_plant(seed).ticks, []
        shop, order = shop_of(ticks), locked_first(ticks, range(7))
        for place in (place_jobs, interpreted(place_jobs)):
            layout = empty_layout(ticks, shop)
            fits = place(shop, layout, no_wishes(ticks), order, 0, 7)
            outcomes.append((fits, *(table.tolist() for table in layout)))
        assert outcomes[0] == outcomes[1], seed


@pytest.mark.parametrize("freezes", [False, True])
def test_the_totals_are_those_of_the_check_and_the_goals_after_any_change(freezes):
    sound = 0
    for seed in range(150):
        instance, rng = mixed_plant(seed), np.random.default_rng(seed)
        if freezes:
            try:
                before = dwoa.evaluate(instance, locked_first(instance.ticks, rng.permutation(7)))
            except BrokenRule:
                continue
            instance = instance.replace(fixed=frozen(before, before.sequence[1:6:2]))
        ticks = instance.ticks
        if not ticks.overtaking:
            continue
        shop, wishes = shop_of(ticks), no_wishes(ticks)
        layout, order = empty_layout(ticks, shop), locked_first(ticks, range(7))
        wishes.lookback[0], wishes.delays[:] = rng.integers(1, 9), rng.integers(-3, 3, 7).clip(0)
        for keep in (0, *rng.integers(shop.locked, 7, 3)):
            rng.shuffle(order[max(keep, shop.locked) :])
            assert place_jobs(shop, layout, wishes, order, keep, 7)
            totals, timetable = layout.totals[7], timetable_in(ticks, shop, layout)
            assert layout.job_ends.tolist() == timetable.ends[:, -1].tolist()
            for name, goal in GOALS.items():
                assert totals[GOAL_COLUMNS[name]] == goal.points(ticks, timetable), seed
            if totals[OVERDUE] or totals[FORBIDDEN]:
                with pytest.raises(BrokenRule, match=r"deadline|directly follow"):
                    dwoa.Schedule.of(instance, timetable)
            else:
                schedule, sound = dwoa.Schedule.of(instance, timetable), sound + 1
                assert freezes or Referee(instance).judge(schedule) == schedule.value
    assert sound > 150
