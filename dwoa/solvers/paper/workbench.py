"""What DWOA, its rivals and the constructive rules share: chains, moves and prompt stopping."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.settings import whole_number
from dwoa.solvers.paper.kernels import moves
from dwoa.solvers.paper.kernels.chains import (
    ARCS,
    INTO,
    JOBS,
    OUT,
    ROWS,
    SETTLED,
    UNSETTLED,
    chain_length,
    keep_if_better,
    link,
)
from dwoa.solvers.paper.kernels.crossovers import SPARE_CHAINS
from dwoa.solvers.paper.kernels.descent import descend
from dwoa.solvers.rng import new_rng
from dwoa.solvers.search import Search

DEFAULT_ITERATIONS = 600  # DWOA's calibrated tmax; the paper gives its rivals the same
_MAX_POPULATION = 10_000
_POSITIONS_PER_BATCH = 10_000_000  # some hundredths of a second


class Workbench:
    """One run's arrays. No method works for long without asking whether the search has stopped."""

    def __init__(self, search: Search) -> None:
        self.search, self.size = search, search.num_jobs
        self.rng = new_rng(search.seed)  # for kernels
        self.random = np.random.default_rng(search.seed)
        self.delays = np.zeros((2, *search.delay.shape), search.delay.dtype)
        for start, stop in self.batches(self.size + 1, scans=10):
            self.delays[OUT, start:stop] = search.delay[start:stop]
            self.delays[INTO, :, start:stop] = search.delay[start:stop].T
        self.trial = self.chain([])
        self.spare = np.stack([self.trial] * SPARE_CHAINS)

    def batches(self, count: int, scans: int) -> Iterator[tuple[int, int]]:
        """Ranges that cover `count` steps of `scans` scans each; only the first, once stopped.

        Their sizes do not depend on the clock, so neither does a run's course.
        """
        step = max(_POSITIONS_PER_BATCH // (scans * max(self.size, 100)), 1)
        for start in range(0, count, step):
            if start and self.search.stopped():
                return
            yield start, min(start + step, count)

    def chain(
        self, order: Sequence[int] | np.ndarray, rest: np.ndarray | None = None
    ) -> np.ndarray:
        """The chain of `order`, with each job of `rest` then put where it adds least."""
        chain = np.empty((len(ROWS), self.size + 2), self.delays.dtype)
        chain[JOBS], chain[ARCS], chain[SETTLED] = self.size, 0, UNSETTLED
        chain[JOBS, 1 : len(order) + 1] = order
        link(self.delays, chain, 0, len(order) + 1)
        if rest is not None:
            moves.insert_all(self.delays, chain, len(order), rest)
        return chain

    def offer(self, chain: np.ndarray) -> bool:
        """Report `chain` if it is the best so far, and say whether it is."""
        is_best = chain_length(chain) < self.search.best_makespan
        if is_best:
            self.search.offer(chain[JOBS, 1:-1])
        return is_best

    def descend(self, chain: np.ndarray, neighbourhoods: int) -> None:
        while not descend(self.delays, chain, neighbourhoods) and not self.search.stopped():
            pass

    def search_around(self, chain: np.ndarray, shakes: int, neighbourhoods: int) -> None:
        """Shake a copy of `chain`, descend from there, and keep and report the better."""
        self.descend(chain, neighbourhoods)
        self.trial[:] = chain
        moves.shake(self.delays, self.trial, shakes, self.rng)
        self.descend(self.trial, neighbourhoods)
        keep_if_better(self.trial, chain)
        self.offer(chain)


def count_or_share(name: str, value: Any, jobs: int, most: int = 2**63 - 1) -> int:
    """A whole number as it is, or a fraction below 1 as that share of the jobs."""
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        if 0 < value < 1:
            return max(round(float(value) * jobs), 1)
        if 1 <= value < math.inf and value == int(value):
            return whole_number(name, int(value), 1, most)
    raise InputError(
        f"{name} must be a whole number of 1 or more, or a share of the jobs such as 0.25, "
        f"not {value!r}."
    )


def population_size(value: Any, jobs: int) -> int:
    return count_or_share("population", value, jobs, _MAX_POPULATION)


def job_moves(name: str, value: Any, jobs: int) -> int:
    """A number of jobs to move at once, which means all of them on a smaller instance."""
    return min(whole_number(name, value, 1), jobs)
