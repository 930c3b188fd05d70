"""A pod of whales that trade arcs: the search behind `dwoa-plus` and `auto`."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from dwoa.solvers.orders import Orders
from dwoa.solvers.rng import new_rng
from dwoa.solvers.tour.kernels.assembly import cross
from dwoa.solvers.tour.kernels.auction import bid
from dwoa.solvers.tour.kernels.segments import make_tour
from dwoa.solvers.tour.kernels.shortlist import FORBIDDEN
from dwoa.solvers.tour.kernels.subtours import tour_length, tour_order
from dwoa.solvers.tour.proof.assignment import Guide

_PATIENCE = 3  # generations without a change after which a pod has converged
_LARGEST_POD = 1000
# Noise, in typical reduced costs. Little converges soonest, but may never try a needed arc.
_BLURS = (0.5, 1, 2)
_RESOLUTION = 1024  # of the noise
_AUCTION_EFFORT = 200_000_000


class Whales:
    """Pod after pod, each larger than the last. `guide` may be replaced at any time."""

    def __init__(
        self, search: Orders, guide: Guide, stopped: Callable[[], bool], stream: int = 0
    ) -> None:
        self.guide = guide
        self._search, self._delay, self._stopped = search, search.delay, stopped
        self._rng = new_rng(search.run.seed, stream)
        self._generator = np.random.default_rng([search.run.seed, stream])

    def patch(self, successor: np.ndarray) -> int:
        """Make a tour of this assignment, in place, and offer it."""
        make_tour(self._delay, self.guide.candidates, self.guide.price, successor)
        return self._offer(successor, tour_length(self._delay, successor))

    def swim(self, population: int) -> Iterator[int]:
        """Yields the population after each generation, until stopped."""
        for blur in itertools.cycle(_BLURS):
            if self._stopped():
                return
            yield from self.pod(population, blur)
            population = min(2 * population, max(population, _LARGEST_POD))

    def pod(self, population: int, blur: float = _BLURS[0]) -> Iterator[int]:
        """Yields the population after each generation, until it has converged."""
        delay, jobs = self._delay, np.arange(len(self._delay))
        whales, lengths = [], []
        arc_counts = np.zeros(delay.shape, np.uint16)
        for _ in range(population):
            if self._stopped():
                return
            whales.append(self._noisy_assignment(blur))
            lengths.append(self.patch(whales[-1]))
            arc_counts[jobs, whales[-1]] += 1
        shares = np.arange(1, population + 1) / population
        diversity = arc_counts, np.append(0, -shares * np.log(shares))
        yield population

        for meets_best in (False, True):
            if meets_best:  # late, or the best whale of earlier pods would take this one over
                arc_counts[jobs, whales[0]] -= 1
                whales[0] = self._best_tour()
                lengths[0] = tour_length(delay, whales[0])
                arc_counts[jobs, whales[0]] += 1
            calm = 0
            while calm < _PATIENCE:
                calm += 1
                ring = self._generator.permutation(population).tolist()
                for one, other in zip(ring, ring[1:] + ring[:1], strict=True):
                    if self._stopped():
                        return
                    parents = whales[one], whales[other]
                    if gain := cross(delay, self.guide.candidates, *parents, *diversity, self._rng):
                        lengths[one] = self._offer(whales[one], lengths[one] - gain)
                        calm = 0
                yield population

    def _offer(self, successor: np.ndarray, length: int) -> int:
        if length < self._search.best_makespan:
            self._search.offer(tour_order(successor)[:-1])
        return length

    def _best_tour(self) -> np.ndarray:
        order = np.append(np.asarray(self._search.best_order), self._search.num_jobs)
        successor = np.empty(len(order), np.int32)
        successor[order] = np.roll(order, -1)
        return successor

    def _noisy_assignment(self, blur: float) -> np.ndarray:
        """A cheap assignment under blurred costs: near the relaxation, yet each one different."""
        guide, size = self.guide, len(self._delay)
        noise = blur * max(guide.reduced_costs[:, :4].mean(), 1)
        # The guide's own assignment is always on offer, so that the auction can end.
        heads = np.column_stack([guide.candidates, guide.successor])
        costs = np.column_stack([guide.reduced_costs, guide.reduced_costs[:, -1]])
        noisy = np.minimum(costs / noise, 100) + self._generator.random(costs.shape)
        owner = np.full(size, -1, np.int32)
        unassigned = bid(
            self._delay,
            0,
            _RESOLUTION // 4,
            heads,
            (noisy * _RESOLUTION).astype(np.int64),
            np.full(size, FORBIDDEN),
            np.zeros(size, np.int64),
            owner,
            self._generator.permutation(size).astype(np.int32),
            size,
            _AUCTION_EFFORT,
        )
        return guide.successor.copy() if unassigned else np.argsort(owner).astype(np.int32)
