"""Improved whale optimization on continuous positions, after Luan et al. (2019)."""

import math

import numpy as np

from dwoa.jit import kernel
from dwoa.model.settings import whole_number
from dwoa.solvers.paper.constructive import nn_sdh_population
from dwoa.solvers.paper.kernels.chains import JOBS, chain_lengths, keep_if_better, link, wide
from dwoa.solvers.paper.kernels.moves import DOUBLE_INSERT, INSERT, SWAP
from dwoa.solvers.paper.workbench import DEFAULT_ITERATIONS, Workbench, job_moves, population_size
from dwoa.solvers.rng import random_below, random_unit
from dwoa.solvers.search import Search


def iwoa(
    search: Search, *, population: float = 10, tmax: int = DEFAULT_ITERATIONS, shakes: int = 8
) -> None:
    """A whale is a point with a coordinate for each job; its order is that of the coordinates."""
    count, tmax = population_size(population, search.num_jobs), whole_number("tmax", tmax)
    shakes = job_moves("shakes", shakes, search.num_jobs)

    bench = Workbench(search)
    pod = nn_sdh_population(bench, count)
    best = pod[chain_lengths(pod).argmin()].copy()
    points = np.zeros((len(pod), search.num_jobs))
    for start, stop in bench.batches(len(pod), scans=10):
        points[start:stop] = [encode(whale) for whale in pod[start:stop]]
    for _ in search.iterate(default=tmax):
        convergence = 2 * (1 - search.progress**2)
        weight = 1 - math.cos(math.pi / 2 * search.progress) / 2
        prey = encode(best)
        for start, stop in bench.batches(len(pod), scans=100):
            _swim(points, start, stop, prey, convergence, weight, bench.rng)
            pod[start:stop, JOBS, 1:-1] = points[start:stop].argsort(kind="stable")
            _keep_best(bench.delays, pod[start:stop], best)
        bench.offer(best)
        bench.search_around(best, shakes, INSERT + SWAP + DOUBLE_INSERT)


def encode(chain: np.ndarray) -> np.ndarray:
    """A point in [−1, 1] whose coordinates rank the jobs as `chain` does."""
    order = chain[JOBS, 1:-1]
    point = np.empty(len(order))
    point[order] = np.arange(1 - len(order), len(order), 2) / len(order)
    return point


@kernel
def _swim(
    points: np.ndarray,
    start: int,
    stop: int,
    prey: np.ndarray,
    convergence: float,
    weight: float,
    rng: np.ndarray,
) -> None:
    """The whale algorithm's three moves, with `weight` on the prey's position."""
    for member in range(start, stop):
        point, target, pull = points[member], prey, weight
        if random_unit(rng) < 0.5:  # encircle the prey or, with a long step, a random whale
            step, scale = convergence * (1 - 2 * random_unit(rng)), 2 * random_unit(rng)
            if abs(step) >= 1:
                target, pull = points[random_below(rng, len(points))], 1.0
        else:  # spiral in
            turn = 2 * random_unit(rng) - 1
            step, scale = math.exp(turn) * math.cos(2 * math.pi * turn), 1.0
        for job in range(len(point)):
            moved = pull * target[job] + step * abs(scale * target[job] - point[job])
            point[job] = moved / (1 + abs(moved))  # within bounds, and no rank changes


@kernel
def _keep_best(delays: np.ndarray, pod: np.ndarray, best: np.ndarray) -> None:
    for member in range(len(pod)):
        link(delays, pod[member], wide(0), pod.shape[2] - 1)
        keep_if_better(pod[member], best)
