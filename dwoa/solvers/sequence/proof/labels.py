"""One step of dynamic programming over (set of jobs, line, last job), compiled.

A label is a partial plan: a row with the columns below, and then its set of jobs as bits. Its last
job can start at any time from EARLY to LATE at the same COST. The two differ only where running
costs make it pay to open a line late.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import lean
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import ANY_LINE, MAKESPAN, Problem, job_cost, ready_after
from dwoa.solvers.sequence.windows import next_window

(
    BOUND,  # on any plan that it leads to, in the guide's units; INFINITE once it is dominated
    EARLY,
    LATE,
    COST,  # under makespan, the latest end so far
    OWED,  # the prices of the jobs that are left
    SKIPPED,  # the stages that its jobs add to their time's
    OPENING,  # the start of its line's first job that goes with EARLY
    PARENT,
    NEXT,  # in its chain of the hash table
    JOB,
    LINE,
    SET,
) = range(12)
INFINITE = 2**61
_MIXER = 0x2545F4914F6CDD1D


class Guide(NamedTuple):
    """Bounds on the rest of a plan, from the paths of a `Network` at some prices."""

    unit: int  # in a point
    prices: np.ndarray
    spare_line: int  # what one more line can add, at most 0
    beyond: int  # the bound past the last bucket
    grain: int
    buckets: int
    offset: np.ndarray
    skips: np.ndarray
    slope: np.ndarray  # by stage: what a tick of the start adds to the bound
    rounding: np.ndarray  # by stage: what each tick to the end of the bucket takes from it
    least: np.ndarray  # [stage, job]
    spans: np.ndarray  # [stage, job]: from and to which row of `paths`
    paths: np.ndarray  # rows of (value, remembered jobs, link), by value
    memory: np.ndarray


class Limits(NamedTuple):
    needs: np.ndarray  # see `forerunners`
    urgent: np.ndarray  # the jobs that may run out of time
    last_call: np.ndarray  # once a job starts after this, the line cannot take this one any more
    last_opening: int


@lean
def expand(
    problem: Problem,
    limits: Limits,
    guide: Guide,
    parent: np.ndarray,
    labels: np.ndarray,
    heads: np.ndarray,
    size: int,
    ceiling: int,
    index: int,
) -> tuple[int, int]:
    """Add the parent's children with bounds below `ceiling` to the `size` labels of a layer.

    Returns the new size, or −1 if the layer is full, and the effort.
    """
    dummy, effort = problem.num_jobs, 0
    before, line, early, late = parent[JOB], parent[LINE], parent[EARLY], parent[LATE]
    cost = parent[COST]
    while True:  # on the parent's line, and then on the next
        spare = problem.lines - 1 - line
        call, caller, second_call = NEVER, -1, NEVER
        for job in limits.urgent:
            if not _holds(parent, job) and (not spare or problem.line[job] == line):
                second_call = min(second_call, max(call, limits.last_call[job]))
                if limits.last_call[job] < call:
                    call, caller = limits.last_call[job], job
        effort += 4 * dummy
        for job in range(dummy):
            if _holds(parent, job) or problem.forbidden[before, job]:
                continue
            paid = cost + problem.pair_cost[before, job]
            rate, delay = problem.rate * (before != dummy), problem.delay[before, job]
            soonest = early + delay
            stage = (soonest + guide.offset[job]) // guide.grain
            if stage < guide.buckets and early == late and before != dummy:
                stage += parent[SKIPPED]
                rest = guide.least[stage, job] + guide.slope[stage] * soonest
                rest -= guide.rounding[stage] * (guide.grain - 1)
                rest = min(rest, guide.beyond) + parent[OWED]
                if _bound(problem.goal, guide, paid + rate * delay, rest, spare) >= ceiling:
                    continue
            if limits.needs[job] >= 0 and not _holds(parent, limits.needs[job]):
                continue
            if problem.line[job] != ANY_LINE and problem.line[job] != line:
                continue
            latest = min(problem.latest[job], second_call if job == caller else call)
            moment = early
            while moment <= late:
                effort += 30
                start, end, moment = _next_piece(problem, before, moment, late, job, latest)
                if start > latest:
                    break
                spent = paid + rate * (end - moment)
                points = job_cost(problem, job, start)
                rest = _rest(guide, parent, job, start, end, points) + parent[OWED]
                bound = _bound(problem.goal, guide, spent, rest, spare)
                if problem.goal == MAKESPAN:
                    spent = max(spent, start + problem.length[job])
                    bound = max(bound, spent * guide.unit)
                if bound < ceiling:
                    if size == len(labels):
                        return -1, effort
                    child = labels[size]
                    for column in range(SET, len(child)):
                        child[column] = parent[column]
                    child[SET + (job >> 6)] |= 1 << (job & 63)
                    child[BOUND], child[EARLY], child[LATE] = bound, start, end
                    child[COST] = spent + points
                    child[OWED] = parent[OWED] - guide.prices[job]
                    child[SKIPPED] = parent[SKIPPED] + guide.skips[job]
                    opening = parent[OPENING] + moment - early - (end - start)
                    child[OPENING] = start if before == dummy else opening
                    child[PARENT], child[JOB], child[LINE] = index, job, line
                    kept, compared = _link(labels, heads, size, problem.rate)
                    size, effort = size + kept, effort + 60 + 10 * compared
                moment += 1
        if before == dummy or not spare or caller >= 0:
            return size, effort
        cost += problem.pair_cost[before, dummy]
        before, line, early, late = dummy, line + 1, 0, limits.last_opening


@lean
def expand_layer(
    problem: Problem,
    limits: Limits,
    guide: Guide,
    parents: np.ndarray,
    labels: np.ndarray,
    heads: np.ndarray,
    state: np.ndarray,
    ceiling: int,
    budget: int,
) -> int:
    """Go on from `state`: the next parent, the labels linked and the labels in all.

    Returns the effort, which is less than `budget` only if the parents or the room ran out.
    """
    index, linked, size, effort = state[0], state[1], state[2], 0
    while linked < size and effort < budget:
        slot = _slot(labels[linked], len(heads))
        labels[linked, NEXT], heads[slot] = heads[slot], linked
        linked, effort = linked + 1, effort + 20
    while index < len(parents) and effort < budget:
        grown, work = expand(
            problem, limits, guide, parents[index], labels, heads, size, ceiling, index
        )
        linked = size = len(labels) if grown < 0 else grown
        if grown < 0:
            break
        index, effort = index + 1, effort + work
    state[0], state[1], state[2] = index, linked, size
    return effort


@lean
def _holds(label: np.ndarray, job: int) -> int:
    return (label[SET + (job >> 6)] >> (job & 63)) & 1


@lean
def _bound(goal: int, guide: Guide, spent: int, rest: int, spare: int) -> int:
    if rest >= INFINITE // 2:
        return INFINITE
    rest += spare * guide.spare_line
    if goal != MAKESPAN:
        return spent * guide.unit + rest
    return -(-rest // (spare + 1)) if spare else rest


@lean
def _rest(guide: Guide, parent: np.ndarray, job: int, start: int, end: int, points: int) -> int:
    """The best path from `job` on that is not known to repeat one of the parent's jobs."""
    done = 0
    for word in range(guide.memory.shape[1]):
        done |= parent[SET + word] & guide.memory[job, word]
    least = INFINITE
    while start <= end:
        bucket = (start + guide.offset[job]) // guide.grain
        if bucket >= guide.buckets:
            return min(least, guide.beyond + points * guide.unit - guide.prices[job])
        stage, start = bucket + parent[SKIPPED], (bucket + 1) * guide.grain - guide.offset[job]
        for path in range(guide.spans[stage, job, 0], guide.spans[stage, job, 1]):
            if not guide.paths[path, 1] & done:
                moment = min(start - 1, end)
                rounded = guide.rounding[stage] * (start - 1 - moment)
                least = min(least, guide.paths[path, 0] + guide.slope[stage] * moment - rounded)
                break
    return least


