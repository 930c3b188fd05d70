"""A line as a path through nodes (stage, job), in which a job may come twice or not at all.

A job's stage is its bucket of time plus the skips of the jobs before it. Where time does not
matter there is one bucket and every job skips, so that the stage is its position.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import interpreted
from dwoa.model.ticks import NEVER, Timetable
from dwoa.solvers.sequence.problem import (
    ANY_LINE,
    COST,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    Problem,
    last_opening,
)
from dwoa.solvers.sequence.proof.labels import INFINITE
from dwoa.solvers.sequence.proof.potentials import Potentials, arc_lengths
from dwoa.solvers.sequence.proof.prices import worth_of_time
from dwoa.solvers.sequence.proof.starts import first_starts
from dwoa.solvers.sequence.windows import next_window

_MOST_UNITS = 2**16
_SAFE_VALUE = 2**44
_MOST_NODES, _MOST_BUCKETS = 2_000_000, 20_000
_BUCKETS_PER_JOB, _REFINEMENT = 4, 5


class Arcs(NamedTuple):
    """[before, kind × jobs + after]. One costs `fixed` + `length` × its head's stage's `factor`."""

    step: np.ndarray  # in stages; NEVER where there is no arc
    fixed: np.ndarray
    length: np.ndarray


class Network(NamedTuple):
    """Values are in `unit`s of a point, and INFINITE where there is no such node."""

    unit: int
    timed: bool  # then a path may also wait for a later stage
    grain: int  # the ticks in a bucket
    buckets: int
    offset: np.ndarray  # from a job's start to the moment that decides its bucket
    skips: np.ndarray  # 1 for a job that another may follow in the same bucket

    node: np.ndarray  # [stage, job]
    entry: np.ndarray  # for the first job of a line
    exit: np.ndarray  # for the last
    arcs: Arcs
    factor: np.ndarray  # by stage; it never grows
    levels: Potentials  # of the lengths; they only tell in which order to try the arcs

    slope: np.ndarray  # by stage; see `CompletionBounds`
    beyond: int  # 0 if jobs may be left for the time after the last bucket
    most: np.ndarray  # what each costs then, and so its highest price
    reversed: bool = False  # then an arc takes the factor of its tail

    def backwards(self) -> "Network":
        """The same paths, from their ends."""
        jobs = len(self.skips)
        turned = (t.reshape(jobs, -1, jobs).transpose(2, 1, 0).reshape(jobs, -1) for t in self.arcs)
        return self._replace(
            node=self.node[::-1].copy(),
            entry=self.exit[::-1].copy(),
            exit=self.entry[::-1].copy(),
            arcs=Arcs(*turned),
            factor=self.factor[::-1].copy(),
            levels=Potentials(*self.levels[::-1]),
            reversed=True,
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
    closes = (interpreted(next_window)(problem.calendar, job, starts[job])[1] for job in free)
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
        arcs=Arcs(np.where(problem.forbidden[jobs, jobs], NEVER, 1), 0 * node, lengths[jobs, jobs]),
        factor=factor,
        levels=Potentials(levels.leaving[jobs], levels.entering[jobs]),
        slope=factor * (problem.goal != COST),
        beyond=INFINITE,
        most=np.full(count, INFINITE),
    )


def grains(problem: Problem, plan: Timetable, cutoff: int) -> list[int]:
    """Ever finer buckets of time, down to those that lose nothing or that fill the memory."""
    until, jobs = _reach(problem, plan, cutoff), problem.num_jobs
    exact = max(int(np.gcd.reduce(problem.delay[:-1, :-1], axis=None)), 1)
    finest = max(until * jobs // _MOST_NODES, until // _MOST_BUCKETS) // exact + 1
    usual = float(np.median(_spans(problem, plan)))
    ladder, grain = [], int(max(usual, until / (20 * jobs)) / _BUCKETS_PER_JOB)
    while grain >= 3 * exact * finest:  # a bucket that rounds has up to three times the arcs
        ladder.append(grain)
        grain //= _REFINEMENT
    return [*ladder, exact * finest]


def _reach(problem: Problem, plan: Timetable, cutoff: int) -> int:
    """The last start in a timed network."""
    until = int(plan.ends.max()) * 9 // 8
    if problem.goal == MAKESPAN:
        until = cutoff
    elif problem.goal == COST and problem.rate:
        until = last_opening(problem) + (cutoff - int(problem.pair_cost.min())) // problem.rate
    elif problem.goal == LATE_JOBS:
        until = min(int(np.minimum(problem.due, problem.latest)[:-1].max()) + 1, until)
    return max(min(until, int(problem.latest[:-1].max())), 0)


def _spans(problem: Problem, plan: Timetable) -> np.ndarray:
    """For each job, half the delays from the job before it and to the job after it."""
    order = plan.sequence[np.argsort(plan.lines[plan.sequence], kind="stable")]
    halves = problem.delay[order[:-1], order[1:]] / 2
    spans = np.zeros(problem.num_jobs)
    spans[order] = np.append(halves, halves[-1:].sum()) + np.append(halves[:1].sum(), halves)
    return spans


def _worth(problem: Problem, prices: np.ndarray, plan: Timetable) -> np.ndarray:
    """What these prices make a tick worth at each start of the plan, in order."""
    earned = prices - first_starts(problem, plan.starts[:, 0])[1]
    spans = _spans(problem, plan)
    if problem.goal == COST:
        return np.full(problem.num_jobs, problem.rate)
    if problem.goal == MAKESPAN:
        return np.full(problem.num_jobs, max(earned.sum() / max(spans.sum(), 1), 1))
    return worth_of_time(earned[plan.sequence], spans[plan.sequence])


def by_time(
    problem: Problem,
    times: Potentials,
    prices: np.ndarray,
    plan: Timetable,
    cutoff: int,
    grain: int,
) -> Network:
    """Holds every plan below `cutoff`, or at least its jobs that start in time for a bucket.

    The prices and a good plan tell what a tick is worth, and so what the buckets round off.
    """
    count, jobs, unit = problem.num_jobs, slice(problem.num_jobs), _unit(problem)
    allowed, zeros = ~problem.forbidden[jobs, jobs], np.zeros(count, np.int64)
    until, worths = _reach(problem, plan, cutoff), _worth(problem, prices, plan)
    if problem.goal == MAKESPAN:
        problem = problem._replace(latest=np.minimum(problem.latest, cutoff - 1 - problem.length))
    # With these offsets, good successions take about as long whichever job comes next.
    offset = (times.entering[jobs].max() - times.entering[jobs]) // grain * grain
    if (problem.delay[jobs, jobs] + offset - offset[:, None]).min(initial=0, where=allowed) < 0:
        offset = zeros
    step, rest = np.divmod(problem.delay[jobs, jobs] + offset - offset[:, None], grain)
    skips = ((step == 0) & allowed).any(axis=1).astype(np.int64)
    buckets = (until + int(offset.max())) // grain + 1
    skipped = int(skips.sum())
    stages = np.arange(buckets + skipped)[:, None]

    moments = plan.starts[plan.sequence, 0] + offset.mean()
    worth = np.interp(stages[:, 0] * grain, moments, worths)
    worth = np.minimum(unit * worth, _SAFE_VALUE // grain) * rest.any(where=allowed)
    factor = np.minimum.accumulate(worth.astype(np.int64))
    lengths = [rest, np.maximum(rest, 1) - grain, np.full_like(rest, 1 - grain)]
    lengths = lengths[: 2 + _may_wait(problem) if factor.any() else 1]
    steps = [np.where(allowed, step + skips[:, None] + k, NEVER) for k in range(len(lengths))]
    fixed = np.tile(unit * problem.pair_cost[jobs, jobs], len(lengths))

    starts, points = first_starts(problem, (stages - skipped) * grain - offset)
    lasts = np.minimum(stages + 1, buckets) * grain - offset - 1
    missing = starts > lasts
    starts, lasts = starts * ~missing, np.minimum(lasts, problem.latest[jobs])
    entry = unit * (problem.pair_cost[-1, jobs] - problem.rate * lasts)
    entry -= factor[:, None] * (grain - 1)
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
        entry=np.where(missing | problem.forbidden[-1, jobs], INFINITE, entry),
        exit=unit * exit_,
        arcs=Arcs(np.hstack(steps), fixed, np.hstack(lengths)),
        factor=factor,
        levels=Potentials(zeros, zeros),
        slope=np.full(len(stages), -unit * problem.rate),
        beyond=INFINITE if whole else 0,
        most=np.where(whole | (afterwards == NEVER), INFINITE, unit * most),
    )


def _may_wait(problem: Problem) -> bool:
    """Whether a job may have to start later than the delay from the job before it demands."""
    return problem.has_calendar or bool(np.ptp(problem.earliest[:-1]) or len(problem.pinned))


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
