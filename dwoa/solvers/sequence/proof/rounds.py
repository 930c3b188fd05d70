"""The proof as a whole: ever better bounds, and ever wider searches that they prune."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.sequence.problem import COST, MAKESPAN, Problem
from dwoa.solvers.sequence.proof.beam import Beam, simple_completion
from dwoa.solvers.sequence.proof.capacity import capacity_bound, time_potentials
from dwoa.solvers.sequence.proof.potentials import Potentials, potentials
from dwoa.solvers.sequence.proof.relaxation import Relaxation
from dwoa.solvers.sequence.proof.starts import first_starts, tightened

_SLICE = 15_000_000  # of effort
_FEW_JOBS = 13  # for these, dynamic programming needs no network
_MOST_JOBS = 500  # beyond these, one pass over a network takes too long to tune its prices
# A proof is always close for so many jobs, and for more while each round closes a third of the gap.
_ALWAYS_CLOSE, _MAYBE_CLOSE = 20, 100
_FIRST_ROUND, _LEAST_PASSES = 20_000_000, 15


def prove(run: SolverRun, problem: Problem) -> Iterator[bool]:
    """Raise the run's bound and offer it plans, in slices. Yields whether a proof seems close.

    Raises `Impossible` on a proof that no plan exists.
    """
    proof, effort = _Proof(run, problem), 0
    for spent in proof.steps():
        if run.bound == run.best_value:
            return
        effort += spent
        if effort >= _SLICE:
            effort = 0
            yield proof.is_close


def quick_bound(run: SolverRun, problem: Problem, enough: Callable[[], bool]) -> int | None:
    steps = _first_bound(run, problem)
    while not enough():
        try:
            next(steps)
        except StopIteration as finished:
            return finished.value[0]
    return sum(first_starts(problem)[1].tolist())


def _first_bound(run: SolverRun, problem: Problem) -> Generator[int, None, tuple[int, Potentials]]:
    times = yield from time_potentials(problem, run.ticks)
    bound = yield from capacity_bound(problem, run.ticks, times)
    if bound == np.inf:
        raise Impossible
    return int(bound), times


class _Proof:
    def __init__(self, run: SolverRun, problem: Problem) -> None:
        self._run, self._problem = run, problem
        self.is_close = problem.num_jobs <= _ALWAYS_CLOSE

    def steps(self) -> Iterator[int]:
        run, problem = self._run, self._problem
        if problem.num_jobs <= _MOST_JOBS:
            problem = self._problem = tightened(problem, run.ticks.horizon)
        if problem.num_jobs <= _FEW_JOBS:
            beam, completion = Beam(run, problem), simple_completion(problem)
            for width in (100, 30_000):
                self._report((yield from beam.search(completion, width, lambda: run.best_value)))
                yield 0
        bound, times = yield from _first_bound(run, problem)
        self._report(bound)
        yield 0
        if problem.num_jobs <= _MOST_JOBS:
            yield from self._find_a_plan()
            if run.best is not None:
                yield from self._close_the_gap(times)

    def _report(self, bound: float) -> None:
        """`bound` holds for the plans that are better than the run's best."""
        bound = min(bound, self._run.best_value)
        if bound == np.inf:
            raise Impossible
        if bound > -np.inf:
            self._run.prove(int(bound))

    def _find_a_plan(self) -> Iterator[int]:
        """Any plan will do, so we minimise the makespan, under which the most labels dominate."""
        run, problem = self._run, self._problem
        if run.best_value < np.inf:
            return
        problem = problem._replace(goal=MAKESPAN, rate=0, pair_cost=0 * problem.pair_cost)
        beam, completion, width = Beam(run, problem), simple_completion(problem), 16
        while run.best_value == np.inf and width < 4 * beam.widest:
            bound = yield from beam.search(
                completion,
                min(width, beam.widest),
                lambda: np.inf if run.best_value == np.inf else 0,
            )
            if bound == run.best_value == np.inf:
                raise Impossible
            width *= 4

    def _close_the_gap(self, times: Potentials) -> Iterator[int]:
        """Round by round, the prices and the beam each get twice the effort."""
        run, problem, levels = self._run, self._problem, times
        if problem.goal == COST:
            levels = yield from potentials(problem, problem.lines, costs=True)
        relaxation, beam = Relaxation(run, problem, times, levels), Beam(run, problem)
        yield _SLICE
        effort, width, jobs = _FIRST_ROUND, 0, problem.num_jobs
        while width < beam.widest or not relaxation.exhausted:
            gap, spent = run.best_value - (run.bound or 0), 0
            enough_passes = relaxation.passes + _LEAST_PASSES
            while not relaxation.exhausted and (
                spent < effort or relaxation.passes < enough_passes
            ):
                for work in relaxation.improve():
                    spent += work
                    yield work
                self._report(relaxation.bound)
            completion = yield from relaxation.completion()
            self._report(relaxation.bound)
            yield 0
            effort = max(effort, spent)
            width = min(effort // (jobs * (8 * jobs + 600)) + 1, beam.widest)
            self._report((yield from beam.search(completion, width, lambda: run.best_value)))
            left = run.best_value - (run.bound or 0)
            self.is_close = jobs <= _ALWAYS_CLOSE or (jobs <= _MAYBE_CLOSE and 3 * left <= 2 * gap)
            effort *= 2
