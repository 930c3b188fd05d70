import json
import threading

import numpy as np
import pytest

import dwoa
from dwoa.solvers.clock import Clock
from dwoa.solvers.run import Budget, Impossible, SolverRun
from dwoa.solvers.tour import lines
from dwoa.solvers.tour.lines import proof, subsets
from tests.plants import Referee, best_over_orders, random_plant, some_rules


def new_run(instance):
    return SolverRun(instance, "lines", Budget(Clock(), threading.Event(), iterations=1))


def alone(instance, slices=10_000):
    """The run after the proof has worked on it with no search beside it."""
    run = new_run(instance)
    for _ in zip(range(slices), lines.prove(run), strict=False):
        pass
    return run


def tiny_plants():
    for seed in range(130):
        rules = ["lines", *some_rules(seed, ("changeovers", "forbidden", "first"), 0.6)]
        instance = random_plant(seed, 1 + seed % 5, 1 + seed % 4, "makespan", rules, longest=9)
        if seed % 7 == 0:
            instance = instance.replace(first=range(instance.num_jobs - seed % 2))
        if seed % 9 == 0:
            table = np.random.default_rng(seed).choice([2, np.inf, np.inf, np.inf], (5, 5))
            instance = instance.replace(changeovers=table[: instance.num_jobs, : instance.num_jobs])
        yield instance, best_over_orders(instance)


@pytest.fixture(scope="module")
def solved():
    return list(tiny_plants())


@pytest.mark.parametrize("balancing", [True, False])
def test_tiny_plants_are_proven_at_their_optimum_or_impossible(solved, monkeypatch, balancing):
    if not balancing:  # it finds most optima, which would hide a programme that misses them
        monkeypatch.setattr(proof, "_balance", lambda *_, rounds: ())
    assert any(best is None for _, best in solved)
    for instance, best in solved:
        assert lines.fits(instance)
        if best is None:
            with pytest.raises(Impossible):
                alone(instance)
        else:
            result = alone(instance).result()
            assert Referee(instance).judge(result.schedule) == result.lower_bound == best


def test_the_tours_bounds_hold_without_the_dynamic_programme(solved, monkeypatch):
    monkeypatch.setattr(subsets, "_MOST_JOBS", 0)
    for instance, best in solved:
        if best is not None:
            run = alone(instance, slices=2)
            assert 0 <= lines.quick_bound(run, lambda: False) <= run.bound <= best


def test_long_decimal_times_give_the_same_optimum():
    instance = dwoa.Instance(dwoa.benchmark("ta001").times[:11], lines=3)
    fine = instance.replace(times=instance.times * 1.000001)
    result = alone(fine).result()
    assert result.status == "optimal"
    assert result.value == pytest.approx(alone(instance).best_value * 1.000001, abs=1e-7)


@pytest.mark.parametrize("count", [2, 3])
def test_twenty_jobs_are_proven(count):
    assert alone(dwoa.benchmark("ta021").replace(lines=count)).result().status == "optimal"


def test_fifty_jobs_get_a_small_certified_gap(shared):
    given = json.loads((shared / "data" / "plants" / "lines2-50.json").read_text())
    result = alone(dwoa.Instance(**given), slices=15).result()
    assert result.lower_bound == 2293 and result.gap < 2.5


def test_a_rule_about_time_is_not_for_this_proof():
    assert not lines.fits(dwoa.Instance([[1], [2]], lines=2, release_times=[0, 3]))
    assert not lines.fits(dwoa.Instance([[1], [2]], lines=2, objective="flow-time"))
