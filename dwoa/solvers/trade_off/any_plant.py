"""The search for every other plant, which places jobs in list order.

A plan is three rows in one array: the list, each job's line, and an alternative that it shuns.
"""

import numpy as np

from dwoa.jit import borrowing, kernel, part
from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.placer import locked_first, timetable_in
from dwoa.model.placing.tables import (
    ANY_LINE,
    FORBIDDEN,
    GOAL_COLUMNS,
    OVERDUE,
    Layout,
    Shop,
    Wishes,
    empty_layout,
    no_wishes,
    shop_of,
)
from dwoa.model.ticks import UNUSED, Ticks, Timetable
from dwoa.solvers.rng import random_below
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


class AnyPlant:
    effort = 50

    def __init__(self, ticks: Ticks, goals: tuple[str, str]) -> None:
        self._ticks, self._shop = ticks, shop_of(ticks)
        self._columns = tuple(GOAL_COLUMNS[goal] for goal in goals)
        self.locked = self._shop.locked
        alike = ticks.stages[:, None] == ticks.stages
        self._may_shun = np.array(ticks.usable & (ticks.usable @ alike.astype(int) > 1), order="C")

    def plan_of(self, timetable: Timetable) -> np.ndarray:
        idle = self._may_shun & (timetable.places == UNUSED)
        shunned = np.where(idle.any(axis=1), idle.argmax(axis=1), UNUSED)
        order = locked_first(self._ticks, timetable.sequence)
        return np.concatenate([order, np.minimum(timetable.lines, self._shop.lines - 1), shunned])

    def timetable_of(self, plan: np.ndarray) -> Timetable:
        layout, wishes = empty_layout(self._ticks, self._shop), no_wishes(self._ticks)
        _place(self._shop, layout, wishes, plan, 0)
        return timetable_in(self._ticks, self._shop, layout)

    def anneal(self, plan: np.ndarray, aim: Aim, steps: int, front: Front, rng: np.ndarray) -> int:
        placing = self._shop, empty_layout(self._ticks, self._shop), no_wishes(self._ticks)
        return _anneal(*placing, self._columns, self._may_shun, plan, aim, steps, front, rng)


@kernel
def _anneal(
    shop: Shop,
    layout: Layout,
    wishes: Wishes,
    columns: tuple[int, ...],
    may_shun: np.ndarray,
    plan: np.ndarray,
    aim: Aim,
    steps: int,
    front: Front,
    rng: np.ndarray,
) -> int:
    """Change `plan` in place. Returns how many plans entered the front."""
    jobs, trial, heat = len(layout.order), plan.copy(), aim.heat
    current, found, changed, intact = np.inf, 0, 0, 0
    for step in range(steps + 1):
        if step:
            changed = _change(shop, may_shun, plan, trial, rng)
        is_whole = _place(shop, layout, wishes, trial, min(changed, intact))
        totals = layout.totals[jobs]
        first, second = float(totals[columns[0]]), float(totals[columns[1]])
        faults = float(totals[FORBIDDEN] + (totals[OVERDUE] > 0))
        found += is_whole and not faults and add(front, first, second, trial)
        tried = score(aim, first, second, faults)
        if is_whole and tried - current <= tolerance(heat, rng):
            copy(trial, plan, 0, len(plan))
            current, intact = tried, jobs
        else:
            copy(plan, trial, 0, len(plan))
            intact = changed
        heat *= aim.cooling
    return found


@part
def _change(
    shop: Shop, may_shun: np.ndarray, plan: np.ndarray, trial: np.ndarray, rng: np.ndarray
) -> int:
    """Returns the first position that must be placed again."""
    jobs, machines = may_shun.shape
    position = random_below(rng, jobs)
    job, machine, kind = plan[position], random_below(rng, machines), random_below(rng, 4)
    if kind == 0 and shop.lines > 1:
        trial[jobs + job] = ANY_LINE + random_below(rng, shop.lines + 1)
    elif kind <= 1 and may_shun[job, machine]:
        trial[2 * jobs + job] = UNUSED if plan[2 * jobs + job] == machine else machine
    else:
        move = random_exchange(rng, shop.locked, jobs)
        exchange(plan, trial, move)
        return move[0]
    return position


@borrowing
def _place(shop: Shop, layout: Layout, wishes: Wishes, plan: np.ndarray, keep: int) -> bool:
    jobs, machines = wishes.barred.shape
    for job in range(jobs):
        wishes.lines[job] = plan[jobs + job]
        for machine in range(machines):
            wishes.barred[job, machine] = plan[2 * jobs + job] == machine
    return place_jobs(shop, layout, wishes, plan[:jobs], keep, jobs)
