"""Bounds that take moments at any size: by any time, only so much work can be done."""

from bisect import bisect_left
from collections.abc import Generator
from fractions import Fraction

import numpy as np

from dwoa.model.calendar import gaps, merged
from dwoa.model.ticks import NEVER, Ticks
from dwoa.solvers.sequence.problem import COST, LATE_JOBS, MAKESPAN, Problem, last_opening
from dwoa.solvers.sequence.proof.potentials import Potentials, potentials
from dwoa.solvers.sequence.proof.starts import first_starts

_MOMENTS = 400


def time_potentials(problem: Problem, ticks: Ticks) -> Generator[int, None, Potentials]:
    """Each line starts empty again after every time that the whole plant is closed."""
    stretches = _open_stretches(ticks, range(ticks.num_machines), ticks.horizon)
    load = int(ticks.times.sum(axis=0).max()) * 3 // 2 // problem.lines
    used = 1 + np.searchsorted(np.diff(stretches).cumsum(), load)
    return potentials(problem, problem.lines * int(used))


class _Resource:
    """Something of which each job needs `work`, and which is there only in some stretches."""

    def __init__(
        self, work: np.ndarray, stretches: np.ndarray, lines: int, overhead: int = 0, tail: int = 0
    ) -> None:
        """Each stretch loses `overhead`, and a job ends at least `tail` after its work."""
        self.work, self._gift = work.clip(0), -int(work.clip(max=0).sum())
        self._begins, self._ends = np.vstack([(-NEVER, -NEVER), stretches + tail]).T
        self._lines, self._overhead = lines, overhead
        whole = (self._ends - self._begins - overhead).clip(0)
        self._before = whole.cumsum() - whole - whole[0]

    def capacity(self, moments: np.ndarray) -> np.ndarray:
        """The most work that the jobs that have ended by each moment can have had."""
        at = np.searchsorted(self._begins, moments, side="right") - 1
        partly = np.minimum(moments, self._ends[at]) - self._begins[at] - self._overhead
        supply = np.minimum(self._before[at] + partly.clip(0), NEVER // self._lines)
        return self._gift + self._lines * supply

    def finish(self, horizon: int) -> int:
        """The first time by which all jobs can have ended, or else one past the horizon."""
        needed = int(self.work.sum())
        return bisect_left(
            range(horizon + 1), needed, key=lambda b: int(self.capacity(np.array(b)))
        )

    def least_closed(self, last_opening: int) -> int:
        """The least closed time between the first and the last job of the busiest line."""
        begins, ends = self._begins[1:], self._ends[1:]
        closed = np.append(0, (begins[1:] - ends[:-1]).cumsum())
        firsts = np.flatnonzero(begins <= max(last_opening, begins[0]))
        needed = (int(self.work.sum()) - self._gift) // self._lines
        lasts = np.searchsorted(self._before[1:], self._before[1:][firsts] + needed) - 1
        return int((closed[np.maximum(lasts, firsts)] - closed[firsts]).min())

    def unfinished(
        self, weight: np.ndarray, due: np.ndarray, since: np.ndarray, until: np.ndarray
    ) -> np.ndarray:
        """For each pair of moments: of the jobs due by `since`, the least weight left at `until`.

        This is a fractional knapsack, in whole numbers.
        """
        jobs = np.flatnonzero(weight).tolist()
        jobs.sort(key=lambda job: Fraction(int(self.work[job]), int(weight[job])))
        work, weight = np.append(self.work[jobs], NEVER), np.append(weight[jobs], 0)
        is_due = np.append(due[jobs], -NEVER) <= since[:, None]
        excess = (work * is_due).cumsum(axis=1) - self.capacity(until)[:, None]
        split = np.minimum((excess <= 0).sum(axis=1), len(jobs))
        left = (weight * is_due * (np.arange(len(work)) > split[:, None])).sum(axis=1)
        part = excess[np.arange(len(split)), split].astype(object) * weight[split].astype(object)
        return left - (-part // work[split].astype(object))


def capacity_bound(
    problem: Problem, ticks: Ticks, times: Potentials
) -> Generator[int, None, float]:
    """Infinite if no plan exists."""
    starts, points = first_starts(problem)
    if (starts == NEVER).any():
        return np.inf
    length = problem.length[:-1]
    ends, bound = starts + length, 0
    line, machine = _resources(problem, ticks, times, starts)
    for resource in line, machine:
        finish = resource.finish(ticks.horizon)
        deadlines = np.minimum(problem.latest[:-1] + length, ticks.horizon)
        order = np.argsort(deadlines)
        if (resource.work[order].cumsum() > resource.capacity(deadlines[order])).any():
            return np.inf
        if problem.goal == MAKESPAN:
            bound = max(bound, finish, int(ends.max()))
        elif problem.goal != COST:
            bound = max(bound, _lateness(problem, resource, ends, finish))
        yield 1_000_000 + 20 * _MOMENTS * problem.num_jobs
    if problem.goal == COST:
        *shares, dummy = (yield from potentials(problem, problem.lines, costs=True)).shares.tolist()
        nights = problem.rate * line.least_closed(last_opening(problem))
        bound = max(sum(shares) + min(dummy, problem.lines * dummy) + nights, 0)
    return sum(points.tolist()) + bound


def _lateness(problem: Problem, resource: _Resource, ends: np.ndarray, finish: int) -> int:
    """The points beyond those that each job has at its earliest."""
    weight, due = problem.weight[:-1], problem.due[:-1] + problem.length[:-1]
    if problem.goal == LATE_JOBS:
        moments = np.unique(due.clip(0, finish))
        moments = moments[:: -(len(moments) // _MOMENTS + 1)]
        return max(resource.unfinished(weight * (ends <= due), due, moments, moments))
    due = np.maximum(due, ends)
    moments = np.unique(np.linspace(min(due.min(), finish), finish, _MOMENTS).astype(np.int64))
    left = resource.unfinished(weight, due, moments[:-1], moments[1:] - 1)
    return sum(left * np.diff(moments).astype(object))


def _resources(
    problem: Problem, ticks: Ticks, times: Potentials, starts: np.ndarray
) -> list[_Resource]:
    """The line as a whole, and the machine that is busiest for its hours."""
    lines, horizon, machines = problem.lines, ticks.horizon, range(ticks.num_machines)
    # A job that takes no time can run at any hour, and a fixed one whenever it was put.
    stretches = _open_stretches(ticks, machines, horizon)
    fixed = np.column_stack([starts, starts + problem.length[:-1]])[ticks.is_fixed]
    stretches = merged(np.vstack([stretches, fixed]))
    if not problem.length[:-1].all():
        stretches = np.array([(0, horizon + 1)])
    stretches = merged(stretches.clip(starts.min()))
    line = _Resource(times.shares[:-1], stretches, lines, int(times.shares[-1]))

    work = ticks.times * ~ticks.is_fixed[:, None]
    soon = np.array([min(int(problem.length.sum()), horizon)])
    hours = [ticks.calendar.open_time_before(at, soon)[0] + 1 for at in machines]
    at = int((work.sum(axis=0) / hours).argmax())
    free = ~ticks.is_fixed | ticks.is_fixed.all()
    head = (starts + problem.arrivals[:, at])[free].min()
    tail = int((problem.length[:-1] - problem.departures[:, at])[free].min())
    stretches = merged(_open_stretches(ticks, range(at, at + 1), horizon).clip(head))
    return [line, _Resource(work[:, at], stretches, lines, tail=tail)]


def _open_stretches(ticks: Ticks, machines: range, horizon: int) -> np.ndarray:
    """When any of these machines is open. Long after the plan's likely end, all count as open."""
    until = min(horizon, 20 * int(ticks.times.sum()) + int(ticks.earliest.max()))
    calendar = ticks.calendar
    unlike = {
        (calendar.off_shift[m].tobytes(), calendar.downtime[m].tobytes()): m for m in machines
    }
    hours = [gaps(calendar.closed(at, until).clip(0, until), until) for at in unlike.values()]
    return merged(np.vstack([*hours, (until, horizon + 1)]))
