"""Solving that answers Stop even while numba compiles, which nothing can interrupt."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from numba.core import event

from dwoa.driver import solve
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule, file_order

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
    on_progress: Callable[[Progress], object] = lambda _: None,
    on_compile: Callable[[], object] = lambda: None,
    **settings: Any,
) -> Result:
    """`solve` on a thread of its own. `on_compile` is called once, if it has to wait for numba.

    Stopped during a compilation, we answer with the best order so far and leave the thread to
    end by itself.
    """
    if (first := settings.pop("first", None)) is not None:
        instance = instance.replace(first=first)
    history: list[Progress] = []
    outcome: Future[Result] = Future()

    def note(progress: Progress) -> None:
        history.append(progress)
        on_progress(progress)

    def run() -> None:
        try:
            outcome.set_result(solve(instance, algorithm, stop=stop, on_progress=note, **settings))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="dwoa-solve", daemon=True).start()
    announced = False
    while not wait([outcome], _POLL_SECONDS).done:
        if is_compiling() and stop.is_set():
            return Result(schedule=Schedule(instance, file_order(instance)), algorithm=algorithm)
        if is_compiling() and not announced:
            announced = True
            on_compile()
    return outcome.result()
