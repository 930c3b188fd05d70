"""The jobs' prices: a first guess, and the ascent that improves it. Any prices give a bound."""

import numpy as np

from dwoa.solvers.sequence.problem import COST, LATE_JOBS, MAKESPAN, Problem
from dwoa.solvers.sequence.proof.starts import first_starts

_DILATION = 3.0
_LONGER, _SHORTER = 1.3, 0.95
_FIRST_STEP, _NEW_STEP = 0.3, 0.1  # as shares of the gap
_FORGET = 0.1


def first_prices(problem: Problem, shares: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """What each job adds to a plan with these starts, where that is least.

    It adds its own points, and holds up the late jobs behind it by its share of a line's time.
    """
    if problem.goal in (MAKESPAN, COST):
        return shares.astype(float)
    if problem.goal == LATE_JOBS:
        return problem.weight[:-1] / 2
    order = np.argsort(starts)
    late = (problem.weight[:-1] * (starts >= problem.due[:-1]))[order]
    behind = np.append(late[::-1].cumsum()[::-1], 0) / problem.lines
    tried, points = first_starts(problem, starts[:, None])
    added = points + behind[np.searchsorted(starts[order], tried)] * shares
    added = np.where(tried <= problem.latest[:-1], added, np.inf)
    return np.nan_to_num(added.min(axis=0), posinf=0)


def worth_of_time(earned: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """What a tick is worth as each job runs, if in turn they earn this much in these spans.

    It never grows with time: it is the isotonic regression of their ratios.
    """
    earned, spans = (np.append(0, values.cumsum()) for values in (earned, spans.clip(1)))
    with np.errstate(invalid="ignore"):
        rates = (earned[1:] - earned[:-1, None]) / (spans[1:] - spans[:-1, None])
    ahead = np.triu(np.ones(rates.shape, bool))
    best_from = np.maximum.accumulate(np.where(ahead, rates, 0)[:, ::-1], axis=1)[:, ::-1]
    return np.where(ahead, best_from, np.inf).min(axis=0).clip(0)


class Ascent:
    """Shor's r-algorithm: subgradient steps in a space that is stretched across each ridge.

    Prices that move together change a path far more than prices that move apart, which stalls
    plain subgradient steps.
    """

    def __init__(self, prices: np.ndarray) -> None:
        self.prices, self._basis = prices, np.eye(len(prices))
        self._share, self._length, self._steps = _FIRST_STEP, 0.0, 0
        self._direction = self._gradient = np.zeros(0)

    def restart(self, prices: np.ndarray) -> None:
        """After the function has changed. Its steepest ridges are likely to be the same."""
        self.prices, self._share, self._direction = prices, _NEW_STEP, np.zeros(0)
        self._basis = self._basis / np.abs(self._basis).max() + _FORGET * np.eye(len(prices))

    def step(self, gradient: np.ndarray, gap: float) -> None:
        """Move on from `prices`, at which the function has this subgradient."""
        if not len(self._direction):
            self._turn(gradient)
            self._length = self._share * gap / max((gradient * self._direction).sum(), 1e-9)
        elif (gradient * self._direction).sum() <= 0:
            self._length *= _SHORTER if self._steps == 1 else 1
            ridge = self._seen(gradient - self._gradient)
            self._basis += (1 / _DILATION - 1) * np.outer(self._unseen(ridge), ridge)
            self._turn(gradient)
        elif self._steps % 3 == 0:
            self._length *= _LONGER
        self.prices, self._steps = self.prices + self._length * self._direction, self._steps + 1

    def _turn(self, gradient: np.ndarray) -> None:
        self._gradient, self._steps = gradient, 0
        self._direction = self._unseen(self._seen(gradient))

    def _seen(self, gradient: np.ndarray) -> np.ndarray:
        """As a unit vector of the stretched space. Unlike `@`, einsum starts no threads."""
        stretched = np.einsum("ij,i->j", self._basis, gradient)
        return stretched / max(np.sqrt(np.square(stretched).sum()), 1e-100)

    def _unseen(self, direction: np.ndarray) -> np.ndarray:
        return np.einsum("ij,j->i", self._basis, direction)
