"""The times and names in a laid-out table, whether it has a row for each job or each step."""

from typing import NamedTuple

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.times import TimeReader
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import Grid, filled_down, groups, quote
from dwoa.readers.limits import check_size
from dwoa.readers.roles.columns import Column
from dwoa.readers.roles.layout import Layout
from dwoa.readers.roles.long_form import machine_order
from dwoa.readers.roles.not_machines import NO_HEADING
from dwoa.readers.vocabulary import is_literal, split_number


class JobTimes(NamedTuple):
    jobs: Grid  # a row of the table for each job
    times: np.ndarray
    job_names: list[str]
    machine_names: list[str]


def read_job_times(layout: Layout, reader: TimeReader, unit: str | None) -> JobTimes:
    return (_read_long if layout.is_long else _read_wide)(layout, reader, unit)


def _read_wide(layout: Layout, reader: TimeReader, unit: str | None) -> JobTimes:
    body, machines = layout.body, layout.with_role("machine")
    if not machines:
        raise InputError(
            f"{body.place(body.span())}: no column holds times. Give each machine a column of "
            "numbers, or set the columns' roles."
        )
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
    units = [column.unit or unit for column in machines]
    times = reader.read(cells, labels, units, row_labels=names)
    return JobTimes(body, times, _named(names or [""] * len(body), "J"), _named(labels, "M"))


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
            f"{body.row_name(first_rows[step_of_row[again]])}. A job visits each machine once: "
            "remove one of the rows."
        )
    step = next((body.values[:, column.index] for column in layout.with_role("step")), None)
    order, notes = machine_order(body, job, machine, step, names)
    reader.notes += notes
    if step is None:
        order = [order[at] for at in _by_number([names[at] for at in order], reader.notes)]

    times = np.full((len(job_names), len(names)), np.nan)
    cells = body.take(columns=[time.index])
    times[job, machine] = reader.read(cells, [time.label], [time.unit or unit])[:, 0]
    if (missing := np.argwhere(np.isnan(times))).size:
        whose = f"job {quote(job_names[missing[0, 0]])} on machine {quote(names[missing[0, 1]])}"
        reader.allow_blanks(body.place(f"the time of {whose}, which has no row,"), len(missing))
    return JobTimes(jobs, np.nan_to_num(times)[:, order], job_names, [names[at] for at in order])


def _by_number(labels: list[str], notes: list[str]) -> list[int]:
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
        notes.append(f"The machines were put in the order of their numbers: {ordered}.")
        return by_number
    notes.append(f"Jobs visit the machines in the file's order, not by number: {listing(labels)}.")
    return order


def names_in(body: Grid, column: Column) -> list[str]:
    return list(map(as_name, body.texts(column=column.index)))


def _named(labels: list[str], prefix: str) -> list[str]:
    return [as_name(label or f"{prefix}{number}") for number, label in enumerate(labels, 1)]
