"""One step of dynamic programming over (set of jobs, line, last job), compiled.

A label is a partial plan: a row with the columns below, and then its set of jobs as bits. Its last
job can start at any time from EARLY to LATE at the same COST. The two differ only where running
costs make it pay to open a line late.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import ANY_LINE, MAKESPAN, Problem, job_cost
from dwoa.solvers.sequence.proof.pieces import next_piece

(
    BOUND,  # on any plan that it leads to, in fractions of a point; INFINITE once it is dominated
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


class CompletionBounds(NamedTuple):
    """The least that it costs to finish a partial plan, from a `Network` at some prices."""

    unit: int  # so many make a point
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
    last_lead: np.ndarray  # by job: the latest start of any job that is ahead of it on its line
    last_opening: int


@borrowing
def expand_layer(
    problem: Problem,
    limits: Limits,
    completion: CompletionBounds,
    parents: np.ndarray,
    labels: np.ndarray,
    heads: np.ndarray,
    state: np.ndarray,
    ceiling: int,
    budget: int,
) -> int:
    """Add to `labels` the parents' children whose bounds are below `ceiling`.

    `state` is the next parent, the labels that `heads` links, and the labels in all. Returns the
    effort, which is less than `budget` only if the parents or the room ran out.
    """
    effort = 0
    while state[1] < state[2] and effort < budget:
        slot = _slot(labels[state[1]], len(heads))
        labels[state[1], NEXT], heads[slot] = heads[slot], state[1]
        state[1], effort = state[1] + 1, effort + 20
    while state[0] < len(parents) and effort < budget:
        parent, size = parents[state[0]], state[2]
        before, line, early, late = parent[JOB], parent[LINE], parent[EARLY], parent[LATE]
        spare, rate = problem.lines - 1 - line, problem.rate * (before != problem.num_jobs)
        most_urgent, limit, its_limit = _urgency(problem, limits, parent)
        effort += 6 * problem.num_jobs
        for job in range(problem.num_jobs):
            if _holds(parent, job) or problem.forbidden[before, job]:
                continue
            paid, delay = parent[COST] + problem.pair_cost[before, job], problem.delay[before, job]
            if early == late and before != problem.num_jobs:  # most fail before they are timed
                rest = _rest_from(completion, parent, job, early + delay)
                if _bound(problem.goal, completion, paid + rate * delay, rest, spare) >= ceiling:
                    continue
            if limits.needs[job] >= 0 and not _holds(parent, limits.needs[job]):
                continue
            if problem.line[job] != ANY_LINE and problem.line[job] != line:
                continue
            latest = min(problem.latest[job], its_limit if job == most_urgent else limit)
            moment = early
            while moment <= late:
                start, end, moment = next_piece(problem, before, moment, late, job, latest)
                if start > latest:
                    break
                spent, points = paid + rate * (end - moment), job_cost(problem, job, start)
                rest = _rest(completion, parent, job, start, end, points)
                bound = _bound(problem.goal, completion, spent, rest, spare)
                if problem.goal == MAKESPAN:
                    spent = max(spent, start + problem.length[job])
                    bound = max(bound, spent * completion.unit)
                if bound < ceiling:
                    if size == len(labels):
                        state[1] = state[2] = size
                        return effort
                    child = labels[size]
                    for column in range(LINE, len(child)):
                        child[column] = parent[column]
                    child[SET + (job >> 6)] |= 1 << (job & 63)
                    child[BOUND], child[EARLY], child[LATE] = bound, start, end
                    child[COST], child[PARENT], child[JOB] = spent + points, state[0], job
                    child[OWED] = parent[OWED] - completion.prices[job]
                    child[SKIPPED] = parent[SKIPPED] + completion.skips[job]
                    opening = parent[OPENING] + moment - early - (end - start)
                    child[OPENING] = start if before == problem.num_jobs else opening
                    kept, compared = _link(labels, heads, size, problem.rate)
                    size, effort = size + kept, effort + 60 + 10 * compared
                moment, effort = moment + 1, effort + 30 + 10 * ((end - start) // completion.grain)
        state[0], state[1], state[2] = state[0] + 1, size, size
    return effort


@part
def _urgency(problem: Problem, limits: Limits, label: np.ndarray) -> tuple[int, int, int]:
    """The next job must start in time for all others that its line has yet to take.

    Returns the most urgent of those, the limit that it sets, and the limit if it is next itself.
    """
    most_urgent, limit, its_limit = -1, NEVER, NEVER
    for job in limits.urgent:
        is_ours = label[LINE] == problem.lines - 1 or problem.line[job] == label[LINE]
        if is_ours and not _holds(label, job):
            its_limit = min(its_limit, max(limit, limits.last_lead[job]))
            if limits.last_lead[job] < limit:
                most_urgent, limit = job, limits.last_lead[job]
    return most_urgent, limit, its_limit


@part
def _holds(label: np.ndarray, job: int) -> int:
    return (label[SET + (job >> 6)] >> (job & 63)) & 1


@part
def _bound(goal: int, completion: CompletionBounds, spent: int, rest: int, spare: int) -> int:
    if rest >= INFINITE // 2:
        return INFINITE
    rest += spare * completion.spare_line
    if goal != MAKESPAN:
        return spent * completion.unit + rest
    return -(-rest // (spare + 1)) if spare else rest


@part
def _rest_from(completion: CompletionBounds, parent: np.ndarray, job: int, soonest: int) -> int:
    """A cheaper `_rest`, which holds for any start from `soonest` on."""
    bucket = (soonest + completion.offset[job]) // completion.grain
    if bucket >= completion.buckets:
        return -INFINITE
    stage = bucket + parent[SKIPPED]
    least = completion.least[stage, job] + completion.slope[stage] * soonest
    return parent[OWED] + min(
        least - completion.rounding[stage] * (completion.grain - 1), completion.beyond
    )


@part
def _rest(
    completion: CompletionBounds, parent: np.ndarray, job: int, start: int, end: int, points: int
) -> int:
    """The best path from `job` on that is not known to repeat one of the parent's jobs."""
    done = 0
    for word in range(completion.memory.shape[1]):
        done |= parent[SET + word] & completion.memory[job, word]
    least = INFINITE
    while start <= end:
        bucket = (start + completion.offset[job]) // completion.grain
        if bucket >= completion.buckets:
            least = min(
                least, completion.beyond + points * completion.unit - completion.prices[job]
            )
            break
        stage, start = (
            bucket + parent[SKIPPED],
            (bucket + 1) * completion.grain - completion.offset[job],
        )
        for path in range(completion.spans[stage, job, 0], completion.spans[stage, job, 1]):
            if not completion.paths[path, 1] & done:
                moment = min(start - 1, end)
                rounded = completion.rounding[stage] * (start - 1 - moment)
                least = min(
                    least, completion.paths[path, 0] + completion.slope[stage] * moment - rounded
                )
                break
    return parent[OWED] + least


@part
def _slot(label: np.ndarray, slots: int) -> int:
    mixed = 0
    for column in range(JOB, len(label)):
        mixed = (mixed ^ label[column]) * _MIXER
        mixed ^= (mixed >> 32) & 0xFFFFFFFF
    return mixed & (slots - 1)


@part
def _link(labels: np.ndarray, heads: np.ndarray, new: int, rate: int) -> tuple[int, int]:
    """Enter a label unless another dominates it, and strike out those that it dominates.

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


@part
def _dominates(one: np.ndarray, other: np.ndarray, rate: int) -> bool:
    waiting = rate * max(other[LATE] - one[LATE], 0)
    return (one[EARLY] <= other[EARLY]) & (one[COST] + waiting <= other[COST])
