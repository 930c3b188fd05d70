import numpy as np
import pytest

import dwoa
from dwoa.jit import borrowing, interpreted
from dwoa.model.ticks import NEVER
from dwoa.model.timing import Timer
from dwoa.solvers.sequence.problem import (
    job_cost,
    problem_of,
    start_after,
    step_cost,
    timetable_from,
)
from tests.plants import GOALS, random_plant, some_rules

RULES = ("changeovers", "release_times", "downtime", "shifts", "frozen_until")


@borrowing
def compiled_start_after(problem, before, start, job):
    return start_after(problem, before, start, job)


@pytest.mark.parametrize("timing", [compiled_start_after, interpreted(start_after)])
@pytest.mark.parametrize("seed", range(40))
def test_a_job_starts_when_the_models_timer_says(seed, timing):
    ticks = random_plant(seed, 4, 3, "makespan", some_rules(seed, RULES, 0.7), longest=9).ticks
    problem, timer, rng = problem_of(ticks), Timer(ticks), np.random.default_rng(seed)
    for start in [*range(30), *rng.integers(0, 3000, 30).tolist()]:
        before, job = rng.permutation(4)[:2].tolist()
        expected = timer.first_start(job, timer.after(before, start, job))
        assert timing(problem, before, start, job) == (NEVER if expected is None else expected)


@pytest.mark.parametrize("seed", range(20))
def test_the_costs_along_a_line_add_up_to_the_goal(seed):
    instance = random_plant(seed, 5, 3, GOALS[1 + seed % 4], some_rules(seed, RULES, 0.6), 3)
    problem, nodes, starts, points = problem_of(instance.ticks), [3, 1, 4, 0, 2, 5], [0], 0
    for before, job in zip([5, *nodes], nodes, strict=False):
        starts.append(interpreted(start_after)(problem, before, starts[-1], job))
        points += interpreted(job_cost)(problem, job, starts[-1])
        points += interpreted(step_cost)(problem, before, starts[-2], job, starts[-1])
    schedule = dwoa.Schedule.of(instance, timetable_from(instance.ticks, nodes, starts[1:]))
    assert instance.goal.in_units(instance.ticks, points) == schedule.value
