"""Other solvers, to measure ours against. They come with the `benchmarks` extra."""

from time import perf_counter

import elkai

import dwoa
from dwoa.algorithms.problem import delay_matrix


def lkh(instance: dwoa.Instance) -> tuple[float, float]:
    """The makespan and the seconds of one LKH-3 run, not counting the delay matrix."""
    delay = delay_matrix(dwoa.evaluate(instance, range(instance.num_jobs)))
    assert delay is not None and not instance.first
    problem = elkai.DistanceMatrix(delay.tolist())
    started = perf_counter()
    tour = problem.solve_tsp(runs=1)[:-1]  # it ends where it began
    seconds = perf_counter() - started
    dummy = tour.index(instance.num_jobs)
    return dwoa.evaluate(instance, tour[dummy + 1 :] + tour[:dummy]).makespan, seconds
