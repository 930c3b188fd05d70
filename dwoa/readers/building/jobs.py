"""The jobs to plan, from the table of times and the lists that name its jobs."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.building.job_times import JobTimes
from dwoa.readers.findings import Caution, Fact, Finding, Guess, OpenQuestionError, Question, ask
from dwoa.readers.grids.cells import Kind, as_name
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import REPEATABLE_ROLES, Hints
from dwoa.readers.roles.columns import Column
from dwoa.readers.roles.job_lists import PRODUCT, JobList
from dwoa.readers.roles.layout import Layout
from dwoa.readers.vocabulary import is_only, without_text_mark

_NO_FIELDS = ("machine", "ignore", "job", "stage", "time", "step", "wait", "clock")


class Field(NamedTuple):
    """A column that says something about each job."""

    role: str
    column: Column
    cells: Grid
    clocks: Grid | None = None  # the time of day for each date, where that has its own column

    @property
    def name(self) -> str:
        return self.cells.column_name(0, self.column.heading)

    @property
    def texts(self) -> list[str]:
        return list(map(as_name, self.cells.texts(column=0)))


@dataclass
class Jobs:
    """Before any quantity makes copies of them."""

    names: list[str]
    products: np.ndarray  # each one's row in the table of times
    fields: list[Field]

    def field(self, role: str) -> Field | None:
        return next((field for field in self.fields if field.role == role), None)

    def dated_field(self, role: str, notes: list[Finding]) -> Field | None:
        """The field. If it has only times of day, a column headed just "Date" gives their days."""
        field = self.field(role)
        if (
            field is None
            or not np.isin(field.cells.kinds, (Kind.BLANK, Kind.CLOCK, Kind.SPAN)).all()
        ):
            return field
        for days in (other for other in self.fields if other.role == "detail"):
            if (
                is_only(days.column.label, "lists", "date")
                and (days.cells.kinds == Kind.DATE).all()
            ):
                notes.append(Guess(f"Took {days.name} for the day of {field.name}."))
                codes = days.cells.codes * field.cells.filled
                dates = replace(days.cells, codes=codes, columns=field.cells.columns)
                return field._replace(cells=dates, clocks=field.cells)
        return field

    def give_role(self, field: Field, role: str) -> Field:
        at = next(at for at, other in enumerate(self.fields) if other is field)
        self.fields[at] = field._replace(role=role)
        return self.fields[at]


def join_jobs(
    layout: Layout, table: JobTimes, lists: list[JobList], hints: Hints, notes: list[Finding]
) -> Jobs:
    orders = next((each for each in lists if each.is_orders), None)
    if orders and not _are_to_be_planned(orders, hints, notes):
        orders = None
    names, products, fields = table.job_names, np.arange(len(table.job_names)), []
    if orders:
        body, products = orders.layout.body, orders.products
        named = [*orders.layout.with_role("job"), *orders.layout.with_role(PRODUCT)]
        names = list(map(as_name, body.texts(column=named[0].index)))
        fields += [f for f in _fields(orders.layout, body) if f.column is not named[0]]
        notes += orders.layout.notes
    fields += _fields(layout, layout.jobs.take(products))
    for other in lists:
        if other.is_orders:
            if other is not orders:
                note = f"{other.place}: left out this list of orders."
                notes.append(Caution(f"{note} To plan both, join them.") if orders else Fact(note))
            continue
        known = np.flatnonzero(other.products >= 0)
        rows = np.full(len(table.job_names), -1)
        rows[other.products[known]] = known
        aligned = other.layout.body.take(rows[products])
        aligned = replace(aligned, codes=aligned.codes * (rows[products] >= 0)[:, None])
        fields += [field for field in _fields(other.layout, aligned) if field.role != PRODUCT]
        rest = "; rows that name no job are left out" * (len(known) < len(other.products))
        notes += [
            Fact(f"{other.place}: read as more columns for the jobs{rest}."),
            *other.layout.notes,
        ]
    return Jobs(unique(names, "job", notes), products, _one_of_each_role(fields, notes))


def read_details(jobs: Jobs, rows: np.ndarray) -> dict[str, list[str]]:
    fields = [field for field in jobs.fields if field.role == "detail"]
    headings = [
        as_name(without_text_mark(field.column.heading))
        if field.column.heading
        else field.name[0].upper() + field.name[1:]
        for field in fields
    ]
    texts = (np.array(field.texts, object)[rows].tolist() for field in fields)
    return dict(zip(unique(headings, "column", []), texts, strict=True))


def unique(names: list[str], kind: str, notes: list[Finding]) -> list[str]:
    repeated = [name for name, uses in Counter(names).items() if uses > 1]
    if not repeated:
        return names
    shown = listing(list(map(quote, repeated)))
    notes.append(Fact(f"Several {kind}s are named {shown}. They were numbered."))
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        while uses[name] > 1 and f"{name} ({uses[name]})" in taken:
            uses[name] += 1
        result.append(f"{name} ({uses[name]})" if uses[name] > 1 else name)
    return result


def _are_to_be_planned(orders: JobList, hints: Hints, notes: list[Finding]) -> bool:
    choices = {True: "Plan these orders", False: "Plan each product once"}
    question = Question(f"{orders.place}: are these the orders to plan?", "orders", choices, True)
    if not orders.says_so:
        ask(question, hints, notes)
    if hints.orders is False:
        return False
    if (unknown := np.flatnonzero(orders.products < 0)).size:
        body, column = orders.layout.body, orders.layout.with_role(PRODUCT)[0]
        cell = body.place(body.row_name(unknown[0]), body.column_name(column.index, column.label))
        raise OpenQuestionError(
            f"{cell} orders {quote(body.text(unknown[0], column.index))}, for which there are no "
            "times. Add them to the table of times, or mend the spelling.",
            None if orders.says_so else replace(question, choices={False: choices[False]}),
        )
    notes.append(Fact(f"{orders.place}: each row is an order, and takes its product's times."))
    return True


def _fields(layout: Layout, rows: Grid) -> list[Field]:
    clocks = {column.index - 1: rows.column(column.index) for column in layout.with_role("clock")}
    return [
        Field(column.role, column, rows.column(column.index), clocks.get(column.index))
        for column in layout.columns
        if column.role not in _NO_FIELDS or (column.role == "wait" and layout.with_role(PRODUCT))
    ]


def _one_of_each_role(fields: list[Field], notes: list[Finding]) -> list[Field]:
    """An order's own due date or quantity goes before its product's."""
    kept: list[Field] = []
    for field in fields:
        again = field.role not in REPEATABLE_ROLES and any(field.role == f.role for f in kept)
        if again:
            notes.append(Fact(f"Kept {field.name} as text, since another column has its role."))
        kept.append(field._replace(role="detail") if again or field.role == PRODUCT else field)
    return kept


def read_pinned(field: Field, rows: np.ndarray, notes: list[Finding]) -> list[int]:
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
