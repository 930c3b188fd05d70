"""Simulated annealing over a list of jobs and the wishes that go with it."""

import math
from typing import NamedTuple

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.tables import (
    ANY_LINE,
    FLOW_TIME,
    FORBIDDEN,
    MACHINE,
    MAKESPAN,
    NEXT_STAGE,
    OVERDUE,
    TARDINESS,
    Layout,
    Shop,
    Wishes,
)
from dwoa.solvers.rng import random_below, random_unit

_REACH = 8  # the usual length of a move
_STRIDE = 4  # jobs that are placed between two looks at whether a move is hopeless
_SLACK = 0.3  # the share of a job's time that the rest of a list may well make up
_THERMOSTAT = 0.02  # by what share an accepted worse list lowers the temperature


class Lists(NamedTuple):
    """The state of one annealing."""

    current: np.ndarray
    trial: np.ndarray
    energies: np.ndarray  # of the current list's first i jobs
    ends: np.ndarray  # of the current list's jobs, by position
    makespans: np.ndarray  # of its first i jobs
    pressures: np.ndarray  # the energy that it costs if all jobs from here on are a tick later
    spare_barred: np.ndarray
    best: np.ndarray
    best_wishes: Wishes
    best_rank: np.ndarray  # forbidden changeovers, ticks overdue, the value, the tie-break
    temperature: np.ndarray
    rng: np.ndarray


class Tuning(NamedTuple):
    blend: np.ndarray  # the energy is this blend of the totals
    goal: int
    tie_break: int
    spacing: int  # the usual time from one job to the next
    wish_share: float  # of all moves


@borrowing
def anneal(
    shop: Shop,
    layout: Layout,
    wishes: Wishes,
    lists: Lists,
    tuning: Tuning,
    acceptance: float,
    work: int,
) -> None:
    """Try moves until about `work` jobs have been placed.

    The temperature follows `acceptance`, the share of worse lists to accept, so that it suits any
    goal and unit. Moves sweep down the list, which spares placing its beginning again.
    """
    current, trial, rng, jobs = lists.current, lists.trial, lists.rng, len(lists.current)
    first = shop.locked + random_below(rng, jobs - shop.locked)
    agreed, last, job, line, delay = 0, jobs, -1, 0, 0  # the first pass tries the list as it is
    allowed, is_move = math.inf, False
    for position in range(jobs):
        trial[position] = current[position]
    while True:
        placed, fits = min(agreed, first), True
        while fits and placed < jobs:
            until = min(max(placed + _STRIDE, last + 1), jobs)
            fits = place_jobs(shop, layout, wishes, trial, placed, until)
            work, placed = work - (until - placed), until
            fits = fits and not (is_move and _is_hopeless(layout, lists, tuning, placed, allowed))
        rise = _energy(layout, tuning, jobs) - lists.energies[jobs] if fits else math.inf
        if fits:
            _keep_if_best(layout, wishes, lists, tuning)
        if fits and rise <= allowed:
            if is_move and rise > 0.5:
                lists.temperature[0] *= 1 - _THERMOSTAT
            _accept(shop, layout, lists, tuning)
            agreed = jobs
        elif is_move:
            lists.temperature[0] *= 1 + _THERMOSTAT * acceptance
            for position in range(first, last + 1):
                trial[position] = current[position]
            if job >= 0:
                wishes.lines[job], wishes.delays[job] = line, delay
                for machine in range(len(lists.spare_barred)):
                    wishes.barred[job, machine] = lists.spare_barred[machine]
            agreed = first
        if work <= 0 or not (is_move or fits):
            return

        first = first + 1 if first + 1 < jobs else shop.locked
        job, last, is_move = -1, first, True
        if random_unit(rng) < tuning.wish_share:
            if shop.locked and first == shop.locked:  # pinned jobs have wishes too
                first = last = random_below(rng, shop.locked + 1)
            job = current[first]
            line, delay = wishes.lines[job], wishes.delays[job]
            for machine in range(len(lists.spare_barred)):
                lists.spare_barred[machine] = wishes.barred[job, machine]
            _change_wish(shop, wishes, tuning, rng, job)
        else:
            first = max(first, shop.locked)
            last = _reorder(current, trial, rng, first)
        allowed = -lists.temperature[0] * math.log(1 - random_unit(rng))


