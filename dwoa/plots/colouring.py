"""What the colour of a Gantt chart's bars stands for."""

import itertools

import numpy as np

from dwoa.display.timetable import lateness
from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule
from dwoa.plots.style import JOB_COLOURS

_BY_LATENESS = {"On time": "#88ccee", "Late": "#ee8866", "No due date": "#c3ccd4"}


def colourings(*instances: Instance) -> list[str]:
    """Those that all of these instances have the columns for."""
    possible = {
        "job": True,
        "family": all(instance.families for instance in instances),
        "lateness": all(instance.due_dates is not None for instance in instances),
    }
    return [by for by, is_possible in possible.items() if is_possible]


def palette(by: str, *instances: Instance) -> dict[str, str]:
    """A colour for each group. Give a baseline first, and its groups keep their colours."""
    if by == "lateness":
        return _BY_LATENESS
    names = dict.fromkeys(name for instance in instances for name in _names(by, instance))
    return dict(zip(names, itertools.cycle(JOB_COLOURS)))


def groups(by: str, schedule: Schedule) -> list[str]:
    """Each job's group in the `palette`."""
    instance = schedule.instance
    if by != "lateness":
        return list(_names(by, instance))
    on_time, late, undated = _BY_LATENESS
    has_none = True if instance.due_dates is None else np.isnan(instance.due_dates)
    return np.where(lateness(schedule) > 0, late, np.where(has_none, undated, on_time)).tolist()


def _names(by: str, instance: Instance) -> tuple[str, ...]:
    return (by == "family" and instance.families) or instance.job_names
