"""What the paper's algorithms, and users' own, see of a run."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.solvers.orders import Orders


class Search:
    """One run, as its algorithm sees it. The driver makes it.

    The `num_jobs` jobs to be ordered are numbered from 0, and `times` is theirs. `delay[i, j]`
    is the time from the start of job i to the start of job j right after it. Its last row and
    column belong to a dummy job that opens and closes every order. Pinned jobs and changeovers
    are folded into it, and all times are scaled to whole numbers. So are the jobs' `weights`,
    `release_times`, `due_dates` and `deadlines`, of which the last two are huge for a job that
    has none.

    `best_order` and `best_value` are the best offered so far, at first the user's initial order
    or None and infinity. `best_makespan` is another name for `best_value`.

    Every array is the algorithm's own copy: writing to one changes no result.
    """

    def __init__(self, orders: Orders) -> None:
        self._orders, self._run = orders, orders.run
        ticks, free = orders.run.ticks, orders.free
        self.num_jobs, self.seed, self.threads = len(free), self._run.seed, self._run.threads
        self.objective = ticks.objective
        self.times, self.weights = ticks.times[free], ticks.weights[free]
        self.release_times = ticks.earliest[free]
        self.due_dates, self.deadlines = ticks.due[free], ticks.deadline[free]
        self._mirror()

    @cached_property
    def delay(self) -> np.ndarray:
        return self._orders.delay.copy()

    def iterate(self, default: int | None = None) -> Iterator[int]:
        """Count from 0 until the budget ends.

        Args:
            default: The number of iterations if the user set neither those nor a time limit.
        """
        return self._run.iterate(default)

    @property
    def progress(self) -> float:
        """The share of the budget that was used before this iteration, from 0 to 1."""
        return self._run.progress

    def stopped(self) -> bool:
        """Whether to return now. Ask within any step that may take over a tenth of a second."""
        return self._run.stopped()

    def offer(self, order: Any) -> int:
        """Report a job order, which is kept if it is the best so far.

        Args:
            order: Each number from 0 to `num_jobs - 1` once.

        Returns:
            The objective's value, scaled as the arrays are, or infinity if the order breaks a rule.
        """
        value = self._orders.offer(order)
        if self._orders.best_order is not self._mirrored:
            self._mirror()
        return value

    def _mirror(self) -> None:
        best = self._mirrored = self._orders.best_order
        self.best_order = None if best is None else best.copy()
        self.best_value = self.best_makespan = self._orders.best_value
