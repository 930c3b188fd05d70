"""What is known of each job's start and neighbours before any search."""

import numpy as np

from dwoa.jit import borrowing, interpreted
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import (
    ANY_LINE,
    LATE_JOBS,
    TARDINESS,
    Problem,
    first_start,
    job_cost,
    last_opening,
)

_TWINS_TRIED = 8


def first_starts(problem: Problem, ready: np.ndarray | int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Each job's first allowed start from `ready[..., job]` on, and its points then.

    A start that would be too late is NEVER, with no points.
    """
    starts = np.zeros(problem.num_jobs, np.int64) + ready
    points = np.zeros_like(starts)
    _fill_starts(problem, starts.reshape(-1), points.reshape(-1))
    return starts, points


@borrowing
def _fill_starts(problem: Problem, starts: np.ndarray, points: np.ndarray) -> None:
    for cell in range(len(starts)):
        job = cell % problem.num_jobs
        starts[cell] = first_start(problem, job, starts[cell])
        if starts[cell] <= problem.latest[job]:
            points[cell] = job_cost(problem, job, starts[cell])
        else:
            starts[cell] = NEVER


def tightened(problem: Problem, horizon: int) -> Problem:
    """Without successions that no plan has, and with as much of the pins as one line can obey."""
    dummy, pinned = problem.num_jobs, problem.pinned
    latest = np.minimum(problem.latest, horizon - problem.length)
    earliest, forbidden = problem.earliest.copy(), problem.forbidden.copy()
    waiting = np.append(problem.line[:-1] == ANY_LINE, False)
    for before, job in zip([dummy, *pinned], pinned, strict=False):
        waiting[job] = False
        start = min(interpreted(first_start)(problem, job, earliest[job]), horizon)
        earliest[waiting] = np.maximum(earliest[waiting], start)
        forbidden[waiting, job] = True
        if problem.lines == 1:
            forbidden[before, waiting] = True
    if problem.rate and len(pinned) and (problem.line == ANY_LINE).all():
        opens = last_opening(problem._replace(earliest=earliest))  # or all could start sooner
        latest[pinned[0]] = min(latest[pinned[0]], opens)
    forbidden |= earliest[:, None] + problem.delay > latest
    np.fill_diagonal(forbidden, True)
    return problem._replace(earliest=earliest, latest=latest, forbidden=forbidden)


def around_overtaken_pin(problem: Problem, starts: np.ndarray) -> list[Problem]:
    """Problems that hold every plan between them, but not these starts. The likeliest is last."""
    behind = np.append(problem.line[:-1] == ANY_LINE, False)

    def starting(rank: int, earliest: int, latest: int) -> Problem:
        lasts, ahead = problem.latest.copy(), problem.pinned[: rank + 1]
        lasts[ahead] = np.minimum(lasts[ahead], latest)
        firsts = np.maximum(problem.earliest, earliest * behind)
        return problem._replace(earliest=firsts, latest=lasts)

    for rank, pin in enumerate(problem.pinned):
        start, overtaker = starts[pin], starts[behind].min()
        if overtaker < start and not problem.rate:
            return [starting(rank, 0, start - 1), starting(rank, start, NEVER)]
        if overtaker < start:  # running costs can move a start by any amount, so we halve
            middle = (overtaker + start) // 2
            ranges = (middle + 1, NEVER), (0, middle), (start, start)
            return [starting(rank, *each) for each in ranges]
        behind[pin] = False
    return []


def forerunners(problem: Problem) -> np.ndarray:
    """For each job, one that comes before it in some best plan, or −1.

    Plans are read line by line. Jobs that differ at most in their due dates go in order of these.
    """
    needs = np.full(problem.num_jobs, -1)
    loose = problem.line[:-1] == ANY_LINE
    loose[problem.pinned] = False
    if problem.lines == 1 and len(problem.pinned):
        needs[loose], needs[problem.pinned[1:]] = problem.pinned[-1], problem.pinned[:-1]
    sorts = problem.lines == 1 if problem.goal == TARDINESS else problem.goal != LATE_JOBS
    facts = [problem.earliest, problem.latest, problem.weight, problem.due * (not sorts)]
    keys = np.column_stack([problem.departures, *(fact[:-1] for fact in facts)])
    last_twins: dict[bytes, list[int]] = {}
    for job in filter(loose.__getitem__, np.argsort(problem.due[:-1], kind="stable").tolist()):
        others = last_twins.setdefault(keys[job].tobytes(), [])
        twin = next((o for o in others[-_TWINS_TRIED:] if _interchangeable(problem, job, o)), None)
        if twin is not None:
            needs[job] = twin
            others.remove(twin)
        others.append(job)
    return needs


def _interchangeable(problem: Problem, job: int, other: int) -> bool:
    """Whether the two can swap places without a change in any table of successions."""
    nodes = np.arange(problem.num_jobs + 1)
    swapped = nodes.copy()
    swapped[[job, other]] = other, job
    tables = [(table[None], nodes) for table in (problem.forbidden, problem.pair_cost)]
    for table, rows in [*tables, (problem.changeovers, problem.family)]:
        rest = np.delete(nodes[: len(rows)], job)
        mine, theirs = rows[rest], rows[swapped[rest]]
        for pairs in (table, table.transpose(0, 2, 1)):
            if (pairs[:, rows[job], mine] != pairs[:, rows[other], theirs]).any():
                return False
    return True
