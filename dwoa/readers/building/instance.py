"""A laid-out table, with the tables that go with it, as an instance."""

from typing import Any, NamedTuple

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.building.calendar import Calendar
from dwoa.readers.building.changeovers import read_changeovers, read_flat_changeovers
from dwoa.readers.building.downtime import as_downtime, read_downtime
from dwoa.readers.building.fixed import read_fixed
from dwoa.readers.building.job_times import JobTimes, read_job_times
from dwoa.readers.building.jobs import Jobs, join_jobs, read_details, read_pinned, unique
from dwoa.readers.building.machines import MachineColumn, machine_columns, read_machine_rules
from dwoa.readers.building.quantities import apply_quantities
from dwoa.readers.building.routes import (
    check_one_route,
    choose_alternatives,
    job_waits,
    shared_stages,
    zeros_skip,
)
from dwoa.readers.building.settings import read_settings
from dwoa.readers.building.shifts import read_shifts
from dwoa.readers.building.times import TimeReader
from dwoa.readers.building.weights import read_weights
from dwoa.readers.findings import Caution, Finding, Question, ask
from dwoa.readers.hints import Hints
from dwoa.readers.limits import check_changeovers, check_size
from dwoa.readers.roles.job_lists import JobList
from dwoa.readers.roles.layout import Layout
from dwoa.readers.tables.changeovers import ChangeoverTable
from dwoa.readers.tables.table import SideTable

_MOMENTS = {"due": "due_dates", "release": "release_times", "deadline": "deadlines"}


class Tables(NamedTuple):
    times: Layout
    job_lists: list[JobList]
    changeovers: list[ChangeoverTable]
    sides: list[SideTable]


def instance_arguments(tables: Tables, hints: Hints, notes: list[Finding]) -> dict[str, Any]:
    """What makes the `Instance`, but for its name and notes. Findings are added to `notes`."""
    layout, sides = tables.times, tables.sides
    settings = read_settings(sides, hints, notes)
    hints, arguments = settings.hints, settings.arguments
    reader = TimeReader(hints, notes)
    table = read_job_times(layout, reader)
    check_one_route(table.machine_names, notes)
    table = table._replace(machine_names=unique(table.machine_names, "machine", notes))
    machines = table.machine_names
    jobs = join_jobs(layout, table, tables.job_lists, hints, notes)
    times, copies = apply_quantities(jobs, table, reader)
    check_size(int(copies.sum()), len(machines))
    rows = np.repeat(np.arange(len(copies)), copies)  # the row of each job, copies included
    names = [
        f"{job} #{copy}" if count > 1 else job
        for job, count in zip(jobs.names, copies, strict=True)
        for copy in range(1, count + 1)
    ]
    columns = [*machine_columns(layout, table, sides, notes), *settings.columns_about(machines)]
    table = table._replace(stages=table.stages or shared_stages(columns, notes))
    arguments |= _stated_apart(layout, table, jobs.products[rows])
    has_costs = any(each.holds_costs for each in tables.changeovers)
    labels = [layout.columns[at].label for at in table.columns]
    arguments |= read_machine_rules(columns, labels, has_costs, reader)
    arguments |= read_changeovers(tables.changeovers, jobs, rows, machines, reader)
    arguments |= read_flat_changeovers(columns, arguments, len(machines), reader)
    arguments |= _routes(layout, table, jobs, rows, arguments, reader)
    calendar = Calendar(reader, times.sum(), settings.start)
    arguments |= _moments(tables, columns, jobs, rows, machines, calendar, reader)
    _check_due_dates(arguments.get("due_dates"), times[rows], notes)
    if (weights := read_weights(jobs, reader)) is not None:
        arguments["weights"] = weights[rows]
    if pinned := jobs.field("pinned"):
        arguments["first"] = read_pinned(pinned, rows, notes)
    return arguments | {
        "times": times[rows],
        "job_names": unique(names, "job", notes),
        "machine_names": machines,
        "lines": _lines(layout.table.factories, hints, notes),
        "fixed": read_fixed(sides, machines, reader),
        "details": read_details(jobs, rows),
        "unit": reader.unit,
    }


