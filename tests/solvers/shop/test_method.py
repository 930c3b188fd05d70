import contextlib
import itertools
import os
import subprocess
import sys
import threading
from pathlib import Path

import numba
import numpy as np
import pytest

import dwoa
from dwoa.jit import must_compile
from dwoa.solvers.shop import method
from dwoa.solvers.shop.bounds import simple_bound
from tests.model.placing.test_placer import frozen
from tests.plants import (
    GOALS,
    LINE_RULES,
    SHOP_RULES,
    Referee,
    best_over_starts,
    random_plant,
    some_rules,
)


def random_shop(seed, jobs, objective, choices=(*LINE_RULES, *SHOP_RULES, "lines")):
    rules = {*some_rules(seed, choices, 0.4), SHOP_RULES[seed % 4]}
    return random_plant(seed, jobs, 2 + seed % 2, objective, rules, longest=2 + (seed % 3 == 0))


def bakery(jobs, seed=0, **rules):
    rng = np.random.default_rng(seed)
    times = rng.integers([5, 8, 20, 10, 10, 5], [21, 41, 81, 41, 61, 21], (jobs, 6))
    times[:, 1:-1] *= rng.random((jobs, 4)) > 0.15
    return dwoa.Instance(times, capacities=[1, 2, 4, 2, None, 1], skip_zeros=True, **rules)


def optimum(instance):
    try:
        result = dwoa.solve(instance, threads=1)
    except dwoa.NoSchedule as error:
        assert error.proven
        return np.inf
    assert result.status == "optimal"
    return result.value


@pytest.mark.parametrize("objective", GOALS)
def test_the_optimum_is_that_of_a_search_through_all_starts(objective):
    first = 100 * GOALS.index(objective)
    for seed in range(first, first + 14):
        instance = random_shop(seed, 3, objective)
        if not instance.ticks.overtaking:
            continue
        try:
            result = dwoa.solve(instance, threads=1 + seed % 2)
        except dwoa.NoSchedule as error:
            assert error.proven and best_over_starts(instance, 10) is None, seed
            continue
        assert Referee(instance).judge(result.schedule) == result.value == result.lower_bound
        best = best_over_starts(instance, 9, at_most=result.value)
        out_of_reach = result.schedule.starts[:, 0].max() > 9
        assert best == result.value or (best is None and out_of_reach), seed


def test_a_run_that_is_cut_off_has_the_optimum_between_its_bound_and_its_value():
    for seed in range(15):
        instance = random_shop(seed, 5, GOALS[seed % 5])
        best = optimum(instance)
        for settings in ({"time_limit": 0}, {"iterations": 1}, {"time_limit": 0.05}):
            with contextlib.suppress(dwoa.NoSchedule):
                result = dwoa.solve(instance, **settings)
                assert (result.lower_bound or 0) <= best <= result.value, seed


def test_loosening_a_rule_never_makes_the_optimum_worse():
    for seed in range(10):
        instance = random_shop(seed, 4, GOALS[seed % 5], (*LINE_RULES[:-2], *SHOP_RULES))
        machines, best = instance.num_machines, optimum(instance)
        places = [count and count + 1 for count in instance.capacities or [1] * machines]
        waits = np.ones(machines - 1) if instance.max_waits is None else instance.max_waits + 1
        for looser in ({"capacities": places}, {"max_waits": waits}, {"lines": 2}):
            assert optimum(instance.replace(**looser)) <= best, (seed, looser)


def test_fixing_some_jobs_of_a_best_plan_keeps_its_value():
    choices = ("release_times", "downtime", "lines", *SHOP_RULES)
    for seed in range(15):
        instance = random_shop(seed, 5, GOALS[seed % 5], choices)
        result = dwoa.solve(instance, threads=1)
        fixed = frozen(result.schedule, result.sequence[seed % 2 :: 2])
        assert optimum(instance.replace(fixed=fixed)) == result.value, seed


def test_fixed_jobs_keep_their_places_even_where_a_swap_would_make_room():
    def at(start, end, place):
        return {"starts": [start], "ends": [end], "places": [place]}

    fixed = {0: at(0, 2, 0), 1: at(3, 5, 1)}
    assert optimum(dwoa.Instance([[2], [2], [5]], capacities=[2], fixed=fixed)) == 7


