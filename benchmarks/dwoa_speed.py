"""Default DWOA on 500×20 against one LKH-3 run, and its move scan against vectorised NumPy.

Exits with 1 if DWOA takes over half of LKH's time on any instance.
"""

import argparse
import sys
from collections.abc import Callable
from time import perf_counter
from timeit import repeat

import numpy as np
from peers import lkh

import dwoa
from dwoa.catalogue import benchmark
from dwoa.jit import kernel
from dwoa.solvers.paper.kernels.chains import INTO, JOBS, OUT, job_count
from dwoa.solvers.paper.kernels.moves import UNBEATEN, cheapest_gap
from dwoa.solvers.paper.workbench import Workbench

TARGET = 0.5


@kernel
def kernel_scans(delays: np.ndarray, chain: np.ndarray) -> np.ndarray:
    """For each job, the least that inserting it into `chain` adds."""
    size = job_count(chain)
    costs = np.empty(size, np.int64)
    for job in range(size):
        into, out = delays[INTO, job], delays[OUT, job]
        costs[job] = cheapest_gap(into, out, chain, 0, size + 1, UNBEATEN)[1]
    return costs


def numpy_scans(delays: np.ndarray, chain: np.ndarray) -> np.ndarray:
    """The same, with the same contiguous rows and stored arcs, a vectorised scan for each job.

    A search cannot scan for many jobs at once, because each move changes the order.
    """
    before, after = chain[JOBS, :-1].astype(np.intp), chain[JOBS, 1:].astype(np.intp)
    arcs = delays[OUT, before, after]
    rows = zip(delays[INTO, :-1], delays[OUT, :-1], strict=True)
    return np.array([(into[before] + out[after] - arcs).min() for into, out in rows])


def report_scans(search: dwoa.Search) -> None:
    bench = Workbench(search)
    chain = bench.chain([], np.arange(bench.size))
    assert np.array_equal(kernel_scans(bench.delays, chain), numpy_scans(bench.delays, chain))

    def rate(scans: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> float:
        seconds = min(repeat(lambda: scans(bench.delays, chain), number=1, repeat=50))
        return bench.size * (bench.size + 1) / seconds / 1e6

    ours, baseline = rate(kernel_scans), rate(numpy_scans)
    print(f"Million insertions priced per second: {ours:.0f}, NumPy {baseline:.0f}")
    print(f"The kernel is {ours / baseline:.1f} times as fast")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=[f"ta{n}" for n in range(111, 121)])
    names = parser.parse_args().instances

    dwoa.solve(benchmark("ta001"), "dwoa", certify=False)  # compiles
    ratios = []
    print("instance  DWOA s   LKH s  ratio")
    for name in names:
        instance = benchmark(name)
        started = perf_counter()
        dwoa.solve(instance, "dwoa", certify=False)
        seconds, (_, lkh_seconds) = perf_counter() - started, lkh(instance)
        ratios.append(seconds / lkh_seconds)
        print(f"{name:8} {seconds:7.2f} {lkh_seconds:7.2f} {ratios[-1]:6.2f}", flush=True)
    print(f"Largest ratio {max(ratios):.2f} (target: at most {TARGET})\n")

    dwoa.register("report-scans", report_scans)
    dwoa.solve(benchmark(names[0]), "report-scans", certify=False)
    return max(ratios) > TARGET


if __name__ == "__main__":
    sys.exit(main())
