"""DWOA, its rivals and the constructive rules, through `dwoa.solve`."""

import statistics
import threading
from itertools import permutations

import numpy as np
import pytest

import dwoa
from dwoa.catalogue import CATALOGUE, benchmark
from dwoa.solvers.paper import whale
from dwoa.solvers.registry import ALGORITHMS

WHALES = ["dwoa", "dwoa-sin", "dwoa-cos", "dwoa-nls", "dwoa-nr"]
SEARCHES = [*WHALES, "dpso-vnd", "iiga", "tmiig", "dwwo", "iwoa", "dgwo"]
RULES = ["neh", "sdh", "nn-sdh"]


def solve(instance, algorithm="dwoa", **settings):
    return dwoa.solve(instance, algorithm, certify=False, **settings)


def small_instances():
    random = np.random.default_rng(0)
    times = random.integers(0, 20, (6, 3))
    return {
        "two jobs": dwoa.Instance([[5, 1], [1, 5]]),
        "all zero": dwoa.Instance(np.zeros((4, 2))),
        "one machine": dwoa.Instance(times[:, :1]),
        "identical jobs": dwoa.Instance(times[[0, 0, 0, 1, 1, 2]]),
        "decimals": dwoa.Instance(times / 8),
        "pins and changeovers": dwoa.Instance(
            times, changeovers=random.integers(0, 9, (3, 6, 6)), first=[4, 2]
        ),
    }


def brute_force(instance):
    free = set(range(instance.num_jobs)) - set(instance.first)
    return min(dwoa.evaluate(instance, [*instance.first, *p]).makespan for p in permutations(free))


def inserted(instance, order, jobs):
    """NEH's loop by simulation, with no delay matrix."""
    for job in jobs:
        trials = [[*order[:gap], job, *order[gap:]] for gap in range(len(order) + 1)]
        order = min(trials, key=lambda t: dwoa.evaluate(instance.select(t), range(len(t))).makespan)
    return order


@pytest.mark.parametrize("case", small_instances())
def test_every_search_finds_the_optimum_of_a_tiny_instance(case):
    instance = small_instances()[case]
    found = {name: solve(instance, name, iterations=300).makespan for name in SEARCHES}
    assert found == dict.fromkeys(found, brute_force(instance))


def test_times_beyond_32_bits_give_the_same_order():
    instance = benchmark("ta011")
    wide = dwoa.Instance(instance.times * 10**9)
    assert solve(wide, tmax=30).sequence == solve(instance, tmax=30).sequence


@pytest.mark.parametrize(("rule", "priority"), [("neh", sum), ("sdh", statistics.pvariance)])
def test_a_rule_inserts_jobs_by_falling_priority(rule, priority):
    instance = benchmark("ta001")
    jobs = sorted(range(20), key=lambda job: -priority(instance.times[job].tolist()))
    assert list(solve(instance, rule).sequence) == inserted(instance, [], jobs)


def test_nn_sdh_grows_from_a_job_and_its_nearest_neighbour():
    instance = dwoa.Instance(np.random.default_rng(3).integers(1, 999, (7, 4)))
    jobs = sorted(range(7), key=lambda job: -instance.times[job].std())

    def delay(*pair):
        makespan = dwoa.evaluate(instance.select(pair), [0, 1]).makespan
        return makespan - instance.times[pair[1]].sum()

    expected = set()
    for first in jobs:
        nearest = min((job for job in jobs if job != first), key=lambda job: delay(first, job))
        rest = [job for job in jobs if job not in (first, nearest)]
        expected.add(tuple(inserted(instance, [first, nearest], rest)))
    assert {tuple(solve(instance, "nn-sdh", seed=s).sequence) for s in range(60)} == expected


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_comes_close_to_the_proven_optimum(name):
    result = solve(benchmark("ta051"), name)
    assert result.iterations == ALGORITHMS["dwoa"].defaults["tmax"]
    assert result.makespan <= CATALOGUE["ta051"].optimum * 1.025
    assert result.makespan < solve(benchmark("ta051"), name, iterations=0).makespan


