import threading

import numpy as np
import pytest

from dwoa.solvers.paper.workbench import Workbench
from dwoa.solvers.search import Budget, Search


@pytest.fixture
def random_bench():
    """Makes a workbench over arbitrary delays, with a chain in a random order."""

    def make(jobs, seed, longest=50):
        random = np.random.default_rng(seed)
        delay = random.integers(0, longest, (jobs + 1, jobs + 1), dtype=np.int32)
        budget = Budget(lambda: 0.0, threading.Event())
        bench = Workbench(Search(delay, np.ones((jobs, 1)), seed, 1, budget, lambda _: None))
        return bench, bench.chain(random.permutation(jobs))

    return make
