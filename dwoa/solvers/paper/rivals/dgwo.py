"""Discrete grey wolf optimization, after Jiang and Zhang (2018)."""

import numpy as np

from dwoa.jit import kernel
from dwoa.model.settings import whole_number
from dwoa.solvers.paper.constructive import nn_sdh_population
from dwoa.solvers.paper.kernels.chains import chain_lengths, wide
from dwoa.solvers.paper.kernels.crossovers import JBX, cross
from dwoa.solvers.paper.kernels.moves import INSERT, UNBEATEN, shake
from dwoa.solvers.paper.workbench import DEFAULT_ITERATIONS, Workbench, job_moves, population_size
from dwoa.solvers.rng import random_below, random_unit
from dwoa.solvers.search import Search

LEADERS = 3  # alpha, beta and delta


def dgwo(
    search: Search, *, population: float = 20, tmax: int = DEFAULT_ITERATIONS, shakes: int = 3
) -> None:
    """Wolves follow three leaders, and the leaders search around themselves."""
    count, tmax = population_size(population, search.num_jobs), whole_number("tmax", tmax)
    shakes = job_moves("shakes", shakes, search.num_jobs)

    bench = Workbench(search)
    pack = nn_sdh_population(bench, count)
    lengths = chain_lengths(pack)
    leaders = elect(pack, lengths, pack[:0])
    for _ in search.iterate(default=tmax):
        unfitness = (lengths - lengths.min()) / max(np.ptp(lengths), 1)
        for start, stop in bench.batches(len(pack), scans=20):
            part = pack[start:stop], unfitness[start:stop]
            _follow(bench.delays, *part, leaders, bench.spare, bench.rng)
        lengths = chain_lengths(pack)
        leaders = elect(pack, lengths, leaders)
        for leader in leaders:
            bench.search_around(leader, shakes, INSERT)


def elect(pack: np.ndarray, lengths: np.ndarray, leaders: np.ndarray) -> np.ndarray:
    """Copies of the best wolves and former leaders; no two alike in length, to keep variety."""
    _, best = np.unique(lengths, return_index=True)
    candidates = np.concatenate([leaders, pack[best[:LEADERS]]])
    _, best = np.unique(chain_lengths(candidates), return_index=True)
    return candidates[best[:LEADERS]]


@kernel
def _follow(
    delays: np.ndarray,
    pack: np.ndarray,
    mutation_chances: np.ndarray,
    leaders: np.ndarray,
    spare: np.ndarray,
    rng: np.ndarray,
) -> None:
    for member in range(len(pack)):
        leader = leaders[random_below(rng, len(leaders))]
        cross(delays, pack[member], leader, wide(JBX), wide(UNBEATEN), spare, rng)
        if random_unit(rng) < mutation_chances[member]:
            shake(delays, pack[member], wide(1), rng)
