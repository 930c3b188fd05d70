"""A line as a path through nodes (stage, job), in which a job may come twice or not at all.

A job's stage is its bucket of time plus the skips of the jobs before it. Where time does not
matter there is one bucket and every job skips, so that the stage is its position.
"""

from typing import NamedTuple

import numpy as np

from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import (
    ANY_LINE,
    COST,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    Problem,
)
from dwoa.solvers.sequence.proof.capacity import Potentials, arc_lengths
from dwoa.solvers.sequence.proof.labels import INFINITE
from dwoa.solvers.sequence.proof.starts import first_starts, last_opening
from dwoa.solvers.sequence.windows import next_window

_MOST_UNITS = 2**16
_SAFE_VALUE = 2**44


class Network(NamedTuple):
    """Values are in `unit`s of a point, and INFINITE where there is no such node or arc."""

    unit: int
    timed: bool  # then a path may also wait for a later stage
    grain: int  # the ticks in a bucket
    buckets: int
    offset: np.ndarray  # from a job's start to the moment that decides its bucket
    skips: np.ndarray  # 1 for a job that another may follow in the same bucket

    node: np.ndarray  # [stage, job]
    entry: np.ndarray  # for the first job of a line
    exit: np.ndarray  # for the last
    allowed: np.ndarray  # [before, after]
    step: np.ndarray  # in stages
    arc: np.ndarray  # times the `factor` of the stage that it leads to
    factor: np.ndarray
    levels: Potentials  # of `arc`; they only tell in which order to try the arcs

    slope: np.ndarray  # by stage; see `Guide`
    beyond: int  # 0 if jobs may be left for the time after the last bucket
    most: np.ndarray  # what each costs then, and so its highest price

    def backwards(self) -> "Network":
        """The same paths, from their ends."""
        return self._replace(
            node=self.node[::-1].copy(),
            entry=self.exit[::-1].copy(),
            exit=self.entry[::-1].copy(),
            allowed=self.allowed.T,
            step=self.step.T,
            arc=self.arc.T,
            factor=np.roll(self.factor[::-1], 1),
            levels=Potentials(*self.levels[::-1]),
        )


def depends_on_time(problem: Problem, end: int) -> bool:
    """Whether positions alone would tell too little, in a plan that ends at about `end`."""
    free, jobs = np.flatnonzero(problem.line[:-1] == ANY_LINE), slice(problem.num_jobs)
    has_deadlines = (problem.latest + problem.length)[free].min(initial=end) < end
    if problem.goal == COST and problem.lines > 1:
        return bool(problem.rate and problem.has_calendar and not len(problem.pinned))
    if has_deadlines or (problem.goal == COST and not problem.rate):
        return bool(has_deadlines)
    equal_weights = problem.goal == FLOW_TIME and np.ptp(problem.weight[jobs]) == 0
    if problem.lines > 1 or not (equal_weights or problem.goal in (MAKESPAN, COST)):
        return True
    starts = first_starts(problem)[0]
    waits = starts[:, None] + _least_gaps(problem)[jobs, jobs] < starts
    closes = (next_window(problem.calendar, int(job), int(starts[job]))[1] for job in free)
    return bool((waits & ~problem.forbidden[jobs, jobs]).any() or min(closes, default=end) < end)


def by_position(problem: Problem, levels: Potentials) -> Network:
    """For makespan, cost, and flow time with equal weights. `levels` are those of its arcs."""
    count, jobs, unit = problem.num_jobs, slice(problem.num_jobs), _unit(problem)
    lengths = arc_lengths(problem._replace(delay=_least_gaps(problem)), costs=problem.goal == COST)
    factor, zeros = np.full(count, unit), np.zeros(count, np.int64)
    node = np.zeros((count, count), np.int64)
    closing = lengths[jobs, -1]
    if problem.goal == FLOW_TIME:
        factor = unit * problem.weight[0] * np.arange(count, 0, -1)
        node[:], closing = -unit * problem.weight[0] * problem.due[jobs], zeros
    opening = problem.pair_cost[-1, jobs] if problem.goal == COST else first_starts(problem)[0]
    stages, anywhere = np.arange(count)[:, None], problem.lines > 1
    may_open = ((stages == 0) | anywhere) & ~problem.forbidden[-1, jobs]
    return Network(
        unit=unit,
        timed=False,
        grain=NEVER,
        buckets=1,
        offset=zeros,
        skips=zeros + 1,
        node=node,
        entry=np.where(may_open, factor[0] * opening, INFINITE),
        exit=np.where((stages == count - 1) | anywhere, unit * closing, INFINITE),
        allowed=~problem.forbidden[jobs, jobs],
        step=np.ones((count, count), np.int64),
        arc=lengths[jobs, jobs],
        factor=factor,
        levels=Potentials(levels.leaving[jobs], levels.entering[jobs]),
        slope=factor * (problem.goal != COST),
        beyond=INFINITE,
        most=np.full(count, INFINITE),
    )


