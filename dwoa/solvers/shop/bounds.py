"""Bounds that need no solver. Each lets jobs wait freely, and looks at one stage at a time."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.ticks import NEVER, UNLIMITED, Pairs, Ticks

_GROUPS = 12  # how many sets of the most urgent jobs are tried


class _Stage(NamedTuple):
    """The jobs that visit it, fixed ones aside, as if all its places were as quick as the best."""

    machines: np.ndarray
    places: int
    jobs: np.ndarray
    heads: np.ndarray  # the soonest that each can begin, less its least changeover
    times: np.ndarray  # with that changeover
    tails: np.ndarray
    changeovers: np.ndarray

    def only(self, chosen: np.ndarray) -> "_Stage":
        return _Stage(self.machines, self.places, *(column[chosen] for column in self[2:]))


def soonest_arrivals(ticks: Ticks) -> np.ndarray:
    """Jobs × stages: when a job could arrive in an empty plant. A last column has its end."""
    times, visits = ticks.least_times, ticks.visits
    arrivals = np.column_stack([ticks.earliest, times]).cumsum(axis=1)
    if ticks.calendar:
        hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        for stage in range(times.shape[1]):
            ends = np.where(visits[:, stage], NEVER, arrivals[:, stage])
            for job, machine in np.argwhere(ticks.usable & (ticks.stages == stage)).tolist():
                arrival, time = int(arrivals[job, stage]), int(ticks.times[job, machine])
                if (
                    arrival < NEVER
                    and (start := hours[machine].first_fit(arrival, time)) is not None
                ):
                    ends[job] = min(ends[job], start + time)
            arrivals[:, stage + 1] = ends
    arrivals[ticks.is_fixed, -1] = ticks.fixed.ends[ticks.is_fixed, -1]
    return arrivals


def job_costs(ticks: Ticks, ends: np.ndarray) -> np.ndarray:
    """What each job adds to a goal that sums over jobs, if it ends then."""
    if ticks.objective == "flow-time":
        return ticks.weights * (ends - ticks.release)
    late = np.maximum(ends - ticks.due, 0)
    return ticks.weights * (late if ticks.objective == "tardiness" else late > 0)


def simple_bound(ticks: Ticks) -> int | None:
    """No plan has fewer points. None if some job has no plan even on its own."""
    arrivals = soonest_arrivals(ticks)
    ends = arrivals[:, -1]
    if ((ends > np.minimum(ticks.deadline, NEVER - 1)) & ~ticks.is_fixed).any():
        return None
    if ticks.objective == "cost":
        return _least_running_costs(ticks) + _least_changeover_costs(ticks)
    stages = list(_stages(ticks, arrivals))
    if ticks.objective == "makespan":
        return max([int(ends.max()), *(_least_makespan(ticks, stage) for stage in stages)])
    alone = job_costs(ticks, ends)
    extras = (_cost_of_queueing(ticks, stage, alone) for stage in stages)
    return int(alone.sum()) + max([0, *extras])


def _stages(ticks: Ticks, arrivals: np.ndarray) -> Iterator[_Stage]:
    times, visits = ticks.least_times, ticks.visits
    tails = times[:, ::-1].cumsum(axis=1)[:, ::-1] - times
    changeovers = _least_before(ticks.changeovers, ticks.num_machines)
    for stage in range(times.shape[1]):
        machines = np.flatnonzero(ticks.stages == stage)
        jobs = np.flatnonzero(visits[:, stage] & ~ticks.is_fixed)
        places = int(ticks.capacities[machines].sum()) * ticks.lines
        if len(jobs) > places and (ticks.capacities[machines] != UNLIMITED).all():
            before = changeovers[machines].min(axis=0)[jobs]
            heads, work = arrivals[jobs, stage] - before, times[jobs, stage] + before
            yield _Stage(machines, places, jobs, heads, work, tails[jobs, stage], before)


def _least_before(pairs: Pairs, machines: int) -> np.ndarray:
    """Machines × jobs: the least entry with which the job can follow another."""
    others = ~np.diag(np.bincount(pairs.rows, minlength=pairs.tables.shape[1]) < 2)
    least = pairs.tables.min(axis=1, where=others, initial=NEVER)
    return np.broadcast_to((least * (least < NEVER))[:, pairs.rows], (machines, len(pairs.rows)))


def _least_makespan(ticks: Ticks, stage: _Stage) -> int:
    """Each place waits for a first job and sees off a last one. Late arrivals queue up too."""
    places, work = stage.places, sum(stage.times.tolist())
    ends = sum(np.sort(stage.heads)[:places].tolist() + np.sort(stage.tails)[:places].tolist())
    latest_first = stage.only(np.argsort(-stage.heads))
    queues = latest_first.heads - (-latest_first.times.cumsum() // places)
    bound = max(
        -(-(work + ends) // places), (queues + np.minimum.accumulate(latest_first.tails)).max()
    )
    if ticks.calendar:
        bound = max(bound, _end_of_work(ticks, stage) + stage.tails.min())
    return int(bound)


def _end_of_work(ticks: Ticks, stage: _Stage) -> int:
    """When the stage has been open for long enough. The first job in a place has no changeover."""
    begin = int((stage.heads + stage.changeovers).min())
    work = sum(stage.times.tolist()) - sum(np.sort(stage.changeovers)[-stage.places :].tolist())

    def open_time(end: int) -> int:
        moments = np.array([begin, end])
        return ticks.lines * sum(
            int(ticks.capacities[at])
            * int(np.diff(ticks.calendar.open_time_before(at, moments))[0])
            for at in stage.machines
        )

    reach = 1
    while open_time(begin + reach) < work:
        reach *= 2
    return bisect_left(range(begin + reach), work, begin, key=open_time)


def _cost_of_queueing(ticks: Ticks, stage: _Stage, alone: np.ndarray) -> int:
    """How much more than `alone` the stage's jobs must cost together."""
    if ticks.objective == "flow-time":
        return _least_sum_past(ticks, stage, ticks.release) - int(alone[stage.jobs].sum())
    dated = np.flatnonzero(ticks.due[stage.jobs] < NEVER)
    if ticks.objective == "late-jobs":
        dated = dated[alone[stage.jobs[dated]] == 0]
    urgent = dated[np.argsort((ticks.due[stage.jobs] - stage.tails)[dated])]
    most = 0
    for count in {math.ceil(len(urgent) * (share + 1) / _GROUPS) for share in range(_GROUPS)} - {0}:
        group = stage.only(urgent[:count])
        if ticks.objective == "late-jobs":
            most = max(most, _least_weight_late(ticks, group))
        else:
            most = max(
                most, _least_sum_past(ticks, group, ticks.due) - int(alone[group.jobs].sum())
            )
    return most


