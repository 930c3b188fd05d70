"""An earlier plan, or an order arranged by hand, timed for the instance as it is now."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule, with_pins_first
from dwoa.model.steps import timetable_of
from dwoa.scenarios.comparison import job_order
from dwoa.scenarios.plan import Plan
from dwoa.scenarios.turns.keeping import in_old_turns

_ROOMS = (0.5, 1, 2)  # that we try making for a dragged job: see `in_old_turns`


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


def after_drag(
    instance: Instance, plan: Plan, order: Sequence[str], lines: Mapping[str, int], dragged: str
) -> Schedule:
    """The best timing we have in which one job has moved to its place in `order`, and no other."""
    timings = [partial(timed, instance, order, lines, dragged)]
    if _order_says_too_little(instance):
        timings += [partial(in_old_turns, instance, plan, order, lines, dragged, r) for r in _ROOMS]
    found, refusals = [], []
    for timing in timings:
        try:
            schedule = timing()
        except BrokenRule as refusal:
            refusals.append(refusal)
            continue
        if _free_turns(instance, job_order(schedule), lines) != _free_turns(instance, order, lines):
            continue  # a job has slipped into an earlier gap
        if pin := _pin_passed(schedule, order, lines, dragged):
            words = f"{dragged} does not fit before {pin}, which is pinned."
            refusals.append(BrokenRule(words, False, [dragged, pin], ["fixed"]))
        else:
            found.append(schedule)
    if not found:
        raise refusals[0]
    return min(found, key=lambda schedule: (schedule.value, schedule.makespan))


def old_plan(plan: Plan, instance: Instance) -> Schedule | None:
    """The best of its own starts, its turns and its order; None if each now breaks a rule."""
    order, lines = carried_over(instance, plan.jobs), lines_in(plan, instance)
    timings = [partial(timed, instance, order, lines)]
    if _order_says_too_little(instance):
        in_turns = partial(in_old_turns, instance, plan, order, lines)
        timings = [partial(unchanged, plan, instance), in_turns, *timings]
    found = []
    for timing in timings:
        with suppress(BrokenRule):
            found.append(timing())
    return min(found, key=lambda schedule: schedule.value, default=None)


def _order_says_too_little(instance: Instance) -> bool:
    """Whether it can pay to start a job later than it could."""
    return instance.ticks.overtaking or instance.objective == "cost"


def _free_turns(instance: Instance, order: Sequence[str], lines: Mapping[str, int]) -> list[str]:
    free = (job for job in order if instance.job_names.indices[job] not in instance.fixed)
    return sorted(free, key=lines.__getitem__)


def _pin_passed(
    schedule: Schedule, order: Sequence[str], lines: Mapping[str, int], dragged: str
) -> str | None:
    """A pinned job that the dragged one was to precede on its line, and does not."""
    started = job_order(schedule)
    passed = set(started[: started.index(dragged)]).intersection(order[order.index(dragged) :])
    return next((job for job in order if job in passed and lines[job] == lines[dragged]), None)