@lean
def _next_piece(
    problem: Problem, before: int, moment: int, late: int, job: int, latest: int
) -> tuple[int, int, int]:
    """As `before` starts later than `moment`, `job` first stays put, and then moves in step.

    Returns the job's first and last start until that ends, and the last one of `before`.
    """
    ready = ready_after(problem, before, moment, job)
    start, closes = max(ready, problem.earliest[job]), NEVER
    if problem.has_calendar:
        start, closes = next_window(problem.calendar, job, start)
    if moment == late or start > latest:
        return start, start, moment
    last, grows = late, True
    if problem.pauses and before != problem.num_jobs:
        steady, grows = _steady_for(problem, before, moment, job, ready)
        last = min(late, moment + steady)
    ready += (last - moment) * grows
    excess = max(ready - min(closes - 1, latest), 0)
    return start, max(start, ready - excess), last - excess


@lean
def _steady_for(
    problem: Problem, before: int, start: int, job: int, ready: int
) -> tuple[int, bool]:
    """For how long `ready` keeps its pace as `before` starts later, and whether it moves at all.

    A changeover that begins in closed time ends at a fixed moment, and any other moves along.
    """
    steady, moving = NEVER, start + problem.delay[before, job]
    for machine in range(problem.arrivals.shape[1]):
        layer = min(machine, len(problem.changeovers) - 1)
        left = problem.changeovers[layer, problem.family[before], problem.family[job]]
        if left:
            row, begins = (
                problem.num_jobs + 1 + machine,
                start + problem.departures[before, machine],
            )
            opens, closes = next_window(problem.calendar, row, begins)
            if opens > begins:
                steady = min(steady, opens - begins)
                continue
            steady = min(steady, closes - begins)
            while opens + left > closes:
                left -= closes - opens
                opens, closes = next_window(problem.calendar, row, closes)
            steady = min(steady, closes - opens - left)
            moving = max(moving, opens + left - problem.arrivals[job, machine])
    return (steady, True) if moving >= ready else (min(steady, ready - moving), False)