def reach(problem: Problem, cutoff: int, end: int) -> int:
    """The last start in a timed network, given a plan of value `cutoff` that ends at `end`."""
    if problem.goal == MAKESPAN:
        until = cutoff
    elif problem.goal == COST and problem.rate:
        until = last_opening(problem) + (cutoff - int(problem.pair_cost.min())) // problem.rate
    elif problem.goal == LATE_JOBS:
        dates = np.minimum(problem.due, problem.latest)[:-1]
        until = min(int(dates.max()) + 1, end + end // 8)
    else:
        until = end + end // 8
    return max(min(until, int(problem.latest[:-1].max())), 0)


def by_time(problem: Problem, times: Potentials, cutoff: int, until: int, grain: int) -> Network:
    """Holds every plan below `cutoff`, or at least its jobs that start by `until`."""
    count, jobs, unit = problem.num_jobs, slice(problem.num_jobs), _unit(problem)
    allowed, zeros = ~problem.forbidden[jobs, jobs], np.zeros(count, np.int64)
    if problem.goal == MAKESPAN:
        problem = problem._replace(latest=np.minimum(problem.latest, cutoff - 1 - problem.length))
    # With these offsets, good successions take about as long whichever job comes next.
    offset = (times.entering[jobs].max() - times.entering[jobs]) // grain * grain
    if (problem.delay[jobs, jobs] + offset - offset[:, None]).min(initial=0, where=allowed) < 0:
        offset = zeros
    step = (problem.delay[jobs, jobs] + offset - offset[:, None]) // grain
    skips = ((step == 0) & allowed).any(axis=1).astype(np.int64)
    buckets, skipped = (until + int(offset.max())) // grain + 1, int(skips.sum())

    stages = np.arange(buckets + skipped)[:, None]
    starts, points = first_starts(problem, (stages - skipped) * grain - offset)
    lasts = np.minimum(stages + 1, buckets) * grain - offset - 1
    missing = starts > lasts
    starts, lasts = starts * ~missing, np.minimum(lasts, problem.latest[jobs])
    entry = problem.pair_cost[-1, jobs] - problem.rate * lasts
    exit_ = problem.pair_cost[jobs, -1] + problem.rate * starts
    if problem.goal == MAKESPAN:
        exit_ = starts + problem.length[jobs]
    afterwards, most = first_starts(problem, buckets * grain - offset)
    whole = problem.goal == MAKESPAN or problem.rate > 0
    return Network(
        unit=unit,
        timed=True,
        grain=grain,
        buckets=buckets,
        offset=offset,
        skips=skips,
        node=np.where(missing, INFINITE, unit * points),
        entry=np.where(missing | problem.forbidden[-1, jobs], INFINITE, unit * entry),
        exit=unit * exit_,
        allowed=allowed,
        step=step + skips[:, None],
        arc=problem.pair_cost[jobs, jobs],
        factor=np.full(len(stages), unit),
        levels=Potentials(zeros, zeros),
        slope=np.full(len(stages), -unit * problem.rate),
        beyond=INFINITE if whole else 0,
        most=np.where(whole | (afterwards == NEVER), INFINITE, unit * most),
    )


def _least_gaps(problem: Problem) -> np.ndarray:
    """The delays, and longer where one job must start well before another may."""
    return np.maximum(problem.delay, problem.earliest - problem.latest[:, None])


def _unit(problem: Problem) -> int:
    """Prices need fractions of a point, as far as 64 bits have room for them."""
    span = int((problem.latest + problem.length)[:-1].max()) + 1
    weights, dues = problem.weight.tolist(), problem.due.tolist()
    if problem.goal == LATE_JOBS:
        largest = sum(weights)
    elif problem.goal in (MAKESPAN, COST):
        pairs = problem.num_jobs * int(np.abs(problem.pair_cost).max())
        largest = problem.lines * span * max(problem.rate, 1) + pairs
    else:
        largest = sum(w * (span + max(-due, 0)) for w, due in zip(weights, dues, strict=True))
    return max(min(_SAFE_VALUE // max(largest, 1), _MOST_UNITS), 1)
