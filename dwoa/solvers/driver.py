"""The one driver: it checks the settings, runs the algorithm and certifies what it found."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from types import ModuleType
from typing import Any

import numpy as np

from dwoa.machine import usable_cores
from dwoa.model.errors import BrokenRule, InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.rules import is_papers_problem
from dwoa.model.schedule import Schedule, file_order, with_pins_first
from dwoa.model.settings import number, whole_number
from dwoa.solvers.clock import Clock
from dwoa.solvers.methods import method_for
from dwoa.solvers.orders import orders_to_search
from dwoa.solvers.registry import Algorithm, find_algorithm
from dwoa.solvers.run import Budget, Impossible, SolverRun
from dwoa.solvers.search import Search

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
    initial: Iterable[int | str] | Schedule | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    certify: bool = True,
    _on_start: Callable[[SolverRun], object] | None = None,
    **parameters: Any,
) -> Result:
    """Find a plan with a low value of the instance's objective; by default, the proven lowest.

    Args:
        instance: The jobs, the plant's rules and the objective.
        algorithm: Its name. One that cannot obey a rule of the instance refuses it.
        time_limit: Seconds, not counting compilation. With neither this nor `iterations`, the
            algorithm's own budget applies.
        iterations: The run ends at this many, or at the time limit if that comes first.
        seed: The same seed and `iterations` give the same plan.
        threads: The most that the run may use; by default all cores.
        first: Jobs to pin to the front, in place of the instance's own.
        initial: A job order or a `Schedule` to beat. It is returned unless a better plan is
            found, and passed over if it breaks a rule.
        on_progress: Called with a `Progress` at each improvement, perhaps on another thread.
        stop: Set this event to get the best plan so far.
        certify: Whether an algorithm that proves no lower bound gets a cheap one, which
            `runtime` leaves out.
        **parameters: The algorithm's own.

    Raises:
        NoSchedule: If no plan obeys the rules, or none was found in time.
    """
    if not isinstance(instance, Instance):
        raise InputError("solve needs an Instance: see dwoa.Instance, dwoa.read, dwoa.benchmark.")
    chosen = find_algorithm(algorithm)
    chosen.require_known(parameters)
    seed = whole_number("seed", seed)
    threads = usable_cores() if threads is None else whole_number("threads", threads, 1)
    is_default = time_limit is None and iterations is None
    if iterations is not None:
        iterations = whole_number("iterations", iterations)
    if time_limit is not None:
        time_limit = number("time_limit", time_limit)
    elif is_default:
        time_limit = chosen.default_time_limit
    if first is not None:
        instance = instance.replace(first=first)
    chosen.require_able(instance)
    method = method_for(instance)  # its libraries load before the clock starts

    budget = Budget(Clock(), stop or threading.Event(), time_limit, iterations, is_default)
    run = SolverRun(
        instance,
        chosen.name,
        budget,
        seed=seed,
        threads=threads,
        parameters=parameters,
        on_progress=on_progress,
    )
    if initial is not None:
        _offer_initial(run, initial)
    if _on_start:
        _on_start(run)
    if not is_papers_problem(instance.ticks):  # which always has a plan
        _obstacles().require_no_obstacle(run)
    _carry_out(chosen, run)
    runtime = budget.clock()
    if certify and run.bound is None:
        late = runtime + _BOUND_GRACE
        run.bound = method.quick_bound(run, lambda: budget.spent() and budget.clock() > late)
    return result_so_far(run, runtime)


def result_so_far(run: SolverRun, runtime: float | None = None) -> Result:
    _fall_back(run)
    result = run.result(runtime)
    assert result is not None
    return result


def _carry_out(algorithm: Algorithm, run: SolverRun) -> None:
    try:
        if subject := run if algorithm.takes_run else _search(run):
            algorithm.function(subject, **algorithm.fixed, **run.parameters)
    except Impossible:
        if run.best is not None:
            raise AssertionError(f"{algorithm.name} ruled out a plan that it holds.") from None
        raise _obstacles().no_schedule(run, proven=True) from None
    _fall_back(run)


def _obstacles() -> ModuleType:
    """Imported only now, to keep the start of a plain solve quick."""
    from dwoa.solvers import obstacles

    return obstacles


def _search(run: SolverRun) -> Search | None:
    orders = orders_to_search(run)
    return None if orders is None else Search(orders)


def _fall_back(run: SolverRun) -> None:
    """With no plan yet, the file's order is better than none, if it obeys the rules."""
    if run.best_value == np.inf and run.offer_order(file_order(run.instance)) == np.inf:
        raise _obstacles().no_schedule(run, proven=False)


def _offer_initial(run: SolverRun, initial: Iterable[int | str] | Schedule) -> None:
    instance = run.instance
    if isinstance(initial, Schedule):
        _offer_schedule(run, initial)
    else:
        order = instance.job_names.find_all(initial, "The initial order")
        with suppress(BrokenRule):
            run.offer(Schedule(instance, with_pins_first(instance, order)).timetable)
    run.holds_initial = run.best_value < np.inf


def _offer_schedule(run: SolverRun, schedule: Schedule) -> None:
    """Its own timetable, and then its order timed again, since the instance may have changed."""
    instance, lines = run.instance, schedule.lines
    if schedule.starts.shape != instance.times.shape:
        raise InputError("The initial schedule has other jobs or machines than the instance.")
    with suppress(BrokenRule):
        run.offer(schedule.under(instance).timetable)
    run.holds_initial = run.best_value < np.inf
    order = with_pins_first(instance, schedule.sequence)
    run.offer_order(order, lines.tolist() if lines.max() < instance.lines else None)
