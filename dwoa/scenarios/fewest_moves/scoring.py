"""Timing a row, on lines where no job overtakes or in a shop, and what it then scores."""

from typing import NamedTuple

import numpy as np

from dwoa.jit import part
from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.tables import (
    FORBIDDEN,
    OVERDUE,
    TARDINESS,
    Layout,
    Shop,
    Wishes,
)
from dwoa.model.placing.tables import MAKESPAN as MAKESPAN_COLUMN
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import (
    ANY_LINE,
    MAKESPAN,
    Problem,
    job_cost,
    start_after,
    step_cost,
)


class Score(NamedTuple):
    value: int
    lateness: float  # only where the goal is the makespan
    overdue: float  # ticks past deadlines and past the starts of jobs that stay put
    forbidden: int  # changeovers
    makespan: int


class OnLines(NamedTuple):
    problem: Problem
    openings: np.ndarray  # by line, and one more: before when no job starts there
    starts: np.ndarray  # by position, of the row that was timed last


class InShop(NamedTuple):
    shop: Shop
    openings: np.ndarray
    layout: Layout  # of the row that was timed last
    wishes: Wishes
    order: np.ndarray  # for the placer: the locked jobs, and then the others
    is_locked: np.ndarray
    goal: int  # its column in the layout's totals


@part
def score_on_lines(plant: OnLines, row: np.ndarray) -> Score:
    problem, end = plant.problem, plant.problem.num_jobs
    value = forbidden = makespan = line = 0
    lateness = overdue = 0.0
    before, before_start = end, plant.openings[0]
    for at in range(len(row)):
        job = min(row[at], end)
        start = plant.starts[at] = start_after(problem, before, before_start, job)
        if start >= NEVER or (problem.line[job] != ANY_LINE and problem.line[job] != line):
            return _impossible()
        value += job_cost(problem, job, start) + step_cost(
            problem, before, before_start, job, start
        )
        if start > problem.due[job]:
            lateness += problem.weight[job] * float(start - problem.due[job])
        if start > problem.latest[job]:
            overdue += start - problem.latest[job]
        forbidden += problem.forbidden[before, job]
        if job == end:
            makespan, line = max(makespan, start * (before != end)), line + 1
            start = plant.openings[line]
        before, before_start = job, start
    if problem.goal == MAKESPAN:
        return Score(makespan, lateness, overdue, forbidden, makespan)
    return Score(value, 0.0, overdue, forbidden, makespan)


@part
def score_in_shop(plant: InShop, row: np.ndarray) -> Score:
    """Each job takes its first fit, but starts no sooner than the one ahead of it in the row."""
    shop, layout, wishes, order = plant.shop, plant.layout, plant.wishes, plant.order
    line = 0
    for node in row:
        if node < len(order):
            wishes.lines[node] = line
        line += node >= len(order)
    wishes.opening[0] = line = 0
    placed, floor, overdue = shop.locked, plant.openings[0], 0.0
    if not place_jobs(shop, layout, wishes, order, placed - placed, placed):
        return _impossible()
    for node in row:
        if node >= len(order):
            line += 1
            floor = plant.openings[line]
            continue
        if not plant.is_locked[node]:
            order[placed], wishes.opening[0] = node, floor
            if not place_jobs(shop, layout, wishes, order, placed, placed + 1):
                return _impossible()
            placed += 1
        if layout.job_lines[node] != line:
            return _impossible()
        overdue += max(floor - layout.starts[node, -1], 0)
        floor = max(floor, layout.starts[node, -1])
    totals = layout.totals
    return Score(
        totals[placed, plant.goal],
        float(totals[placed, TARDINESS] * (plant.goal == MAKESPAN_COLUMN)),
        overdue + totals[placed, OVERDUE],
        totals[placed, FORBIDDEN],
        totals[placed, MAKESPAN_COLUMN],
    )


@part
def _impossible() -> Score:
    return Score(NEVER, 0.0, np.inf, 0, NEVER)
