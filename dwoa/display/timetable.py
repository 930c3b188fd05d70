"""A schedule for the shop floor: clock times, late jobs and tables."""

from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from dwoa.display.wording import with_unit
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.moments import seconds_per
from dwoa.model.schedule import Schedule, file_order

if TYPE_CHECKING:
    import pandas as pd

LATENESS_NOTE = "The order minimises the total time (makespan), not lateness."


def clock_note(unit: str) -> str:
    """What to say wherever clock times are shown."""
    note = "Clock times assume that work runs without breaks, day and night."
    return note if seconds_per(unit, unknown=0) else f"{note} The table's times count as minutes."


def clock_times(times: np.ndarray | float, unit: str, start: datetime) -> np.ndarray:
    """The moments, as datetime64, that lie `times` after `start`."""
    elapsed = np.asarray(times, dtype=np.float64) * seconds_per(unit)
    start = start.replace(tzinfo=None)
    if elapsed.max(initial=0) >= (datetime.max - start).total_seconds():
        raise InputError("This schedule would end after the year 9999. Check its unit of time.")
    return np.datetime64(start, "ms") + np.rint(1000 * elapsed).astype("timedelta64[ms]")


def clock_text(times: np.ndarray | float, unit: str, start: datetime) -> np.ndarray:
    """Like "2026-03-02 06:30", with seconds only where any of the moments has some."""
    moments = clock_times(times, unit, start)
    whole_minutes = (moments == moments.astype("datetime64[m]")).all()
    text = np.datetime_as_string(moments, unit="m" if whole_minutes else "s")
    return np.strings.replace(text, "T", " ")


def listed_makespan(instance: Instance) -> float:
    """The makespan of the order in the file, against which a saving is measured."""
    return Schedule(instance, file_order(instance)).makespan


def lateness(schedule: Schedule) -> np.ndarray:
    """How long after its due date each job ends, by job index: 0 if on time or without one."""
    due_dates = schedule.instance.due_dates
    if due_dates is None:
        return np.zeros(schedule.instance.num_jobs)
    return np.fmax((schedule.ends[:, -1] - due_dates).round(9), 0)


def late_jobs(schedule: Schedule) -> list[int]:
    """In running order."""
    late_by = lateness(schedule)
    return [job for job in schedule.sequence if late_by[job]]


def changeovers_after(schedule: Schedule) -> np.ndarray:
    """Jobs × machines, like `schedule.ends`: what each machine needs before its next job."""
    steps, table = schedule.steps, np.zeros_like(schedule.ends)
    table[steps.job, steps.machine] = steps.changeover
    return table


def order_table(schedule: Schedule, start: datetime | None = None) -> "pd.DataFrame":
    """A row for each job, in running order. With a `start`, its times are clock times."""
    import pandas as pd  # slow to import, and solving does not need it

    instance, order = schedule.instance, schedule.sequence
    table = pd.DataFrame({"Position": range(1, len(order) + 1)})
    table["Job"] = [instance.job_names[job] for job in order]
    if instance.families:
        table["Family"] = [instance.families[job] for job in order]
    _add_times(table, "Start", schedule.starts[order, 0], instance.unit, start)
    _add_times(table, "End", schedule.ends[order, -1], instance.unit, start)
    if instance.due_dates is not None:
        _add_times(table, "Due", instance.due_dates[order], instance.unit, start)
        _add_unless_zero(table, "Late by", lateness(schedule)[order], instance.unit)
    return table


def machine_table(schedule: Schedule, start: datetime | None = None) -> "pd.DataFrame":
    """The timetable: a row for each job on each machine, machine by machine."""
    import pandas as pd

    instance, order = schedule.instance, schedule.sequence
    machines = instance.num_machines
    table = pd.DataFrame(
        {
            "Machine": np.repeat(np.array(instance.machine_names, object), len(order)),
            "Position": np.tile(np.arange(1, len(order) + 1), machines),
            "Job": np.tile(np.array(instance.job_names, object)[order], machines),
        }
    )
    _add_times(table, "Start", schedule.starts[order].T.ravel(), instance.unit, start)
    _add_times(table, "End", schedule.ends[order].T.ravel(), instance.unit, start)
    if (changeovers := changeovers_after(schedule)[order].T.ravel()).any():
        _add_unless_zero(table, "Changeover after", changeovers, instance.unit)
    if instance.due_dates is not None:
        late_by = np.zeros(len(table))  # a job is late only as it leaves the last machine
        late_by[-len(order) :] = lateness(schedule)[order]
        _add_unless_zero(table, "Late by", late_by, instance.unit)
    return table


def _add_times(
    table: "pd.DataFrame", label: str, times: np.ndarray, unit: str, start: datetime | None
) -> None:
    if start is None:
        table[with_unit(label, unit)] = times
    else:
        moments = clock_times(np.nan_to_num(times), unit, start)
        table[label] = np.where(np.isnan(times), np.datetime64("NaT", "ms"), moments)


def _add_unless_zero(table: "pd.DataFrame", label: str, times: np.ndarray, unit: str) -> None:
    table[with_unit(label, unit)] = np.where(times > 0, times, np.nan)