def _least_sum_past(ticks: Ticks, stage: _Stage, moments: np.ndarray) -> int:
    """Of weight × (end − moment), by Eastman, Even and Isaacs' bound for parallel machines."""
    weights, times = (column.astype(object) for column in (ticks.weights[stage.jobs], stage.times))
    # In whole numbers, since rounding could swap two jobs and so overstate the bound.
    order = np.lexsort([(times << 128) // np.maximum(weights, 1), weights == 0])
    in_turn = (weights[order] * times[order].cumsum()).sum()
    queueing = 2 * in_turn + (stage.places - 1) * (weights * times).sum()
    around = (weights * (stage.heads.min() + stage.tails - moments[stage.jobs])).sum()
    return int(-(-queueing // (2 * stage.places)) + around)


def _least_weight_late(ticks: Ticks, stage: _Stage) -> int:
    """The work that does not fit before the last due date takes this many jobs, at the least."""
    window = int((ticks.due[stage.jobs] - stage.tails).max() - stage.heads.min())
    fitting = np.searchsorted(
        np.sort(stage.times).cumsum(), min(window * stage.places, NEVER), "right"
    )
    return int(np.sort(ticks.weights[stage.jobs])[: len(stage.jobs) - fitting].sum())


def _least_running_costs(ticks: Ticks) -> int:
    """A machine runs for its work shared among its places, and at least for its longest step."""
    total, free = 0, ~ticks.is_fixed
    places = np.where(ticks.capacities == UNLIMITED, ticks.num_jobs, ticks.capacities)
    for stage in range(ticks.stages[-1] + 1):
        machines = ticks.stages == stage
        usable = ticks.usable[free][:, machines]
        costs = (ticks.times[free] * ticks.running_costs)[:, machines]
        least = np.where(usable, costs, NEVER).min(axis=1)[usable.any(axis=1)].tolist()
        total += max([-(-sum(least) // int(places[machines].max())), *least])
    return total


def _least_changeover_costs(ticks: Ticks) -> int:
    """Each job follows another, but for the first in each place."""
    pairs = ticks.changeover_costs
    before = _least_before(pairs, ticks.num_machines)
    if not pairs.per_machine:
        return int(np.sort(before[0])[: -ticks.lines].sum())
    total = 0
    for stage in range(ticks.stages[-1] + 1):
        machines = ticks.stages == stage
        if (ticks.capacities[machines] != UNLIMITED).all():
            jobs = ticks.usable[:, machines].any(axis=1) & ~ticks.is_fixed
            places = int(ticks.capacities[machines].sum()) * ticks.lines
            total += int(np.sort(before[machines].min(axis=0)[jobs])[:-places].sum())
    return total
