"""The search where jobs keep one order on one line, so that a plan is that order."""

from dataclasses import replace

import numpy as np

from dwoa.jit import kernel, lean
from dwoa.model.steps import rigid_timetable
from dwoa.model.ticks import NEVER, Ticks, Timetable
from dwoa.solvers.rng import random_below
from dwoa.solvers.sequence.problem import (
    MAKESPAN,
    Problem,
    job_cost,
    problem_of,
    start_after,
    step_cost,
)
from dwoa.solvers.trade_off.front import (
    Aim,
    Front,
    add,
    copy,
    exchange,
    random_exchange,
    score,
    tolerance,
)

_MOST_DRAWS = 12  # of moves, of which the one with the shortest new arcs is tried


class OneLine:
    effort = 1  # of a step, relative to the other search

    def __init__(self, ticks: Ticks, goals: tuple[str, str]) -> None:
        one, two = (problem_of(replace(ticks, objective=goal)) for goal in goals)
        assert one is not None and two is not None
        self._ticks, self._problems = ticks, (one, two._replace(delay=one.delay))
        self.locked = len(ticks.first)
        costs = one.pair_cost + two.pair_cost
        self._arcs = sum(
            (table / (table.std() or 1)).astype(np.float32) for table in (one.delay, costs)
        )

    def plan_of(self, timetable: Timetable) -> np.ndarray:
        return np.append(timetable.sequence, self._ticks.num_jobs)

    def timetable_of(self, plan: np.ndarray) -> Timetable:
        starts, by_job = np.zeros((2, len(plan)), np.int64)
        _retime(*self._problems, plan, 0, len(plan), starts, np.zeros((len(plan), 3)), True)
        by_job[plan] = starts
        return rigid_timetable(self._ticks, plan[:-1], by_job[:-1])

    def anneal(self, plan: np.ndarray, aim: Aim, steps: int, front: Front, rng: np.ndarray) -> int:
        return _anneal(*self._problems, self._arcs, self.locked, plan, aim, steps, front, rng)


@kernel
def _anneal(
    one: Problem,
    two: Problem,
    arcs: np.ndarray,
    locked: int,
    order: np.ndarray,
    aim: Aim,
    steps: int,
    front: Front,
    rng: np.ndarray,
) -> int:
    """Change `order` in place. Returns how many plans entered the front."""
    size, trial, heat = len(order), order.copy(), aim.heat
    starts, totals = np.zeros(size, np.int64), np.zeros((size, 3))
    first, second, faults = _retime(one, two, order, 0, size, starts, totals, True)
    current, found = score(aim, first, second, faults), 0
    found += not faults and add(front, first, second, order)
    for _ in range(steps):
        move = _promising_move(arcs, order, locked, rng)
        exchange(order, trial, move)
        changed, same = move[0], move[3]
        first, second, faults = _retime(one, two, trial, changed, same, starts, totals, False)
        found += not faults and add(front, first, second, trial)
        rise = score(aim, first, second, faults) - current
        if rise <= 0 or rise < tolerance(heat, rng):
            copy(trial, order, changed, same)
            current = score(aim, *_retime(one, two, order, changed, size, starts, totals, True))
        else:
            copy(order, trial, changed, same)
        heat *= aim.cooling
    return found


@lean
def _promising_move(
    arcs: np.ndarray, order: np.ndarray, locked: int, rng: np.ndarray
) -> tuple[int, int, int, int]:
    best, least = (0, 0, 0, 0), np.inf
    for _ in range(1 + random_below(rng, _MOST_DRAWS)):
        a, b, c, d = move = random_exchange(rng, locked, len(order) - 1)
        added = arcs[order[a - 1], order[c]] + arcs[order[b - 1], order[d]]
        added -= arcs[order[a - 1], order[a]] + arcs[order[d - 1], order[d]]
        added += arcs[order[d - 1], order[a if b == c else b]] - arcs[order[b - 1], order[b]]
        if b != c:
            added += arcs[order[c - 1], order[a]] - arcs[order[c - 1], order[c]]
        if added < least:
            best, least = move, added
    return best


@lean
def _retime(
    one: Problem,
    two: Problem,
    order: np.ndarray,
    changed: int,
    same: int,
    starts: np.ndarray,
    totals: np.ndarray,
    keep: bool,
) -> tuple[float, float, float]:
    """Both goals and the faults of an order that is as before, but from `changed` to `same`.

    `starts` and the running `totals` are by position, and are updated if `keep`.
    """
    before, at = order[changed - 1], starts[changed - 1] if changed else 0
    first = second = faults = 0.0
    if changed:
        first, second, faults = (
            totals[changed - 1, 0],
            totals[changed - 1, 1],
            totals[changed - 1, 2],
        )
    for position in range(changed, len(order)):
        job = order[position]
        start = start_after(one, before, at, job)
        if start >= NEVER:
            start, faults = at, faults + len(order)
        first += job_cost(one, job, start) + step_cost(one, before, at, job, start)
        second += job_cost(two, job, start) + step_cost(two, before, at, job, start)
        faults += one.forbidden[before, job] + (start > one.latest[job])
        before, at = job, start
        if keep:
            starts[position] = start
            totals[position, 0], totals[position, 1], totals[position, 2] = first, second, faults
        elif position >= same and start == starts[position]:  # the rest is in step again
            first += totals[-1, 0] - totals[position, 0]
            second += totals[-1, 1] - totals[position, 1]
            faults += totals[-1, 2] - totals[position, 2]
            at = starts[-1]
            break
    return at if one.goal == MAKESPAN else first, at if two.goal == MAKESPAN else second, faults
