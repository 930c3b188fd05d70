"""A laid-out table as an instance."""

from collections import Counter
from typing import Any

import numpy as np

from dwoa.formats.readers.cells import as_name
from dwoa.formats.readers.changeovers import ChangeoverTable, covers, positions, read_changeovers
from dwoa.formats.readers.columns import Column
from dwoa.formats.readers.due_dates import read_due_dates
from dwoa.formats.readers.grid import Grid, quote
from dwoa.formats.readers.hints import Hints
from dwoa.formats.readers.layout import Layout
from dwoa.formats.readers.limits import MAX_JOBS, check_changeovers, check_size
from dwoa.formats.readers.long_form import filled_down, groups, machine_order
from dwoa.formats.readers.not_machines import NO_HEADING
from dwoa.formats.readers.times import TimeReader, unit_of_captions
from dwoa.formats.readers.vocabulary import is_literal, split_number, unit_named
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.wording import listing


def build(
    layout: Layout, changeovers: list[ChangeoverTable], hints: Hints, name: str, notes: list[str]
) -> Instance:
    notes = [*layout.notes, *layout.table.notes, *notes]
    reader = TimeReader(hints, notes)
    unit = unit_of_captions(layout.table.captions)
    if hints.unit:
        unit = unit_named(hints.unit) or hints.unit
    read = _read_long if layout.is_long else _read_wide
    jobs, times, job_names, machine_names = read(layout, reader, unit)
    reader.unit = reader.unit or unit or ""
    job_names = _unique(job_names, "job", notes)
    machine_names = _unique(machine_names, "machine", notes)

    counts = _quantities(jobs, layout, hints, notes)
    check_size(int(counts.sum()), len(machine_names), "Lower the quantities, or leave them out.")
    rows = np.repeat(np.arange(len(jobs)), counts)  # the table's row for each job
    arguments = _stated_elsewhere(layout, rows)
    families = next((_column(jobs, column) for column in layout.with_role("family")), None)
    if changeovers:
        labels = [_column(jobs, column) for column in layout.with_role("ignore")[:20]]
        families, found = _changeovers(
            changeovers, families, job_names, labels, rows, machine_names, reader
        )
        arguments |= found
    if families:
        arguments["families"] = [families[row] for row in rows]
    for column in layout.with_role("due"):
        dues = read_due_dates(jobs, column, reader)
        arguments["due_dates"] = None if dues is None else dues[rows]
    for column in layout.with_role("pinned"):
        places = np.nan_to_num(jobs.values[rows, column.index], nan=np.inf)
        marked = np.flatnonzero((places > 0) & np.isfinite(places))
        arguments["first"] = marked[np.argsort(places[marked], kind="stable")].tolist()
    copies = [
        f"{job} #{copy}" if count > 1 else job
        for job, count in zip(job_names, counts, strict=True)
        for copy in range(1, count + 1)
    ]
    return Instance(
        times[rows],
        job_names=_unique(copies, "job", notes),
        machine_names=machine_names,
        name=name,
        unit=reader.unit,
        notes=dict.fromkeys(notes),
        **arguments,
    )


def _read_wide(
    layout: Layout, reader: TimeReader, unit: str | None
) -> tuple[Grid, np.ndarray, list[str], list[str]]:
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
    return body, times, _named(names or [""] * len(body), "J"), _named(labels, "M")


def _read_long(
    layout: Layout, reader: TimeReader, unit: str | None
) -> tuple[Grid, np.ndarray, list[str], list[str]]:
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
    job_names, names = _column(jobs, job_column), _column(body.take(machine_rows), stage)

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
    return (
        jobs,
        np.nan_to_num(times)[:, order],
        job_names,
        [names[at] for at in order],
    )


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


def _column(body: Grid, column: Column) -> list[str]:
    return list(map(as_name, body.texts(column=column.index)))


def _named(labels: list[str], prefix: str) -> list[str]:
    return [as_name(label or f"{prefix}{number}") for number, label in enumerate(labels, 1)]


