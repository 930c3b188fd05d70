import itertools

import numpy as np
import pytest

import dwoa
from dwoa.scenarios import gains as module
from dwoa.scenarios.gains import gains
from tests.oracles import optimum


def test_savings_leave_out_the_gain_of_a_better_order(baseline):
    shop = baseline.instance
    poor = dwoa.Result(schedule=dwoa.evaluate(shop, [2, 0, 3, 1]), algorithm="x", lower_bound=20)
    faster = list(itertools.islice(gains(poor, dwoa.solve, 600), 3))
    for machine, gain in enumerate(faster):
        times = shop.times * np.where(np.arange(3) == machine, 0.9, 1)
        assert gain.saving == pytest.approx(25 - optimum(dwoa.Instance(times)))
    assert [gain.utilisation for gain in faster] == [17 / 25, 23 / 25, 13 / 25]
    assert all(gain.proven and not gain.one_more for gain in faster)


def in_the_old_order(instance, initial, time_limit):
    return dwoa.Result(schedule=initial, algorithm="x", lower_bound=initial.value)


def test_one_more_unit_is_judged_by_the_goal_beside_more_speed():
    shop = dwoa.Instance(
        [[10, 20]] * 2, due_dates=[30, 30], capacities=[None, 1], objective="tardiness"
    )
    start = in_the_old_order(shop, dwoa.evaluate(shop, [0, 1]), 0)
    found = [gain[:3] for gain in gains(start, in_the_old_order, 600)]
    assert found == [("M1", False, 1), ("M2", False, 4), ("M2", True, 20)]


def test_the_trials_share_the_time_and_end_with_it(baseline, monkeypatch):
    now, limits = [0], []
    monkeypatch.setattr(module.time, "monotonic", lambda: now[0])

    def slow(instance, initial, time_limit):
        limits.append(time_limit)
        now[0] += 2
        return in_the_old_order(instance, initial, time_limit)

    assert len(list(gains(baseline, slow, 6))) == 3
    assert limits == [6 / 6, 4 / 5, 2 / 4]
