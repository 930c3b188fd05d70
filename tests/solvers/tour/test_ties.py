import itertools

import numpy as np
import pytest

import dwoa
from dwoa.solvers.tour import ties
from tests.plants import random_plant, some_rules


def best_pair(instance, second_goal):
    pairs = []
    for order in itertools.permutations(range(instance.num_jobs)):
        try:
            schedule = dwoa.evaluate(instance, order)
        except dwoa.InputError:
            continue
        pairs.append((schedule.value, schedule.value_of(second_goal)))
    return min(pairs, default=None)


def test_equal_jobs_run_in_the_order_of_their_due_dates():
    result = dwoa.solve(dwoa.Instance([[5, 5]] * 4, due_dates=[25, 20, 15, 10]))
    assert (result.sequence, result.makespan, result.status) == ([3, 2, 1, 0], 25, "optimal")


@pytest.mark.parametrize(("goal", "second_goal"), [("makespan", "tardiness"), ("cost", "makespan")])
def test_tiny_plants_get_the_best_of_their_best_plans(goal, second_goal):
    for seed in range(30):
        rules = some_rules(seed, ("changeovers", "forbidden", "first"))
        instance = random_plant(seed, 5, 1 + seed % 3, goal, rules, longest=3)
        if goal == "cost":
            instance = instance.replace(changeover_costs=instance.changeover_costs // 6)
        if best := best_pair(instance, second_goal):
            schedule = dwoa.solve(instance, threads=1).schedule
            assert (schedule.value, schedule.value_of(second_goal)) == best, seed


@pytest.mark.parametrize(("products", "machines"), [(8, 5), (300, 1)])
def test_a_large_table_that_can_be_on_time_at_no_cost_is(products, machines):
    rng = np.random.default_rng(0)
    times = rng.integers(1, 60, (products, machines))[rng.integers(0, products, 300)]
    shortest = dwoa.solve(dwoa.Instance(times), seed=1).schedule
    shuffled = rng.permutation(300)
    instance = dwoa.Instance(times[shuffled], due_dates=shortest.ends[shuffled, -1] + 200)
    schedule = dwoa.solve(instance, seed=1).schedule
    assert (schedule.makespan, schedule.value_of("tardiness")) == (shortest.makespan, 0)


def test_where_no_order_costs_anything_the_plan_is_the_shortest():
    instance = dwoa.benchmark("ta031").replace(objective="cost", running_costs=[0] * 5)
    result = dwoa.solve(instance)
    assert (result.value, result.status) == (0, "optimal")
    assert result.makespan <= 1.002 * 3160


def test_an_initial_plan_is_not_given_up_for_an_equal_one():
    instance = dwoa.Instance([[5, 5]] * 4, due_dates=[25, 20, 15, 10])
    assert dwoa.solve(instance, initial=range(4)).sequence == [0, 1, 2, 3]


def test_without_due_dates_nothing_is_done(monkeypatch):
    monkeypatch.setattr(ties, "tie_break", None)
    assert dwoa.solve(dwoa.benchmark("ta001")).makespan == 1486
