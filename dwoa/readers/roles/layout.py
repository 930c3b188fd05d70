"""A table with its jobs turned into rows, and a role for each column."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dwoa.display.wording import listing
from dwoa.known_benchmarks import CATALOGUE, recognise
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.findings import Caution, Fact, Finding, Guess
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid, filled_down, groups, shorten
from dwoa.readers.hints import Hints
from dwoa.readers.limits import MAX_JOBS, check_shape
from dwoa.readers.roles.by_cells import assign_roles
from dwoa.readers.roles.columns import Column, columns_by_label, roles_by_index, with_role
from dwoa.readers.roles.doubts import settle_columns
from dwoa.readers.roles.long_form import LONG_FORM_NEEDS, assign_long_roles
from dwoa.readers.roles.not_machines import leave_out_non_machines
from dwoa.readers.roles.orientation import evidence_for_rows, machine_likeness
from dwoa.readers.roles.rows import (
    doubts_about_rows,
    row_label,
    rows_about_machines,
    rows_by_label,
    rows_by_sums,
)
from dwoa.readers.tables.headers import Header, is_numbering, read_header
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import (
    SECONDS_IN,
    meaning,
    mentions,
    names_job,
    sounds_like_rule,
    split_unit,
    unit_named,
)

_SWAP = "If that is wrong, swap jobs and machines."


@dataclass
class Layout:
    table: Table
    body: Grid  # a row for each job, or for each step
    columns: list[Column]
    has_header: bool
    notes: list[Finding] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    guessed: bool = False  # nothing in the file tells the orientation
    jobs_in: str = "rows"
    machine_rules: list[tuple[str, Grid]] = field(default_factory=list)  # each with its one row

    def with_role(self, role: str) -> list[Column]:
        return with_role(self.columns, role)

    @property
    def is_long(self) -> bool:
        return bool(self.with_role("stage"))

    @cached_property
    def units(self) -> Column | None:
        """The first column after the times whose every cell is a unit of time."""
        times = [*self.with_role("time"), *self.with_role("machine")]
        after = max((column.index for column in times), default=0)
        for column in self.columns[after:] + self.columns[:after]:
            if column.role in ("detail", "ignore") and not column.by_hand:
                texts = map(self.body.lexicon.text, np.unique(self.body.codes[:, column.index]))
                # A column of sizes S and H is none.
                if all(
                    unit_named(text) in SECONDS_IN
                    and (len(text) > 1 or mentions(column.label, "units"))
                    for text in texts
                ):
                    return column
        return None

    @cached_property
    def jobs(self) -> Grid:
        """A row for each job. In long form it has each column's first value for that job."""
        if not self.is_long:
            return self.body
        body = self.body
        first_rows, job = groups(filled_down(body.codes[:, self.with_role("job")[0].index]))
        codes = body.codes[first_rows]
        for at in np.flatnonzero(~codes.all(axis=0)):
            rows = np.flatnonzero(body.filled[:, at])[::-1]
            codes[job[rows], at] = body.codes[rows, at]
        return replace(body.take(first_rows), codes=codes)

    def leave_out_rows(self, by_reason: Mapping[str, list[str]]) -> None:
        self.notes += [Fact(f"Left out {listing(rows)}: {why}.") for why, rows in by_reason.items()]


