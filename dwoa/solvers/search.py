"""What an algorithm sees of a run: the problem, its budget, and where to report."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dwoa.solvers.delays import order_length


@dataclass(frozen=True)
class Budget:
    clock: Callable[[], float]
    stop: threading.Event
    time_limit: float | None = None
    iterations: int | None = None

    def spent(self) -> bool:
        out_of_time = self.time_limit is not None and self.clock() >= self.time_limit
        return out_of_time or self.stop.is_set()


class Search:
    """One run, as its algorithm sees it. The driver makes it.

    The `num_jobs` jobs to be ordered are numbered from 0, and `times` is theirs. `delay[i, j]`
    is the time from the start of job i to the start of job j right after it. Its last row and
    column belong to a dummy job that opens and closes every order. Pinned jobs and changeovers
    are folded into it, and all times are scaled to whole numbers.

    `best_order` and `best_makespan` are the best offered so far, at first the user's initial
    order or None and infinity.
    """

    def __init__(
        self,
        delay: np.ndarray,
        times: np.ndarray,
        seed: int,
        threads: int,
        budget: Budget,
        on_change: Callable[["Search"], None],
    ) -> None:
        self.delay, self.times, self.num_jobs = delay, times, len(times)
        self.seed, self.threads = seed, threads
        self.best_order: np.ndarray | None = None
        self.best_makespan: float = math.inf
        self._bound: int | None = None
        self._iteration = 0
        self._planned_iterations = budget.iterations
        self._budget, self._on_change = budget, on_change
        self._lock = threading.Lock()

    def iterate(self, default: int | None = None) -> Iterator[int]:
        """Count from 0 until the budget ends: `default` iterations, if the user set none."""
        if self._budget.time_limit is None and self._budget.iterations is None:
            self._planned_iterations = default
        planned = self._planned_iterations
        for iteration in itertools.count() if planned is None else range(planned):
            if self.stopped():
                return
            self._iteration = iteration + 1
            yield iteration

    @property
    def progress(self) -> float:
        """The share of the budget that was used before this iteration, from 0 to 1."""
        if self._planned_iterations:
            return max(self._iteration - 1, 0) / self._planned_iterations
        limit = self._budget.time_limit
        return min(self._budget.clock() / limit, 1.0) if limit else 0.0

    def stopped(self) -> bool:
        """Whether to return now. Ask within any step that may take over a tenth of a second."""
        return self._bound == self.best_makespan or self._budget.spent()

    def offer(self, order: Any) -> int:
        """Report a job order, which is kept if it is the best so far. Returns its makespan."""
        jobs = np.array(order, dtype=np.int64).ravel()
        makespan = order_length(self.delay, jobs)
        if makespan < 0:
            raise ValueError(f"An order must hold each job from 0 to {self.num_jobs - 1} once.")
        with self._lock:
            if makespan < self.best_makespan:
                self.best_order, self.best_makespan = jobs, makespan
                self._on_change(self)
        return makespan

    def _prove(self, bound: int) -> None:
        """Report that no order is shorter than `bound`."""
        with self._lock:
            if self._bound is None or bound > self._bound:
                self._bound = bound
                self._on_change(self)
