"""The entry points of this method; see `dwoa.solvers.methods.Method`."""

from collections.abc import Callable

import numpy as np

from dwoa.model.schedule import with_pins_first
from dwoa.solvers.methods import edd
from dwoa.solvers.run import SolverRun


def solve(run: SolverRun) -> None:
    edd(run)
    rng, jobs = np.random.default_rng(run.seed), run.ticks.num_jobs
    order = list(range(jobs))
    for iteration in run.iterate():
        if iteration > 300:
            return
        tried, before = order.copy(), run.best_value
        tried.insert(rng.integers(jobs), tried.pop(rng.integers(jobs)))
        if run.offer_order(with_pins_first(run.instance, tried)) <= before:
            order = tried


def search(run: SolverRun, population: int) -> None:
    solve(run)


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    return None
