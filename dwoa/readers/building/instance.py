"""A laid-out table, with the tables that go with it, as an instance."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.building.calendar import Calendar
from dwoa.readers.building.changeover_matching import flat_changeovers, match_changeovers
from dwoa.readers.building.downtime import as_downtime, read_downtime
from dwoa.readers.building.fixed import read_fixed
from dwoa.readers.building.job_times import JobTimes, read_job_times
from dwoa.readers.building.jobs import Field, Jobs, join_jobs, read_details, unique
from dwoa.readers.building.machines import MachineColumn, machine_columns, read_machine_rules
from dwoa.readers.building.quantities import apply_quantities
from dwoa.readers.building.routes import choose_alternatives, job_waits, note_revisits, zeros_skip
from dwoa.readers.building.settings import read_settings
from dwoa.readers.building.shifts import read_shifts
from dwoa.readers.building.times import TimeReader
from dwoa.readers.building.weights import read_weights
from dwoa.readers.findings import Caution, Finding, Question, ask
from dwoa.readers.grids.grid import quote
from dwoa.readers.hints import Hints
from dwoa.readers.limits import check_changeovers, check_size
from dwoa.readers.roles.job_lists import JobList
from dwoa.readers.roles.layout import Layout
from dwoa.readers.tables.changeovers import ChangeoverTable
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import is_only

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
    note_revisits(table.machine_names, notes)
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
    arguments |= _stated_apart(layout, table, jobs.products[rows])
    has_costs = any(each.holds_costs for each in tables.changeovers)
    labels = [layout.columns[at].label for at in table.columns]
    arguments |= read_machine_rules(columns, labels, has_costs, reader)
    arguments |= _changeovers(tables.changeovers, jobs, rows, machines, reader)
    arguments |= _flat_changeovers(columns, arguments, len(machines), reader)
    arguments |= _routes(layout, table, jobs, rows, arguments, reader)
    calendar = Calendar(reader, times.sum(), settings.start)
    arguments |= _moments(tables, columns, jobs, rows, machines, calendar, reader)
    _check_due_dates(arguments.get("due_dates"), times[rows], notes)
    if (weights := read_weights(jobs, reader)) is not None:
        arguments["weights"] = weights[rows]
    if pinned := jobs.field("pinned"):
        arguments["first"] = _pinned(pinned, rows, notes)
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


def _changeovers(
    tables: list[ChangeoverTable],
    jobs: Jobs,
    rows: np.ndarray,
    machines: list[str],
    reader: TimeReader,
) -> dict[str, Any]:
    """Their times and costs, and the families, which a table of either may reveal."""
    family = jobs.field("family")
    families, arguments = family.texts if family else None, dict[str, Any]()
    others = [field.texts for field in jobs.fields if field.role == "detail"][:20] if tables else []
    for costs in (False, True):
        if chosen := [table for table in tables if table.holds_costs == costs]:
            families, found = match_changeovers(
                chosen, families, jobs.names, others, rows, machines, reader
            )
            arguments |= found
    for field in jobs.fields if families and not family else ():
        if field.role == "detail" and field.texts == families:
            field.column.role = "family"
            jobs.fields.remove(field)
            break
    return arguments | {"families": families and [families[row] for row in rows]}


def _flat_changeovers(
    columns: list[MachineColumn], stated: dict[str, Any], machines: int, reader: TimeReader
) -> dict[str, Any]:
    """From a column of a list of machines, unless a from/to table has given them."""
    found: dict[str, Any] = {}
    for column in (column for column in columns if column.rule == "changeover"):
        try:
            if found or {"changeovers", "family_changeovers"} & stated.keys():
                raise InputError("the file gives changeovers elsewhere too.")
            if not stated["families"]:
                raise InputError("add a Family column, which tells when a changeover is needed.")
            found["family_changeovers"] = flat_changeovers(
                column, stated["families"], machines, reader
            )
        except InputError as error:
            reader.notes.append(Caution(f"{column.place} is not obeyed: {error}"))
    return found


def _pinned(field: Field, rows: np.ndarray, notes: list[Finding]) -> list[int]:
    """By their numbers, and then those that are merely marked."""
    cells = field.cells
    marked, refused = (
        cells.where(partial(is_only, section="lists", kind=kind)) for kind in ("yes", "no")
    )
    for row in np.flatnonzero(cells.wordy & ~marked & ~refused)[:1]:
        cell = cells.place(cells.row_name(row), field.name)
        notes.append(Caution(f"{cell} holds {quote(cells.text(row, 0))}, which pins nothing."))
    places = np.where(marked, np.inf, np.nan_to_num(cells.values))[rows, 0]
    pinned = np.flatnonzero(places > 0)
    return pinned[np.argsort(places[pinned], kind="stable")].tolist()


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
        if (field := jobs.field(role))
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
