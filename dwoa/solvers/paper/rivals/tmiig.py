"""Iterated greedy with a tabu mechanism, after Ding et al. (2015)."""

import numpy as np

from dwoa.jit import kernel
from dwoa.model.settings import whole_number
from dwoa.solvers.paper.kernels.chains import INTO, JOBS, OUT, job_count, put_in
from dwoa.solvers.paper.kernels.moves import (
    DOUBLE_INSERT,
    INSERT,
    SWAP,
    UNBEATEN,
    cheapest_gap,
    destroy,
)
from dwoa.solvers.paper.rivals.greedy import iterate_greedily
from dwoa.solvers.paper.workbench import DEFAULT_ITERATIONS, Workbench, job_moves
from dwoa.solvers.search import Search


def tmiig(
    search: Search,
    *,
    tmax: int = DEFAULT_ITERATIONS,
    d: int = 20,
    tenure: int = 1,
    temperature: float = 0.4,
) -> None:
    """A removed job may not follow any job that it followed at its last `tenure` removals."""
    d = job_moves("d", d, search.num_jobs)
    tabu = np.full((search.num_jobs, whole_number("tenure", tenure, 1, 10)), -1)
    bench = Workbench(search)

    def rebuild(chain: np.ndarray) -> None:
        rebuild_with_tabu(bench.delays, chain, d, tabu, bench.rng)

    iterate_greedily(bench, rebuild, INSERT + SWAP + DOUBLE_INSERT, temperature, tmax)


@kernel
def rebuild_with_tabu(
    delays: np.ndarray, chain: np.ndarray, d: int, tabu: np.ndarray, rng: np.ndarray
) -> None:
    size = job_count(chain)
    predecessor = np.empty(size, np.int64)
    for position in range(1, size + 1):
        predecessor[chain[JOBS, position]] = chain[JOBS, position - 1]
    size -= d
    for job in destroy(delays, chain, d, rng):
        for age in range(tabu.shape[1] - 1, 0, -1):
            tabu[job, age] = tabu[job, age - 1]
        tabu[job, 0] = predecessor[job]
        put_in(delays, chain, size, _cheapest_allowed_gap(delays, chain, size, job, tabu[job]), job)
        size += 1


@kernel
def _cheapest_allowed_gap(
    delays: np.ndarray, chain: np.ndarray, size: int, job: int, forbidden: np.ndarray
) -> int:
    """Scans the stretches between forbidden gaps. If every gap is forbidden, it is the first."""
    into, out = delays[INTO, job], delays[OUT, job]
    best_gap, best_cost, start = 0, UNBEATEN, 0
    for stop in range(size + 2):
        if stop > size or chain[JOBS, stop] in forbidden:
            gap, best_cost = cheapest_gap(into, out, chain, start, stop, best_cost)
            best_gap, start = max(best_gap, gap), stop + 1
    return best_gap
