"""A second table that names the jobs: a list of orders, or more columns for the same jobs."""

from dataclasses import dataclass

import numpy as np

from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import Grid
from dwoa.readers.hints import Hints
from dwoa.readers.roles.columns import (
    Column,
    columns_by_label,
    roles_by_index,
    sounds_like_machine,
    with_role,
)
from dwoa.readers.roles.doubts import settle_columns
from dwoa.readers.roles.layout import Layout
from dwoa.readers.tables.headers import read_header
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import fold, meaning, mentions, rule_named, split_unit

PRODUCT = "product"  # the role of the column that names a row of the table of times
_MOST_COLUMNS = 60
_SAMPLE = 200


@dataclass
class JobList:
    layout: Layout
    products: np.ndarray  # for each row its job in the table of times, or −1
    is_orders: bool  # each row is to be made; or else it only describes a job
    says_so: bool  # its words call it a list of orders

    @property
    def place(self) -> str:
        return self.layout.body.place(self.layout.body.span())


def as_job_list(table: Table, times: Layout, hints: Hints) -> JobList | None:
    """The table, if one of its columns names the jobs in `times` and it has no times itself."""
    if table.bare or table.grid.width > _MOST_COLUMNS or len(table.grid) < 2:
        return None
    header = read_header(table.grid, True)
    body = table.grid.take(slice(header.height, None))
    body = body.take([meaning(text) != "total" for text in body.texts(column=0)] or slice(None))
    if not len(body):
        return None
    named = {key: role for key, role in hints.roles.items() if is_heading(key, header.headings)}
    chosen = roles_by_index(body, header.headings, named)
    columns = columns_by_label(body, header, chosen)
    machines = {fold(column.label) for column in times.with_role("machine")}
    for column in columns if (title := title_about_waits(table)) else ():
        if not column.role and fold(column.label) in machines:
            unit = column.unit or split_unit(title)[1]
            column.role, column.heading = "wait", column.label + f" ({unit})" * bool(unit)
    for column in columns:
        is_numeric = body.numeric[:, column.index].mean() > 0.5
        is_times = sounds_like_machine(column) or fold(column.label) in machines
        if not column.role and is_numeric and (is_times or meaning(column.label) == "time"):
            return None
    if (key := _key(body, columns, times)) is None:
        return None
    product, products = key
    product.role, product.certain = PRODUCT, True
    named_rows = body.filled[:, product.index]
    unnamed = [body.row_name(row) for row in np.flatnonzero(~named_rows).tolist()]
    body, products = body.take(named_rows), products[named_rows]

    order_words = [table.grid.origin.sheet, *table.captions[-1:], *header.labels]
    says_so = any(mentions(words, "order") for words in order_words)
    repeats = len(np.unique(body.codes[:, product.index])) < len(body)
    free = [column for column in columns if not column.role]
    names = [
        column
        for column in free
        if len(set(body.codes[:, column.index].tolist()) - {0}) == len(body)
        and (mentions(column.label, "order") or meaning(column.label) == "id" or not column.index)
    ]
    names.sort(key=lambda column: not mentions(column.label, "order"))
    is_orders = bool(repeats or with_role(columns, "quantity") or (names and says_so))
    if is_orders and names and not with_role(columns, "job"):
        names[0].role, names[0].certain = "job", True
    for column in free:
        if not column.role:
            column.leave_out("not a processing time", keep=True, doubt=not meaning(column.label))
    if not is_orders and all(column.role in (PRODUCT, "ignore") for column in columns):
        return None
    layout = Layout(table, body, columns, True, [*settle_columns(body, columns), *table.notes])
    layout.leave_out_rows({"it names no product": unnamed} if unnamed else {})
    return JobList(layout, products, is_orders, says_so)


def title_about_waits(table: Table) -> str:
    """Under a title such as "Max wait (min)", a column for each machine holds waits, not times."""
    titles = [*table.captions[-1:], table.grid.origin.sheet]
    return next(
        (title for title in titles if rule_named(title) == "wait" and len(fold(title).split()) < 6),
        "",
    )


def is_heading(key: str | int, headings: list[str]) -> bool:
    return isinstance(key, str) and key.strip().casefold() in map(str.casefold, headings)


def _key(body: Grid, columns: list[Column], times: Layout) -> tuple[Column, np.ndarray] | None:
    """The column that best names the jobs, by any of their labels, and each row's job."""
    best, best_share = None, 0.5
    for label in [
        *times.with_role("job"),
        *times.with_role("detail")[:5],
        *times.with_role("family"),
    ]:
        names = _names(times.jobs, label)
        index = {name: job for job, name in enumerate(names) if name}
        for column in columns if len(index) == len(names) else ():
            # Numbers such as 1, 2, 3 match by chance, unless the headings agree as well.
            same = fold(column.label) == fold(label.label) or meaning(column.label) == "job"
            if column.role in ("", "family") and (same or body.wordy[0, column.index]):
                sample = list(filter(None, _names(body.take(slice(_SAMPLE)), column)))
                share = sum(name in index for name in sample) / max(len(sample), 1)
                if share > best_share or (share == best_share and best is None):
                    best, best_share = (column, index), share
    if best is None:
        return None
    return best[0], np.array([best[1].get(name, -1) for name in _names(body, best[0])])


def _names(body: Grid, column: Column) -> list[str]:
    return [as_name(text).casefold() for text in body.texts(column=column.index)]
