"""How a job's earliest start moves as the job before it starts later.

It stays put or moves in step, piece by piece, and jumps where a window or a changeover's hours end.
"""

from dwoa.jit import part
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import Problem, ready_after
from dwoa.solvers.sequence.windows import next_window


@part
def next_piece(
    problem: Problem, before: int, moment: int, late: int, job: int, latest: int
) -> tuple[int, int, int]:
    """The piece in which `before` starts at `moment`, cut off at `late` and the job's `latest`.

    Returns the job's first and last start in it, and the last start of `before`.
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


@part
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
