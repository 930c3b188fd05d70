"""Solving that answers Stop even while numba compiles, which nothing can interrupt."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import Any, TypeVar

from numba.core import event

from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.solvers.driver import result_so_far, solve
from dwoa.solvers.run import SolverRun

Value = TypeVar("Value")
_POLL_SECONDS = 0.1


class _Compilations(event.Listener):
    """Counts those under way. Loading from numba's cache is not one."""

    def __init__(self) -> None:
        self.running = 0  # numba's own lock guards it

    def on_start(self, _: event.Event) -> None:
        self.running += 1

    def on_end(self, _: event.Event) -> None:
        self.running = max(self.running - 1, 0)


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def is_compiling() -> bool:
    return _compilations.running > 0


def solve_stoppably(
    instance: Instance,
    algorithm: str,
    stop: threading.Event,
    *,
    on_start: Callable[[SolverRun], object] = lambda _: None,
    on_compile: Callable[[], object] = lambda: None,
    **settings: Any,
) -> Result:
    """`solve`, which gives its best plan so far if it is stopped while numba compiles.

    `on_start` gets the run, whose `result()` is that plan. `on_compile` is as in `run_stoppably`.
    """
    runs: list[SolverRun] = []

    def started(run: SolverRun) -> None:
        runs.append(run)
        on_start(run)

    work = partial(solve, instance, algorithm, stop=stop, _on_start=started, **settings)
    return run_stoppably(work, stop, lambda: result_so_far(runs[0]) if runs else None, on_compile)


def run_stoppably(
    work: Callable[[], Value],
    stop: threading.Event,
    so_far: Callable[[], Value | None],
    on_compile: Callable[[], object] = lambda: None,
) -> Value:
    """`work()`, which heeds `stop`, on a thread of its own.

    Stopped during a compilation, we answer with `so_far()` as soon as that is not None, and leave
    the thread to end by itself. `on_compile` is called once, if the work has to wait for numba.
    """
    outcome: Future[Value] = Future()

    def carry_out() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=carry_out, name="dwoa-solve", daemon=True).start()
    announced = False
    while not wait([outcome], _POLL_SECONDS).done:
        if is_compiling() and stop.is_set() and (value := so_far()) is not None:
            return value
        if is_compiling() and not announced:
            announced = True
            on_compile()
    return outcome.result()
