"""What each of a file's tables is for."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.findings import Caution, Fact, Finding
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import Hints
from dwoa.readers.roles.job_lists import JobList, as_job_list, title_about_waits
from dwoa.readers.roles.layout import Layout, lay_out
from dwoa.readers.roles.unused_rules import looks_like_rules, rules_in_words
from dwoa.readers.tables.changeovers import as_changeovers, is_titled_changeovers
from dwoa.readers.tables.pairs import refuse_job_shop
from dwoa.readers.tables.side_kinds import field_of
from dwoa.readers.tables.table import SideTable, Table
from dwoa.readers.vocabulary import fold, meaning

Item = Table | Instance | InputError  # an instance to be, one that was stored whole, or a fault
_MOST_COMPARED = 12  # tables, each with each


class Merit(NamedTuple):
    rank: int  # from 0 (no jobs table) to 4
    size: int  # the count of times
    named: bool  # words back it


class Contents:
    """A file's tables, sorted into jobs tables, changeovers, side tables and the rest."""

    def __init__(
        self,
        sheets: dict[str, list[Item]],
        sides: dict[str, list[SideTable]],
        grids: Sequence[Grid] = (),
    ) -> None:
        self._sheets, self._sides = sheets, sides
        self._grids = grids  # each sheet without its side tables
        self._items = [item for items in sheets.values() for item in items]
        tables = [item for item in self._items if isinstance(item, Table)]
        for first, second in pairwise(table.grid for table in tables if not table.bare):
            if first.codes.shape == second.codes.shape and min(first.codes.shape) > 2:
                refuse_job_shop(second)  # its block of routes, with no size above the first
        self.changeovers = [(table, found) for table in tables for found in as_changeovers(table)]
        self._layouts: list[Layout] = []
        self._merits = {id(item): self._merit(item) for item in self._items}
        for layout in self._layouts[:_MOST_COMPARED]:
            if any(_serves(layout, other) for other in self._layouts[:_MOST_COMPARED]):
                merit = self._merits[id(layout.table)]
                self._merits[id(layout.table)] = merit._replace(rank=min(merit.rank, 2))
        self.ranks = {
            sheet: max((self._merits[id(item)].rank for item in items), default=0)
            for sheet, items in sheets.items()
        }

    def best_sheet(self) -> str:
        plausible = self._plausible(self._items)
        # Headings that do not even tell the jobs from the machines may be those of a summary.
        vague = [id(each.table) for each in self._layouts if each.guessed and each.has_header]
        plausible.sort(key=lambda item: id(item) in vague)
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

    def sides_of(self, sheet: str) -> list[SideTable]:
        """All but those on a sheet with a plan of its own, which belong to that plan."""
        return [
            side
            for name, sides in self._sides.items()
            if self._goes_with(name, sheet)
            for side in sides
        ]

    def job_lists(self, layout: Layout, sheet: str, hints: Hints) -> list[JobList]:
        """The other tables that name this table's jobs."""
        rank = self._merits[id(layout.table)].rank
        others = [
            table
            for name in sorted(self._sheets, key=lambda name: name != sheet)
            for table in self._spare_on(name, [layout.table])
            if self._merits[id(table)].rank < rank
        ]
        found = (as_job_list(table, layout, hints) for table in others[:_MOST_COMPARED])
        return [job_list for job_list in found if job_list]

    def headings_beside(self, table: Table) -> list[str]:
        """Those of the other tables, one of which may list this one's jobs."""
        others = [item for item in self._items if isinstance(item, Table) and item is not table]
        return [text for other in others[: 2 * _MOST_COMPARED] for text in other.grid.texts(0)]

    def others_on(self, sheet: str, used: list[Table]) -> list[Table]:
        """The sheet's tables that are neither an instance nor used with one."""
        return self._spare_on(sheet, [*self.instances_on(sheet), *used])

    def notes_on_the_rest(self, layout: Layout, sheet: str, used: list[Table]) -> list[Finding]:
        """Names every table and sheet that is not used."""
        others = self.others_on(sheet, used)
        places = [
            f"{grid.span()} from {grid.column_name(0)} ({quote(grid.caption(0))})"
            for grid in (table.grid for table in others)
        ]
        notes: list[Finding] = []
        if places:
            notes.append(Fact(f"Left out what lies apart from the table: {listing(places, 12)}."))
        unused, sides = [], self.sides_of(sheet)
        for name, items in self._sheets.items():
            spare = self._spare_on(name, used) if name != sheet else []
            others += spare
            serves = any(side is own for side in sides for own in self._sides[name])
            if name != sheet and (spare or not (items or serves)):
                unused.append(quote(name))
        if unused:
            opening = f"Read sheet {quote(sheet)}. " * bool(sheet)
            notes.append(Fact(f"{opening}Tables on {listing(unused, 30)} are not used."))
        rules = [table.grid for table in others if self._looks_like_rules(table, layout)]
        for grid in self._grids:
            if self._goes_with(grid.origin.sheet, sheet):
                notes += rules_in_words(grid, rules)
        return notes + [
            Caution(
                f"{grid.place(grid.span())} ({quote(grid.caption(0))}) looks like a table of "
                "rules, but was not understood, so the plan does not obey it. The Excel template "
                "shows the headings."
            )
            for grid in rules[:_MOST_COMPARED]
        ]

    def _goes_with(self, other: str, sheet: str) -> bool:
        return other == sheet or self.ranks[other] < max(self.ranks[sheet], 4)

    def _spare_on(self, sheet: str, used: list) -> list[Table]:
        ids = {*map(id, used), *(id(table) for table, _ in self.changeovers)}
        return [t for t in self._sheets[sheet] if isinstance(t, Table) and id(t) not in ids]

    def _looks_like_rules(self, table: Table, times: Layout) -> bool:
        """Unless it is another plan."""
        own = next((layout for layout in self._layouts if layout.table is table), None)
        is_plan = own and self._merits[id(table)].rank == 4 and _has_machines(own)
        return not (table.bare or is_plan) and looks_like_rules(table, times)

    def _plausible(self, items: list[Item]) -> list[Item]:
        """Those that are most like a jobs table, but for small ones that name no jobs."""
        merits = [self._merits[id(item)] for item in items]
        best, largest, _ = max(merits, default=(0, 0, False))
        return [
            item
            for item, (rank, size, named) in zip(items, merits, strict=True)
            if rank == best > 0 and (named or 3 * size >= largest)
        ]

    def _merit(self, item: Item) -> Merit:
        if not isinstance(item, Table) or item.bare:
            return Merit(4, 0, True)
        size = int(item.grid.numeric.sum())
        for table, found in self.changeovers:
            if table is item:  # or else jobs and machines are both called A, B, C
                return Merit(0 if found.announced else 1, size, False)
        if not size:
            return Merit(0, 0, False)
        if len(self._items) == 1:
            return Merit(4, size, True)
        try:
            layout = lay_out(item, Hints())
        except InputError:  # which the user must see, rather than get another table
            return Merit(4, size, False)
        self._layouts.append(layout)
        machines = 2 if layout.is_long else len(layout.with_role("machine"))
        if not machines or is_titled_changeovers(item) or title_about_waits(item):
            return Merit(2 if machines else 1, size, False)
        if machines > 1 and len(layout.body) > 1:
            return Merit(4, size, not layout.guessed and layout.has_header)
        return Merit(3, size, False)


