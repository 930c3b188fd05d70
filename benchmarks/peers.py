"""Other solvers, to measure ours against. They come with the `benchmarks` extra."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter

import elkai

import dwoa
from dwoa.solvers.delays import delay_matrix


def lkh(instance: dwoa.Instance) -> tuple[float, float]:
    """The makespan and the seconds of one LKH-3 run, not counting the delay matrix."""
    problem = elkai.DistanceMatrix(_delays(instance))
    started = perf_counter()
    tour = problem.solve_tsp(runs=1)[:-1]  # it ends where it began
    seconds = perf_counter() - started
    dummy = tour.index(instance.num_jobs)
    return dwoa.evaluate(instance, tour[dummy + 1 :] + tour[:dummy]).makespan, seconds


def cp_sat(instance: dwoa.Instance) -> tuple[float, float]:
    """The proven makespan and the seconds of CP-SAT's circuit model, on one thread."""
    # In a process of its own, so that its memory is free again for the runs that follow.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_solve_circuit, _delays(instance)).result()


def _solve_circuit(delay: list[list[int]]) -> tuple[float, float]:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    nodes = range(len(delay))
    arcs = [(i, j, model.new_bool_var("")) for i in nodes for j in nodes if i != j]
    model.add_circuit(arcs)
    model.minimize(sum(delay[i][j] * used for i, j, used in arcs))
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    started = perf_counter()
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value, perf_counter() - started


def _delays(instance: dwoa.Instance) -> list[list[int]]:
    delay = delay_matrix(instance.ticks)
    assert delay is not None and not instance.first
    return delay.tolist()
