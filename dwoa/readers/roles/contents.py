"""Which of a file's tables hold the jobs."""

from itertools import pairwise

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.grids.grid import Grid, Table, quote
from dwoa.readers.hints import Hints
from dwoa.readers.roles.layout import lay_out
from dwoa.readers.tables.changeovers import as_changeovers, is_titled_changeovers
from dwoa.readers.tables.pairs import refuse_job_shop

Item = Table | Instance | InputError  # an instance to be, one that was stored whole, or a fault


class Contents:
    """A file's tables, sorted into jobs tables, changeovers and the rest."""

    def __init__(self, sheets: dict[str, list[Item]]) -> None:
        self._sheets = sheets
        tables = [item for items in sheets.values() for item in items if isinstance(item, Table)]
        for first, second in pairwise(table.grid for table in tables if not table.bare):
            if first.codes.shape == second.codes.shape and min(first.codes.shape) > 2:
                refuse_job_shop(second)  # its block of routes, with no size above the first
        self.changeovers = [(table, found) for table in tables if (found := as_changeovers(table))]
        self._merits = {id(item): self._merit(item) for items in sheets.values() for item in items}
        self.ranks = {
            sheet: max((self._merits[id(item)][0] for item in items), default=0)
            for sheet, items in sheets.items()
        }

    def best_sheet(self) -> str:
        plausible = self._plausible([item for items in self._sheets.values() for item in items])
        for sheet, items in self._sheets.items():
            if plausible and any(item is plausible[0] for item in items):
                return sheet
        return next(iter(self._sheets), "")

    def instances_on(self, sheet: str) -> list[Item]:
        """Of tables that lie side by side, only the leftmost counts."""
        kept: list[Item] = []
        for item in self._plausible(self._sheets.get(sheet, [])):
            last = kept[-1] if kept else None
            if (
                isinstance(item, Table)
                and isinstance(last, Table)
                and _beside(last.grid, item.grid)
            ):
                kept[-1] = min(last, item, key=lambda table: table.grid.columns[0])
            else:
                kept.append(item)
        return kept

    def others_on(self, sheet: str) -> list[Grid]:
        """The sheet's tables that are neither an instance nor changeovers."""
        used = [*self.instances_on(sheet), *(table for table, _ in self.changeovers)]
        ids = set(map(id, used))
        return [
            item.grid
            for item in self._sheets[sheet]
            if isinstance(item, Table) and id(item) not in ids
        ]

    def notes_on_the_rest(self, sheet: str) -> list[str]:
        places = [
            f"{grid.span()} from {grid.column_name(0)} ({quote(grid.caption(0))})"
            for grid in self.others_on(sheet)
        ]
        notes = [f"Left out what lies apart from the table: {listing(places, 3)}."] * bool(places)
        changeovers = {id(table) for table, _ in self.changeovers}
        unused = [
            quote(name)
            for name, items in self._sheets.items()
            if name != sheet and set(map(id, items)) - changeovers
        ]
        if unused:
            notes.append(f"Read sheet {quote(sheet)}. Tables on {listing(unused)} are not used.")
        return notes

    def _plausible(self, items: list[Item]) -> list[Item]:
        """Those that are most like a jobs table, but for small ones that name no jobs."""
        merits = [self._merits[id(item)] for item in items]
        best, largest, _ = max(merits, default=(0, 0, False))
        return [
            item
            for item, (rank, size, named) in zip(items, merits, strict=True)
            if rank == best > 0 and (named or 3 * size >= largest)
        ]

    def _merit(self, item: Item) -> tuple[int, int, bool]:
        """A rank from 0 (no jobs table) to 4, the count of times, and whether words back it."""
        if not isinstance(item, Table) or item.bare:
            return 4, 0, True
        size = int(item.grid.numeric.sum())
        for table, found in self.changeovers:
            if table is item:  # or else jobs and machines are both called A, B, C
                return 0 if found.announced else 1, size, False
        if sum(map(len, self._sheets.values())) == 1:
            return 4, size, True
        try:
            layout = lay_out(item, Hints())
        except InputError:  # which the user must see, rather than get another table
            return 4, size, False
        machines = 2 if layout.is_long else len(layout.with_role("machine"))
        if not machines or is_titled_changeovers(item):
            return 2 if machines else 1, size, False
        if machines > 1 and len(layout.body) > 1:
            return 4, size, not layout.guessed and layout.has_header
        return 3, size, False


def _beside(first: Grid, second: Grid) -> bool:
    apart = not np.intersect1d(first.columns, second.columns).size
    return first.lexicon is second.lexicon and second.rows[0] <= first.rows[-1] and apart
