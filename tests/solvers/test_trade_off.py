import itertools
import threading
from contextlib import suppress

import pytest

import dwoa
from tests.plants import GOALS, LINE_RULES, SHOP_RULES, Referee, random_plant, some_rules

PAIRS = list(itertools.permutations(GOALS, 2))


def points_of_all_orders(one, two):
    for order in itertools.permutations(range(one.num_jobs)):
        with suppress(dwoa.InputError):
            plan = dwoa.evaluate(one, order)
            yield Referee(one).judge(plan), Referee(two).judge(plan)


@pytest.mark.parametrize("seed", range(24))
def test_no_order_beats_the_front_and_none_of_its_plans_beats_another(seed):
    goals = PAIRS[seed % len(PAIRS)]
    rules = some_rules(seed, LINE_RULES if seed % 4 else (*LINE_RULES, *SHOP_RULES, "lines"), 0.25)
    instance = random_plant(seed, 5 if seed % 4 else 4, 3, "cost", rules, longest=6)
    one, two = (instance.replace(objective=goal) for goal in goals)
    every = list(points_of_all_orders(one, two))
    try:
        results = dwoa.trade_off(instance, *goals, time_limit=60, threads=1 + seed % 2)
    except dwoa.NoSchedule:
        assert every == []
        return
    front = [(Referee(one).judge(r.schedule), Referee(two).judge(r.schedule)) for r in results]
    assert front == [(r.value, r.schedule.value_of(goals[1])) for r in results]
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in itertools.pairwise(front))
    assert all(any(a <= x and b <= y for a, b in front) for x, y in every)
    assert [r.status for r in results] == ["optimal"] + ["feasible"] * (len(results) - 1)


def test_stopped_at_once_it_still_gives_a_plan():
    stop = threading.Event()
    stop.set()
    assert dwoa.trade_off(dwoa.benchmark("ta031"), "makespan", "flow-time", stop=stop)


@pytest.mark.parametrize(
    ("goals", "cause"),
    [(["makespan", "makespan"], "two different"), (["makespan", "cost"], "needs changeover costs")],
)
def test_bad_goals_name_their_cause(goals, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        dwoa.trade_off(dwoa.Instance([[1], [2]]), *goals)
