"""Several lines as one tour, which passes a dummy of its own at the start of each line."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dwoa.model.ticks import Ticks, Timetable
from dwoa.solvers.delays import delay_matrix
from dwoa.solvers.run import SolverRun
from dwoa.solvers.tour.arcs import forbidden_arcs


@dataclass(frozen=True)
class Plant:
    """The nodes are all the jobs, pinned ones too, and then a dummy for each line.

    Some best plan uses every line: the last job of a line with several can move to an empty one
    and keep its start, whatever the changeovers and pins. So a dummy never follows a dummy, and
    the shortest tour, divided by the lines, is a bound on the makespan.
    """

    ticks: Ticks
    lines: int
    delay: np.ndarray
    forbidden: np.ndarray

    @classmethod
    def of(cls, ticks: Ticks, stopped: Callable[[], bool]) -> "Plant | None":
        """None if stopped."""
        jobs, unpinned = ticks.num_jobs, replace(ticks, first=())
        if (delay := delay_matrix(unpinned, stopped)) is None:
            return None
        lines = min(ticks.lines, jobs)
        nodes = np.minimum(np.arange(jobs + lines), jobs)
        forbidden = np.zeros((len(nodes), len(nodes)), bool)
        if (changeovers := forbidden_arcs(unpinned)) is not None:
            forbidden[:jobs, :jobs] = changeovers[:jobs, :jobs]
        turn = np.full(jobs, jobs)  # on each line the pinned jobs come first, in their order
        turn[list(ticks.first)] = np.arange(len(ticks.first))
        forbidden[:jobs, :jobs] |= turn[:, None] > turn
        forbidden[jobs:, jobs:] = True
        return cls(ticks, lines, delay[np.ix_(nodes, nodes)], forbidden)

    def bound(self, length: int) -> int:
        """On the makespan, if no tour is shorter than `length`."""
        longest_job = int(self.delay[: self.ticks.num_jobs, -1].max())
        return max(-(-length // self.lines), longest_job)

    def order_of(self, timetable: Timetable) -> np.ndarray:
        """A plan as a tour, with last jobs moved to the lines that it leaves empty."""
        sequence, on = timetable.sequence, timetable.lines[timetable.sequence]
        queues = [sequence[on == line].tolist() for line in np.unique(on)]
        while len(queues) < self.lines:
            queues.append([max(queues, key=len).pop()])
        dummies = enumerate(queues, self.ticks.num_jobs)
        return np.concatenate([[*queue, dummy] for dummy, queue in dummies])[:-1]

    def offer(self, run: SolverRun, order: np.ndarray) -> None:
        """Cut a tour at its dummies, and offer that plan if it can be the best so far."""
        tour = np.append(order, -1)
        is_job = (tour >= 0) & (tour < self.ticks.num_jobs)
        elapsed = self.delay[np.roll(tour, 1), tour].cumsum()
        if np.diff(elapsed[~is_job], prepend=0).max() < run.best_value:
            jobs, lines = tour[is_job], np.empty(self.ticks.num_jobs, np.int64)
            lines[jobs] = np.cumsum(~is_job)[is_job]
            pins = self.ticks.first
            run.offer_order([*pins, *jobs[~np.isin(jobs, pins)].tolist()], lines.tolist())