@pytest.mark.parametrize("name", [*SEARCHES, "nn-sdh"])
def test_the_seed_and_the_iterations_decide_the_order(name):
    instance = benchmark("ta061")
    first = solve(instance, name, iterations=30, seed=1).sequence
    assert solve(instance, name, iterations=30, seed=1, time_limit=1000).sequence == first
    assert solve(instance, name, iterations=30, seed=2).sequence != first


@pytest.mark.parametrize("name", [*SEARCHES, *RULES])
@pytest.mark.parametrize("improvements", [1, 3])
def test_stop_returns_the_best_so_far(name, improvements):
    stop, heard = threading.Event(), []

    def listen(progress):
        heard.append(progress.makespan)
        if len(heard) == improvements:
            stop.set()

    result = solve(benchmark("ta091"), name, iterations=10**12, stop=stop, on_progress=listen)
    assert result.makespan == heard[-1]


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_goes_on_from_the_initial_order(name):
    instance = benchmark("ta091")
    good = solve(instance, "iiga", iterations=100)
    assert solve(instance, name, initial=good.sequence, iterations=100).makespan < good.makespan


def test_a_share_of_the_jobs_equals_that_count():
    instance = benchmark("ta061")
    by_share = solve(instance, population=0.25, u_max=1 / 3, tmax=40)
    assert by_share.sequence == solve(instance, population=25, u_max=33.0, tmax=40).sequence
    assert by_share.iterations == 40


@pytest.mark.parametrize("change", [{"population": 7}, {"limit": 0}, {"u_max": 3}, {"d": 4}])
def test_each_parameter_steers_the_run(change):
    instance = benchmark("ta061")
    assert solve(instance, tmax=60, **change).sequence != solve(instance, tmax=60).sequence


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("dwoa", {"hunt", "parallel_search", "serial_search"}),
        ("dwoa-nls", {"hunt", "serial_search"}),
        ("dwoa-nr", {"hunt", "parallel_search"}),
    ],
)
def test_an_ablation_leaves_out_its_step(monkeypatch, name, expected):
    called = set()
    for step in ("hunt", "parallel_search", "serial_search"):
        monkeypatch.setattr(whale, step, lambda *_, step=step: called.add(step))
    solve(benchmark("ta001"), name, tmax=20)
    assert called == expected


def test_sns_runs_u_max_rounds_whenever_the_age_passes_the_limit(monkeypatch):
    rounds = []
    monkeypatch.setattr(whale, "serial_search", lambda _, __, count, *___: rounds.append(count))
    solve(dwoa.Instance(np.ones((8, 2))), tmax=20, limit=4, u_max=3)  # it never improves
    assert rounds == [3] * 4


@pytest.mark.parametrize(
    ("name", "halfway"), [("dwoa", 0.75), ("dwoa-sin", 1 - 0.5**0.5), ("dwoa-cos", 0.5**0.5)]
)
def test_exploration_fades_along_the_variants_curve(monkeypatch, name, halfway):
    chances = []
    monkeypatch.setattr(whale, "hunt", lambda *arguments: chances.append(arguments[5]))
    solve(benchmark("ta001"), name, tmax=100)
    assert chances == sorted(chances, reverse=True)
    assert (chances[0], chances[50]) == pytest.approx((1, halfway))
    assert chances[-1] < 0.02


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("value", [-1, 10**30, float("nan"), float("inf"), "9", True])
def test_a_bad_parameter_is_named(name, value):
    for parameter in ALGORITHMS[name].defaults:
        with pytest.raises(dwoa.InputError, match=f"^{parameter} "):
            solve(benchmark("ta001"), name, **{parameter: value})


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("count", [1, 50])
def test_counts_may_be_one_or_exceed_the_jobs(name, count):
    instance = small_instances()["decimals"]
    counts = ALGORITHMS[name].defaults.keys() & {"population", "d", "shakes", "u_max", "height"}
    parameters = dict.fromkeys(counts, count)
    assert solve(instance, name, iterations=20, **parameters).iterations == 20