@lean
def _slot(label: np.ndarray, slots: int) -> int:
    mixed = 0
    for column in range(JOB, len(label)):
        mixed = (mixed ^ label[column]) * _MIXER
        mixed ^= (mixed >> 32) & 0xFFFFFFFF
    return mixed & (slots - 1)


@lean
def _link(labels: np.ndarray, heads: np.ndarray, new: int, rate: int) -> tuple[int, int]:
    """Enter a label unless a like one dominates it, and strike out those that it dominates.

    Returns 1 if it took a new row, and how many labels it was compared with.
    """
    label = labels[new]
    slot = _slot(label, len(heads))
    index, previous, compared, free = heads[slot], -1, 0, new
    while index >= 0:
        other, compared = labels[index], compared + 1
        alike = True
        for column in range(JOB, len(label)):
            alike &= other[column] == label[column]
        if alike and _dominates(other, label, rate):
            return 0, compared
        if alike and _dominates(label, other, rate):
            other[BOUND], free = INFINITE, index
            if previous < 0:
                heads[slot] = other[NEXT]
            else:
                labels[previous, NEXT] = other[NEXT]
        else:
            previous = index
        index = other[NEXT]
    for column in range(JOB):
        labels[free, column] = label[column]
    labels[free, NEXT], heads[slot] = heads[slot], free
    return int(free == new), compared


@lean
def _dominates(one: np.ndarray, other: np.ndarray, rate: int) -> bool:
    waiting = rate * max(other[LATE] - one[LATE], 0)
    return (one[EARLY] <= other[EARLY]) & (one[COST] + waiting <= other[COST])
