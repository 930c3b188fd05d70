"""Discrete particle swarm with descent, after Pan, Tasgetiren and Liang (2008)."""

import numpy as np

from dwoa.jit import kernel
from dwoa.model.settings import number, whole_number
from dwoa.solvers.paper.constructive import longest_first, nearest_neighbour_chains, populate
from dwoa.solvers.paper.kernels.chains import (
    JOBS,
    Index,
    chain_lengths,
    job_count,
    keep_if_better,
    link,
    wide,
)
from dwoa.solvers.paper.kernels.moves import INSERT, SWAP, shake
from dwoa.solvers.paper.workbench import DEFAULT_ITERATIONS, Workbench, job_moves, population_size
from dwoa.solvers.rng import random_below, random_unit
from dwoa.solvers.search import Search


def dpso_vnd(
    search: Search,
    *,
    population: float = 40,
    tmax: int = DEFAULT_ITERATIONS,
    w: float = 0.2,
    c1: float = 0.8,
    c2: float = 0.8,
    shakes: int = 3,
) -> None:
    """A particle mutates (`w`), and crosses with its own best (`c1`) and the swarm's (`c2`)."""
    count, tmax = population_size(population, search.num_jobs), whole_number("tmax", tmax)
    chances = number("w", w, most=1), number("c1", c1, most=1), number("c2", c2, most=1)
    shakes = job_moves("shakes", shakes, search.num_jobs)

    bench = Workbench(search)
    swarm = populate(bench, count, nearest_neighbour_chains(bench, longest_first(search.times)))
    own_bests = swarm.copy()
    best = swarm[chain_lengths(swarm).argmin()].copy()
    for _ in search.iterate(default=tmax):
        for start, stop in bench.batches(len(swarm), scans=10):
            _fly(bench.delays, swarm[start:stop], own_bests[start:stop], best, chances, bench.rng)
        bench.offer(best)
        bench.search_around(best, shakes, INSERT + SWAP)


@kernel
def _fly(
    delays: np.ndarray,
    swarm: np.ndarray,
    own_bests: np.ndarray,
    best: np.ndarray,
    chances: tuple[float, float, float],
    rng: np.ndarray,
) -> None:
    w, c1, c2 = chances
    in_block = np.zeros(job_count(best), np.bool_)
    for member in range(len(swarm)):
        particle, own_best = swarm[member], own_bests[member]
        if random_unit(rng) < w:
            shake(delays, particle, wide(1), rng)
        if random_unit(rng) < c1:
            cross_ptl(particle, own_best, in_block, rng)
        if random_unit(rng) < c2:
            cross_ptl(particle, best, in_block, rng)
        link(delays, particle, wide(0), job_count(particle) + 1)
        keep_if_better(particle, own_best)
        keep_if_better(particle, best)


@kernel
def cross_ptl(chain: np.ndarray, mate: np.ndarray, in_block: np.ndarray, rng: np.ndarray) -> None:
    """Put a block of `mate` before or after the other jobs of `chain`. Leaves the arcs stale."""
    size = job_count(chain)
    one, other = 1 + random_below(rng, size), 1 + random_below(rng, size)
    block = mate[JOBS, min(one, other) : max(one, other) + 1]
    order = chain[JOBS, 1 : size + 1]
    if random_unit(rng) < 0.5:  # from the back, so that the block lands at the front
        _append_block(order[::-1], block[::-1], in_block)
    else:
        _append_block(order, block, in_block)


@kernel
def _append_block(order: np.ndarray, block: np.ndarray, in_block: np.ndarray) -> None:
    for job in block:
        in_block[Index(job)] = True
    kept = 0
    for job in order:
        order[Index(kept)] = job
        kept += not in_block[Index(job)]
    for job in block:
        order[Index(kept)], in_block[Index(job)] = job, False
        kept += 1
