"""The discrete whale optimization algorithm of Zhang and Gu (2023), and its ablations.

docs/algorithms.md lists the choices that the paper's text leaves to us.
"""

import math
from collections.abc import Callable

from dwoa.model.settings import whole_number
from dwoa.solvers.paper.constructive import nn_sdh_population
from dwoa.solvers.paper.kernels.chains import chain_lengths
from dwoa.solvers.paper.kernels.whales import SERIES, TRIES, hunt, parallel_search, serial_search
from dwoa.solvers.paper.workbench import (
    DEFAULT_ITERATIONS,
    Workbench,
    count_or_share,
    job_moves,
    population_size,
)
from dwoa.solvers.search import Search

# The chance that a whale explores, by the share of the run that has passed.
PB_CURVES: dict[str, Callable[[float], float]] = {
    "quadratic": lambda progress: 1 - progress**2,
    "sine": lambda progress: 1 - math.sin(math.pi / 2 * progress),
    "cosine": lambda progress: math.cos(math.pi / 2 * progress),
}


def dwoa(
    search: Search,
    *,
    population: float = 0.2,
    tmax: int = DEFAULT_ITERATIONS,
    limit: int = 5,
    u_max: float = 0.2,
    d: int = 15,
    pb_curve: str,
    use_pns: bool,
    use_sns: bool,
) -> None:
    """`population` and `u_max` are counts, or below 1 shares of the number of jobs."""
    whales = population_size(population, search.num_jobs)
    rounds = count_or_share("u_max", u_max, search.num_jobs)
    tmax, limit = whole_number("tmax", tmax), whole_number("limit", limit)
    d = job_moves("d", d, search.num_jobs)

    bench = Workbench(search)
    delays, rng = bench.delays, bench.rng
    pod = nn_sdh_population(bench, whales)
    best, age = int(chain_lengths(pod).argmin()), 0
    for _ in search.iterate(default=tmax):
        pb = PB_CURVES[pb_curve](search.progress)
        for start, stop in bench.batches(len(pod), scans=10 + max(d, TRIES)):
            hunt(delays, pod, start, stop, best, pb, bench.spare, rng)
            if use_pns:
                parallel_search(delays, pod[start:stop], d, bench.trial, rng)
        best = int(chain_lengths(pod).argmin())
        age = 0 if bench.offer(pod[best]) else age + 1
        if use_sns and age > limit:
            bench.descend(pod[best], SERIES)
            for start, stop in bench.batches(rounds, scans=100 * d):
                serial_search(delays, pod[best], stop - start, d, bench.trial, rng)
                bench.offer(pod[best])
            age = 0
