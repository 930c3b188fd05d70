"""The times and names in a laid-out table, whether it has a row for each job or each step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.times import TimeReader, unit_of_captions
from dwoa.readers.findings import Fact, Finding, Guess, NoJobsError, Question, ask
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import Grid, filled_down, groups, quote
from dwoa.readers.limits import check_size
from dwoa.readers.roles.columns import Column
from dwoa.readers.roles.layout import Layout
from dwoa.readers.roles.long_form import machine_order, steps_of_machines
from dwoa.readers.roles.not_machines import NO_HEADING
from dwoa.readers.vocabulary import (
    SECONDS_IN,
    counted_in,
    is_literal,
    is_per_piece,
    is_rate,
    mentions,
    split_number,
    unit_named,
)

_RATES = {"pcs/h": "Pieces per hour", "pcs/min": "Pieces per minute", "min": "Times in minutes"}


class JobTimes(NamedTuple):
    times: np.ndarray
    job_names: list[str]
    machine_names: list[str]
    columns: list[int]  # each machine's in the table; in long form, the one column of times
    stages: Sequence[list[int]] = ()  # machines with one step's number, which seem alternatives
    steps: tuple[np.ndarray, np.ndarray] | None = None  # in long form, each row's job and machine
    per_piece: np.ndarray = np.array([])  # for each machine, whether its heading says so
    has_rates: bool = False
    counted: frozenset[str] = frozenset()  # what the rates count, such as "kg"


def read_job_times(layout: Layout, reader: TimeReader) -> JobTimes:
    columns = layout.with_role("time" if layout.is_long else "machine")
    if not columns:
        body = layout.body
        raise NoJobsError(
            f"{body.place(body.span())}: no column holds times, so the table has no times to plan. "
            "Add a column for each machine, or a table of each product's times."
        )
    unit, given = unit_of_captions(layout.table.captions), reader.hints.unit
    if not unit and not any(column.unit for column in columns):
        titles = [*layout.table.captions[-1:], layout.body.origin.sheet]
        headed = all(mentions(column.label, "speed") for column in columns)
        if headed or any(mentions(title, "speed") for title in titles):
            asks, meanwhile = "Are these numbers rates or times?", "Until you say, they are times."
            ask(Question(asks, "unit", _RATES, None, meanwhile), reader.hints, reader.notes)
    unit = (unit_named(given) or given) if given else unit
    table = (_read_long if layout.is_long else _read_wide)(layout, reader, unit)
    reader.unit = reader.unit or unit or ""
    by_index = {column.index: column for column in columns}
    rates = np.array([is_rate(by_index[at].unit or unit) for at in table.columns])
    marked = [is_per_piece(by_index[at].heading) for at in table.columns]
    titled = any(map(is_per_piece, layout.table.captions[-3:]))
    words = [*(column.heading for column in columns), *layout.table.captions[-3:]]
    counted = frozenset(filter(None, map(counted_in, words)))
    return table._replace(
        per_piece=rates | marked | titled, has_rates=bool(rates.any()), counted=counted
    )


def _read_wide(layout: Layout, reader: TimeReader, unit: str | None) -> JobTimes:
    body, machines = layout.body, layout.with_role("machine")
    for column in layout.columns:
        if (
            column.reason == NO_HEADING
            and body.origin.ragged
            and body.origin.separator in (",", " ")
        ):
            row = body.row_name(int(body.filled[:, column.index].argmax()))
            raise InputError(
                f"{body.place(row)} has more cells than the header. Name "
                f"{body.column_name(column.index)} or set its role; if the numbers have decimal "
                "commas, separate the cells with semicolons."
            )
    check_size(len(body), len(machines), "If it is the wrong way round, swap jobs and machines.")
    labels = [column.label for column in machines]
    machines = [machines[at] for at in _by_number(labels, reader.notes)]
    labels = [column.label for column in machines]
    stated = layout.table.row_names if layout.jobs_in == "rows" else layout.table.column_names
    stated = stated and stated[-len(body) :]  # the user may have made the first row a header
    names = next((body.texts(column=column.index) for column in layout.with_role("job")), stated)
    cells = body.take(columns=[column.index for column in machines])
    unit, scale = _units_of_rows(layout, machines, unit, reader.notes)
    units = [column.unit or unit for column in machines]
    times = reader.read(cells, labels, units, row_labels=names) * scale[:, None]
    job_names, columns = _named(names or [""] * len(body), "J"), [c.index for c in machines]
    return JobTimes(times, job_names, _named(labels, "M"), columns)


def _read_long(layout: Layout, reader: TimeReader, unit: str | None) -> JobTimes:
    body = layout.body
    job_column, stage, time = (layout.with_role(role)[0] for role in ("job", "stage", "time"))
    for column in (job_column, stage):
        blank = ~body.filled[:, column.index]
        if blank[0] or (
            column is stage and blank.any() and body.filled[:, job_column.index].mean() < 1
        ):
            cell = body.row_name(int(blank.argmax())), body.column_name(column.index, column.label)
            raise InputError(f"{body.place(*cell)} is blank. Name each step's job and machine.")
    job_rows, job = groups(filled_down(body.codes[:, job_column.index]))
    machine_rows, machine = groups(filled_down(body.codes[:, stage.index]))
    check_size(len(job_rows), len(machine_rows))
    jobs = body.take(job_rows)
    job_names, names = names_in(jobs, job_column), names_in(body.take(machine_rows), stage)

    first_rows, step_of_row = groups(job * len(names) + machine)
    if len(first_rows) < len(body):
        again = int((first_rows[step_of_row] != np.arange(len(body))).argmax())
        raise InputError(
            f"{body.place(body.row_name(again))} gives job {quote(job_names[job[again]])} a second "
            f"time on machine {quote(names[machine[again]])}, after "
            f"{body.row_name(first_rows[step_of_row[again]])}. If the row is a duplicate, remove "
            "it. DWOA cannot plan a job that returns to a machine."
        )
    step = group_of_row = None
    for column in layout.with_role("step"):
        group_of_row = body.codes[:, column.index]
        step = None if body.wordy[:, column.index].any() else body.values[:, column.index]
    order, notes = machine_order(body, job, machine, step, names)
    reader.notes += notes
    if step is None:
        order = [order[at] for at in _by_number([names[at] for at in order], reader.notes)]

    times = np.full((len(job_names), len(names)), np.nan)
    cells = body.take(columns=[time.index])
    unit, scale = _units_of_rows(layout, [time], unit, reader.notes)
    times[job, machine] = reader.read(cells, [time.label], [time.unit or unit])[:, 0] * scale
    stages, missing = [], np.isnan(times)
    if (places := steps_of_machines(machine, group_of_row)) is not None:
        sharing = (np.flatnonzero(places == place) for place in np.unique(places))
        for group in (group for group in sharing if len(group) > 1):
            missing[:, group] &= missing[:, group].all(axis=1, keepdims=True)
            members = sorted(map(order.index, group.tolist()))
            stages += [members] * (members[-1] - members[0] < len(members))
    if (gaps := np.argwhere(missing)).size:
        whose = f"job {quote(job_names[gaps[0, 0]])} on machine {quote(names[gaps[0, 1]])}"
        reader.allow_blanks(body.place(f"the time of {whose}, which has no row,"), len(gaps))
    times, names = np.nan_to_num(times)[:, order], [names[at] for at in order]
    steps = job, np.argsort(order)[machine]
    return JobTimes(times, job_names, names, [time.index] * len(names), stages, steps)


def _units_of_rows(
    layout: Layout, times: list[Column], unit: str | None, notes: list[Finding]
) -> tuple[str | None, np.ndarray]:
    """Where a column gives each row's unit: the smallest, and each row's multiple of that."""
    column = layout.units
    if column is None or any(each.unit for each in times):
        return unit, np.ones(len(layout.body))
    units = [str(unit_named(text)) for text in layout.body.texts(column=column.index)]
    unit = min(units, key=SECONDS_IN.__getitem__)
    name = layout.body.column_name(column.index, column.label)
    notes.append(Fact(f"Read {name} as each row's unit. The times are now in {unit}."))
    return unit, np.array([SECONDS_IN[each] for each in units]) / SECONDS_IN[unit]


def _by_number(labels: list[str], notes: list[Finding]) -> list[int]:
    """The order of the machines: as in the file, unless that is M3, M2, M1 or M1, M10, M2."""
    stems, numbers = zip(*map(split_number, labels), strict=True)
    order = list(range(len(labels)))
    if len(set(stems)) > 1 or None in numbers or any(map(is_literal, labels)):
        return order
    by_number = sorted(order, key=lambda at: numbers[at])
    if by_number == order:
        return order
    if by_number == order[::-1] or labels == sorted(labels):
        ordered = listing([labels[at] for at in by_number])
        notes.append(Guess(f"The machines were put in the order of their numbers: {ordered}."))
        return by_number
    note = f"Jobs visit the machines in the file's order, not by number: {listing(labels)}."
    notes.append(Fact(note))
    return order


def names_in(body: Grid, column: Column) -> list[str]:
    return list(map(as_name, body.texts(column=column.index)))


def _named(labels: list[str], prefix: str) -> list[str]:
    return [as_name(label or f"{prefix}{number}") for number, label in enumerate(labels, 1)]