@part
def _reorder(current: np.ndarray, trial: np.ndarray, rng: np.ndarray, first: int) -> int:
    """Swap two jobs, or move a few past the others. Returns the last position that changes."""
    room = len(current) - 1 - first
    if room == 0:
        return first
    last = first + 1 + random_below(rng, room if random_unit(rng) < 0.3 else min(room, _REACH))
    length, kind = last + 1 - first, random_unit(rng)
    if kind < 0.4:
        trial[first], trial[last] = current[last], current[first]
        return last
    block = 1 if random_unit(rng) < 0.6 else 1 + random_below(rng, min(length - 1, _REACH))
    turn = block if kind < 0.7 else length - block
    for offset in range(length):
        source = offset + turn
        trial[first + offset] = current[first + source - length * (source >= length)]
    return last


@part
def _change_wish(shop: Shop, wishes: Wishes, tuning: Tuning, rng: np.ndarray, job: int) -> None:
    kind, options, count = random_below(rng, 3), shop.options, shop.option_counts[job]
    if kind == 0 and shop.lines > 1:
        wishes.lines[job] = random_below(rng, shop.lines + 1) + ANY_LINE
        return
    if kind < 2 and count:
        chosen = random_below(rng, count)
        stage, frees, others = options[job, chosen, NEXT_STAGE], random_below(rng, 3) == 0, -1
        for option in range(count):
            if options[job, option, NEXT_STAGE] == stage:
                wishes.barred[job, options[job, option, MACHINE]] = option != chosen and not frees
                others += 1
        if others:
            return
    if wishes.delays[job] and random_below(rng, 2):
        wishes.delays[job] = 0
    else:
        wishes.delays[job] = 1 + int(2 * tuning.spacing * random_unit(rng) ** 3)


@part
def _energy(layout: Layout, tuning: Tuning, placed: int) -> float:
    energy = 0.0
    for column in range(len(tuning.blend)):
        energy += tuning.blend[column] * layout.totals[placed, column]
    return energy


@part
def _is_hopeless(layout: Layout, lists: Lists, tuning: Tuning, placed: int, allowed: float) -> bool:
    """A guess: the rest of the list is unlikely to make up for how late its last jobs are."""
    if placed == len(lists.current) or placed < _STRIDE:
        return False
    least, most = math.inf, -math.inf
    for position in range(placed - _STRIDE + 1, placed):
        lag = layout.job_ends[layout.order[position]] - lists.ends[position]
        least, most = min(least, lag), max(most, lag)
    rise = _energy(layout, tuning, placed) - lists.energies[placed]
    rise -= tuning.blend[MAKESPAN] * (layout.totals[placed, MAKESPAN] - lists.makespans[placed])
    lag = least if least == most else least - _SLACK * tuning.spacing
    return rise + lag * lists.pressures[placed] > allowed


@part
def _accept(shop: Shop, layout: Layout, lists: Lists, tuning: Tuning) -> None:
    blend, jobs = tuning.blend, len(lists.current)
    pressure = blend[MAKESPAN]
    for position in range(jobs - 1, -1, -1):
        job = lists.current[position] = lists.trial[position]
        end = lists.ends[position] = layout.job_ends[job]
        lists.makespans[position] = layout.totals[position, MAKESPAN]
        rate = blend[FLOW_TIME] + blend[TARDINESS] * (end > shop.due[job])
        pressure += rate * shop.weights[job] + blend[OVERDUE] * (end > shop.deadline[job])
        lists.pressures[position] = pressure
        lists.energies[position + 1] = _energy(layout, tuning, position + 1)


@part
def _keep_if_best(layout: Layout, wishes: Wishes, lists: Lists, tuning: Tuning) -> None:
    totals, best, kept = layout.totals, lists.best_rank, lists.best_wishes
    faults = totals[-1, FORBIDDEN], totals[-1, OVERDUE]
    rank = faults[0], faults[1], totals[-1, tuning.goal], totals[-1, tuning.tie_break]
    if rank < (best[0], best[1], best[2], best[3]):
        best[0], best[1], best[2], best[3] = rank
        kept.lookback[0], kept.opening[0] = wishes.lookback[0], wishes.opening[0]
        for job in range(len(lists.best)):
            lists.best[job] = lists.trial[job]
            kept.lines[job], kept.delays[job] = wishes.lines[job], wishes.delays[job]
            for machine in range(len(lists.spare_barred)):
                kept.barred[job, machine] = wishes.barred[job, machine]
