"""What CP-SAT may change: the whole plan, or a window of it."""

from typing import NamedTuple

import numpy as np

from dwoa.model.placing.tables import waits_after_steps
from dwoa.model.ticks import NEVER, Ticks, Timetable
from dwoa.solvers.shop.bounds import job_costs, soonest_arrivals


class TooLarge(Exception):
    """The model would be too large to be of use."""


class Scope(NamedTuple):
    at_most: int | None  # the value that a plan may have
    plan: Timetable  # that of the held jobs
    is_held: np.ndarray
    shifts: np.ndarray  # the held jobs that may move forward, all by the same time
    most_shift: int
    soonest: np.ndarray  # by free job: its start
    latest: np.ndarray  # and its end
    breaks_tie: bool = False  # then `model.goals.tie_break` is minimised in place of the goal


def whole(ticks: Ticks, at_most: int | None) -> Scope:
    """If any plan has at most this value, then a best one lies within this scope."""
    latest = np.minimum(ticks.deadline, _horizon(ticks))
    if at_most is not None and ticks.objective == "makespan":
        latest = np.minimum(latest, at_most)
    elif at_most is not None and ticks.objective != "cost":
        alone = job_costs(ticks, np.minimum(soonest_arrivals(ticks)[:, -1], ticks.horizon))
        budgets = at_most - alone.sum() + alone
        if ticks.objective == "late-jobs":
            limits = np.where(budgets < ticks.weights, ticks.due, NEVER)
        else:
            since = ticks.due if ticks.objective == "tardiness" else ticks.release
            limits = since + budgets // np.maximum(ticks.weights, 1)
        latest = np.where(ticks.weights > 0, np.minimum(latest, limits), latest)
    nobody = np.zeros(ticks.num_jobs, bool)
    return Scope(at_most, ticks.fixed, ticks.is_fixed, nobody, 0, ticks.earliest, latest.clip(0))


def equally_good(ticks: Ticks, plan: Timetable, value: int) -> Scope:
    """The plans that are no worse than this one, and no longer."""
    scope = whole(ticks, value)
    return scope._replace(latest=scope.latest.clip(0, plan.ends.max()), breaks_tie=True)


def window(ticks: Ticks, plan: Timetable, value: int, first: int, size: int) -> Scope:
    """Frees `size` jobs from position `first` on. Later ones may close up, if no calendar binds."""
    scope, turns = whole(ticks, value - 1), np.argsort(plan.sequence)
    is_free = (first <= turns) & (turns < first + size) & ~ticks.is_fixed
    inside = plan.sequence[first : first + size]
    begin, end = int(plan.starts[inside, 0].min()), int(plan.ends[inside, -1].max())
    margin = (end - begin) // 4
    shifts = (turns >= first + size) & ~ticks.is_fixed & (not ticks.calendar)
    most_shift = (plan.starts[:, 0] - ticks.earliest).min(initial=margin, where=shifts)
    soonest, latest = np.maximum(scope.soonest, begin - margin), scope.latest.clip(0, end + margin)
    return Scope(value - 1, plan, ~is_free, shifts, int(most_shift), soonest, latest)


def _horizon(ticks: Ticks) -> int:
    """Where all lines stand idle for a changeover and a week, that week can be cut out."""
    calendar = ticks.calendar
    if not calendar.week:
        return ticks.horizon
    closed = max(int(np.diff(off).sum()) for off in calendar.off_shift)
    changeover = int(ticks.changeovers.tables.max())
    pause = changeover + -(-changeover // (calendar.week - closed)) * closed
    busy = ((ticks.times + waits_after_steps(ticks)) * ticks.usable).sum(dtype=object)
    settled = max(calendar.settled, int(ticks.earliest.max()), int(ticks.fixed.ends.max()))
    return min(ticks.horizon, settled + busy + ticks.num_jobs * (calendar.week + pause + 1))
