from types import SimpleNamespace

import numpy as np
import pytest

from dwoa.solvers.paper.workbench import Workbench


@pytest.fixture
def random_bench():
    """Makes a workbench over arbitrary delays, with a chain in a random order."""

    def make(jobs, seed, longest=50):
        random = np.random.default_rng(seed)
        delay = random.integers(0, longest, (jobs + 1, jobs + 1), dtype=np.int32)
        search = SimpleNamespace(delay=delay, num_jobs=jobs, seed=seed, stopped=lambda: False)
        bench = Workbench(search)
        return bench, bench.chain(random.permutation(jobs))

    return make
