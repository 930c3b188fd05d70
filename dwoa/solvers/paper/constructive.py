"""Rules that build an order job by job, alone and as the start of a population."""

from collections.abc import Iterable, Iterator
from itertools import cycle, islice

import numpy as np

from dwoa.solvers.paper.workbench import Workbench
from dwoa.solvers.search import Search


def neh(search: Search) -> None:
    bench = Workbench(search)
    bench.offer(bench.chain([], longest_first(search.times)))


def sdh(search: Search) -> None:
    bench = Workbench(search)
    bench.offer(bench.chain([], most_uneven_first(search.times)))


def nn_sdh(search: Search) -> None:
    bench = Workbench(search)
    bench.offer(next(nearest_neighbour_chains(bench, most_uneven_first(search.times))))


def longest_first(times: np.ndarray) -> np.ndarray:
    """NEH's priority."""
    return np.argsort(-times.sum(axis=1), kind="stable")


def most_uneven_first(times: np.ndarray) -> np.ndarray:
    """SDH's priority: by falling standard deviation of a job's times."""
    # m² times the variance. With no division, equal deviations tie on every platform.
    excess = (times - times.min(axis=1, keepdims=True)).astype(np.float64)
    spread = times.shape[1] * (excess**2).sum(axis=1) - excess.sum(axis=1) ** 2
    return np.argsort(-spread, kind="stable")


def nearest_neighbour_chains(bench: Workbench, priority: np.ndarray) -> Iterator[np.ndarray]:
    """Chains that grow from a random job and its nearest neighbour, by inserting the others.

    No job starts a second chain until every job has started one.
    """
    for first in cycle(bench.random.permutation(bench.size)):
        others = priority[priority != first]
        nearest = others[bench.search.delay[first, others].argmin()]
        yield bench.chain([first, nearest], others[others != nearest])


def populate(bench: Workbench, count: int, chains: Iterable[np.ndarray]) -> np.ndarray:
    """The first `count` chains, or fewer once stopped. A user's initial order takes one place."""
    initial = bench.search.best_order
    population = np.empty((count, *bench.trial.shape), bench.trial.dtype)
    for member, chain in enumerate(islice(chains, count)):
        population[member] = chain
        bench.offer(chain)
        if bench.search.stopped():
            return population[: member + 1]
    if initial is not None:
        population[-1] = bench.chain(initial)
    return population


def nn_sdh_population(bench: Workbench, count: int) -> np.ndarray:
    priority = most_uneven_first(bench.search.times)
    return populate(bench, count, nearest_neighbour_chains(bench, priority))
