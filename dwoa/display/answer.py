"""A plan in a planner's terms: when it ends, what is late, what it gains and what it obeys."""

from functools import lru_cache

from dwoa.display.timetable import lateness
from dwoa.display.wording import (
    all_of,
    at,
    count,
    difference,
    duration,
    goal_amount,
    goal_label,
    is_weighted,
)
from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.moments import seconds_per
from dwoa.model.rules import RULES
from dwoa.model.schedule import Schedule, file_order


def headline(schedule: Schedule) -> str:
    """Such as "Ends Tue 20:08 · 1 job late by 25 min"."""
    return " · ".join([f"Ends {at(schedule.instance, schedule.makespan)}", *_figures(schedule)])


def listed(instance: Instance) -> Schedule | None:
    """The plan of the order in the file, or None if that breaks a rule."""
    plan = _listed(instance)
    return plan if isinstance(plan, Schedule) else None


def saving(schedule: Schedule) -> float | None:
    """By how much the goal's value is below that of the order in the file, if that has one."""
    before = listed(schedule.instance)
    return None if before is None else difference(before.value, schedule.value)


def gain(schedule: Schedule) -> str:
    """What the plan gains or loses against the order in the file, in a sentence or two."""
    instance, before = schedule.instance, _listed(schedule.instance)
    if isinstance(before, str):
        return f"The order in the file breaks a rule: {before}"
    changes = []
    if sooner := difference(before.makespan, schedule.makespan):
        share = f" ({100 * abs(sooner) / before.makespan:.3g} %)" if before.makespan else ""
        share *= instance.objective == "makespan"
        by = duration(abs(sooner), instance.unit)
        changes.append(f"ends {by}{share} {'sooner' if sooner > 0 else 'later'}")
    if fewer := int((lateness(before) > 0).sum() - (lateness(schedule) > 0).sum()):
        changes.append(f"has {count(abs(fewer), ('fewer' if fewer > 0 else 'more') + ' late job')}")
    saved = difference(before.value, schedule.value)
    if saved and (instance.objective not in ("makespan", "late-jobs") or is_weighted(instance)):
        by = goal_amount(instance, abs(saved))
        changes.append(f"{'cuts' if saved > 0 else 'raises'} {_value_name(instance)} by {by}")
    if not changes:
        return "The order in the file does just as well."
    old = ", ".join([f"ends {at(instance, before.makespan)}", *_figures(before)])
    return f"Against the order in the file ({old}), this plan {all_of(changes)}."


def rules_obeyed(instance: Instance, lead: str = "Rules obeyed") -> str:
    """Every rule that bears on the plan, in one sentence."""
    rules = [RULES[rule].words for rule in instance.rules]
    if "capacities" not in instance.rules:
        rules.insert(0, "one job at a time on each machine")
    if "max_waits" not in instance.rules:
        rules.insert(0, "no waiting between machines")
    return f"{lead}: {', '.join(rules)}."


def lateness_note(instance: Instance) -> str:
    """What to say beside late jobs, where the goal does not look at due dates."""
    if instance.due_dates is None or "due_dates" in instance.goal.reads:
        return ""
    return f"The plan minimises {_value_name(instance)}, not lateness."


def clock_note(instance: Instance) -> str:
    """What clock times take for granted, if anything."""
    notes = []
    if instance.start and not instance.shifts:
        but = ", but for the downtime" * ("downtime" in instance.rules)
        notes.append(f"Clock times assume that work runs without breaks, day and night{but}.")
    if instance.start and not seconds_per(instance.unit, unknown=0):
        notes.append("The table's times count as minutes.")
    return " ".join(notes)


def _figures(schedule: Schedule) -> list[str]:
    """The late jobs, and the goal's value where neither they nor the end give it."""
    instance, late_by = schedule.instance, lateness(schedule)
    figures = []
    if late := int((late_by > 0).sum()):
        total = duration(float(late_by.sum()), instance.unit) + " in all" * (late > 1)
        figures.append(f"{count(late, 'job')} late by {total}")
    elif instance.due_dates is not None:
        figures.append("no job late")
    if instance.objective != "makespan" and "due_dates" not in instance.goal.reads:
        figures.append(f"{_value_name(instance)} {goal_amount(instance, schedule.value)}")
    return figures


def _value_name(instance: Instance) -> str:
    label = goal_label(instance).lower()
    return "weighted " * is_weighted(instance) + label.removesuffix(", weighted")


@lru_cache(maxsize=4)
def _listed(instance: Instance) -> Schedule | str:
    """Kept, because a page asks again at every click."""
    try:
        return Schedule(instance, file_order(instance))
    except BrokenRule as broken:
        return str(broken)
