"""Machines that have more to do than they can hold."""

from collections.abc import Iterator

import numpy as np

from dwoa.display.wording import all_of
from dwoa.model.errors import NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.steps import NO_JOB, steps_of
from dwoa.model.ticks import UNLIMITED
from dwoa.solvers.obstacles.wording import impossible, named, span

_WINDOWS_TRIED = 64  # each begins at the arrival of one of the jobs that have the least slack
_MOST_PLACES = 500  # the open time of more might not fit 64 bits


def collisions(instance: Instance) -> Iterator[NoSchedule]:
    """Fixed jobs that are in each other's way, or in a place that the machine does not have."""
    ticks, names = instance.ticks, instance.job_names
    steps = steps_of(ticks, ticks.fixed)
    room = ticks.capacities[steps.machine]
    for step in np.flatnonzero((steps.place >= room) & (room != UNLIMITED)):
        job, machine = steps.job[step], instance.machine_names[steps.machine[step]]
        reason = f"{names[job]} must stay in place {steps.place[step] + 1} of {machine}"
        yield impossible(instance, f"{reason}, which has only {room[step]}.", [job], ["fixed"])
    for step in np.flatnonzero((steps.next_job != NO_JOB) & (np.roll(steps.start, -1) < steps.end)):
        jobs = steps.job[step], steps.next_job[step]
        machine = instance.machine_names[steps.machine[step]]
        reason = f"{named(instance, jobs)} must both stay put, but they collide on {machine}."
        yield impossible(instance, reason, jobs, ["fixed"])


def overloads(instance: Instance) -> Iterator[NoSchedule]:
    """Jobs that must all pass a stage within a window, and need more time than it is open for."""
    ticks = instance.ticks
    jobs = np.flatnonzero(~ticks.is_fixed & (ticks.deadline <= ticks.horizon))
    least = ticks.least_times[jobs]
    arrives = ticks.earliest[jobs, None] + least.cumsum(axis=1) - least
    leaves = ticks.deadline[jobs, None] - least.sum(axis=1, keepdims=True) + least.cumsum(axis=1)
    for stage in range(least.shape[1]):
        machines, rows = np.flatnonzero(ticks.stages == stage), np.flatnonzero(least[:, stage])
        places = ticks.capacities[machines] * ticks.lines
        if (
            not len(rows)
            or (places == UNLIMITED).any()
            or places.max() * len(places) > _MOST_PLACES
        ):
            continue
        rows = rows[np.argsort(leaves[rows, stage], kind="stable")]
        work, arrival = least[rows, stage], arrives[rows, stage]
        moments = np.stack([arrival, leaves[rows, stage].clip(0)])
        open_times = [ticks.calendar.open_time_before(on, moments) for on in machines.tolist()]
        offered_before, offered_by = np.tensordot(places, open_times, 1)
        tightest = np.argsort(moments[1] - arrival, kind="stable")
        distinct = np.sort(np.unique(arrival[tightest], return_index=True)[1])
        for opener in tightest[distinct[:_WINDOWS_TRIED]]:
            inside = arrival >= arrival[opener]
            offered = np.maximum(offered_by - offered_before[opener], 0)
            if len(over := np.flatnonzero(inside & ((work * inside).cumsum() > offered))):
                last = over[0]
                longest = np.argsort(-(work * inside)[: last + 1], kind="stable")
                chosen = longest[
                    : np.searchsorted(work[longest].cumsum(), offered[last], "right") + 1
                ]
                clash = np.sort(jobs[rows[chosen]])
                yield _overload(instance, clash, machines, work[chosen].sum(), offered[last])


def _overload(
    instance: Instance, jobs: np.ndarray, machines: np.ndarray, needed: int, offered: int
) -> NoSchedule:
    ticks, stage = instance.ticks, all_of([instance.machine_names[on] for on in machines])
    reason = (
        f"To meet their deadlines, {named(instance, jobs)} need {span(instance, needed)} on "
        f"{stage}, where only {span(instance, offered)} can be had in time."
    )
    rules = ["deadlines", "frozen_until"] + ["release_times"] * bool(ticks.release[jobs].max() > 0)
    until = int(ticks.deadline[jobs].max())
    for rule, closures in (
        ("downtime", ticks.calendar.downtime),
        ("shifts", ticks.calendar.off_shift),
    ):
        rules += [rule] * any((closures[machine][:, 0] < until).any() for machine in machines)
    return impossible(instance, reason, jobs, rules)
