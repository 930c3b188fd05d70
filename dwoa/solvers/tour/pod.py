"""The genetic search behind `dwoa-plus` and `auto`. A whale is a tour, and a pod a population."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from dwoa.solvers.rng import new_rng
from dwoa.solvers.tour.kernels.assembly import cross
from dwoa.solvers.tour.kernels.auction import bid
from dwoa.solvers.tour.kernels.segments import make_tour
from dwoa.solvers.tour.kernels.shortlist import INFINITY
from dwoa.solvers.tour.kernels.subtours import tour_length, tour_order
from dwoa.solvers.tour.problem import TourProblem
from dwoa.solvers.tour.proof.assignment import CandidateSet

_PATIENCE = 3  # generations without a change after which a pod has converged
_LARGEST_POD = 1000
# In typical reduced costs. A pod with little noise converges soonest, but may miss a needed arc.
_NOISE_LEVELS = (0.5, 1, 2)
_RESOLUTION = 1024  # the auction needs whole costs, so the noise has this many steps
_AUCTION_EFFORT = 200_000_000


class GeneticSearch:
    """Edge assembly crossover, with restarts. `candidates` may be replaced at any time."""

    def __init__(
        self,
        problem: TourProblem,
        candidates: CandidateSet,
        seed: int,
        stream: int = 0,
        stopped: Callable[[], bool] | None = None,
    ) -> None:
        self.problem, self.candidates = problem, candidates
        self._distance, self._stopped = problem.distance, stopped or problem.stopped
        self._rng = new_rng(seed, stream)
        self._generator = np.random.default_rng([seed, stream])

    def patch(self, successor: np.ndarray) -> int:
        """Make a tour of this assignment, in place, and offer it. Returns its length."""
        make_tour(self._distance, self.candidates.heads, self.candidates.price, successor)
        return self._offer(successor, tour_length(self._distance, successor))

    def evolve_with_restarts(self, population: int) -> Iterator[int]:
        """Pod after pod, each twice as large as the last, until stopped. Yields as `evolve`."""
        for noise_level in itertools.cycle(_NOISE_LEVELS):
            if self._stopped():
                return
            yield from self.evolve(population, noise_level)
            population = min(2 * population, max(population, _LARGEST_POD))

    def evolve(self, population: int, noise_level: float = _NOISE_LEVELS[0]) -> Iterator[int]:
        """Evolve one pod until it has converged. Yields its size after each generation."""
        distance, jobs = self._distance, np.arange(len(self._distance))
        whales, lengths = [], []
        arc_counts = np.zeros(distance.shape, np.uint16)
        for _ in range(population):
            if self._stopped():
                return
            whales.append(self._perturbed_assignment(noise_level))
            lengths.append(self.patch(whales[-1]))
            arc_counts[jobs, whales[-1]] += 1
        shares = np.arange(1, population + 1) / population
        diversity = arc_counts, np.append(0, -shares * np.log(shares))
        yield population

        # The best tour so far joins only a pod that has converged, or it would soon take over.
        for with_best_tour in (False, True):
            if with_best_tour:
                arc_counts[jobs, whales[0]] -= 1
                whales[0] = self.problem.best_successors()
                lengths[0] = tour_length(distance, whales[0])
                arc_counts[jobs, whales[0]] += 1
            stalled = 0
            while stalled < _PATIENCE:
                stalled += 1
                ring = self._generator.permutation(population).tolist()
                for one, other in zip(ring, ring[1:] + ring[:1], strict=True):
                    if self._stopped():
                        return
                    parents, heads = (whales[one], whales[other]), self.candidates.heads
                    if gain := cross(distance, heads, *parents, *diversity, self._rng):
                        lengths[one] = self._offer(whales[one], lengths[one] - gain)
                        stalled = 0
                yield population

    def _offer(self, successor: np.ndarray, length: int) -> int:
        if length < self.problem.best_length:
            self.problem.offer(tour_order(successor)[:-1])
        return length

    def _perturbed_assignment(self, noise_level: float) -> np.ndarray:
        """A cheap assignment under noisy reduced costs: near the relaxation, but each different."""
        candidates, size = self.candidates, len(self._distance)
        noise = noise_level * max(self._typical_reduced_cost(), 1)
        # The relaxation's own assignment is always among the arcs, so that the auction can end.
        heads = np.column_stack([candidates.heads, candidates.successor])
        costs = np.column_stack([candidates.reduced_costs, candidates.reduced_costs[:, -1]])
        noisy = np.minimum(costs / noise, 100) + self._generator.random(costs.shape)
        owner = np.full(size, -1, np.int32)
        unassigned = bid(
            self._distance,
            0,
            _RESOLUTION // 4,
            heads,
            (noisy * _RESOLUTION).astype(np.int64),
            np.full(size, INFINITY),
            np.zeros(size, np.int64),
            owner,
            self._generator.permutation(size).astype(np.int32),
            size,
            _AUCTION_EFFORT,
        )
        return candidates.successor.copy() if unassigned else np.argsort(owner).astype(np.int32)

    def _typical_reduced_cost(self) -> float:
        """The mean over each job's first candidates, less those that a penalty has blown up."""
        costs = self.candidates.reduced_costs[:, :4]
        usual = costs <= self.problem.penalty / 4
        return costs.mean() if usual.all() else costs[usual].mean()