def lay_out(table: Table, hints: Hints) -> Layout:
    grid = table.grid
    if {"stage", "time", "step"} & set(hints.roles.values()):
        if long := _long_layout(table, read_header(grid, hints.header), hints):
            return long
        raise InputError(LONG_FORM_NEEDS)
    if table.bare:
        signs = [
            machine_likeness(table.column_names or []) - machine_likeness(table.row_names or [])
        ]
    else:
        header = read_header(grid, hints.header)
        if long := _long_layout(table, header, hints):
            return long
        signs = evidence_for_rows(grid, header, table.captions)
    check_shape(len(grid), grid.width)
    if hints.jobs_in:
        return _wide_layout(table, hints.jobs_in, hints)
    jobs_in = table.jobs_in or ("rows" if sum(signs) > 0 else "columns")
    if table.jobs_in or abs(sum(signs)) >= 0.3:
        layout = _wide_layout(table, jobs_in, hints)
        if not table.jobs_in and (min(signs) < 0 or sum(signs) < 1):
            note = f"Going by the labels, guessed that jobs are in {jobs_in}. {_SWAP}"
            layout.notes.insert(0, Guess(note))
        return layout
    jobs_in, reason = _guess(table, hints)
    layout = _wide_layout(table, jobs_in, hints)
    layout.notes.insert(0, Guess(reason))
    layout.guessed = True
    return layout


def _guess(table: Table, hints: Hints) -> tuple[str, str]:
    trial = _wide_layout(table, "rows", replace(hints, roles={}))
    times = trial.body.values[:, [column.index for column in trial.with_role("machine")]]
    jobs_in, other = ("rows", "columns") if len(times) >= times.shape[1] else ("columns", "rows")
    if is_benchmark(times if other == "rows" else times.T):
        return other, f"Read with jobs in {other}, because that way the table is a benchmark."
    basis = "the usual way" if len(times) == times.shape[1] else "for more jobs than machines"
    return jobs_in, (
        f"Nothing in the file tells whether jobs are in rows or in columns. Guessed jobs in "
        f"{jobs_in}, {basis}. {_SWAP}"
    )


def is_benchmark(times: np.ndarray) -> bool:
    sizes = {(entry.jobs, entry.machines) for entry in CATALOGUE.values()}
    plausible = times.shape in sizes and ((times >= 0) & (times < 10**6)).all()
    return bool(plausible and recognise(Instance(times)))


def _long_layout(table: Table, header: Header, hints: Hints) -> Layout | None:
    body = table.grid.take(slice(header.height, None))
    if not len(body):
        return None
    # Totals and remarks: rows with fewer names than a step has, or with a word for "total".
    suspects = np.flatnonzero(body.filled.sum(axis=1) < np.median(body.filled.sum(axis=1)))
    dropped = {
        int(row): "a total" if body.numeric[row].any() else "a remark"
        for row in suspects[-2 * MAX_JOBS :]
        if (body.filled[row].sum() == 1 and body.wordy[row].any())
        or any(meaning(cell) == "total" for cell in body.texts(row, body.wordy[row])[:3])
    }
    kept = _without(body, dropped)
    try:
        chosen = roles_by_index(kept, header.headings, hints.roles)
    except InputError:  # the roles may be meant for the table turned round
        return None
    columns = columns_by_label(kept, header, chosen)
    notes = assign_long_roles(kept, columns, swap=hints.jobs_in == "columns")
    if notes is None:
        return None
    layout = Layout(
        table, kept, columns, bool(header.height), notes, jobs_in=hints.jobs_in or "rows"
    )
    return _explained(layout, body, dropped)


