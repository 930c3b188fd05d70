"""One line with no rule about time, under makespan or cost; see `dwoa.solvers.methods.Method`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dwoa.model.schedule import earliest_timetable, file_order
from dwoa.solvers.delays import free_jobs
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.tour.arcs import forbidden_arcs, goal_matrix
from dwoa.solvers.tour.problem import TourProblem, length_of
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.solver import search_and_prove, search_only

Solver = Callable[[SolverRun, TourProblem], None]


def solve(run: SolverRun) -> None:
    _plan(run, search_and_prove)


def search(run: SolverRun, population: int) -> None:
    _plan(run, partial(search_only, population=population))


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    """The assignment bound. The run must have a plan."""
    ticks, free = run.ticks, free_jobs(run.ticks)
    if len(free) < 2:
        return int(run.offer_order(file_order(run.instance)))
    if run.delay is None:
        return None
    distance, constant = goal_matrix(ticks, run.delay)
    first, forbidden = _best_order(run), forbidden_arcs(ticks)
    problem = TourProblem(distance, enough, first=first, forbidden=forbidden)
    busiest_machine = ticks.times[free].sum(axis=0).max() if ticks.objective == "makespan" else 0
    return max(solve_assignment(problem.distance, enough).bound + constant, int(busiest_machine))


def _plan(run: SolverRun, solver: Solver) -> None:
    ticks, free = run.ticks, free_jobs(run.ticks)
    pairs, pins = ticks.changeovers, np.array(ticks.first, np.int64)
    if pairs.forbidden[:, pairs.rows[pins[:-1]], pairs.rows[pins[1:]]].any():
        raise Impossible
    if len(free) < 2:
        if (value := run.offer_order(file_order(run.instance))) == np.inf:
            raise Impossible
        run.prove(int(value))
        return
    if (delay := run.delay) is None:
        return
    distance, constant = goal_matrix(ticks, delay)

    def report(order: np.ndarray, length: int) -> None:
        jobs = [*ticks.first, *free[order].tolist()]
        makespan = length if distance is delay else length_of(delay, order)
        build = partial(earliest_timetable, run.instance, jobs)
        run.offer_lazily(length + constant, makespan, build)

    first, forbidden = _best_order(run), forbidden_arcs(ticks)
    if first is None and forbidden is not None:
        first = allowed_order(forbidden, run.stopped, partial(solver, run))
        if first is None:
            return
    if first is not None:
        report(first, length_of(distance, first))
    problem = TourProblem(
        distance,
        run.stopped,
        first=first,
        forbidden=forbidden,
        on_tour=report,
        on_bound=lambda bound: run.prove(bound + constant),
    )
    solver(run, problem)


def allowed_order(
    forbidden: np.ndarray, stopped: Callable[[], bool], solver: Callable[[TourProblem], object]
) -> np.ndarray | None:
    """A tour without a forbidden arc; None if none was found, and `Impossible` if there is none.

    It is the tour with the fewest of them. Any bound above 0 on that count rounds up to a proof.
    """

    def refute(bound: int) -> None:
        if bound > 0:
            raise Impossible

    problem = TourProblem(forbidden.astype(np.int32), stopped, on_bound=refute)
    problem.offer(np.arange(len(forbidden) - 1))
    solver(problem)
    return None if problem.best_length else problem.best_order


def _best_order(run: SolverRun) -> np.ndarray | None:
    if (best := run.best) is None:
        return None
    return np.searchsorted(free_jobs(run.ticks), best.sequence[len(run.ticks.first) :])