def test_the_busiest_stage_bounds_the_makespan_with_its_head_and_tail():
    instance = dwoa.Instance([[1, 10, 2]] * 4, capacities=[None, 2, None])
    assert simple_bound(instance.ticks) == 1 + 20 + 2
    assert simple_bound(instance.replace(downtime=[(1, 1, 50)]).ticks) == 50 + 20 + 2


@pytest.mark.parametrize("places", [1, 2])
def test_the_first_job_in_a_place_needs_no_open_hours_for_a_changeover(places):
    instance = dwoa.Instance(
        [[1, 2]] * 3 * places,
        capacities=[None, places],
        changeovers=np.full((3 * places, 3 * places), 2),
        release_times=[5] * 3 * places,
        downtime=[(1, 0, 10)],
    )
    assert simple_bound(instance.ticks) == optimum(instance) == 10 + 3 * 2 + 2 * 2


@pytest.mark.parametrize("objective", GOALS)
def test_long_lists_obey_every_rule_and_beat_the_plain_order(objective):
    rules = ("changeovers", "first", "downtime", *SHOP_RULES)
    instance = random_plant(3, 25, 4, objective, rules, longest=9)
    instance = instance.replace(capacities=[1, 2, 1, 1], due_dates=np.arange(25) * 3)
    result = dwoa.solve(instance, "dwoa-plus", iterations=5)
    assert result.lower_bound <= Referee(instance).judge(result.schedule) == result.value
    assert result.value < dwoa.solve(instance, "edd").value


def test_a_budget_of_iterations_is_repeatable_with_cp_sat_in_it():
    one, other = (dwoa.solve(bakery(14), iterations=57, seed=5, threads=count) for count in (1, 2))
    assert (one.schedule.starts == other.schedule.starts).all()
    assert one.lower_bound == other.lower_bound


def test_an_initial_plan_stays_unless_it_is_beaten():
    instance = dwoa.Instance([[3, 3]] * 4, capacities=[2, 2])
    assert dwoa.solve(instance, initial=[3, 1, 2, 0]).sequence == [3, 1, 2, 0]


def test_of_plans_that_are_all_on_time_the_shortest_is_chosen():
    instance = bakery(6, due_dates=[5000] * 6)
    assert dwoa.solve(instance.replace(objective="tardiness")).makespan == optimum(instance)


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_cp_sat_alone_breaks_ties_as_a_search_through_all_orders_does(monkeypatch, objective):
    """Every order of these jobs has the same value."""
    monkeypatch.setattr(method, "must_compile", lambda _: True)
    monkeypatch.setattr(method, "_SECONDS_BEFORE_COMPILING", 60)
    monkeypatch.setattr(method, "_Team", None)
    dates = [9, 4, 12, 7] if objective == "makespan" else [99] * 4
    tails = [0] * 4 if objective == "makespan" else [1, 2, 9, 7]
    instance = dwoa.Instance(
        np.column_stack([[6, 4, 1, 3], tails]),
        objective=objective,
        capacities=[1, None],
        due_dates=dates,
        weights=[1, 1, 9, 4],
    )

    def rank(plan):
        return plan.value, plan.makespan, plan.value_of("tardiness")

    best = min(rank(dwoa.evaluate(instance, order)) for order in itertools.permutations(range(4)))
    result = dwoa.solve(instance)
    assert result.status == "optimal"
    assert rank(result.schedule) == best < rank(dwoa.solve(instance, "edd").schedule)


def test_from_an_empty_cache_the_first_example_is_proven_without_compiling(tmp_path):
    code = """
import dwoa
from dwoa.catalogue.factories import OPENING, examples
from dwoa.solvers.shop import method

method._SECONDS_BEFORE_COMPILING = 60  # so that a busy machine gives the same answer
assert dwoa.solve(examples()[OPENING], time_limit=120).status == "optimal"
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    root = Path(__file__).parents[3]
    subprocess.run([sys.executable, "-c", code], cwd=root, env=environment, check=True)
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_kernel_in_the_cache_need_not_be_compiled_in_a_new_process():
    dwoa.solve(bakery(6), "dwoa-plus", iterations=1)
    assert not must_compile(numba.njit(cache=True)(method.anneal.py_func))


def test_a_run_that_is_stopped_at_once_still_has_a_plan_and_a_bound():
    stop = threading.Event()
    stop.set()
    result = dwoa.solve(bakery(400), stop=stop)
    assert 0 < result.lower_bound <= result.value