def _unique(names: list[str], kind: str, notes: list[str]) -> list[str]:
    repeated = [name for name, uses in Counter(names).items() if uses > 1]
    if not repeated:
        return names
    notes.append(
        f"Several {kind}s are named {listing(list(map(quote, repeated)))}. They were numbered."
    )
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        while uses[name] > 1 and f"{name} ({uses[name]})" in taken:
            uses[name] += 1
        result.append(f"{name} ({uses[name]})" if uses[name] > 1 else name)
    return result


def _quantities(jobs: Grid, layout: Layout, hints: Hints, notes: list[str]) -> np.ndarray:
    counts = np.ones(len(jobs))
    for column in layout.with_role("quantity"):
        cells, name = (
            jobs.take(columns=[column.index]),
            jobs.column_name(column.index, column.label),
        )
        reader = TimeReader(hints, notes)
        counts = np.where(
            cells.filled, reader.read(cells, [column.label], [None], optional=True), 1
        )[:, 0]
        wrong = np.flatnonzero(~(counts >= 0) | (counts % 1 != 0) | (counts > MAX_JOBS))
        if wrong.size:
            cell = jobs.place(jobs.row_name(wrong[0]), name)
            raise InputError(
                f"{cell} holds {quote(cells.text(wrong[0], 0))}. A quantity makes that many jobs, "
                f"so it must be a whole number up to {MAX_JOBS:,}. If the times are for the whole "
                "quantity, leave the column out."
            )
        if not counts.any():
            raise InputError(f"{jobs.place(name)}: every quantity is 0. Enter at least one.")
        blank = "; a blank counts as 1" * (not cells.filled.all())
        notes.append(
            f"The quantities make {counts.sum():,.0f} jobs of {len(jobs):,} rows, each with its "
            f"row's times{blank}. If the times are for the whole quantity, leave the column out."
        )
    return counts.astype(int)


def _stated_elsewhere(layout: Layout, rows: np.ndarray) -> dict[str, Any]:
    """What the file gives apart from the table: changeovers, due dates, families."""
    extras = dict(layout.table.extras)
    if any(np.shape(value)[-1] != len(layout.body) for value in extras.values()):
        raise InputError("The file's changeovers or due dates do not fit the table this way round.")
    for key, value in extras.items():
        if key == "changeovers":
            check_changeovers(len(value) if value.ndim == 3 else 1, len(rows))
            value = value[..., rows, :]
        extras[key] = value[..., rows]
    return extras


def _changeovers(
    tables: list[ChangeoverTable],
    families: list[str] | None,
    job_names: list[str],
    other_columns: list[list[str]],
    rows: np.ndarray,
    machines: list[str],
    reader: TimeReader,
) -> tuple[list[str] | None, dict[str, np.ndarray]]:
    """The families, which a changeover table may reveal, and the Instance's argument."""
    used, owners, numbered = [], [], positions(len(job_names))
    for table in tables:
        candidates = [*([families] if families else []), job_names, *other_columns]
        candidates = [numbered] if table.by_position else candidates
        names = max(candidates, key=lambda names: covers(table, names))
        if covers(table, names):
            used.append(table)
            owners.append(names)
        elif table.announced:
            raise InputError(
                f"{table.place} holds changeovers for {listing(sorted(map(quote, table.labels)))}, "
                "but no job or family has such a name. Add a Family column to the jobs."
            )
        else:
            reader.notes.append(f"{table.place}: left out a from/to table that names no job.")
    if not used:
        return families, {}
    by_job = any(names is job_names or names is numbered for names in owners)
    if any(names is not owners[0] for names in owners) or (
        by_job and (families or len(rows) == len(job_names))
    ):
        owners = [[names[row] for row in rows] for names in owners]
        return families, {"changeovers": read_changeovers(used, owners, machines, reader)}
    # The copies of one row are a family too, which keeps the table small.
    spelling = {name.casefold(): name for name in reversed(owners[0])}
    exact = set().union(*(table.labels for table in used))
    families = [name if name in exact else spelling[name.casefold()] for name in owners[0]]
    labels = list(dict.fromkeys(families[row] for row in rows))
    if owners[0] in other_columns:
        reader.notes.append(f"The changeover table shows the families to be {listing(labels)}.")
    table_by_family = read_changeovers(used, [labels] * len(used), machines, reader)
    return families, {"family_changeovers": table_by_family}
