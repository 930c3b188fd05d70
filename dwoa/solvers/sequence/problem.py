"""An order in time as arrays, and the kernels that time and price one job after another.

A job is a rigid block, known by its index in the instance. Node `num_jobs` is the dummy, which
opens and closes every line. A line's value is the sum of `job_cost` and `step_cost` from the dummy
to the dummy; under makespan it is the closing dummy's start, and the plan's is the largest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dwoa.jit import kernel_array, part
from dwoa.model.steps import rigid_timetable
from dwoa.model.ticks import NEVER, Ticks, Timetable
from dwoa.solvers.delays import fill_delays
from dwoa.solvers.sequence.windows import Windows, next_window, windows_of

MAKESPAN, TARDINESS, LATE_JOBS, FLOW_TIME, COST = range(5)
ANY_LINE = -1
_GOALS = ("makespan", "tardiness", "late-jobs", "flow-time", "cost")
_STEPS_PER_BATCH = 30_000_000


class Problem(NamedTuple):
    """In ticks and points. Arrays by node include the dummy. Nothing may write to them."""

    goal: int
    num_jobs: int
    lines: int  # no more than a plan can use

    delay: np.ndarray  # [before, after], start to start; 0 from the dummy, the job's length to it
    forbidden: np.ndarray  # [before, after]; pins are not in it
    pair_cost: np.ndarray  # [before, after]; all 0 unless the goal is cost; see `step_cost`
    rate: int  # what a tick of all a line's machines costs; 0 unless the goal is cost

    length: np.ndarray
    earliest: np.ndarray  # start, by release and frozen past
    latest: np.ndarray  # start, by deadline, or about NEVER. Both are a fixed job's own start
    due: np.ndarray  # the latest start that is on time; under flow time, release less length
    weight: np.ndarray
    line: np.ndarray  # a fixed job's, or ANY_LINE
    pinned: np.ndarray  # these start in this order, and no other free job before the last of them

    has_calendar: bool
    calendar: Windows
    pauses: bool  # whether closed time can stretch a changeover, and so a delay
    arrivals: np.ndarray  # [job, machine], from the job's start
    departures: np.ndarray
    changeovers: np.ndarray  # [layer, family, family]: one layer, or one for each machine
    family: np.ndarray


@part
def first_start(problem: Problem, job: int, ready: int) -> int:
    """The job's first allowed start from `ready` on, or NEVER. It may be past `latest`."""
    start = max(ready, problem.earliest[job])
    if problem.has_calendar and job != problem.num_jobs:
        return next_window(problem.calendar, job, start)[0]
    return start


@part
def ready_after(problem: Problem, before: int, start: int, job: int) -> int:
    """When the line is ready for `job`, if `before` starts at `start`. It grows with `start`."""
    ready, dummy = start + problem.delay[before, job], problem.num_jobs
    if not problem.pauses or before == dummy or job == dummy:
        return ready
    opens, closes = next_window(problem.calendar, dummy, start)
    if opens == start and ready + problem.length[job] <= closes:
        return ready
    if problem.line[before] != ANY_LINE and problem.line[job] != ANY_LINE:
        return ready
    layers = len(problem.changeovers)
    for machine in range(problem.arrivals.shape[1]):
        layer = min(machine, layers - 1)
        work = problem.changeovers[layer, problem.family[before], problem.family[job]]
        moment = start + problem.departures[before, machine]
        while work and moment < NEVER:
            opens, closes = next_window(problem.calendar, dummy + 1 + machine, moment)
            done = min(work, closes - opens)
            moment, work = opens + done, work - done
        ready = max(ready, moment - problem.arrivals[job, machine])
    return ready


@part
def start_after(problem: Problem, before: int, start: int, job: int) -> int:
    """The earliest start of `job` after `before`, or NEVER. It may break `forbidden` or `latest`.

    After the dummy, `start` is when the line opens. The dummy's own start is when the line ends.
    """
    return first_start(problem, job, ready_after(problem, before, start, job))


@part
def job_cost(problem: Problem, job: int, start: int) -> int:
    """The job's points if it starts then. They never fall with time; 0 for makespan and cost."""
    late = start - problem.due[job]
    if problem.goal == TARDINESS:
        return problem.weight[job] * max(late, 0)
    if problem.goal == FLOW_TIME:
        return problem.weight[job] * late
    return problem.weight[job] * (late > 0) if problem.goal == LATE_JOBS else 0


@part
def step_cost(problem: Problem, before: int, before_start: int, job: int, start: int) -> int:
    """The changeover and running costs of a succession; 0 unless the goal is cost.

    A line runs from its first job's start to its last one's. The dummy's pair costs make up the
    difference to each machine's own span, so those from the dummy are at most 0.
    """
    runs = before != problem.num_jobs and job != problem.num_jobs
    return problem.pair_cost[before, job] + problem.rate * (start - before_start) * runs


