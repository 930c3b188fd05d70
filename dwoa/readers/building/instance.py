"""A laid-out table as an instance."""

from collections import Counter
from typing import Any

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.building.changeover_matching import match_changeovers
from dwoa.readers.building.due_dates import read_due_dates
from dwoa.readers.building.job_times import names_in, read_job_times
from dwoa.readers.building.times import TimeReader, unit_of_captions
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import Hints
from dwoa.readers.limits import MAX_JOBS, check_changeovers, check_size
from dwoa.readers.roles.layout import Layout
from dwoa.readers.tables.changeovers import ChangeoverTable
from dwoa.readers.vocabulary import unit_named


def build(
    layout: Layout, changeovers: list[ChangeoverTable], hints: Hints, name: str, notes: list[str]
) -> Instance:
    notes = [*layout.notes, *layout.table.notes, *notes]
    reader = TimeReader(hints, notes)
    unit = unit_of_captions(layout.table.captions)
    if hints.unit:
        unit = unit_named(hints.unit) or hints.unit
    jobs, times, job_names, machine_names = read_job_times(layout, reader, unit)
    reader.unit = reader.unit or unit or ""
    job_names = _unique(job_names, "job", notes)
    machine_names = _unique(machine_names, "machine", notes)

    counts = _quantities(jobs, layout, hints, notes)
    check_size(int(counts.sum()), len(machine_names), "Lower the quantities, or leave them out.")
    rows = np.repeat(np.arange(len(jobs)), counts)  # the table's row for each job
    arguments = _stated_elsewhere(layout, rows)
    families = next((names_in(jobs, column) for column in layout.with_role("family")), None)
    if changeovers:
        labels = [names_in(jobs, column) for column in layout.with_role("ignore")[:20]]
        families, found = match_changeovers(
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
