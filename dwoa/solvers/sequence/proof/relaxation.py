"""The Lagrangian bound: a job may be in any number of a plan's paths, but earns a price in each.

Whenever the prices have settled, the network gets finer buckets, or else the jobs remember more.
"""

from collections.abc import Generator, Iterator

import numpy as np

from dwoa.model.ticks import Timetable
from dwoa.solvers.run import SolverRun
from dwoa.solvers.sequence.problem import MAKESPAN, Problem
from dwoa.solvers.sequence.proof.labels import INFINITE, CompletionBounds
from dwoa.solvers.sequence.proof.network import (
    by_position,
    by_time,
    depends_on_time,
    grains,
)
from dwoa.solvers.sequence.proof.paths import Memory, Paths
from dwoa.solvers.sequence.proof.potentials import Potentials
from dwoa.solvers.sequence.proof.prices import Ascent, first_prices

_CYCLES = (2, 4, 6, 9, 12, 16, 20)  # the longest that are ruled out, level by level
_SETTLED = 0.03  # of the gap: prices have settled once most recent passes are so near the best
_WINDOW, _MOST_PASSES = 20, 200
_NEAR = 0.3  # of the gap: only from passes this near the best do jobs learn what to remember
_OVERPRICED = -0.05  # the subgradient of a price that is above its cap, which leads it back
_BY_POSITION = 0  # in place of a grain


class Relaxation:
    """Needs a run that has a plan. All that it says holds for the plans that are better."""

    def __init__(
        self, run: SolverRun, problem: Problem, times: Potentials, levels: Potentials
    ) -> None:
        """`levels` are those of the goal: of the costs, or else the `times` again."""
        self._run, self._problem, self._times = run, problem, times
        self._parts = problem.lines if problem.goal == MAKESPAN else 1  # lines share a makespan
        self._memory, self._cycles = Memory(problem.num_jobs), list(_CYCLES)
        plan = self._plan()
        self._ascent = Ascent(first_prices(problem, levels.shares[:-1], plan.starts[:, 0]))
        self.bound, self.passes = -INFINITE, 0
        self._value = -INFINITE  # the best on this network, at `_prices`
        self._values: list[int] = []  # since the ascent last started
        timed = depends_on_time(problem, int(plan.ends.max()))
        self._grains = grains(problem, plan, self._cutoff()) if timed else [_BY_POSITION]
        self._levels, self._needs_network = levels, True

    @property
    def exhausted(self) -> bool:
        return not self._cycles

    def improve(self) -> Iterator[int]:
        """One pass over the network, and one step of the prices."""
        if self._needs_network:
            yield from self._refine()
        unit, wanted = self._network.unit, self._ascent.prices
        prices = self._whole(wanted)
        value, _, line = yield from self._evaluate(prices)
        gap = max(self._target() - max(value, self._value), 1)
        if value > self._value:
            self._prices, self._value = prices, value
        if self._value - value <= _NEAR * gap:
            self._memory.learn(line.tolist(), self._cycles[0], most=2 * self._cycles[0] + 2)
        missed = 1.0 - self._problem.lines * np.bincount(line, minlength=len(prices))
        self._ascent.step(np.where(wanted * unit > self._most, _OVERPRICED, missed), gap / unit)
        yield 100_000 + 5 * len(prices) ** 2

        self._values.append(value)
        recent = sorted(self._values[-_WINDOW:])
        settled = len(recent) == _WINDOW and self._value - recent[_WINDOW // 3] < _SETTLED * gap
        if settled or len(self._values) > _MOST_PASSES + 4 * len(prices):
            self._ascent.restart(self._prices / unit)
            self._values = []
            self._needs_network = bool(self._grains)
            if not self._grains:
                del self._cycles[0]

    def completion(self) -> Generator[int, None, CompletionBounds]:
        """Strike out the nodes that no better plan has. The bounds hold until `improve`."""
        network, prices, ahead = self._network, self._prices, self._paths.least
        backwards = Paths(network.backwards(), self._paths.rows)
        yield 20 * network.node.size + 100 * network.arcs.step.size
        yield from backwards.shortest(prices, self._memory, self._slack())
        value, best, _ = yield from self._evaluate(prices)
        behind = backwards.least[::-1]
        through = behind + ahead - (network.node - prices)
        hopeless = (np.maximum(behind, ahead) >= INFINITE) | (
            value - best + through >= self._target()
        )
        network.node[hopeless] = INFINITE
        yield 10 * network.node.size
        self._value, best, _ = yield from self._evaluate(prices)
        return self._paths.completion(prices, self._memory, best)

    def _refine(self) -> Iterator[int]:
        problem, prices, grain = self._problem, self._ascent.prices, self._grains.pop(0)
        if grain == _BY_POSITION:
            network = by_position(problem, self._levels)
        else:
            network = by_time(problem, self._times, prices, self._plan(), self._cutoff(), grain)
        yield 100 * network.node.size
        self._network, self._paths, self._needs_network = network, Paths(network), False
        # No sum of prices may overflow.
        longest = len(network.node) // int(network.arcs.step.min()) + 1
        self._limit = 2**58 // (longest * self._problem.lines + self._problem.num_jobs)
        self._most = np.minimum(network.most, self._limit)
        self._prices, self._value = self._whole(self._ascent.prices), -INFINITE
        yield 100 * network.arcs.step.size

    def _evaluate(self, prices: np.ndarray) -> Generator[int, None, tuple[int, int, np.ndarray]]:
        """The bound at these prices, and the value and the jobs of the best line."""
        best, line = yield from self._paths.shortest(prices, self._memory, self._slack())
        value = int(prices.sum()) + self._problem.lines * best
        self.bound = max(self.bound, -(-value // (self._network.unit * self._parts)))
        self.passes += 1
        return value, best, line

    def _plan(self) -> Timetable:
        plan = self._run.best
        assert plan is not None
        return plan

    def _cutoff(self) -> int:
        return int(self._run.best_value)

    def _target(self) -> int:
        """The least value that rules out every better plan."""
        return (self._cutoff() - 1) * self._network.unit * self._parts + 1

    def _slack(self) -> int:
        return min(max(self._target() - self._value, 1), 2**57)

    def _whole(self, prices: np.ndarray) -> np.ndarray:
        scaled = np.nan_to_num(prices * self._network.unit).clip(-self._limit, self._limit)
        return np.minimum(np.rint(scaled).astype(np.int64), self._most)
