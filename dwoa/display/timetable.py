"""A schedule for the shop floor: clock times, late jobs and tables."""

from datetime import datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from dwoa.display.stations import station_of_steps, stations
from dwoa.display.wording import with_unit
from dwoa.model.calendar import Hours
from dwoa.model.instance import Instance
from dwoa.model.moments import seconds_per
from dwoa.model.schedule import Schedule
from dwoa.model.ticks import UNLIMITED, UNUSED

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Any]
_WHERE = ["Line", "Machine", "Place"]


def clock_start(schedule: Schedule) -> datetime | None:
    """The instance's start, unless the plan has a time beyond the years of a calendar."""
    instance, start = schedule.instance, schedule.instance.start
    if start is None:
        return None
    dates = (instance.due_dates, instance.deadlines, instance.release_times)
    times = np.concatenate([[0, schedule.makespan], *(d for d in dates if d is not None)])
    seconds = times[~np.isnan(times)] * seconds_per(instance.unit)
    before, after = ((limit - start).total_seconds() for limit in (datetime.min, datetime.max))
    return start if before < seconds.min() and seconds.max() < after else None


def clock_times(times: np.ndarray | float, unit: str, start: datetime) -> np.ndarray:
    """The moments, as datetime64, that lie `times` after `start`. NaN gives NaT."""
    elapsed = np.asarray(times, dtype=np.float64) * seconds_per(unit)
    return np.datetime64(start, "ms") + np.rint(1000 * elapsed).astype("timedelta64[ms]")


def clock_text(times: np.ndarray | float, unit: str, start: datetime) -> np.ndarray:
    """Like "2026-03-02 06:30", with seconds only where any of the moments has some."""
    moments = clock_times(times, unit, start)
    whole_minutes = (moments == moments.astype("datetime64[m]")).all()
    text = np.datetime_as_string(moments, unit="m" if whole_minutes else "s")
    return np.strings.replace(text, "T", " ")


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


def positions(schedule: Schedule) -> np.ndarray:
    """Each job's number in the running order, from 1. Charts and all tables share it."""
    return np.argsort(schedule.sequence) + 1


def waits_after(schedule: Schedule) -> np.ndarray:
    """For each row of `schedule.steps`, how long the job then waits for its next step."""
    steps, timetable = schedule.steps, schedule.timetable
    starts = np.where(timetable.places == UNUSED, timetable.ends[:, -1:], timetable.starts)
    later = np.column_stack([starts[:, 1:], timetable.ends[:, -1]])
    goes_on = np.minimum.accumulate(later[:, ::-1], axis=1)[:, ::-1]
    return schedule.instance.ticks.in_units((goes_on - timetable.ends)[steps.job, steps.machine])


def ready_again(schedule: Schedule) -> np.ndarray:
    """For each step, when its changeover is done. That pauses while the machine is closed."""
    steps, ticks = schedule.steps, schedule.instance.ticks
    ends = schedule.timetable.ends[steps.job, steps.machine]
    needed = ticks.changeovers.between(steps.machine, steps.job, steps.next_job)
    ready = ends + needed * (steps.changeover > 0)
    if ticks.calendar:
        hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        for step in np.flatnonzero(steps.changeover):
            ready[step] = hours[steps.machine[step]].after_work(int(ends[step]), int(needed[step]))
    return ticks.in_units(ready)


def order_table(schedule: Schedule) -> "pd.DataFrame":
    """A row for each job, in running order. With a start, its times are clock times."""
    instance, jobs = schedule.instance, np.array(schedule.sequence)
    columns = _names(schedule, jobs)
    if instance.lines > 1:
        columns["Line"] = schedule.lines[jobs] + 1
    columns |= _moments(schedule, Start=schedule.starts[jobs, 0], End=schedule.ends[jobs, -1])
    if instance.due_dates is not None:
        columns |= _moments(schedule, Due=instance.due_dates[jobs])
        columns |= _duration(instance, "Late by", lateness(schedule)[jobs])
    if instance.release_times is not None and "release_times" in instance.rules:
        releases = instance.release_times[jobs]
        columns |= _moments(schedule, Release=np.where(releases > 0, releases, np.nan))
    if instance.deadlines is not None and "deadlines" in instance.rules:
        columns |= _moments(schedule, Deadline=instance.deadlines[jobs])
    if instance.weights is not None:
        columns["Weight"] = instance.weights[jobs]
    return _table(instance, jobs, columns)


