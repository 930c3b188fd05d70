"""The plan that a search starts from."""

from contextlib import suppress

import numpy as np

from dwoa.jit import borrowing
from dwoa.model.errors import BrokenRule
from dwoa.model.steps import rigid_timetable
from dwoa.model.ticks import NEVER, Ticks, Timetable
from dwoa.solvers.run import SolverRun
from dwoa.solvers.sequence.plan import SLOT
from dwoa.solvers.sequence.problem import Problem, first_start, ready_after

_CHOICES = 100  # the next job is one of so many that are the most urgent
_PATIENCES = 0.3, 1.5, 6  # the loss of time that being the most urgent is worth, in mean steps


def first_slots(run: SolverRun, problem: Problem) -> np.ndarray:
    """The run's best plan, or else the jobs by date, dealt out to the lines in turn."""
    if best := run.best:
        return slots_like(problem, best)
    return _slots(problem, *_by_date(run.ticks, problem))


def offer_dispatched(run: SolverRun, problem: Problem) -> None:
    """Greedy plans. On many hundreds of jobs, annealing would take long to catch up with them."""
    ticks = run.ticks
    for patience in _PATIENCES:
        order, lines = _by_date(ticks, problem)
        last = np.full(problem.lines, problem.num_jobs)
        starts = np.zeros(problem.num_jobs + 1, np.int64)
        placed = len(ticks.fixed.sequence) + len(ticks.pinned)
        per_rank = patience * float(ticks.times.mean()) / _CHOICES
        if not run.stopped() and _dispatch(problem, order, placed, per_rank, lines, last, starts):
            with suppress(BrokenRule):
                run.offer(rigid_timetable(ticks, order, starts[:-1], lines))


@borrowing
def _dispatch(
    problem: Problem,
    order: np.ndarray,
    placed: int,
    per_rank: float,
    lines: np.ndarray,
    last: np.ndarray,
    starts: np.ndarray,
) -> bool:
    """The line that is furthest behind takes the job that fits best. False at a dead end.

    The first `placed` jobs keep their turns and their lines.
    """
    floor = 0
    for turn in range(len(order)):
        line, choices = lines[order[turn]], 1
        if turn >= placed:
            choices = min(_CHOICES, len(order) - turn)
            for other in range(len(last)):
                line = other if starts[last[other]] < starts[last[line]] else line
        before, least, chosen = last[line], np.inf, -1
        for at in range(turn, turn + choices):
            job = order[at]
            ready = max(ready_after(problem, before, starts[before], job), floor)
            starts[job] = first_start(problem, job, ready)
            score = starts[job] + problem.length[job] / 4 + per_rank * (at - turn)
            if score < least and starts[job] < NEVER // 2 and not problem.forbidden[before, job]:
                least, chosen = score, at
        if chosen < 0:
            return False
        job = order[chosen]
        for at in range(chosen, turn, -1):
            order[at] = order[at - 1]
        order[turn], lines[job], last[line] = job, line, job
        if placed - len(problem.pinned) <= turn < placed:
            floor = starts[job]
    return True


def _by_date(ticks: Ticks, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """An order that begins with the fixed and the pinned jobs, and each job's line."""
    placed = np.array([*ticks.fixed.sequence, *ticks.pinned], np.int64)
    by_date = np.lexsort([ticks.release, np.minimum(ticks.due, ticks.deadline)])
    order = np.append(placed, by_date[~np.isin(by_date, placed)])
    return order, np.where(ticks.is_fixed, ticks.fixed.lines, np.argsort(order) % problem.lines)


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
