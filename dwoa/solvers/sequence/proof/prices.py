"""The Lagrangian bound of a network, and the search for the prices that make it highest."""

from collections.abc import Callable, Generator

import numpy as np

from dwoa.solvers.sequence.problem import COST, LATE_JOBS, MAKESPAN, Problem
from dwoa.solvers.sequence.proof.labels import INFINITE, Guide
from dwoa.solvers.sequence.proof.network import Network
from dwoa.solvers.sequence.proof.paths import Memory, Paths
from dwoa.solvers.sequence.proof.starts import first_starts

_FIRST_STEP, _NEW_STEP, _LAST_STEP = 0.1, 0.05, 0.002  # as shares of the gap
_GROWTH, _SHRINKAGE, _PATIENCE = 1.1, 0.66, 15
_MIX = 0.1  # the most that one path counts in the direction
_LEARN_EVERY = 5


def first_prices(problem: Problem, shares: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """What each job adds to a plan with these starts, where that is least: its own points, and
    those of the jobs that its share of a line's time holds up."""
    if problem.goal in (MAKESPAN, COST):
        return shares.astype(float)
    weight = problem.weight[:-1].astype(float)
    if problem.goal == LATE_JOBS:
        return weight / 2
    order = np.argsort(starts)
    late = (weight * (starts >= problem.due[:-1]))[order]
    held_up = np.append(late[::-1].cumsum()[::-1], 0) / problem.lines
    moments = np.append(starts[order], starts.max())
    tried, points = first_starts(problem, moments[:, None])
    behind = held_up[np.searchsorted(moments[:-1], tried)]
    added = np.where(tried <= problem.latest[:-1], points + behind * shares, np.inf)
    return np.nan_to_num(added.min(axis=0), posinf=0)


class Relaxation:
    """Tunes the prices by the volume algorithm of Barahona and Anbil (2000)."""

    def __init__(
        self,
        problem: Problem,
        network: Network,
        prices: np.ndarray,
        memory: Memory,
        cutoff: Callable[[], int],
    ) -> None:
        self._paths, self._memory, self._cutoff = Paths(network), memory, cutoff
        self._lines, self._unit = problem.lines, network.unit
        self._parts = problem.lines if problem.goal == MAKESPAN else 1  # lines share a makespan
        longest = len(network.node) // network.step.min(initial=2**20, where=network.allowed) + 1
        self._limit = 2**59 // (int(longest) * problem.lines + problem.num_jobs)  # no overflow
        self._prices = self._allowed(prices * network.unit)
        self._value: int | None = None
        self._direction = np.zeros(problem.num_jobs)
        self._step, self._failures = _FIRST_STEP, 0
        self.bound = -INFINITE
        self.passes = 0

    @property
    def prices(self) -> np.ndarray:
        return self._prices / self._unit

    @property
    def settled(self) -> bool:
        return self._step < _LAST_STEP

    def tune(self, remember: int) -> Generator[int, None, None]:
        """One step. Jobs that repeat in good paths are remembered, by each job up to `remember`."""
        prices, direction = self._prices, self._direction
        if self._value is not None:
            direction = direction * ((prices < self._paths.network.most) | (direction < 0))
            gap = max(self._target() - self._value, self._unit)
            length = self._step * gap / max(float(np.square(direction).sum()), 1e-4)
            prices = self._allowed(prices + length * direction)
        value, _, line = yield from self._evaluate(prices)
        missed = 1 - self._lines * np.bincount(line, minlength=len(prices))
        missed = missed * ((prices < self._paths.network.most) | (missed < 0))
        if self._value is None:
            self._prices, self._value, self._direction = prices, value, missed.astype(float)
            return
        change = missed - direction
        best_mix = -(direction * change).sum() / max(np.square(change).sum(), 1e-9)
        self._direction = direction + np.clip(best_mix, _MIX / 10, _MIX) * change
        if value > self._value:
            self._prices, self._value, self._failures = prices, value, 0
            if (missed * direction).sum() >= 0:
                self._step = min(self._step * _GROWTH, 2)
        else:
            self._failures += 1
            if self._failures >= _PATIENCE:
                self._step, self._failures = self._step * _SHRINKAGE, 0
        if remember and self.passes % _LEARN_EVERY == 0:
            self._learn(line.tolist(), remember)

    def unsettle(self) -> None:
        self._step = max(self._step, _NEW_STEP)

    def prune(self) -> Generator[int, None, Guide]:
        """Strike out the nodes that no plan below the cutoff has. The guide is for the rest."""
        network, prices = self._paths.network, self._prices
        backwards = Paths(network.backwards(), self._paths.rows)
        yield 20 * network.node.size
        yield from backwards.shortest(prices, self._memory, self._slack())
        self._value, best, _ = yield from self._evaluate(prices)
        around = backwards.least[::-1] + self._paths.least - network.node
        reached = (backwards.least[::-1] < INFINITE) & (self._paths.least < INFINITE)
        network.node[~reached | (around + prices - best + self._value >= self._target())] = INFINITE
        yield 10 * network.node.size
        self._value, best, _ = yield from self._evaluate(prices)
        return self._paths.guide(prices, self._memory, best)

    def _evaluate(self, prices: np.ndarray) -> Generator[int, None, tuple[int, int, np.ndarray]]:
        cutoff = self._cutoff()
        best, line = yield from self._paths.shortest(prices, self._memory, self._slack())
        value = int(prices.sum()) + self._lines * best
        self.bound = max(self.bound, min(-(-value // (self._unit * self._parts)), cutoff))
        self.passes += 1
        return value, best, line

    def _target(self) -> int:
        """The least value that rules out every plan below the cutoff."""
        return (self._cutoff() - 1) * self._unit * self._parts + 1

    def _slack(self) -> int:
        return 1 if self._value is None else min(max(self._target() - self._value, 1), 2**58)

    def _allowed(self, prices: np.ndarray) -> np.ndarray:
        whole = np.rint(prices.clip(-self._limit, self._limit)).astype(np.int64)
        return np.minimum(whole, self._paths.network.most)

    def _learn(self, line: list[int], remember: int) -> None:
        seen: dict[int, int] = {}
        learnt = False
        for place, job in enumerate(line):
            if job in seen and place - seen[job] <= remember:
                learnt |= self._memory.add(job, line[seen[job] + 1 : place], remember)
            seen[job] = place
        if learnt:
            self._memory.refresh()
