"""An earlier plan, or an order arranged by hand, timed for the instance as it is now."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule, with_pins_first
from dwoa.model.steps import timetable_of
from dwoa.scenarios.plan import Plan


def carried_over(instance: Instance, order: Sequence[str]) -> list[str]:
    """An earlier order for today's jobs: begun ones first, then any that must go first.

    New jobs go last.
    """
    names, ticks = instance.job_names, instance.ticks
    begun = [
        j for j in ticks.fixed.sequence.tolist() if ticks.fixed.starts[j, 0] < ticks.frozen_until
    ]
    known = [names.indices[name] for name in order if name in names.indices]
    jobs = with_pins_first(instance, [*begun, *known, *range(instance.num_jobs)])
    return [names[job] for job in jobs]


def lines_in(plan: Plan, instance: Instance) -> dict[str, int]:
    """Each job's line in that plan. A job that has none there takes the line that ends first."""
    last = np.zeros(instance.lines)
    lines = {job: int(line) for job, line in zip(plan.jobs, plan.lines, strict=True)}
    for job, line in lines.items():
        if line < instance.lines:
            last[line] = max(last[line], plan.ends[plan.rows[job], -1])
    known = {job: line for job, line in lines.items() if line < instance.lines}
    return {job: known.get(job, int(last.argmin())) for job in instance.job_names}


def timed(
    instance: Instance,
    order: Sequence[str],
    lines: Mapping[str, int] | None = None,
    dragged: str | None = None,
) -> Schedule:
    """Like `evaluate`, but a job that does not fit before a pinned one goes after it.

    The `dragged` job is not put off in that way: it fits, or `BrokenRule` says why not.
    """
    order, names = list(order), instance.job_names
    pinned = {names[job] for job in instance.fixed}
    chosen = [lines[job] for job in names] if lines and instance.lines > 1 else None
    while True:
        try:
            return Schedule(instance, order, chosen)
        except BrokenRule as broken:
            pin = next((job for job in broken.jobs if job in pinned), None)
            ahead = [
                job
                for job in order[: order.index(pin) if pin else 0]
                if job not in pinned and (not lines or lines[job] == lines[pin or job])
            ]
            if pin is None or not ahead or ahead[-1] == dragged:
                raise
            order.remove(pin)
            order.insert(order.index(ahead[-1]), pin)


def unchanged(plan: Plan, instance: Instance) -> Schedule:
    """The very same starts. Raises `BrokenRule` if they no longer obey the rules."""
    if len(plan.jobs) != instance.num_jobs:
        raise BrokenRule("The plan leaves out some jobs.")
    rows, ticks = [plan.rows[job] for job in instance.job_names], instance.ticks
    starts = np.rint(plan.starts[rows] * ticks.scale)
    tables = starts, plan.places[rows], plan.lines[rows]
    return Schedule.of(instance, timetable_of(ticks, np.argsort(rows), *tables))


def old_plan(plan: Plan, instance: Instance) -> Schedule | None:
    """The better of its order timed again and its own starts; None if both break a rule."""
    found = []
    with suppress(BrokenRule):
        found.append(timed(instance, carried_over(instance, plan.jobs), lines_in(plan, instance)))
    if instance.ticks.overtaking or instance.objective == "cost":  # here an order says too little
        with suppress(BrokenRule):
            found.insert(0, unchanged(plan, instance))
    return min(found, key=lambda schedule: schedule.value, default=None)