def _has_machines(layout: Layout) -> bool:
    """Whether its words show that it holds times."""
    named_steps = any(meaning(column.label) for column in layout.with_role("stage"))
    return named_steps or any(column.certain for column in layout.with_role("machine"))


def _is_by_weekday(layout: Layout) -> bool:
    return sum(field_of(text) == "weekday" for text in layout.table.grid.texts(0)[:20]) > 1


def _serves(layout: Layout, other: Layout) -> bool:
    """Whether the first table is about the other's machines or jobs, or plainly has no times."""
    machines = {fold(column.label) for column in other.with_role("machine")} - {""}
    own = {fold(column.label) for column in layout.with_role("machine")}
    if layout is other or not layout.has_header or not (machines or other.is_long):
        return False
    if _is_by_weekday(layout) and not _is_by_weekday(other):
        return True
    if layout.jobs_in == "columns" and other.jobs_in == "rows" and own & machines:
        return len(layout.body) < len(other.body)  # a list of the machines, with their figures
    if _has_machines(layout):
        return False
    if _has_machines(other) and not any(meaning(c.label) == "job" for c in layout.columns):
        return not any(meaning(label) == "job" for label in layout.table.grid.texts(0))
    job_list = None if own & machines else as_job_list(layout.table, other, Hints())
    return bool(job_list and job_list.is_orders)


def _beside(first: Grid, second: Grid) -> bool:
    apart = not np.intersect1d(first.columns, second.columns).size
    return first.lexicon is second.lexicon and second.rows[0] <= first.rows[-1] and apart
