"""A plan as one row of slots: the jobs of one line after another, with a dummy around each."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.solvers.sequence.energy import Prices, energy_of, slope_of
from dwoa.solvers.sequence.problem import (
    ANY_LINE,
    MAKESPAN,
    Problem,
    job_cost,
    start_after,
    step_cost,
)

# Unsigned fields spare numba its check for a negative index, but sums need them signed.
signed = cast(Callable[[Any], int], np.int64)
SLOT = np.dtype(
    [
        ("start", "i8"),  # a dummy's is when the line after it opens, which the search may choose
        ("energy", "f8"),
        ("slopes", "f8"),  # the sum of `slope_of` up to here
        ("node", "u4"),
        ("checkpoint", "u4"),  # the next slot whose start may not simply shift with this one's
        ("anchor_before", "u4"),  # the nearest dummy or fixed job, which may be this one
        ("anchor_after", "u4"),
        ("in_head", "?"),  # a pinned job is here or later on the line
    ],
    align=True,
)


class Plan(NamedTuple):
    slots: np.ndarray
    position: np.ndarray  # of each job
    release: np.ndarray  # `problem.earliest` as given, which pinned jobs then raise


class Score(NamedTuple):
    energy: float
    broken: int  # the number of deadlines missed and forbidden changeovers made
    value: int
    tie_break: float
    makespan: int


@borrowing
def retime(problem: Problem, prices: Prices, penalty: float, plan: Plan) -> Score:
    """Fill in the slots from their nodes. The energy is infinite if the pins are out of order."""
    slots, dummy = plan.slots, problem.num_jobs
    if len(problem.pinned) and not _hold_back_for_pins(problem, plan):
        return Score(np.inf, 1, 0, 0.0, 0)
    total = slopes = lateness = 0.0
    broken = value = makespan = anchor = checkpoint = 0
    before, before_start = dummy, slots[0].start
    for at in range(1, len(slots)):
        slot = slots[at]
        job = signed(slot.node)
        start = start_after(problem, before, before_start, job)
        slot.energy = energy_of(problem, prices, penalty, before, before_start, job, start)
        total += slot.energy
        slopes += slope_of(problem, prices, penalty, job, start)
        broken += start > problem.latest[job]
        if prices.has_forbidden:
            broken += problem.forbidden[before, job]
        if prices.per_point:
            value += step_cost(problem, before, before_start, job, start)
        value += job_cost(problem, job, start)
        if problem.goal == MAKESPAN:
            lateness += problem.weight[job] * float(max(start - problem.due[job], 0))
        if job == dummy or start > before_start + problem.delay[before, job]:
            # The job ahead of a wait is the first that a delay pushes past closing time.
            last = at - (problem.has_calendar and at - 1 > checkpoint)
            for earlier in range(checkpoint, last):
                slots[earlier].checkpoint = last
            slots[at - 1].checkpoint, checkpoint = at, at
        if job == dummy or problem.line[job] != ANY_LINE:
            for earlier in range(anchor + 1, at + 1):
                slots[earlier].anchor_after = at
            anchor = at
        if job == dummy:
            makespan = max(makespan, start * (before != dummy))
            start = slot.start
        slot.start, slot.slopes, slot.anchor_before = start, slopes, anchor
        plan.position[job] = at
        before, before_start = job, start
    if problem.goal == MAKESPAN:
        return Score(total, broken, makespan, lateness, makespan)
    return Score(total, broken, value, float(makespan), makespan)


@part
def _hold_back_for_pins(problem: Problem, plan: Plan) -> bool:
    """Time the pinned jobs in turn, and let no job start sooner than those pinned ahead of it.

    False if a line has another free job ahead of a pinned one.
    """
    slots, dummy = plan.slots, problem.num_jobs
    for at in range(len(slots)):
        slots[at].in_head = False
        plan.position[slots[at].node] = at
    for job in range(dummy):
        problem.earliest[job] = plan.release[job] if problem.line[job] != ANY_LINE else -1
    floor = 0
    for pin in problem.pinned:
        problem.earliest[pin] = max(plan.release[pin], floor)
        at = first = signed(plan.position[pin])
        while slots[first - 1].node != dummy and not slots[first - 1].in_head:
            first -= 1
            if problem.line[slots[first].node] == ANY_LINE:
                return False
        for step in range(first, at + 1):
            before, slot = slots[step - 1], slots[step]
            floor = start_after(problem, signed(before.node), before.start, signed(slot.node))
            slot.start, slot.in_head = floor, True
    for job in range(dummy):
        if problem.earliest[job] < 0:
            problem.earliest[job] = max(plan.release[job], floor)
    return True
