"""The proof as a whole: ever better bounds, and ever wider searches that they prune."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.sequence.problem import COST, MAKESPAN, Problem
from dwoa.solvers.sequence.proof.beam import Beam, blind_guide
from dwoa.solvers.sequence.proof.capacity import (
    Potentials,
    capacity_bound,
    potentials,
    time_potentials,
)
from dwoa.solvers.sequence.proof.network import by_position, by_time, depends_on_time, reach
from dwoa.solvers.sequence.proof.paths import Memory
from dwoa.solvers.sequence.proof.prices import Relaxation, first_prices
from dwoa.solvers.sequence.proof.starts import first_starts, tightened

_SLICE = 15_000_000
_FEW_JOBS = 13  # for these, dynamic programming needs no network
_MOST_JOBS = 600  # beyond these, one pass over a network takes too long to tune its prices
_MOST_NODES = 2_000_000
_FIRST_ROUND = 20_000_000
_FIRST_MEMORY, _MORE_MEMORY = 4, 3
_COARSE_PASSES = 300
_BUCKETS_PER_JOB = 10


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
        self.is_close = problem.num_jobs <= _FEW_JOBS

    def steps(self) -> Iterator[int]:
        run, problem = self._run, self._problem
        if problem.num_jobs <= _MOST_JOBS:
            problem = self._problem = tightened(problem, run.ticks.horizon)
        if problem.num_jobs <= _FEW_JOBS:
            beam, guide = Beam(run, problem), blind_guide(problem)
            for width in (100, 30_000):
                self._report((yield from beam.search(guide, width, lambda: run.best_value)))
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

    def _cutoff(self) -> int:
        return int(self._run.best_value)

    def _find_a_plan(self) -> Iterator[int]:
        """Any plan will do, and of two beginnings the one that is done sooner leads to more."""
        run, problem = self._run, self._problem
        if run.best_value < np.inf:
            return
        problem = problem._replace(goal=MAKESPAN, rate=0, pair_cost=0 * problem.pair_cost)
        beam, guide, width = Beam(run, problem), blind_guide(problem), 16
        while run.best_value == np.inf and width < 4 * beam.widest:
            bound = yield from beam.search(
                guide, min(width, beam.widest), lambda: np.inf if run.best_value == np.inf else 0
            )
            if bound == np.inf:
                self._report(run.best_value if run.best_value == np.inf else -np.inf)
            width *= 4

    def _close_the_gap(self, times: Potentials) -> Iterator[int]:
        run, problem, best = self._run, self._problem, self._run.best
        assert best is not None
        end, jobs = int(best.ends.max()), problem.num_jobs
        levels = times
        if problem.goal == COST:
            levels = yield from potentials(problem, problem.lines, costs=True)
        prices = first_prices(problem, levels.shares[:-1], best.starts[:, 0])
        memory, beam = Memory(jobs), Beam(run, problem)
        timed = depends_on_time(problem, end)
        grains = _grains(problem, reach(problem, self._cutoff(), end), end) if timed else [0]
        effort, remember, relaxation, width = _FIRST_ROUND, _FIRST_MEMORY, None, 50
        while True:
            gap = run.best_value - (run.bound or 0)
            if grains and (
                relaxation is None or relaxation.settled or relaxation.passes > _COARSE_PASSES
            ):
                grain, cutoff = grains.pop(0), self._cutoff()
                if timed:
                    until = reach(problem, cutoff, int((run.best or best).ends.max()))
                    network = by_time(problem, times, cutoff, until, grain)
                else:
                    network = by_position(problem, levels)
                prices = relaxation.prices if relaxation else prices
                relaxation = Relaxation(problem, network, prices, memory, self._cutoff)
                yield 100 * network.node.size
            elif relaxation.settled:
                remember += _MORE_MEMORY
                relaxation.unsettle()
            spent = 0
            while spent < effort and not relaxation.settled:
                for work in relaxation.tune(remember):
                    spent += work
                    yield work
                self._report(relaxation.bound)
            guide = yield from relaxation.prune()
            self._report(relaxation.bound)
            yield 0
            self._report((yield from beam.search(guide, width, self._cutoff)))
            yield 0
            self.is_close = jobs <= 100 and 3 * (run.best_value - run.bound) <= 2 * gap
            if width == beam.widest and remember > 20:
                return
            effort *= 2
            width = min(max(effort // (jobs * (8 * jobs + 600)), 20), beam.widest)


def _grains(problem: Problem, until: int, end: int) -> list[int]:
    """Ever finer buckets of time, down to those that lose nothing or that fill the memory."""
    exact = max(int(np.gcd.reduce(problem.delay[:-1, :-1], axis=None)), 1)
    finest = max(until * problem.num_jobs // _MOST_NODES, until // 20_000) // exact + 1
    grains = [exact * finest]
    while 3 * grains[0] * _BUCKETS_PER_JOB * problem.num_jobs <= max(
        end * problem.lines, until // 20
    ):
        grains.insert(0, 3 * grains[0])
    return grains
