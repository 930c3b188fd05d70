"""A run seen as orders of the jobs that are free to move, numbered from 0."""

import math
import threading
from functools import partial
from typing import Any

import numpy as np

from dwoa.model.rules import is_papers_problem
from dwoa.model.schedule import earliest_timetable, file_order, with_pins_first
from dwoa.solvers.delays import free_jobs, order_length
from dwoa.solvers.run import SolverRun


class Orders:
    def __init__(self, run: SolverRun, delay: np.ndarray) -> None:
        self.run, self.delay, self.free = run, delay, free_jobs(run.ticks)
        self.num_jobs = len(self.free)
        self.best_order: np.ndarray | None = None
        self.best_value: float = math.inf
        if best := run.best:
            jobs = best.sequence[np.isin(best.sequence, self.free)]
            self.best_order, self.best_value = np.searchsorted(self.free, jobs), run.best_value
        self._delays_suffice = is_papers_problem(run.ticks)
        self._lock = threading.Lock()

    def offer(self, order: Any) -> Any:
        """Keep the order if it is the best so far. Returns its value, which may be infinite."""
        run, jobs = self.run, np.array(order, dtype=np.int64).ravel()
        value: Any = order_length(self.delay, jobs)
        if value < 0:
            raise ValueError(f"An order must hold each job from 0 to {self.num_jobs - 1} once.")
        if not self._delays_suffice:
            value = run.offer_order(self._whole_order(jobs))
        with self._lock:
            if value < self.best_value:
                self.best_order, self.best_value = jobs, value
                run.offer_lazily(value, value, partial(self._timetable, jobs))
        return value

    def _whole_order(self, jobs: np.ndarray) -> list[int]:
        instance = self.run.instance
        order = [*instance.first, *self.free[jobs].tolist()]
        return with_pins_first(instance, order, fixed_first=True) if instance.fixed else order

    def _timetable(self, jobs: np.ndarray) -> Any:
        return earliest_timetable(self.run.instance, self._whole_order(jobs))


def orders_to_search(run: SolverRun) -> Orders | None:
    """None if there is no choice to make, or no time left to make it in."""
    if run.ticks.num_jobs - len(run.ticks.first) < 2:
        value = run.offer_order(file_order(run.instance))
        if is_papers_problem(run.ticks):
            run.prove(int(value))
        return None
    return None if run.delay is None else Orders(run, run.delay)
