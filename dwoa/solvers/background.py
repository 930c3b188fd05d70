"""Solving that answers Stop even while numba compiles, which nothing can interrupt."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from numba.core import event

from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule
from dwoa.solvers.driver import _starting_schedule, solve
from dwoa.solvers.registry import find_algorithm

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
    best_order = deque([settings.get("initial")], maxlen=1)
    outcome: Future[Result] = Future()

    def note(progress: Progress) -> None:
        history.append(progress)
        on_progress(progress)

    def run() -> None:
        hooks: dict[str, Any] = {"stop": stop, "on_progress": note, "_on_order": best_order.append}
        try:
            outcome.set_result(solve(instance, algorithm, **hooks, **settings))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="dwoa-solve", daemon=True).start()
    announced = False
    while not wait([outcome], _POLL_SECONDS).done:
        if is_compiling() and stop.is_set():
            schedule = _starting_schedule(instance, best_order[-1])
            return _unfinished(schedule, algorithm, list(history), settings)
        if is_compiling() and not announced:
            announced = True
            on_compile()
    return outcome.result()


def _unfinished(
    schedule: Schedule, algorithm: str, history: list[Progress], settings: dict[str, Any]
) -> Result:
    reached = history[-1] if history else Progress(0.0, 0, schedule.makespan, None)
    chosen = find_algorithm(algorithm)
    return Result(
        schedule=schedule,
        algorithm=chosen.name,
        lower_bound=reached.lower_bound,
        runtime=reached.time,
        iterations=reached.iteration,
        seed=settings.get("seed", 0),
        parameters={name: settings[name] for name in chosen.defaults if name in settings},
        history=[*history, reached._replace(makespan=schedule.makespan)],
    )
