"""The plan that a search starts from."""

import numpy as np

from dwoa.model.ticks import Timetable
from dwoa.solvers.run import SolverRun
from dwoa.solvers.sequence.plan import SLOT
from dwoa.solvers.sequence.problem import Problem


def first_slots(run: SolverRun, problem: Problem) -> np.ndarray:
    """The run's best plan, or else the jobs by date, dealt out to the lines in turn."""
    if best := run.best:
        return slots_like(problem, best)
    ticks = run.ticks
    placed = np.array([*ticks.fixed.sequence, *ticks.pinned], np.int64)
    by_date = np.lexsort([ticks.release, np.minimum(ticks.due, ticks.deadline)])
    order = np.append(placed, by_date[~np.isin(by_date, placed)])
    lines = np.where(ticks.is_fixed, ticks.fixed.lines, np.argsort(order) % problem.lines)
    return _slots(problem, order, lines)


def slots_like(problem: Problem, timetable: Timetable) -> np.ndarray:
    # A line beyond the problem's can only be in use while one of the problem's stands empty.
    lines = timetable.lines.copy()
    beyond = lines >= problem.lines
    empty = np.setdiff1d(np.arange(problem.lines), lines)
    lines[beyond] = empty[np.unique(lines[beyond], return_inverse=True)[1]]
    slots = _slots(problem, timetable.sequence, lines)
    slots["start"] = np.append(timetable.starts[:, 0], 0)[slots["node"]]
    if problem.rate:
        dummies = np.flatnonzero(slots["node"][:-1] == problem.num_jobs)
        slots["start"][dummies] = slots["start"][dummies + 1]
    return slots


def _slots(problem: Problem, order: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Each job on `lines[job]`, in this order, and every line open from zero."""
    slots = np.zeros(problem.num_jobs + problem.lines + 1, SLOT)
    slots["node"] = problem.num_jobs
    order = order[np.argsort(lines[order], kind="stable")]
    slots["node"][1 + np.arange(len(order)) + lines[order]] = order
    return slots
