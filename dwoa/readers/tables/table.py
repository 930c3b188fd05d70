"""The two kinds of table in a file: one that may hold times, and one about the plant."""

from dataclasses import dataclass, field, replace
from typing import Any

from dwoa.readers.findings import Finding
from dwoa.readers.grids.grid import Grid


@dataclass
class SideTable:
    """A table about the plant: its "shifts", "downtime", "machines", "settings" or "fixed" jobs."""

    kind: str
    body: Grid
    headings: list[str]
    fields: list[str]  # what each column holds, or ""
    titles: list[str]  # the nearest first

    @property
    def place(self) -> str:
        return self.body.place(self.body.span())

    def columns(self, *fields: str) -> list[int]:
        return [at for field in fields for at, held in enumerate(self.fields) if held == field]

    def with_columns(self, kept: list[int]) -> "SideTable":
        headings, fields = ([each[at] for at in kept] for each in (self.headings, self.fields))
        return replace(self, body=self.body.take(columns=kept), headings=headings, fields=fields)

    def text(self, row: int, *fields: str) -> str:
        """The row's cells of these fields, such as a date and a time of day, as one text."""
        return " ".join(filter(None, self.body.texts(row, self.columns(*fields))))


@dataclass
class Table:
    """One table of a file, and what its surroundings say about it."""

    grid: Grid
    captions: list[str] = field(default_factory=list)
    name: str = ""
    notes: list[Finding] = field(default_factory=list)
    jobs_in: str | None = None  # where the surroundings settle it
    # Where the surroundings state the size, the grid has nothing but times, and these apply:
    bare: bool = False
    spare_columns: tuple[int, ...] = ()
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    extras: dict[str, Any] = field(default_factory=dict)  # more arguments for the Instance
    sides: list[SideTable] = field(default_factory=list)  # those that only this table has
    factories: int = 1  # a count that the file states, and that may be taken for its lines
