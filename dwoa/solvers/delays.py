"""The delay matrix: how long after one job's start the next can start.

Its last row and column belong to a dummy job that opens and closes every order, so that a
makespan is the length of a tour.
"""

from collections.abc import Callable

import numpy as np

from dwoa.jit import kernel
from dwoa.model.ticks import Ticks
from dwoa.model.timing import back_to_back

_STEPS_PER_BATCH = 30_000_000
_NARROW_LIMIT = 2**27  # a move's sum of up to sixteen delays still fits 32 bits


def free_jobs(ticks: Ticks) -> np.ndarray:
    return np.delete(np.arange(ticks.num_jobs), list(ticks.first))


def delay_matrix(ticks: Ticks, stopped: Callable[[], bool] = lambda: False) -> np.ndarray | None:
    """The delays between the free jobs, with the pinned jobs as the dummy; None if stopped."""
    free, pinned, pairs = free_jobs(ticks), np.array(ticks.first), ticks.changeovers
    ends = ticks.times.cumsum(axis=1)
    arrivals = (ends - ticks.times)[free].T
    # The dummy is the last pinned job where there is one, and else takes no time.
    last_pinned = pinned[-1] if ticks.first else 0
    dummy_ends = back_to_back(ticks, pinned)[-1] + ends[last_pinned] if ticks.first else 0 * ends[0]
    ends = np.vstack([ends[free], dummy_ends])
    rows = pairs.rows[np.append(free, last_pinned)]

    longest = ends.max() + pairs.tables.max()
    integer = np.int32 if longest < _NARROW_LIMIT else np.int64
    ends, arrivals = (np.array(table, integer, order="C") for table in (ends, arrivals))
    changeovers = np.array(pairs.tables, integer, order="C")
    delay = np.zeros((len(ends), len(ends)), integer)
    batch = max(_STEPS_PER_BATCH // ends.size, 1)
    for top in range(0, len(delay), batch):
        if top and stopped():
            return None
        part = slice(top, top + batch)
        fill_delays(delay[part], ends[part], arrivals, changeovers, rows[part], rows)
    if not ticks.first:
        delay[-1] = 0
    return delay


@kernel
def fill_delays(
    delay: np.ndarray,
    ends: np.ndarray,
    arrivals: np.ndarray,
    changeovers: np.ndarray,
    from_rows: np.ndarray,
    to_rows: np.ndarray,
) -> None:
    """Fill rows of `delay`, from `ends[job, machine]` and `arrivals[machine, next_job]`."""
    machines, jobs = arrivals.shape
    for job in range(len(delay)):
        row = delay[job]
        for machine in range(machines):
            end, arrival = ends[job, machine], arrivals[machine]
            changeover = changeovers[machine % len(changeovers), from_rows[job]]
            if len(changeover) == 1:  # the same for all: this loop vectorises
                ready = delay.dtype.type(end + changeover[0])
                for after in range(jobs):
                    row[after] = max(row[after], delay.dtype.type(ready - arrival[after]))
            else:
                for after in range(jobs):
                    row[after] = max(row[after], end + changeover[to_rows[after]] - arrival[after])
        row[jobs] = ends[job, machines - 1]


@kernel
def order_length(delay: np.ndarray, order: np.ndarray) -> int:
    """The makespan of `order`, or −1 unless it holds each job once."""
    dummy = len(delay) - 1
    if len(order) != dummy:
        return -1
    seen = np.zeros(dummy, np.bool_)
    length, before = 0, dummy
    for job in order:
        if not 0 <= job < dummy or seen[job]:
            return -1
        seen[job] = True
        length += delay[before, job]
        before = job
    return length + delay[before, dummy]
