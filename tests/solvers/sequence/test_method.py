import itertools
import math
import threading
from contextlib import suppress

import numpy as np
import pytest

import dwoa
from tests.plants import GOALS, LINE_RULES, Referee, best_over_orders, random_plant, some_rules


def searched(instance, **settings):
    return dwoa.solve(instance, "dwoa-plus", certify=False, **{"iterations": 14} | settings)


def times(jobs, machines=4, seed=0):
    return np.random.default_rng(seed).integers(1, 50, (jobs, machines))


def every_order(instance):
    for order in itertools.permutations(range(instance.num_jobs)):
        with suppress(dwoa.NoSchedule):
            yield dwoa.evaluate(instance, order)


@pytest.mark.parametrize("seed", range(60))
def test_the_search_alone_finds_the_optimum_of_a_tiny_plant(seed):
    rules = some_rules(seed, (*LINE_RULES, "lines"))
    instance = random_plant(seed, 4 if "lines" in rules else 5, 3, GOALS[seed % 5], rules)
    optimum = best_over_orders(instance)
    if optimum is None:
        with pytest.raises(dwoa.NoSchedule):
            searched(instance)
    else:
        result = searched(instance)
        assert Referee(instance).judge(result.schedule) == result.value == optimum


@pytest.mark.parametrize("seed", range(15))
def test_jobs_fixed_in_the_middle_of_a_plan_stay_and_the_rest_do_no_worse(seed):
    rules = [*some_rules(seed, ("changeovers", "release_times", "downtime", "shifts", "lines"))]
    instance = random_plant(seed, 7, 3, GOALS[seed % 5], ["release_times", *rules], longest=3)
    plan = searched(instance).schedule
    rows = {"starts": plan.starts, "ends": plan.ends, "places": plan.places, "line": plan.lines}
    jobs = plan.sequence[2::3]
    fixed = {job: {key: table[job].tolist() for key, table in rows.items()} for job in jobs}
    result = searched(instance.replace(fixed=fixed))
    assert (result.schedule.starts[jobs] == plan.starts[jobs]).all()
    assert (result.schedule.lines[jobs] == plan.lines[jobs]).all()
    assert result.value <= plan.value


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_tight_deadlines_and_forbidden_changeovers_are_met_where_a_plan_is_hidden(objective):
    rng, jobs = np.random.default_rng(1), 40
    order = rng.permutation(jobs)
    ends = dwoa.evaluate(dwoa.Instance(times(jobs)), order).ends[:, -1]
    changeovers = np.where(rng.random((jobs, jobs)) < 0.4, math.inf, 0)
    deadlines = -(-ends // 200) * 200
    changeovers[order[:-1], order[1:]] = 0
    instance = dwoa.Instance(
        times(jobs), objective=objective, deadlines=deadlines, changeovers=changeovers
    )
    with pytest.raises(dwoa.NoSchedule):
        dwoa.solve(instance, "edd")
    assert (searched(instance).schedule.ends[:, -1] <= deadlines).all()


def test_a_line_that_costs_to_run_opens_as_late_as_it_pays_and_no_later():
    instance = dwoa.Instance(
        [[2], [3]], objective="cost", running_costs=[1], release_times=[0, 100]
    )
    result = searched(instance)
    assert (result.value, result.makespan) == (5, 103)


def test_of_plans_that_are_all_on_time_the_shortest_wins():
    instance = dwoa.Instance(times(6), objective="tardiness", due_dates=[10_000] * 6)
    shortest = min(plan.makespan for plan in every_order(instance))
    result = dwoa.solve(instance, iterations=20)
    assert (result.status, result.value, result.makespan) == ("optimal", 0, shortest)


def test_of_the_shortest_plans_the_least_late_wins():
    instance = dwoa.Instance(
        times(6, 1), due_dates=[90, 20, 140, 30, 60, 10], release_times=[1] * 6, weights=range(1, 7)
    )
    least = min(plan.value_of("tardiness") for plan in every_order(instance))
    assert searched(instance).schedule.value_of("tardiness") == least


def test_no_line_is_left_idle_for_a_shorter_sum_of_delays():
    instance = dwoa.Instance(times(30, 20), lines=6)
    assert set(searched(instance, iterations=4).schedule.lines) == set(range(6))


def test_a_seed_and_a_number_of_iterations_repeat_a_run_on_any_number_of_threads():
    instance = dwoa.Instance(times(60), objective="tardiness", due_dates=np.arange(60) * 25)
    one, two, other = (
        searched(instance, iterations=4, seed=seed, threads=threads).schedule.sequence
        for seed, threads in ((3, 1), (3, 2), (4, 1))
    )
    assert one == two != other


def test_a_stop_ends_every_thread_and_keeps_the_best_plan():
    instance, stop, values = dwoa.Instance(times(80), objective="flow-time"), threading.Event(), []

    def stop_soon(progress):
        values.append(progress.value)
        if len(values) == 4:
            stop.set()

    result = searched(
        instance, iterations=None, time_limit=600, threads=2, stop=stop, on_progress=stop_soon
    )
    assert result.value == min(values) < values[0]
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("dwoa-search")]


def test_an_initial_plan_on_a_line_beyond_those_needed_is_improved():
    instance = dwoa.Instance([[5, 1], [2, 4]], objective="flow-time", lines=5)
    assert searched(instance, initial=dwoa.evaluate(instance, [0, 1], [4, 4])).value == 12
