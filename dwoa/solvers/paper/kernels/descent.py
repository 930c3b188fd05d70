"""Descent to a local optimum, which looks only at what has changed since the last one.

What a move gains depends only on the arcs that it touches. So an arc is *settled* once no move
that touches it helps, and stays so until it leaves the chain. When all arcs are settled the chain
is a true local optimum, found at O(n) for each new arc where a sweep of all moves costs O(n²).
The marks hold for one set of neighbourhoods, so a chain must always descend in the same set.
"""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.paper.kernels.chains import (
    ARCS,
    INTO,
    JOBS,
    OUT,
    SETTLED,
    UNSETTLED,
    Index,
    job_count,
    wide,
)
from dwoa.solvers.paper.kernels.moves import DOUBLE_INSERT, INSERT, SWAP, move_block, swap_job

_POSITIONS_PER_CALL = 2_000_000  # in each of an arc's scans: some hundredths of a second


@kernel
def descend(delays: np.ndarray, chain: np.ndarray, neighbourhoods: int) -> bool:
    """Improve `chain` for a bounded while. Returns whether it is now a local optimum."""
    size = job_count(chain)
    effort = _POSITIONS_PER_CALL // size
    gap = settled_in_a_row = 0
    _forget_lost_arcs(chain)
    while settled_in_a_row <= size:
        job = Index(chain[JOBS, gap])
        if chain[SETTLED, job] != UNSETTLED:
            settled_in_a_row += 1
            gap = gap + 1 if gap < size else 0
            continue
        if effort == 0:
            return False
        effort -= 1
        if _improve_arc(delays, chain, neighbourhoods, gap):
            _forget_lost_arcs(chain)
            settled_in_a_row = 0
        else:
            chain[SETTLED, job] = chain[JOBS, gap + 1]
    return True


@kernel
def _forget_lost_arcs(chain: np.ndarray) -> None:
    for gap in range(job_count(chain) + 1):
        job = Index(chain[JOBS, gap])
        if chain[SETTLED, job] != chain[JOBS, gap + 1]:
            chain[SETTLED, job] = UNSETTLED


@kernel
def _improve_arc(delays: np.ndarray, chain: np.ndarray, neighbourhoods: int, gap: int) -> bool:
    """Try the neighbourhoods in series, until a move that touches `gap` shortens the chain."""
    if neighbourhoods & INSERT and _move_any_block(delays, chain, gap, wide(1)):
        return True
    if neighbourhoods & SWAP:
        for position in range(max(gap, 1), min(gap + 1, job_count(chain)) + 1):
            if swap_job(delays, chain, position):
                return True
    return neighbourhoods & DOUBLE_INSERT != 0 and _move_any_block(delays, chain, gap, wide(2))


@kernel
def _move_any_block(delays: np.ndarray, chain: np.ndarray, gap: int, width: int) -> bool:
    """Move a block of `width` jobs away from `gap`, or into it, if that helps."""
    size = job_count(chain)
    for first in range(max(gap + 1 - width, 1), min(gap + 1, size + 1 - width) + 1):
        if move_block(delays, chain, size, first, first + width - 1):
            return True

    from_before, to_after = delays[OUT, chain[JOBS, gap]], delays[INTO, chain[JOBS, gap + 1]]
    firsts, lasts, arc = chain[JOBS, 1:], chain[JOBS, width:], chain[ARCS, gap]
    arcs_in, arcs_out = chain[ARCS], chain[ARCS, width:]
    for k in range(size + 1 - width):  # the block after gap k
        cost = from_before[Index(firsts[k])] + to_after[Index(lasts[k])] - arc
        cost -= arcs_in[k] + arcs_out[k]
        # The shortcut that closes the block's old place can only add, and is slow to look up.
        if cost < 0 and not k <= gap <= k + width:
            shortcut = delays[OUT, Index(chain[JOBS, k]), Index(lasts[k + 1])]
            if cost + shortcut < 0:
                return move_block(delays, chain, size, k + 1, k + width)
    return False
