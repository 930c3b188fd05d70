"""The search where jobs keep one order on one line, so that a plan is that order."""

from dataclasses import replace

import numpy as np

from dwoa.jit import borrowing, kernel, part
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

_LONGEST_REACH = 10
_MOST_DRAWS = 5  # of moves, of which the one with the shortest new arcs is tried


class OneLine:
    effort = 1  # of a step, relative to the other search

    def __init__(self, ticks: Ticks, goals: tuple[str, str]) -> None:
        one, two = (problem_of(replace(ticks, objective=goal)) for goal in goals)
        assert one is not None and two is not None
        self._ticks, self._problems = ticks, (one, two._replace(delay=one.delay))
        self.locked = len(ticks.first)
        costs = one.pair_cost + two.pair_cost
        delays, costs = (table / (table.std() or 1) for table in (one.delay, costs))
        self._arcs = (delays + costs).astype(np.float32)

    def plan_of(self, timetable: Timetable) -> np.ndarray:
        return np.append(timetable.sequence, self._ticks.num_jobs)

    def timetable_of(self, plan: np.ndarray) -> Timetable:
        starts, by_job = np.zeros((2, len(plan)), np.int64)
        _retime(*self._problems, plan, 0, starts, np.zeros((len(plan), 3)))
        by_job[plan] = starts
        return rigid_timetable(self._ticks, plan[:-1], by_job[:-1])

    def anneal(self, plan: np.ndarray, aim: Aim, steps: int, front: Front, rng: np.ndarray) -> int:
        return _anneal(*self._problems, self._arcs, self.locked, plan, aim, steps, front, rng)


Values = tuple[float, float, float]  # the two goals, and the faults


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
    first, second, faults = _retime(one, two, order, 0, starts, totals)
    current, found = score(aim, first, second, faults), 0
    found += not faults and add(front, first, second, order)
    for _ in range(steps):
        move = _promising_move(arcs, order, locked, rng)
        exchange(order, trial, move)
        changed, same, limit = move[0], move[3], current + tolerance(heat, rng)
        first, second, faults = _price(one, two, trial, changed, same, starts, totals, aim, limit)
        found += not faults and add(front, first, second, trial)
        if score(aim, first, second, faults) <= limit:
            copy(trial, order, changed, same)
            current = score(aim, *_retime(one, two, order, changed, starts, totals))
        else:
            copy(order, trial, changed, same)
        heat *= aim.cooling
    return found


@part
def _promising_move(
    arcs: np.ndarray, order: np.ndarray, locked: int, rng: np.ndarray
) -> tuple[int, int, int, int]:
    best, least = (0, 0, 0, 0), np.inf
    reach = random_below(rng, _LONGEST_REACH) * random_below(rng, 2)
    for _ in range(1 + random_below(rng, _MOST_DRAWS)):
        a, b, c, d = random_exchange(rng, locked, len(order) - 1)
        if reach:  # to where batches of like jobs begin and end
            a = _longest_arc(arcs, order, max(a - reach, locked), a)
            d = _longest_arc(arcs, order, d, min(d + reach, len(order) - 1))
            cut = _longest_arc(arcs, order, max(b - reach // 2, a + 1), min(b + reach // 2, c))
            b, c = cut, cut if b == c else _longest_arc(arcs, order, c, min(c + reach // 2, d - 1))
        added = arcs[order[a - 1], order[c]] + arcs[order[b - 1], order[d]]
        added -= arcs[order[a - 1], order[a]] + arcs[order[d - 1], order[d]]
        added += arcs[order[d - 1], order[a if b == c else b]] - arcs[order[b - 1], order[b]]
        if b != c:
            added += arcs[order[c - 1], order[a]] - arcs[order[c - 1], order[c]]
        if added < least:
            best, least = (a, b, c, d), added
    return best


@part
def _longest_arc(arcs: np.ndarray, order: np.ndarray, first: int, last: int) -> int:
    """The position that it leads to. An end of the order counts as longest."""
    best, longest = 0, -np.inf
    for position in range(first, last + 1):
        is_end = position == 0 or position == len(order) - 1
        length = np.inf if is_end else arcs[order[position - 1], order[position]]
        if length > longest:
            best, longest = position, length
    return best


@borrowing
def _retime(
    one: Problem,
    two: Problem,
    order: np.ndarray,
    changed: int,
    starts: np.ndarray,
    totals: np.ndarray,
) -> Values:
    """Update `starts` and the running `totals`, both by position, from `changed` on."""
    at, sums = _before(changed, starts, totals)
    for position in range(changed, len(order)):
        at, sums = _step(one, two, order[position - 1], at, order[position], sums)
        starts[position] = at
        totals[position, 0], totals[position, 1], totals[position, 2] = sums
    return _values(one, two, at, sums)


@part
def _price(
    one: Problem,
    two: Problem,
    order: np.ndarray,
    changed: int,
    same: int,
    starts: np.ndarray,
    totals: np.ndarray,
    aim: Aim,
    limit: float,
) -> Values:
    """The values of an order that differs from the one timed only from `changed` to `same`.

    One that is worse in both goals, and scores above `limit`, is given up with infinite faults.
    """
    at, sums = _before(changed, starts, totals)
    for position in range(changed, len(order)):
        at, sums = _step(one, two, order[position - 1], at, order[position], sums)
        if position >= same and at >= starts[position]:
            first, second = sums[0] - totals[position, 0], sums[1] - totals[position, 1]
            faults = sums[2] - totals[position, 2]
            whole = totals[-1, 0] + first, totals[-1, 1] + second, totals[-1, 2] + faults
            least = _values(one, two, starts[-1], whole)  # a later rest is no cheaper
            if at == starts[position]:
                return least
            is_beaten = min(first, second) >= 0 and not (one.rate or two.rate or totals[-1, 2])
            if is_beaten and score(aim, *least) > limit:
                return least[0], least[1], np.inf
    return _values(one, two, at, sums)


@part
def _before(position: int, starts: np.ndarray, totals: np.ndarray) -> tuple[int, Values]:
    if position == 0:
        return 0, (0.0, 0.0, 0.0)
    row = position - 1
    return starts[row], (totals[row, 0], totals[row, 1], totals[row, 2])


@part
def _step(
    one: Problem, two: Problem, before: int, at: int, job: int, sums: Values
) -> tuple[int, Values]:
    start = start_after(one, before, at, job)
    faults = one.forbidden[before, job] + (start > one.latest[job]) + (start >= NEVER)
    start = at if start >= NEVER else start
    first = job_cost(one, job, start) + step_cost(one, before, at, job, start)
    second = job_cost(two, job, start) + step_cost(two, before, at, job, start)
    return start, (sums[0] + first, sums[1] + second, sums[2] + faults)


@part
def _values(one: Problem, two: Problem, end: int, sums: Values) -> Values:
    return (
        float(end) if one.goal == MAKESPAN else sums[0],
        float(end) if two.goal == MAKESPAN else sums[1],
        sums[2],
    )
