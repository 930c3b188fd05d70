import threading

import pytest
from numba.core import event

import dwoa
from dwoa.solvers import clock
from dwoa.solvers.registry import ALGORITHMS
from tests.oracles import optimum, random_shop

BUILT_IN = list(ALGORITHMS)


@pytest.mark.parametrize("algorithm", BUILT_IN)
@pytest.mark.parametrize(
    ("times", "makespan"), [([[3, 4]], 7), ([[3], [4], [5]], 12), ([[0, 0]] * 4, 0)]
)
def test_one_job_one_machine_and_all_zeros_are_proven(algorithm, times, makespan):
    result = dwoa.solve(dwoa.Instance(times), algorithm, iterations=2)
    assert (result.makespan, result.status) == (makespan, "optimal")


@pytest.mark.parametrize("algorithm", BUILT_IN)
def test_every_algorithm_keeps_pins_and_certifies_its_gap(algorithm):
    instance = random_shop(8, 9)
    result = dwoa.solve(instance, algorithm, iterations=3, first=[4, "J2"])
    assert result.sequence[:2] == [4, 1]
    assert 0 < result.lower_bound <= optimum(instance.replace(first=[4, 1])) <= result.makespan


def test_the_cheap_bound_can_be_left_out():
    assert dwoa.solve(dwoa.benchmark("ta001"), "neh", certify=False).lower_bound is None


@pytest.mark.parametrize("algorithm", ["auto", "neh"])
def test_an_initial_order_that_is_optimal_is_kept(algorithm):
    instance = dwoa.Instance([[5, 1], [1, 5], [3, 3], [3, 3]])
    assert dwoa.solve(instance, algorithm, initial=[1, 3, 2, 0]).sequence == [1, 3, 2, 0]


def test_stop_returns_the_best_so_far():
    stop, heard = threading.Event(), []

    def listen(progress):
        heard.append(progress)
        stop.set()

    result = dwoa.solve(dwoa.benchmark("ta111"), stop=stop, on_progress=listen, threads=1)
    assert result.status == "feasible"
    assert result.makespan == heard[0].makespan


def test_no_time_at_all_still_gives_a_schedule():
    result = dwoa.solve(random_shop(0, 1500, 20).replace(first=[]), time_limit=0)
    assert sorted(result.sequence) == list(range(1500))


def test_an_error_in_a_listener_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        dwoa.solve(dwoa.benchmark("ta051"), on_progress=lambda progress: 1 / 0)


def test_the_clock_stands_still_while_numba_compiles(monkeypatch):
    now = [0]
    monkeypatch.setattr(clock, "perf_counter", lambda: now[0])
    monkeypatch.setattr(clock, "_this_thread", clock._ThreadState())
    elapsed = clock.Clock()
    now[0] = 1
    with event.trigger_event("numba:compiler_lock"), event.trigger_event("numba:compiler_lock"):
        now[0] = 50
        assert elapsed() == 1
    now[0] = 52
    assert elapsed() == 3


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"algorithm": "whale"}, "no algorithm 'whale'"),
        ({"algorithm": "dwoa", "speed": 1}, "no parameter 'speed'"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"iterations": 1.5}, "iterations"),
        ({"seed": "x"}, "seed"),
        ({"threads": 0}, "threads"),
        ({"initial": [0]}, "leaves out"),
        ({"first": ["rye"]}, "no job named 'rye'"),
    ],
)
def test_bad_settings_name_their_cause(settings, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        dwoa.solve(dwoa.Instance([[1], [2]]), **settings)


def test_a_job_fixed_before_its_release_may_make_the_value_negative():
    early = {0: {"starts": [0], "ends": [1]}}
    instance = dwoa.Instance([[1], [1]], objective="flow-time", release_times=[50, 0], fixed=early)
    assert dwoa.solve(instance, "edd", certify=False).value == (1 - 50) + 2
    assert dwoa.solve(instance, "edd").gap >= 0
