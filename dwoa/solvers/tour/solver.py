"""Solving a `TourProblem`: a good tour at once, then better tours and bounds until they meet."""

import itertools
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import numpy as np

from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.tour.pod import GeneticSearch
from dwoa.solvers.tour.problem import TourProblem
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.proof.duals import SolverFailure, Stopped
from dwoa.solvers.tour.proof.root import Root
from dwoa.solvers.tour.proof.tree import branch_and_cut

_FIRST_POD = 20
_GENERATIONS = 300
_CROSSINGS_PER_NODE = 40  # about a fifth of one thread's time
_HEAD_START = 0.25  # seconds: most proofs end before a second thread would pay
_MANY_JOBS = 2000  # the whole auction then takes seconds, so a hasty one goes first
_HASTY_BATCHES = 8


def search_and_prove(run: SolverRun, problem: TourProblem) -> None:
    """An iteration is a node of the proof. A budget of them uses one thread, to be repeatable."""
    genetic = first_tour(problem, run.seed)
    in_parallel = run.threads > 1 and run.planned_iterations is None
    with _second_thread(genetic, run.seed, in_parallel):
        root = _solve_root(genetic)
        _finish(genetic.evolve(_FIRST_POD))
        nodes, generations = _nodes(root), genetic.evolve_with_restarts(2 * _FIRST_POD)
        crossings_due = 0
        for _ in _iterations(run, problem):
            if not next(nodes, False) or not in_parallel:
                crossings_due += _CROSSINGS_PER_NODE
            while crossings_due > 0:
                crossings_due -= next(generations, crossings_due)


def search_only(run: SolverRun, problem: TourProblem, population: int) -> None:
    """`population` is the size of the first pod. An iteration is a generation."""
    genetic = first_tour(problem, run.seed)
    _solve_root(genetic)
    generations = genetic.evolve_with_restarts(population)
    _finish(zip(_iterations(run, problem, _GENERATIONS), generations, strict=False))


def search_briefly(problem: TourProblem, seed: int) -> Iterator[object]:
    """The root's bound and one pod, in short steps that count as no iterations."""
    genetic = first_tour(problem, seed)
    genetic.patch(problem.best_successors())  # a tour that was given may be the better start
    yield None
    yield from _root_rounds(genetic)
    yield from genetic.evolve(_FIRST_POD)


def prove_in_steps(genetic: GeneticSearch) -> Iterator[object]:
    """The root, one pod and then the tree, in short steps that count as no iterations."""
    root = None
    for root in _root_rounds(genetic):
        yield root
    yield from genetic.evolve(_FIRST_POD)
    yield from _nodes(root)


def fewest_forbidden_arcs(forbidden: np.ndarray, stopped: Callable[[], bool]) -> TourProblem:
    """The problem in which an allowed tour has length 0. Solving it may raise `Impossible`.

    Any bound above 0 rounds up to a proof, which large penalties on real distances would not give.
    """

    def refute(bound: int) -> None:
        if bound > 0:
            raise Impossible

    first = np.arange(len(forbidden) - 1)
    return TourProblem(forbidden.astype(np.int32), stopped, first=first, on_bound=refute)


def first_tour(problem: TourProblem, seed: int) -> GeneticSearch:
    """Offer the patched assignment and its bound, and return a search over its candidates."""

    def patch_assignment(enough: Callable[[], bool]) -> GeneticSearch:
        candidates = solve_assignment(problem.distance, enough)
        problem.prove(candidates.bound)
        genetic = GeneticSearch(problem, candidates, seed)
        if genetic.patch(candidates.successor.copy()) >= problem.penalty:
            genetic.patch(problem.best_successors())  # that one has no forbidden arc
        return genetic

    if problem.size - 1 > _MANY_JOBS:
        batches = itertools.count()
        genetic = patch_assignment(lambda: next(batches) >= _HASTY_BATCHES or problem.stopped())
        if problem.stopped():
            return genetic
    return patch_assignment(problem.stopped)


def _root_rounds(genetic: GeneticSearch) -> Iterator[Root | None]:
    """Yields None after each round of the subtour relaxation, and at last the root, if solved.

    The search then takes its candidates from the root, which sees the arcs that join distant jobs.
    """
    if genetic.problem.stopped():
        return
    with suppress(Stopped, SolverFailure):
        root = Root(genetic.problem, genetic.candidates)
        yield from root.solve()
        genetic.candidates = root.candidates()
        yield root


def _solve_root(genetic: GeneticSearch) -> Root | None:
    return next(filter(None, _root_rounds(genetic)), None)


def _nodes(root: Root | None) -> Iterator[bool]:
    """Yields True after each node. If the proof fails, the search has the rest of the budget."""
    with suppress(Stopped, SolverFailure):
        for _ in branch_and_cut(root) if root else ():
            yield True


def _iterations(run: SolverRun, problem: TourProblem, default: int | None = None) -> Iterator[int]:
    """The run's, but only until the problem is solved, which may be before the run is."""
    iterations = run.iterate(default)
    while problem.bound < problem.best_length and (count := next(iterations, None)) is not None:
        yield count


def _finish(steps: Iterator[object]) -> None:
    for _ in steps:
        pass


@contextmanager
def _second_thread(main: GeneticSearch, seed: int, wanted: bool) -> Iterator[None]:
    """Meanwhile a second search runs, on the main one's latest candidates."""
    problem, done = main.problem, threading.Event()

    def stopped() -> bool:
        return done.is_set() or problem.stopped()

    def search() -> None:
        if not done.wait(_HEAD_START):
            genetic = GeneticSearch(problem, main.candidates, seed, 1, stopped)
            for _ in genetic.evolve_with_restarts(2 * _FIRST_POD):
                genetic.candidates = main.candidates

    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search) if wanted else None
        try:
            yield
        finally:
            done.set()
        if searching:
            searching.result()
