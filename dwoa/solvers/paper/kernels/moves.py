"""Moves on a chain. Each scan tries every position, at a constant cost for each."""

import numpy as np

from dwoa.jit import inlined, kernel
from dwoa.solvers.paper.kernels.chains import (
    ARCS,
    INTO,
    JOBS,
    OUT,
    Index,
    job_count,
    link,
    put_in,
    take_out,
)
from dwoa.solvers.rng import random_below

INSERT, SWAP, DOUBLE_INSERT, REBUILD = 1, 2, 4, 8  # neighbourhoods; a set of them is a sum
UNBEATEN = 2**62


@inlined
def cheapest_gap(
    into: np.ndarray, out: np.ndarray, chain: np.ndarray, start: int, stop: int, to_beat: int
) -> tuple[int, int]:
    """The gap where a block with delays `into` and `out` adds least, and what it adds.

    Gaps from `start` up to `stop` are tried. If none adds under `to_beat`, the gap is −1.
    """
    jobs, arcs = chain[JOBS, start : stop + 1], chain[ARCS, start:stop]
    best_gap, best_cost = -1, to_beat
    for gap in range(len(arcs)):
        cost = into[Index(jobs[gap])] + out[Index(jobs[gap + 1])] - arcs[gap]
        if cost < best_cost:
            best_gap, best_cost = start + gap, cost
    return best_gap, best_cost


@kernel
def insert_cheapest(delays: np.ndarray, chain: np.ndarray, size: int, job: int) -> int:
    """Add `job` to a chain of `size` jobs where it adds least. Returns its position."""
    gap, _ = cheapest_gap(delays[INTO, job], delays[OUT, job], chain, 0, size + 1, UNBEATEN)
    put_in(delays, chain, size, gap, job)
    return gap + 1


@kernel
def insert_all(delays: np.ndarray, chain: np.ndarray, size: int, jobs: np.ndarray) -> None:
    for added in range(len(jobs)):
        insert_cheapest(delays, chain, size + added, jobs[added])


@kernel
def move_block(delays: np.ndarray, chain: np.ndarray, size: int, first: int, last: int) -> bool:
    """Move the jobs at positions `first` to `last` to their best place, if that is elsewhere."""
    into, out = delays[INTO, chain[JOBS, first]], delays[OUT, chain[JOBS, last]]
    shortcut = delays[OUT, chain[JOBS, first - 1], chain[JOBS, last + 1]]
    cost_here = chain[ARCS, first - 1] + chain[ARCS, last] - shortcut
    earlier, cost = cheapest_gap(into, out, chain, 0, first - 1, cost_here)
    later, _ = cheapest_gap(into, out, chain, last + 1, size + 1, cost)
    if earlier < 0 and later < 0:
        return False
    source, gap = (first, later - 1) if later >= 0 else (last, earlier)
    for _ in range(first, last + 1):
        put_in(delays, chain, size - 1, gap, take_out(delays, chain, size, source))
    return True


@inlined
def _cheapest_partner(
    delays: np.ndarray, chain: np.ndarray, position: int, start: int, stop: int, to_beat: int
) -> tuple[int, int]:
    """As `cheapest_gap`, for the job to exchange with the one at `position`."""
    into, out = delays[INTO, chain[JOBS, position]], delays[OUT, chain[JOBS, position]]
    from_before = delays[OUT, chain[JOBS, position - 1]]
    to_after = delays[INTO, chain[JOBS, position + 1]]
    jobs, arcs = chain[JOBS, start - 1 : stop + 1], chain[ARCS, start - 1 : stop]
    best_partner, best_cost = -1, to_beat
    for k in range(len(arcs) - 1):
        before, partner, after = Index(jobs[k]), Index(jobs[k + 1]), Index(jobs[k + 2])
        cost_there = into[before] + out[after] - arcs[k] - arcs[k + 1]
        cost = cost_there + from_before[partner] + to_after[partner]
        if cost < best_cost:
            best_partner, best_cost = start + k, cost
    return best_partner, best_cost


@kernel
def swap_job(delays: np.ndarray, chain: np.ndarray, position: int) -> bool:
    """Make the best exchange of the job at `position`, if it shortens the chain.

    Its two neighbours are not tried: to swap with one of those is an insertion.
    """
    cost_here = chain[ARCS, position - 1] + chain[ARCS, position]
    stop = job_count(chain) + 1
    earlier, cost = _cheapest_partner(delays, chain, position, 1, position - 1, cost_here)
    later, _ = _cheapest_partner(delays, chain, position, position + 2, stop, cost)
    partner = max(earlier, later)
    if partner < 0:
        return False
    chain[JOBS, position], chain[JOBS, partner] = chain[JOBS, partner], chain[JOBS, position]
    link(delays, chain, position - 1, position + 1)
    link(delays, chain, partner - 1, partner + 1)
    return True


@kernel
def destroy(delays: np.ndarray, chain: np.ndarray, count: int, rng: np.ndarray) -> np.ndarray:
    """Take out `count` random jobs, and return them."""
    size = job_count(chain)
    removed = np.empty(count, np.int64)
    for taken in range(count):
        position = 1 + random_below(rng, size - taken)
        removed[taken] = take_out(delays, chain, size - taken, position)
    return removed


@kernel
def rebuild(delays: np.ndarray, chain: np.ndarray, count: int, rng: np.ndarray) -> None:
    """Take out `count` random jobs, and put each back where it adds least."""
    insert_all(delays, chain, job_count(chain) - count, destroy(delays, chain, count, rng))


@kernel
def shake(delays: np.ndarray, chain: np.ndarray, count: int, rng: np.ndarray) -> None:
    """Move `count` random jobs to random places."""
    size = job_count(chain)
    for _ in range(count):
        job = take_out(delays, chain, size, 1 + random_below(rng, size))
        put_in(delays, chain, size - 1, random_below(rng, size), job)
