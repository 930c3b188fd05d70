"""What it costs, and whether it is allowed, that one job directly follows another.

Like the delay matrix, these are over the free jobs and then the dummy, which stands for the pins.
"""

import numpy as np

from dwoa.model.ticks import Pairs, Ticks
from dwoa.solvers.delays import free_jobs
from dwoa.solvers.run import SolverRun
from dwoa.solvers.tour.problem import narrowed


def goal_matrix(ticks: Ticks, delay: np.ndarray) -> tuple[np.ndarray, int]:
    """Distances, and a constant that a tour's length adds up with to the goal's value."""
    return (delay, 0) if ticks.objective == "makespan" else _cost_matrix(ticks, delay)


def forbidden_arcs(ticks: Ticks) -> np.ndarray | None:
    """None if all are allowed."""
    pairs = ticks.changeovers
    if not pairs.forbidden.any():
        return None
    forbidden = _between_free_jobs(ticks, pairs, pairs.forbidden.max(axis=0))
    return forbidden if forbidden.any() else None


def best_order(run: SolverRun) -> np.ndarray | None:
    """The run's best plan as an order of the free jobs, which are numbered from 0."""
    if (best := run.best) is None:
        return None
    return np.searchsorted(free_jobs(run.ticks), best.sequence[len(run.ticks.first) :])


def with_pins(ticks: Ticks, order: np.ndarray) -> list[int]:
    """The instance's jobs, for an order of the free ones."""
    return [*ticks.first, *free_jobs(ticks)[order].tolist()]


def _cost_matrix(ticks: Ticks, delay: np.ndarray) -> tuple[np.ndarray, int]:
    """An arc pays for its changeover, and for each machine's idle time between the two jobs.

    Machine k idles for delay[i, j] + arrival[j, k] − departure[i, k]. Its busy time is the same
    in every order, and leaving that out lets more jobs count as identical.
    """
    pairs, rates = ticks.changeover_costs, ticks.running_costs
    table, free, pins = pairs.tables.sum(axis=0), free_jobs(ticks), np.array(ticks.first, np.int64)
    cost = _between_free_jobs(ticks, pairs, table)
    constant = int(table[pairs.rows[pins[:-1]], pairs.rows[pins[1:]]].sum())
    if rates.any():
        arrival, departure = (steps @ rates for steps in ticks.rigid_steps())
        busy = departure - arrival
        constant += int(busy.sum())
        cost[:-1, :-1] += rates.sum() * delay[:-1, :-1] + arrival[free] - departure[free, None]
        if len(pins):  # the dummy's delays count from the start of the first pinned job
            since_first_pin = rates.sum() * delay[-1, :-1] + arrival[free] - arrival[pins[0]]
            cost[-1, :-1] += since_first_pin - busy[pins].sum()
        np.fill_diagonal(cost, 0)
    return narrowed(cost), constant


def _between_free_jobs(ticks: Ticks, pairs: Pairs, table: np.ndarray) -> np.ndarray:
    """A from/to table by job or by family, spread over the arcs."""
    rows = pairs.rows[free_jobs(ticks)]
    matrix = np.zeros((len(rows) + 1, len(rows) + 1), table.dtype)
    matrix[:-1, :-1] = table[np.ix_(rows, rows)]
    if ticks.first:
        matrix[-1, :-1] = table[pairs.rows[ticks.first[-1]], rows]
    np.fill_diagonal(matrix, 0)
    return matrix
