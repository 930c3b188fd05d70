"""Choosing among equally good tours: see `dwoa.model.goals.tie_break`. It is a brief effort."""

from collections.abc import Callable

import numpy as np

from dwoa.model.goals import tie_break
from dwoa.solvers.delays import free_jobs
from dwoa.solvers.rng import new_rng
from dwoa.solvers.run import SolverRun
from dwoa.solvers.tour.arcs import best_order, forbidden_arcs, with_pins
from dwoa.solvers.tour.kernels.lateness import reduce_lateness
from dwoa.solvers.tour.problem import TourProblem, length_of, narrowed
from dwoa.solvers.tour.proof.graph import identical_jobs
from dwoa.solvers.tour.solver import search_briefly

_EFFORT_PER_PAIR = 4000  # of jobs
_MOST_EFFORT = 30_000_000  # about a tenth of a second
_MOST_SECONDS = 2.0  # for the shortest of the cheapest tours
_GRACE = 0.2  # seconds that this may go on after the time limit
# The digits that the cost and the makespan each keep in one distance. More would hide the
# makespan from the LP solver.
_COST_LEVELS, _MAKESPAN_LEVELS = 2**20, 2**18


def break_ties(run: SolverRun, problem: TourProblem, delay: np.ndarray) -> None:
    """`problem` is that of the run's goal, and has the run's best tour."""
    if run.holds_initial:
        return
    if run.ticks.objective == "cost":
        _shorten(run, problem, delay)
    elif run.instance.due_dates is not None and _is_late(run):
        _sort_twins_by_date(run, problem.distance)
        if _is_late(run) and not run.budget.stop.is_set():
            _anneal(run, problem.distance)


def _is_late(run: SolverRun) -> bool:
    return (best := run.best) is not None and tie_break(run.ticks, best) > 0


def _sort_twins_by_date(run: SolverRun, delay: np.ndarray) -> None:
    """Jobs that can trade places at no cost take their places in the order of their due dates."""
    order, due = np.asarray(best_order(run)), run.ticks.due[free_jobs(run.ticks)]
    # Every tour pays once for each row and column, so jobs that differ only by that are twins too.
    savings = delay - delay[:, -1:] - delay[-1]
    place = np.argsort(order)
    for twins in map(np.array, identical_jobs(savings)[:-1]):
        order[np.sort(place[twins])] = twins[np.argsort(due[twins], kind="stable")]
    run.offer_order(with_pins(run.ticks, order))


def _anneal(run: SolverRun, delay: np.ndarray) -> None:
    ticks, free = run.ticks, free_jobs(run.ticks)
    latest_start, weight = ticks.due[free] - delay[:-1, -1], ticks.weights[free].astype(float)
    tour = np.concatenate([[len(free)], np.asarray(best_order(run)), [len(free)]])
    heat = weight.mean() * run.best_value / len(free)  # one job, late by one place
    effort = min(_EFFORT_PER_PAIR * len(free) ** 2, _MOST_EFFORT)
    effort //= 4 if run.budget.spent() else 1
    reduce_lateness(delay, latest_start, weight, tour, heat, effort, new_rng(run.seed))
    run.offer_order(with_pins(ticks, tour[1:-1]))


def _shorten(run: SolverRun, cheapest: TourProblem, delay: np.ndarray) -> None:
    """Search a matrix in which any difference in cost outweighs the whole makespan."""
    stopped = _brief_budget(run)
    if stopped():
        return
    first, cost = np.asarray(cheapest.best_order), int(cheapest.best_length)
    makespan = max(length_of(delay, first), 1)
    per_tick = min(1.0, _MAKESPAN_LEVELS / makespan)
    per_point = (per_tick * makespan + 1) * min(1, _COST_LEVELS / (cost + 1))
    distance = per_point * np.minimum(cheapest.distance, np.int64(cost + 1))
    distance += per_tick * np.minimum(delay, np.int64(makespan))
    found = [first]

    def keep_if_as_cheap(order: np.ndarray, _: int) -> None:
        if length_of(cheapest.distance, order) <= cost:
            found.append(order)

    problem = TourProblem(
        narrowed(np.rint(distance, out=distance)),
        stopped,
        first=first,
        forbidden=forbidden_arcs(run.ticks),
        on_tour=keep_if_as_cheap,
    )
    for _ in search_briefly(problem, run.seed):
        pass
    run.offer_order(with_pins(run.ticks, found[-1]))


def _brief_budget(run: SolverRun) -> Callable[[], bool]:
    """A budget of iterations alone sets no time here either, so that the run repeats."""
    budget = run.budget
    end = np.inf if budget.iterations is not None else budget.clock() + _MOST_SECONDS
    if budget.time_limit is not None:
        end = min(end, budget.time_limit + _GRACE)
    return lambda: budget.stop.is_set() or budget.clock() > end
