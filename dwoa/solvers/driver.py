"""The one driver: budget, seed, progress, cancellation, history and the final check."""

import threading
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from dwoa.machine import usable_cores
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule, file_order
from dwoa.model.settings import number, whole_number
from dwoa.solvers.clock import Clock
from dwoa.solvers.problem import delay_matrix, free_jobs
from dwoa.solvers.registry import find_algorithm
from dwoa.solvers.search import Budget, Search
from dwoa.solvers.tour.proof.assignment import solve_assignment

_BOUND_GRACE = 0.25  # seconds that the cheap bound may go on after a limit or a Stop


def solve(
    instance: Instance,
    algorithm: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    first: Iterable[int | str] | None = None,
    initial: Iterable[int | str] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    certify: bool = True,
    _on_order: Callable[[list[int]], object] | None = None,
    **parameters: Any,
) -> Result:
    """Find a job order with a short makespan; by default, the proven shortest.

    The run ends after `time_limit` seconds or `iterations`, whichever comes first, or when `stop`
    is set. With neither, the algorithm's own budget applies. `first` pins jobs to the front. The
    result is never worse than the order `initial`, and is that order unless a better one is
    found. `on_progress` hears of each improvement, perhaps on another thread. With `certify`, an
    algorithm that proves no lower bound gets a cheap one, which `runtime` leaves out. Other
    keywords go to the algorithm.
    """
    if not isinstance(instance, Instance):
        raise InputError("solve needs an Instance: see dwoa.Instance, dwoa.read, dwoa.benchmark.")
    chosen = find_algorithm(algorithm)
    chosen.require_known(parameters)
    seed = whole_number("seed", seed)
    threads = usable_cores() if threads is None else whole_number("threads", threads, 1)
    if iterations is not None:
        iterations = whole_number("iterations", iterations)
    if time_limit is not None:
        time_limit = number("time_limit", time_limit)
    elif iterations is None:
        time_limit = chosen.default_time_limit
    if first is not None:
        instance = instance.replace(first=first)
    start = _starting_schedule(instance, initial)
    function = chosen.function

    budget = Budget(Clock(), stop or threading.Event(), time_limit, iterations)
    history: list[Progress] = []

    free = free_jobs(instance)

    def whole_order(search: Search) -> list[int]:
        return [*instance.first, *free[search.best_order].tolist()]

    def record(search: Search) -> None:
        if search.best_order is not None:
            history.append(_progress(instance, search, budget.clock()))
            if _on_order:
                _on_order(whole_order(search))
            if on_progress:
                on_progress(history[-1])

    delay = delay_matrix(start, budget.spent)
    if delay is None:
        last = Progress(budget.clock(), 0, start.makespan, None)
        schedule = start
    else:
        search = Search(delay, instance._ticks[free], seed, threads, budget, record)
        start_order = np.searchsorted(free, start.sequence[len(instance.first) :])
        if initial is not None:
            search.offer(start_order)
        if len(free) > 1:
            function(search, **chosen.fixed, **parameters)
        if search.best_order is None:
            search.offer(start_order)
        runtime = budget.clock()
        if len(free) <= 1:
            search._bound = int(search.best_makespan)
        elif certify and search._bound is None:
            search._bound = _cheap_bound(search, budget)
        last = _progress(instance, search, runtime)
        schedule = Schedule(instance, whole_order(search))

    if schedule.makespan != last.makespan or (last.lower_bound or 0) > last.makespan:
        raise AssertionError(f"{chosen.name} ended on {last}, but its order gives {schedule}.")
    return Result(
        schedule=schedule,
        algorithm=chosen.name,
        lower_bound=last.lower_bound,
        runtime=last.time,
        iterations=last.iteration,
        seed=seed,
        parameters=parameters,
        history=[*history, last],
    )


def _starting_schedule(instance: Instance, initial: Iterable[int | str] | None) -> Schedule:
    if initial is None:
        return Schedule(instance, file_order(instance))
    order = instance._job_indices(initial, "The initial order")
    return Schedule(instance, dict.fromkeys([*instance.first, *order]))


def _cheap_bound(search: Search, budget: Budget) -> int:
    deadline = budget.clock() + _BOUND_GRACE
    relaxed = solve_assignment(search.delay, lambda: budget.spent() and budget.clock() > deadline)
    busiest_machine = int(search.times.sum(axis=0).max())
    return max(relaxed.bound, busiest_machine)


def _progress(instance: Instance, search: Search, time: float) -> Progress:
    bound = None if search._bound is None else instance._in_units(search._bound)
    return Progress(time, search._iteration, instance._in_units(search.best_makespan), bound)
