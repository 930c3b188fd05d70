"""Improved iterated greedy algorithm, after Pan, Wang and Zhao (2008)."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.paper.kernels.chains import job_count
from dwoa.solvers.paper.kernels.moves import INSERT, destroy, insert_cheapest, move_block
from dwoa.solvers.paper.rivals.greedy import iterate_greedily
from dwoa.solvers.paper.workbench import DEFAULT_ITERATIONS, Workbench, job_moves
from dwoa.solvers.search import Search


def iiga(
    search: Search, *, tmax: int = DEFAULT_ITERATIONS, d: int = 15, temperature: float = 0.4
) -> None:
    d = job_moves("d", d, search.num_jobs)
    bench = Workbench(search)

    def rebuild(chain: np.ndarray) -> None:
        rebuild_and_reinsert(bench.delays, chain, d, bench.rng)

    iterate_greedily(bench, rebuild, INSERT, temperature, tmax)


@kernel
def rebuild_and_reinsert(delays: np.ndarray, chain: np.ndarray, d: int, rng: np.ndarray) -> None:
    """The improved NEH: after each insertion, the new job's neighbours may move as well."""
    size = job_count(chain) - d
    for job in destroy(delays, chain, d, rng):
        position = insert_cheapest(delays, chain, size, job)
        size += 1
        for neighbour in (position - 1, position + 1):
            if 1 <= neighbour <= size:
                move_block(delays, chain, size, neighbour, neighbour)
