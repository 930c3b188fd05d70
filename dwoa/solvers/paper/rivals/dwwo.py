"""Discrete water wave optimization, after Zhao et al. (2018)."""

import math

import numpy as np

from dwoa.jit import kernel
from dwoa.model.settings import whole_number
from dwoa.solvers.paper.constructive import longest_first, nearest_neighbour_chains, populate
from dwoa.solvers.paper.kernels.chains import (
    chain_length,
    chain_lengths,
    copy_chain,
    keep_if_better,
    wide,
)
from dwoa.solvers.paper.kernels.crossovers import TPX, cross
from dwoa.solvers.paper.kernels.descent import descend
from dwoa.solvers.paper.kernels.moves import INSERT, UNBEATEN, rebuild
from dwoa.solvers.paper.workbench import DEFAULT_ITERATIONS, Workbench, job_moves, population_size
from dwoa.solvers.search import Search


def dwwo(
    search: Search,
    *,
    population: float = 10,
    tmax: int = DEFAULT_ITERATIONS,
    d: int = 24,
    height: int = 10,
) -> None:
    """The worst wave removes `d` jobs, the best half as many. `height` failures refract a wave."""
    count, tmax = population_size(population, search.num_jobs), whole_number("tmax", tmax)
    d, height = job_moves("d", d, search.num_jobs), whole_number("height", height, 1)

    bench = Workbench(search)
    waves = populate(bench, count, nearest_neighbour_chains(bench, longest_first(search.times)))
    failures = np.zeros(count, np.int64)
    lengths = chain_lengths(waves)
    best = waves[lengths.argmin()].copy()
    for _ in search.iterate(default=tmax):
        unfitness = (lengths - lengths.min()) / max(np.ptp(lengths), 1)
        removals = np.ceil(d * (1 + unfitness) / 2).astype(np.int64)
        for start, stop in bench.batches(len(waves), scans=d + 400):
            part = waves[start:stop], removals[start:stop], failures[start:stop]
            _propagate(bench.delays, *part, best, height, bench.spare, bench.rng)
        lengths = chain_lengths(waves)
        fittest, poorest = lengths.argmin(), lengths.argmax()
        if bench.offer(waves[fittest]):  # it breaks
            bench.search_around(waves[fittest], math.ceil(d / 2), INSERT)
        keep_if_better(waves[fittest], best)
        waves[poorest], failures[poorest] = best, 0
        lengths[[fittest, poorest]] = chain_length(waves[fittest]), chain_length(best)


@kernel
def _propagate(
    delays: np.ndarray,
    waves: np.ndarray,
    removals: np.ndarray,
    failures: np.ndarray,
    best: np.ndarray,
    height: int,
    spare: np.ndarray,
    rng: np.ndarray,
) -> None:
    """Each wave takes a greedy step, and refracts towards `best` when its height runs out."""
    for member in range(len(waves)):
        wave, trial = waves[member], spare[0]
        copy_chain(wave, trial)
        rebuild(delays, trial, removals[member], rng)
        descend(delays, trial, wide(INSERT))
        failures[member] = 0 if chain_length(trial) < chain_length(wave) else failures[member] + 1
        keep_if_better(trial, wave)
        if failures[member] == height:
            cross(delays, wave, best, wide(TPX), wide(UNBEATEN), spare, rng)
            failures[member] = 0