def _stated_apart(layout: Layout, table: JobTimes, rows: np.ndarray) -> dict[str, Any]:
    """What a text or JSON file lists before or after its matrix."""
    extras = dict(layout.table.extras)
    machine_of = {column: machine for machine, column in enumerate(table.columns)}
    groups = extras.pop("alternatives", [])
    for key, value in extras.items():
        by_machine = key == "capacities"
        if value.shape[-1] != (layout.body.width if by_machine else len(layout.body)):
            raise InputError(
                f"The file's {key.replace('_', ' ')} do not fit the table this way round."
            )
        if key.startswith("changeover"):
            check_changeovers(len(value) if value.ndim == 3 else 1, len(rows))
            value = value[..., rows, :]
        extras[key] = value[..., table.columns if by_machine else rows]
    groups = [[machine_of[at] for at in group if at in machine_of] for group in groups]
    return extras | {"alternatives": [group for group in groups if len(group) > 1]}


def _routes(
    layout: Layout,
    table: JobTimes,
    jobs: Jobs,
    rows: np.ndarray,
    stated: dict[str, Any],
    reader: TimeReader,
) -> dict[str, Any]:
    names, times = table.machine_names, table.times[jobs.products[rows]]
    groups = choose_alternatives(
        names, times, stated["alternatives"], table.stages, reader.hints, reader.notes
    )
    skips = zeros_skip(names, times, groups, reader.hints, reader.notes)
    arguments = {"alternatives": groups, "skip_zeros": skips}
    if (waits := job_waits(layout, table, jobs, groups, reader)) is not None:
        waits = waits[rows, :-1]
        arguments["max_waits"] = np.where(np.isnan(waits), stated.get("max_waits", 0), waits)
    return arguments


def _moments(
    tables: Tables,
    columns: list[MachineColumn],
    jobs: Jobs,
    rows: np.ndarray,
    machines: list[str],
    calendar: Calendar,
    reader: TimeReader,
) -> dict[str, Any]:
    """All that counts from the start, and the start."""
    stated = {
        argument: calendar.read(field.cells, field.column.heading, role, field.clocks)
        for role, argument in _MOMENTS.items()
        if (field := jobs.dated_field(role, reader.notes))
    }
    shifts = read_shifts(tables.sides, machines, reader.notes)
    periods = read_downtime(tables.sides, columns, machines, calendar, reader)
    titled = [each.layout.table for each in tables.job_lists] + [tables.times.table]
    titles = [
        title for table in titled for title in (*table.captions[:10], table.grid.origin.sheet)
    ]
    calendar.settle(shifts, titles + [title for side in tables.sides for title in side.titles[:-1]])
    arguments: dict[str, Any] = {
        "start": calendar.start,
        "shifts": shifts,
        "downtime": as_downtime(periods, calendar, reader),
    }
    for argument, each in stated.items():
        moments = list(map(calendar.moment, each))
        if any(moment is not None for moment in moments):
            arguments[argument] = [moments[row] for row in rows]
    return arguments


def _check_due_dates(dues: Any, times: np.ndarray, notes: list[Finding]) -> None:
    """Numbers that no job can meet are likely days, weeks or times of day."""
    pairs = zip(() if dues is None else dues, times.max(axis=1), strict=False)
    missed = [due < longest for due, longest in pairs if isinstance(due, float) and due > 0]
    if len(missed) > 1 and all(missed):
        notes.append(
            Caution(
                "No job can meet its due date, which is read as a time from the start. If those "
                "numbers have another unit, put it in their heading, as in “Due (days)”."
            )
        )


def _lines(factories: int, hints: Hints, notes: list[Finding]) -> int:
    if factories > 1:
        choices = {factories: f"Yes, plan on {factories} lines", 1: "No, it is not used: one line"}
        asks = f"The {factories} below the size seems to count factories. Are they identical lines?"
        ask(Question(asks, "lines", choices, 1), hints, notes)
    return 1 if hints.lines is None else hints.lines


def as_stated(instance: Instance, hints: Hints) -> Instance:
    """An instance that was stored whole, with the hints that state a rule outright."""
    changes = {
        name: getattr(hints, name) for name in ("start", "lines", "skip_zeros", "alternatives")
    }
    if isinstance(hints.start, str):
        changes["start"] = Calendar(TimeReader(hints, []), 0).start_on(hints.start, instance.shifts)
    if isinstance(hints.alternatives, bool):
        stated = [list(group) for group in instance.alternatives]
        names = list(instance.machine_names)
        changes["alternatives"] = choose_alternatives(names, instance.times, stated, [], hints, [])
    changes = {name: value for name, value in changes.items() if value is not None}
    return instance.replace(**changes) if changes else instance
