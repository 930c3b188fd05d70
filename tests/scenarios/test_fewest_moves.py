"""Among equally good plans, the fewest jobs move."""

import itertools
import threading
from contextlib import suppress

import numpy as np
import pytest

import dwoa
from dwoa import Scenario
from dwoa.model.errors import BrokenRule
from dwoa.model.schedule import with_pins_first
from dwoa.scenarios.comparison import moved_jobs
from dwoa.scenarios.fewest_moves.search import with_fewest_moves
from dwoa.scenarios.plan import Plan
from tests.plants import GOALS, LINE_RULES, SHOP_RULES, Referee, random_plant, some_rules
from tests.scenarios.test_changes import planned


def every_plan(plant):
    orders = itertools.permutations(range(plant.num_jobs))
    for order in dict.fromkeys(tuple(with_pins_first(plant, order)) for order in orders):
        for lines in itertools.product(range(plant.lines), repeat=plant.num_jobs):
            with suppress(BrokenRule):
                yield dwoa.evaluate(plant, order, lines)


def merit(plan):
    lateness = plan.instance.weights if plan.instance.weights is not None else 1
    lateness = np.nansum(lateness * np.maximum(plan.ends[:, -1] - plan.instance.due_dates, 0))
    return plan.value, lateness * (plan.instance.objective == "makespan")


def found_and_fewest(seed, choices, jobs):
    """Moves from the first plan, when the search is given the best plan that moves most."""
    rules = some_rules(seed, choices, 0.25)
    plant = random_plant(seed, jobs - 2 * ("lines" in rules), 2, GOALS[seed % 5], rules, longest=3)
    if not (plans := list(every_plan(plant))):
        return None
    old, merits = plans[0], [merit(plan) for plan in plans]
    least = min(merits)
    best = [plan for plan, its in zip(plans, merits, strict=True) if its == least]
    best.sort(key=lambda plan: len(moved_jobs(old, plan)))
    found = with_fewest_moves(best[-1], Plan.of(old))
    assert Referee(plant).judge(found) == found.value and merit(found) <= least
    return [len(moved_jobs(old, plan)) for plan in (found, best[0], best[-1])]


@pytest.mark.parametrize("choices", [LINE_RULES, (*LINE_RULES, *SHOP_RULES)], ids=["line", "shop"])
def test_no_order_that_is_as_good_moves_fewer_jobs(choices):
    trials = [found_and_fewest(seed, [*choices, "lines"], 5) for seed in range(10)]
    found, fewest, most = np.array([moves for moves in trials if moves]).T
    assert (found <= fewest).all() and (fewest < most).sum() >= 3


@pytest.mark.parametrize("rules", [{}, {"lines": 2}, {"max_waits": [1]}], ids=str)
def test_a_long_plan_that_needs_two_moves_makes_no_more(rules):
    """Only two jobs have dates, and so must go to the front. The rest may run in any order."""
    plant = dwoa.Instance([[1, 1]] * 80, due_dates={40: 2, 60: 3}, objective="tardiness", **rules)
    old = planned(plant).schedule
    shuffled = dict.fromkeys([40, 60, *np.random.default_rng(0).permutation(80).tolist()])
    found = with_fewest_moves(dwoa.evaluate(plant, shuffled), Plan.of(old))
    assert found.value == 0 and moved_jobs(old, found) == ["J41", "J61"]


def test_a_shorter_total_time_moves_only_the_job_that_has_to_move():
    """The second machine sets the pace, so all that counts is which job starts."""
    rng = np.random.default_rng(1)
    times = np.column_stack([rng.integers(5, 10, 60), rng.integers(10, 30, 60)])
    baseline = dwoa.solve(dwoa.Instance(times))
    job = baseline.instance.job_names[baseline.sequence[30]]
    scenario = Scenario(baseline).set_times({(job, 0): 1})
    result = scenario.solve()
    assert (result.makespan, result.status) == (1 + times[:, 1].sum(), "optimal")
    assert scenario.moved(result) == [job]


def test_a_bad_move_is_taken_back_and_not_mended_by_another():
    """A is late after B. Moving A forward or B back is one move, and the second is the baseline."""
    plant = dwoa.Instance([[1]] * 4, job_names="ACDB", due_dates={"A": 1}, objective="tardiness")
    scenario = Scenario(planned(plant)).move("B", "A").improve()
    mended = dwoa.evaluate(plant, list("ABCD"))
    found = with_fewest_moves(mended, scenario.state.followed, Plan.of(scenario.baseline.schedule))
    assert found.sequence == [0, 1, 2, 3] and scenario.moved(scenario.solve()) == []


def test_stop_gives_the_solvers_plan_while_the_annealing_compiles(baseline, monkeypatch):
    stop, compiled = threading.Event(), threading.Event()
    monkeypatch.setattr("dwoa.solvers.background.is_compiling", lambda: True)
    monkeypatch.setattr(Scenario, "_with_fewest_moves", lambda *_: stop.set() or compiled.wait(60))
    result = Scenario(baseline).speed_up("Oven", 10).solve_with(dwoa.solve, give_up=stop)
    compiled.set()
    assert result.makespan == 22.7
