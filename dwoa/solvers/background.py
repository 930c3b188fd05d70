"""Solving that answers Stop even while numba compiles, which nothing can interrupt."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from numba.core import event

from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.solvers.driver import result_so_far, solve
from dwoa.solvers.run import SolverRun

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
    """`solve` on a thread of its own. `on_compile` is called once, if it has to wait for numba.

    `on_start` gets the run, whose `result()` is the best so far. Stopped during a compilation,
    we answer with that, and leave the thread to end by itself.
    """
    runs: list[SolverRun] = []
    outcome: Future[Result] = Future()

    def started(run: SolverRun) -> None:
        runs.append(run)
        on_start(run)

    def work() -> None:
        try:
            outcome.set_result(solve(instance, algorithm, stop=stop, _on_start=started, **settings))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="dwoa-solve", daemon=True).start()
    announced = False
    while not wait([outcome], _POLL_SECONDS).done:
        if is_compiling() and stop.is_set() and runs:
            return result_so_far(runs[0])
        if is_compiling() and not announced:
            announced = True
            on_compile()
    return outcome.result()