def problem_of(ticks: Ticks, stopped: Callable[[], bool] = lambda: False) -> Problem | None:
    """None if stopped while the tables were built."""
    arrivals, departures = ticks.rigid_steps()
    delay = _delays(ticks, arrivals, departures, stopped)
    calendar = None if delay is None else windows_of(ticks, stopped)
    if delay is None or calendar is None:
        return None
    goal, fixed, pairs = _GOALS.index(ticks.objective), ticks.is_fixed, ticks.changeovers
    length, fixed_start = departures[:, -1], ticks.fixed.starts[:, 0]
    forbidden = np.zeros(delay.shape, bool)
    if pairs.forbidden.any():
        forbidden[:-1, :-1] = pairs.forbidden.max(axis=0)[pairs.rows][:, pairs.rows]
        forbidden[np.ix_(ticks.fixed.sequence, ticks.fixed.sequence)] = False
    pair_cost = np.zeros(delay.shape, np.int64)
    if goal == COST:
        costs = ticks.changeover_costs
        pair_cost[:-1, :-1] = costs.tables.sum(axis=0)[costs.rows][:, costs.rows]
        pair_cost[-1, :-1] = -(arrivals @ ticks.running_costs)
        pair_cost[:-1, -1] = departures @ ticks.running_costs
    return Problem(
        goal=goal,
        num_jobs=ticks.num_jobs,
        lines=max(min(ticks.lines, ticks.num_jobs), int(ticks.fixed.lines.max()) + 1),
        delay=delay,
        forbidden=forbidden,
        pair_cost=pair_cost,
        rate=int(ticks.running_costs.sum()) if goal == COST else 0,
        length=np.append(length, 0),
        earliest=np.append(np.where(fixed, fixed_start, ticks.earliest), 0),
        latest=np.append(np.where(fixed, fixed_start, ticks.deadline - length), NEVER),
        due=np.append((ticks.release if goal == FLOW_TIME else ticks.due) - length, NEVER),
        weight=np.append(ticks.weights, 0),
        line=np.append(np.where(fixed, ticks.fixed.lines, ANY_LINE), ANY_LINE),
        pinned=np.array(ticks.pinned, np.int64),
        has_calendar=bool(ticks.calendar),
        calendar=calendar,
        pauses=bool(ticks.calendar and pairs.tables.any()),
        arrivals=kernel_array(arrivals),
        departures=kernel_array(departures),
        changeovers=kernel_array(pairs.tables),
        family=kernel_array(pairs.rows),
    )


def last_opening(problem: Problem) -> int:
    """A line that costs to run may pay to open late, but after this each week is like the last."""
    if not problem.rate:
        return 0
    return max(int(problem.earliest.max()), problem.calendar.settled) + problem.calendar.week


def timetable_from(ticks: Ticks, nodes: np.ndarray, starts: np.ndarray) -> Timetable:
    """The plan whose lines are `nodes`, with a dummy after each; `starts` is by position too.

    The last dummy may be left out.
    """
    nodes, starts = np.asarray(nodes, np.int64), np.asarray(starts, np.int64)
    is_job = nodes != ticks.num_jobs
    jobs = nodes[is_job]
    job_starts, lines = np.zeros((2, ticks.num_jobs), np.int64)
    job_starts[jobs], lines[jobs] = starts[is_job], np.cumsum(~is_job)[is_job]
    if ticks.pinned:  # of jobs that start together the pinned are listed first, line by line
        rank = np.full(ticks.num_jobs, ticks.num_jobs)
        rank[list(ticks.pinned)] = np.arange(len(ticks.pinned))
        apart = lines[jobs] * (ticks.num_jobs + 1)
        ranks = np.minimum.accumulate((rank[jobs] + apart)[::-1])[::-1] - apart
        jobs = jobs[np.argsort(ranks, kind="stable")]
    return rigid_timetable(ticks, jobs, job_starts, lines)


def _delays(
    ticks: Ticks, arrivals: np.ndarray, departures: np.ndarray, stopped: Callable[[], bool]
) -> np.ndarray | None:
    jobs, fixed = ticks.num_jobs, ticks.fixed.sequence
    delay = np.zeros((jobs + 1, jobs + 1), np.int64)
    ends, by_machine = kernel_array(departures), kernel_array(arrivals.T)
    changeovers, rows = kernel_array(ticks.changeovers.tables), kernel_array(ticks.changeovers.rows)
    batch = max(_STEPS_PER_BATCH // ends.size, 1)
    for top in range(0, jobs, batch):
        if top and stopped():
            return None
        part = slice(top, min(top + batch, jobs))
        fill_delays(delay[part], ends[part], by_machine, changeovers, rows[part], rows)
    if len(fixed) and changeovers.any():  # two fixed jobs need no changeover
        bare = np.zeros((len(fixed), len(fixed) + 1), np.int64)
        none, family = np.zeros((1, 1, 1), np.int64), np.zeros(len(fixed), np.int64)
        fill_delays(bare, ends[fixed], kernel_array(by_machine[:, fixed]), none, family, family)
        delay[np.ix_(fixed, fixed)] = bare[:, :-1]
    return delay