def machine_table(schedule: Schedule) -> "pd.DataFrame":
    """The timetable: a row for each step, by line, machine, place and time."""
    instance, steps = schedule.instance, schedule.steps
    columns: Columns = {"Line": steps.line + 1} if instance.lines > 1 else {}
    columns["Machine"] = np.array(instance.machine_names, object)[steps.machine]
    if "capacities" in instance.rules:
        alone = instance.ticks.capacities[steps.machine] == 1
        columns["Place"] = np.where(alone, np.nan, steps.place + 1)
    columns |= _names(schedule, steps.job) | _moments(schedule, Start=steps.start, End=steps.end)
    pauses = {"Changeover after": steps.changeover, "Wait after": waits_after(schedule)}
    for label, times in pauses.items():
        if times.any():
            columns |= _duration(instance, label, times)
    if instance.due_dates is not None:
        last_machine = np.zeros(instance.num_jobs, np.int64)
        np.maximum.at(last_machine, steps.job, steps.machine)
        leaves = steps.machine == last_machine[steps.job]  # a job is late only as it leaves
        columns |= _duration(instance, "Late by", lateness(schedule)[steps.job] * leaves)
    return _table(instance, steps.job, columns)


def timetables(schedule: Schedule) -> dict[str, "pd.DataFrame"]:
    """By title, a timetable for each station that has work, without its empty columns."""
    table, sheets = machine_table(schedule).drop(columns=_WHERE, errors="ignore"), _sheets(schedule)
    order = np.lexsort([schedule.steps.start, sheets])
    parts = (part.dropna(axis=1, how="all") for _, part in table.iloc[order].groupby(sheets[order]))
    return dict(zip(timetable_titles(schedule), parts, strict=True))


def timetable_titles(schedule: Schedule) -> list[str]:
    every, capacities = stations(schedule), schedule.instance.ticks.capacities
    titles: list[str] = []
    for station in (every[sheet] for sheet in np.unique(_sheets(schedule))):
        if capacities[station.machine] == UNLIMITED:
            station = station._replace(place_name="")
        titles.append(_free(station.label, titles))
    return titles


def _sheets(schedule: Schedule) -> np.ndarray:
    """Each step's station. A machine that holds any number has one sheet: no place is set aside."""
    steps, capacities = schedule.steps, schedule.instance.ticks.capacities
    return station_of_steps(schedule) - steps.place * (capacities[steps.machine] == UNLIMITED)


def _names(schedule: Schedule, jobs: np.ndarray) -> Columns:
    instance = schedule.instance
    columns = {"Position": positions(schedule), "Job": np.array(instance.job_names, object)}
    if instance.families:
        columns["Family"] = np.array(instance.families, object)
    return {heading: column[jobs] for heading, column in columns.items()}


def _moments(schedule: Schedule, **times: np.ndarray) -> Columns:
    start, unit = clock_start(schedule), schedule.instance.unit
    if start is None:
        return {with_unit(label, unit): column for label, column in times.items()}
    return {label: clock_times(column, unit, start) for label, column in times.items()}


def _duration(instance: Instance, label: str, times: np.ndarray) -> Columns:
    return {with_unit(label, instance.unit): np.where(times > 0, times, np.nan)}


def _table(instance: Instance, jobs: np.ndarray, columns: Columns) -> "pd.DataFrame":
    """With the file's own columns of text after the job's name."""
    import pandas as pd  # slow to import, and solving does not need it

    table = pd.DataFrame(columns)
    for at, (heading, texts) in enumerate(instance.details.items(), list(columns).index("Job") + 1):
        table.insert(at, _free(heading, [*table, *_WHERE]), np.array(texts, object)[jobs])
    return table


def _free(name: str, taken: list[str]) -> str:
    """The name, marked if it is taken."""
    return _free(f"{name}′", taken) if name in taken else name
