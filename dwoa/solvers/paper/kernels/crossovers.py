"""The paper's three crossovers.

In each, a child keeps some jobs of one parent in their places, and takes the rest in the order
of the other. They differ in which jobs are kept.
"""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.paper.kernels.chains import ARCS, JOBS, OUT, Index, copy_chain, job_count, wide
from dwoa.solvers.rng import random_below, random_bits

TPX, MPX, JBX = range(3)

# A crossover works in four spare chains, so that it allocates nothing.
SPARE_CHAINS = 4
_CHILD, _BETTER_CHILD, _MASKS, _QUEUE = range(SPARE_CHAINS)
_BLOCK = 32


@kernel
def cross(
    delays: np.ndarray,
    chain: np.ndarray,
    mate: np.ndarray,
    crossover: int,
    to_beat: int,
    spare: np.ndarray,
    rng: np.ndarray,
) -> None:
    """Replace `chain` with the better of its two children, if that is shorter than `to_beat`."""
    chosen, kept = spare[_MASKS, 0], spare[_MASKS, 1]
    if crossover == TPX:
        _choose_segment(chosen, rng)
    else:
        _choose_at_random(chosen, rng)
    shortest = to_beat
    for second in range(2):
        keeper, filler = (mate, chain) if second else (chain, mate)
        if crossover == JBX:  # the choice is of jobs, and the second child keeps the others
            for job in range(len(kept)):
                kept[job] = chosen[job] ^ second
        else:  # the choice is of positions
            for position in range(len(kept)):
                kept[Index(keeper[JOBS, position])] = chosen[position]
        length = breed(delays, keeper, filler, kept, shortest, spare[_QUEUE, 0], spare[_CHILD])
        if length < shortest:
            shortest = length
            copy_chain(spare[_CHILD], spare[_BETTER_CHILD])
    if shortest < to_beat:
        copy_chain(spare[_BETTER_CHILD], chain)


@kernel
def breed(
    delays: np.ndarray,
    keeper: np.ndarray,
    filler: np.ndarray,
    kept: np.ndarray,
    to_beat: int,
    queue: np.ndarray,
    child: np.ndarray,
) -> int:
    """Fill `child` and return its length, or give up once that reaches `to_beat`.

    `kept[job]` is 0 or 1 at random, so it serves as a number: a branch would be mispredicted.
    """
    size = job_count(child)
    dummy = before = wide(keeper[JOBS, 0])
    length = queued = used = read = 0
    for start in range(0, size, _BLOCK):
        # Most children are given up early, so the filler's jobs are queued only as needed.
        while queued < used + _BLOCK and read < size:
            for job in filler[JOBS, read + 1 : min(read + _BLOCK, size) + 1]:
                queue[Index(queued)] = job
                queued += 1 - kept[Index(job)]
            read += _BLOCK
        for gap in range(start, min(start + _BLOCK, size)):
            own = keeper[JOBS, Index(gap + 1)]
            free = 1 - kept[Index(own)]
            job = own + free * (queue[Index(used)] - own)
            used += free
            arc = delays[OUT, Index(before), Index(job)]
            child[JOBS, Index(gap + 1)], child[ARCS, Index(gap)] = job, arc
            length += arc
            before = job
        if length >= to_beat:
            return length
    child[JOBS, 0] = child[JOBS, size + 1] = dummy
    child[ARCS, size] = delays[OUT, before, dummy]
    return length + child[ARCS, size]


@kernel
def _choose_segment(chosen: np.ndarray, rng: np.ndarray) -> None:
    size = len(chosen) - 2
    one, other = 1 + random_below(rng, size), 1 + random_below(rng, size)
    for position in range(len(chosen)):
        chosen[position] = (min(one, other) <= position) & (position <= max(one, other))


@kernel
def _choose_at_random(chosen: np.ndarray, rng: np.ndarray) -> None:
    for start in range(0, len(chosen), 64):
        bits, part = random_bits(rng), chosen[start : start + 64]
        for k in range(len(part)):
            part[k] = (bits >> np.uint64(k)) & np.uint64(1)