def _wide_layout(table: Table, jobs_in: str, hints: Hints) -> Layout:
    grid = table.grid if jobs_in == "rows" else table.grid.flipped()
    if table.bare and not hints.header:
        return _bare_layout(table, grid, jobs_in, hints)
    if grid.transposed and grid.wordy[-1].all() and grid.numeric[0, 1:].all():
        grid = grid.take(np.roll(np.arange(len(grid)), 1))  # the machines' names stand last
    header = _aligned(read_header(grid, hints.header), grid)
    body = grid.take(slice(header.height, None))
    if not len(body):
        raise InputError(f"{grid.place(grid.span())} is only a header. Add the jobs below it.")
    chosen = roles_by_index(body, header.headings, hints.roles)
    about_machines = rows_about_machines(body) if header.height else {}
    rules = [(rule, body.take([row])) for row, rule in sorted(about_machines.items())]
    body = _without(body, about_machines)
    dropped = rows_by_label(body, header)
    for _ in range(2):  # a totals row hides an id column, and only the machines show a totals row
        kept = _without(body, dropped)
        columns = columns_by_label(kept, header, chosen)
        assign_roles(kept, columns)
        leave_out_non_machines(kept, columns)
        machines = [column.index for column in columns if column.role == "machine"]
        sums = rows_by_sums(kept, machines) or rows_by_sums(
            kept, machines[1:] * (len(machines) > 3)
        )
        if not sums:
            break
        rows = np.flatnonzero(np.isin(body.rows, kept.rows))
        dropped |= {int(rows[row]): reason for row, reason in sums.items()}
    kept = _without(body, dropped)
    layout = Layout(table, kept, columns, bool(header.height), jobs_in=jobs_in, machine_rules=rules)
    if header.height and grid.numeric[header.height - 1, machines].any() and hints.header is None:
        row = grid.row_name(header.height - 1)
        layout.notes.append(Guess(f"Took the numbers in {row} for a header."))
    if (np.diff(kept.columns[machines]) > np.diff(machines)).any():
        layout.notes.append(Guess("The machines go on after a gap."))
    layout.notes += doubts_about_rows(body, dropped)
    return _explained(layout, body, dropped)


def _bare_layout(table: Table, grid: Grid, jobs_in: str, hints: Hints) -> Layout:
    names = table.column_names if jobs_in == "rows" else table.row_names
    labels = names or [""] * grid.width
    columns = [
        Column(at, *split_unit(label), label, "machine", certain=True)
        for at, label in enumerate(labels)
    ]
    for at in table.spare_columns if jobs_in == "rows" else ():
        columns[at].leave_out("the file states fewer machines, and this seems least like one")
    for at, role in roles_by_index(grid, labels, hints.roles).items():
        columns[at].set_by_hand(role)
    return _explained(Layout(table, grid, columns, False, jobs_in=jobs_in), grid, {})


def _aligned(header: Header, grid: Grid) -> Header:
    """R, and people who type, leave the corner out, so that the header starts a column early."""
    labels, first = header.labels, grid.take(slice(header.height, None), slice(1))
    short = grid.origin.ragged and len(labels) > 2 and all(labels[:-1]) and not labels[-1]
    if short and len(first) and meaning(labels[0]) not in ("job", "machine", "id"):
        others = grid.values[header.height :, 1:]
        named = (first.kinds == Kind.TEXT).all() or is_numbering(first.values[:, 0], others)
        if named and grid.filled[header.height :, -1].all() and not names_job(labels[0]):
            return Header(
                ["", *labels[:-1]],
                [None, *header.units[:-1]],
                header.height,
                ["", *header.headings[:-1]],
            )
    return header


def _without(body: Grid, rows: dict[int, str]) -> Grid:
    return body.take(np.delete(np.arange(len(body)), list(rows))) if rows else body


def _explained(layout: Layout, body: Grid, dropped: dict[int, str]) -> Layout:
    """Adds notes on all that is neither a job nor a machine."""
    if layout.units:
        layout.units.leave_out("")  # the times' reader names it
    layout.notes += settle_columns(layout.body, layout.columns)
    left_out = [
        shorten(column.label) or body.column_name(column.index)
        for column in layout.with_role("ignore")
        if column.reason
    ]
    by_reason = defaultdict(list)
    for row, reason in sorted(dropped.items()):
        label = row_label(body, row) if body.wordy[row].any() else ""
        if reason == "not a job" and sounds_like_rule(label):
            note = f"Left out {body.row_name(row, label)}, which is no job and is not obeyed."
            layout.notes.append(Caution(note))
        else:
            by_reason[reason].append(body.row_name(row, label))
        left_out.append(shorten(label) or body.row_name(row))
    layout.leave_out_rows(by_reason)
    layout.left_out = list(dict.fromkeys(left_out))
    return layout
