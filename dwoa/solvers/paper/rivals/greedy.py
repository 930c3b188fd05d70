"""The loop that both iterated greedy algorithms share."""

import math
from collections.abc import Callable

import numpy as np

from dwoa.model.settings import number, whole_number
from dwoa.solvers.paper.constructive import longest_first, populate
from dwoa.solvers.paper.kernels.chains import chain_length
from dwoa.solvers.paper.workbench import Workbench


def iterate_greedily(
    bench: Workbench,
    rebuild: Callable[[np.ndarray], None],
    neighbourhoods: int,
    temperature: float,
    tmax: int,
) -> None:
    """From NEH: rebuild, descend, and accept as annealing does at a constant temperature."""
    search, trial = bench.search, bench.trial
    tmax = whole_number("tmax", tmax)
    heat = number("temperature", temperature, most=1000) * search.times.mean() / 10
    (current,) = populate(bench, 1, [bench.chain([], longest_first(search.times))])
    for _ in search.iterate(default=tmax):
        trial[:] = current
        rebuild(trial)
        bench.descend(trial, neighbourhoods)
        bench.offer(trial)
        tolerance = -heat * math.log(1 - bench.random.random())
        if chain_length(trial) - chain_length(current) <= tolerance:
            current[:] = trial
