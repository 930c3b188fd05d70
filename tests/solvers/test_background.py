import threading

import pytest
from numba.core import event

import dwoa
from dwoa.solvers.background import solve_stoppably
from dwoa.solvers.registry import ALGORITHMS


@pytest.fixture
def stuck_compiling():
    """An algorithm that finds one order, and then waits for a compiler that never ends."""
    release = threading.Event()

    def stuck(search):
        search.offer([1, 0])
        with event.trigger_event("numba:compile"):
            release.wait()

    dwoa.solve(dwoa.Instance([[1], [2]]), "neh")  # so that nothing else is left to compile
    dwoa.register("stuck", stuck)
    yield "stuck"
    release.set()
    del ALGORITHMS["stuck"]


def test_stop_during_a_compilation_gives_the_best_order_so_far(stuck_compiling):
    instance, stop = dwoa.Instance([[9, 1], [1, 9], [1, 1]]), threading.Event()
    result = solve_stoppably(
        instance, stuck_compiling, stop, on_compile=stop.set, first=[2], seed=4
    )
    assert (result.sequence, result.makespan, result.seed) == ([2, 1, 0], 12, 4)
    assert result.history[-1].makespan == 12


def test_stop_during_a_compilation_never_gives_worse_than_the_initial_order(stuck_compiling):
    instance, stop = dwoa.Instance([[1, 9], [9, 1]]), threading.Event()
    result = solve_stoppably(instance, stuck_compiling, stop, on_compile=stop.set, initial=[0, 1])
    assert (result.sequence, result.makespan) == ([0, 1], 11)


def test_bad_input_reaches_the_caller():
    with pytest.raises(dwoa.InputError, match="seed"):
        solve_stoppably(dwoa.Instance([[1]]), "auto", threading.Event(), seed=-1)
