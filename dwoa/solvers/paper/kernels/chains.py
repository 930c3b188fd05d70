"""A chain: a job order laid out so that any move is priced in constant time.

`chain[JOBS]` is the dummy job, the order, and the dummy again. `chain[ARCS][k]` is the delay from
the job at position k to the next one; gap k lies between those two. A partial chain uses the
front of the same array, and goes with its `size` in jobs. `chain[SETTLED][job]` is the successor
with which a descent last left `job`; see `descent`.

`delays[OUT, job]` holds the delays from `job`, and `delays[INTO, job]` those to it, so that a scan
reads two rows and no column.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from dwoa.jit import inlined, kernel

JOBS, ARCS, SETTLED = ROWS = range(3)
UNSETTLED = -1
OUT, INTO = 0, 1
Index = np.uint64  # numba tests a signed index for being negative at every use
# numba compiles a callee anew for each constant or narrow integer that it is passed.
wide = cast(Callable[[Any], int], np.int64)


@inlined
def job_count(chain: np.ndarray) -> int:
    return chain.shape[1] - 2


@kernel
def chain_length(chain: np.ndarray) -> int:
    """The makespan."""
    length = 0
    for gap in range(job_count(chain) + 1):
        length += chain[ARCS, gap]
    return length


@kernel
def chain_lengths(chains: np.ndarray) -> np.ndarray:
    lengths = np.empty(len(chains), np.int64)
    for member in range(len(chains)):
        lengths[member] = chain_length(chains[member])
    return lengths


@kernel
def copy_chain(source: np.ndarray, target: np.ndarray) -> None:
    for row in range(len(source)):
        for position in range(source.shape[1]):
            target[row, position] = source[row, position]


@kernel
def keep_if_better(trial: np.ndarray, chain: np.ndarray) -> None:
    if chain_length(trial) < chain_length(chain):
        copy_chain(trial, chain)


@kernel
def link(delays: np.ndarray, chain: np.ndarray, start: int, stop: int) -> None:
    """Look up the arcs of the gaps from `start` up to `stop`."""
    for gap in range(Index(start), Index(stop)):
        before, after = Index(chain[JOBS, gap]), Index(chain[JOBS, gap + Index(1)])
        chain[ARCS, gap] = delays[OUT, before, after]


@kernel
def take_out(delays: np.ndarray, chain: np.ndarray, size: int, position: int) -> int:
    """Remove the job at `position` from a chain of `size` jobs, and return it."""
    job = wide(chain[JOBS, position])
    for row in range(SETTLED):
        tail = chain[row, position : size + 2]
        for k in range(len(tail) - 1):
            tail[k] = tail[k + 1]
    link(delays, chain, position - 1, position)
    return job


@kernel
def put_in(delays: np.ndarray, chain: np.ndarray, size: int, gap: int, job: int) -> None:
    """Add `job` to a chain of `size` jobs. It lands at position `gap` + 1."""
    for row in range(SETTLED):
        tail = chain[row, gap + 1 : size + 3]
        for k in range(len(tail) - 1, 0, -1):
            tail[Index(k)] = tail[Index(k - 1)]
    chain[JOBS, gap + 1] = job
    link(delays, chain, gap, gap + 2)
