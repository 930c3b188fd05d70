"""One line with no rule about time, under makespan or cost; see `dwoa.solvers.methods.Method`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dwoa.model.schedule import earliest_timetable, file_order
from dwoa.solvers.delays import free_jobs
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.tour.arcs import best_order, forbidden_arcs, goal_matrix, with_pins
from dwoa.solvers.tour.problem import TourProblem, length_of
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.solver import fewest_forbidden_arcs, search_and_prove, search_only
from dwoa.solvers.tour.ties import break_ties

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
    first, forbidden = best_order(run), forbidden_arcs(ticks)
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
        makespan = length if distance is delay else length_of(delay, order)
        run.offer_lazily(
            length + constant,
            makespan,
            lambda: earliest_timetable(run.instance, with_pins(ticks, order)),
        )

    first, forbidden = best_order(run), forbidden_arcs(ticks)
    if first is None and forbidden is not None:
        allowed = fewest_forbidden_arcs(forbidden, run.stopped)
        solver(run, allowed)
        if allowed.best_length:
            return
        first = allowed.best_order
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
    break_ties(run, problem, delay)
