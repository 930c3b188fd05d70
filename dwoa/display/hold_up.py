"""What holds up a late job, read from the plan itself, and what a planner can do about it."""

from typing import Literal, NamedTuple

import numpy as np

from dwoa.display.timetable import ready_again, waits_after
from dwoa.display.wording import at, count, duration, when
from dwoa.model.schedule import Schedule
from dwoa.model.ticks import UNLIMITED

Remedy = Literal["date", "hours", "machine", "order"]


class HoldUp(NamedTuple):
    cause: str
    advice: str
    remedy: Remedy  # what would have to change
    machine: int | None = None  # that it queues for


def hold_ups(schedule: Schedule, jobs: list[int]) -> list[HoldUp]:
    """For each of these late jobs, the last thing that kept it from running sooner."""
    ready, waits = ready_again(schedule), waits_after(schedule)
    return [
        _own_limits(schedule, job) or _in_the_plant(schedule, job, ready, waits) for job in jobs
    ]


def _own_limits(schedule: Schedule, job: int) -> HoldUp | None:
    """Where it would be late even with the plant to itself."""
    instance, ticks = schedule.instance, schedule.instance.ticks
    advice = f"Agree a later date: it ends {at(instance, schedule.ends[job, -1].item())}."
    if ticks.is_fixed[job]:
        return HoldUp("It has begun or is pinned, so it keeps its times.", advice, "date")
    assert instance.due_dates is not None
    due = instance.due_dates[job]
    if due < 0:
        return HoldUp("It was due before the plan starts.", advice, "date")
    work, earliest = int(ticks.least_times[job].sum()), max(int(ticks.earliest[job]), 0)
    if (soonest := ticks.in_units(earliest + work)) <= due:
        return None
    held = f"cannot start before {when(instance, ticks.in_units(earliest))} and " * (earliest > 0)
    cause = (
        f"It {held}takes {duration(ticks.in_units(work), instance.unit)}, so even with the plant "
        f"to itself it could not end before {when(instance, soonest)}."
    )
    return HoldUp(cause, advice, "date")


def _in_the_plant(schedule: Schedule, job: int, ready: np.ndarray, waits: np.ndarray) -> HoldUp:
    instance, ticks, steps = schedule.instance, schedule.instance.ticks, schedule.steps
    own = np.flatnonzero(steps.job == job)
    # A job moves as one block from its last wait on, so only those steps decide when it ends.
    if len(waited := np.flatnonzero(waits[own])):
        own = own[waited[-1] + 1 :]
    queued = own[(steps.next_job[own - 1] == job) & (own > 0)]
    slack = steps.start[queued] - ready[queued - 1]
    if len(queued) and slack.min() <= 0:
        return _behind(schedule, int(queued[slack.argmin()]) - 1)

    released = ticks.in_units(max(int(ticks.earliest[job]), 0))
    since_release = schedule.starts[job, 0] - released
    if closure := _closure(schedule, own, slack.min(initial=since_release)):
        return closure
    if since_release <= 0 and not len(waited):
        cause = "It starts as soon as it may, but does not get the quickest machines."
    elif ahead := schedule.sequence.index(job):
        cause = f"It starts {at(instance, schedule.starts[job, 0].item())}, "
        cause += f"behind {count(ahead, 'other job')}."
    else:
        cause = "The plan holds it back for the sake of the other jobs."
    return HoldUp(cause, "Move it forward, and see what that costs the others.", "order")


def _behind(schedule: Schedule, step: int) -> HoldUp:
    """The job enters a place at the very moment when that is free of `step`."""
    instance, steps = schedule.instance, schedule.steps
    machine, ahead = instance.machine_names[steps.machine[step]], steps.job[step]
    holds = instance.ticks.capacities[steps.machine[step]]
    which = machine if holds in (1, UNLIMITED) else f"a place on {machine}"
    cause = f"It waits for {which}, which has {instance.job_names[ahead]} until "
    cause += when(instance, steps.end[step].item())
    if changeover := steps.changeover[step].item():
        cause += f" and then needs a changeover of {duration(changeover, instance.unit)}"
    cause += "."
    if closed := _closed_since_due(schedule, step + 1):
        cause += f" Since its due date, {machine} was closed for {duration(closed, instance.unit)}."
    advice = f"Move it forward, or try one more {machine}."
    return HoldUp(cause, advice, "machine", int(steps.machine[step]))


def _closed_since_due(schedule: Schedule, step: int) -> float:
    """A queue that runs over a night is late mostly because of the night."""
    ticks, steps = schedule.instance.ticks, schedule.steps
    job, machine = steps.job[step], steps.machine[step]
    due, start = ticks.due[job], schedule.timetable.starts[job, machine]
    if not ticks.calendar or start <= due:
        return 0
    before, after = ticks.calendar.open_time_before(machine, np.array([due, start]))
    return ticks.in_units(int(start - due - (after - before)))


def _closure(schedule: Schedule, own: np.ndarray, slack: float) -> HoldUp | None:
    """The closed time that these steps would meet first, if they were up to `slack` sooner."""
    instance, ticks, steps = schedule.instance, schedule.instance.ticks, schedule.steps
    met = []
    for step in own if ticks.calendar else ():
        machine, start = int(steps.machine[step]), steps.start[step]
        closed = ticks.in_units(ticks.calendar.closed(machine, int(start * ticks.scale)))
        before = closed[closed[:, 1] <= start]
        if len(before) and steps.end[step] > start and start - before[-1, 1] < slack:
            met.append((start - before[-1, 1], machine, *before[-1].tolist()))
    if not met:
        return None
    _, machine, closes, opens = min(met)
    name = instance.machine_names[machine]
    since = f"from {when(instance, closes)} " * (closes > 0)
    cause = f"It waits for {name}, which is closed {since}until {when(instance, opens)}."
    return HoldUp(cause, f"Move it forward, or give {name} longer hours.", "hours")
