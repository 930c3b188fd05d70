"""Bounds and plans from the tour through all lines, and a proof where the jobs are few."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from dwoa.model.instance import Instance
from dwoa.model.rules import PAPER_RULES
from dwoa.model.schedule import file_order
from dwoa.solvers.rng import new_rng
from dwoa.solvers.run import SolverRun
from dwoa.solvers.tour.kernels.balance import balance
from dwoa.solvers.tour.lines import subsets
from dwoa.solvers.tour.lines.plant import Plant
from dwoa.solvers.tour.pod import GeneticSearch
from dwoa.solvers.tour.problem import TourProblem
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.solver import fewest_forbidden_arcs, first_tour, prove_in_steps

_RULES = PAPER_RULES | {"forbidden_changeovers", "lines"}
_SLICE = 0.02  # seconds
_STEPS_PER_SLICE = 8  # under a budget of iterations, which must not depend on the clock
_STEPS_BEFORE_BALANCING = 60  # enough for the root and the first pod, up to hundreds of jobs
_MOVES_PER_STEP = 100_000
_EFFORT_PER_STEP = 30_000_000  # moves × jobs, since an accepted move times the whole tour again
_JOBS_PER_STEP = 4  # the first round of balancing has a step for every so many jobs
_ROUNDS = 6  # of balancing, each twice as long as the last
_HEAT = 0.035, 0.02  # in mean delays, at the start and the end of a round
_PRESSURE = 0.1, 0.25  # the weight of the lines' overrun, likewise
_LONG_LINE = 30  # jobs. Shorter lines are harder to even out, and need more of both


def fits(instance: Instance) -> bool:
    rules = instance.rules
    return instance.objective == "makespan" and "lines" in rules and _RULES.issuperset(rules)


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    """The assignment bound, once the run has a plan."""
    if (best := run.best) is None or (plant := Plant.of(run.ticks, enough)) is None:
        return None
    if plant.lines == run.ticks.num_jobs:
        return plant.bound(0)
    first = plant.order_of(best)
    problem = TourProblem(plant.delay, enough, first=first, forbidden=plant.forbidden)
    return plant.bound(solve_assignment(problem.distance, enough).bound)


def prove(run: SolverRun) -> Iterator[bool]:
    """Offer plans and prove bounds until there is no more to do, or raise `Impossible`.

    Yields after each slice of some 20 ms: True if a proof is sure to come soon.
    """
    clock, repeatable = run.budget.clock, run.planned_iterations is not None
    if (plant := Plant.of(run.ticks, run.stopped)) is None:
        return
    is_small, since = subsets.can_prove(plant), clock()
    for count, _ in enumerate(_steps(run, plant, is_small), 1):
        if run.stopped():
            return
        if count % _STEPS_PER_SLICE == 0 if repeatable else clock() - since > _SLICE:
            yield is_small
            since = clock()


def _steps(run: SolverRun, plant: Plant, is_small: bool) -> Iterator[object]:
    run.prove(plant.bound(0))
    if plant.lines == run.ticks.num_jobs:
        run.offer_order(file_order(run.instance), range(plant.lines))
        return
    if run.best is None and run.offer_order(file_order(run.instance)) == np.inf:
        allowed = fewest_forbidden_arcs(plant.forbidden, run.stopped)
        yield from prove_in_steps(first_tour(allowed, run.seed))
        if allowed.best_length == 0:
            plant.offer(run, np.asarray(allowed.best_order))
    if (best := run.best) is None:
        return
    problem = TourProblem(
        plant.delay,
        run.stopped,
        first=plant.order_of(best),
        forbidden=plant.forbidden,
        on_tour=lambda order, _: plant.offer(run, order),
        on_bound=lambda length: run.prove(plant.bound(length)),
    )
    genetic = first_tour(problem, run.seed)
    tour_proof = prove_in_steps(genetic)
    yield from itertools.islice(tour_proof, _STEPS_BEFORE_BALANCING)
    if is_small:
        yield from _balance(run, plant, genetic, rounds=2)
        yield from subsets.prove(run, plant)
    else:
        yield from itertools.zip_longest(tour_proof, _balance(run, plant, genetic, _ROUNDS))


def _balance(run: SolverRun, plant: Plant, genetic: GeneticSearch, rounds: int) -> Iterator[None]:
    """Anneal the shortest tour into one whose lines are equally long, several times over."""
    problem, rng = genetic.problem, new_rng(run.seed, 2)
    moves = min(_MOVES_PER_STEP, _EFFORT_PER_STEP // problem.size)
    coarseness = max(_LONG_LINE * plant.lines / plant.ticks.num_jobs, 1)
    for doublings in range(rounds):
        tour = np.append(problem.size - 1, np.asarray(problem.best_order))
        steps = -(-problem.size // _JOBS_PER_STEP) << doublings
        heats = np.geomspace(*_HEAT, steps) * coarseness * problem.best_length / problem.size
        pressures = np.geomspace(*_PRESSURE, steps) * coarseness
        best, shortest = tour.copy(), int(run.best_value)
        for heat, pressure in zip(heats, pressures, strict=True):
            arcs = problem.distance, genetic.candidates.heads, plant.lines
            limit = min(shortest, int(run.best_value))
            shortest = balance(*arcs, tour, best, limit, heat, pressure, moves, rng)
            if shortest < limit:
                plant.offer(run, best[1:])
            yield
