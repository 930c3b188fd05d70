"""The delay matrix: how long after one job's start the next can start.

Its last row and column belong to a dummy job that opens and closes every order, so that a
makespan is the length of a tour.
"""

import numpy as np

from dwoa.jit import kernel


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
            changeover = changeovers[machine, from_rows[job]]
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
