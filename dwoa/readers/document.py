"""A file, opened once and then read under any hints."""

from dataclasses import dataclass, field, replace

from dwoa.display import wording
from dwoa.display.wording import listing
from dwoa.known_benchmarks import recognise
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.building.instance import build
from dwoa.readers.grids.decoding import decode
from dwoa.readers.grids.delimited import text_grid
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.grids.workbook import is_workbook, workbook_grids
from dwoa.readers.hints import Hints
from dwoa.readers.limits import MAX_MEGABYTES, MAX_TABLES, check_count
from dwoa.readers.roles.contents import Contents, Item
from dwoa.readers.roles.layout import Layout, lay_out
from dwoa.readers.tables.blocks import find_tables
from dwoa.readers.tables.json_tables import json_tables
from dwoa.readers.tables.sized import sized_tables


@dataclass
class Reading:
    """How far reading one instance got: it has either an instance or an error."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    titles: list[str] = field(default_factory=list)  # of the sheet's instances
    index: int = 0
    layout: Layout | None = None
    instance: Instance | None = None
    error: InputError | None = None

    def result(self) -> Instance:
        if self.instance is None:
            raise self.error or InputError("Nothing was read.")
        return self.instance

    @property
    def summary(self) -> str:
        """Such as "20 jobs × 5 machines, jobs in rows; left out: Total"."""
        text = wording.size(self.result())
        if layout := self.layout:
            text += ", one row per step" if layout.is_long else f", jobs in {layout.jobs_in}"
            text += " (a guess)" * layout.guessed
            text += f"; left out: {listing(layout.left_out)}" * bool(layout.left_out)
        return text


class Document:
    def __init__(self, data: bytes, name: str = "", encoding: str | None = None) -> None:
        if len(data) > MAX_MEGABYTES * 2**20:
            raise InputError(
                f"The file is over the limit of {MAX_MEGABYTES} MB. Remove what is not needed."
            )
        self.name = name
        self._notes: list[str] = []
        self._grids: list[Grid] = []
        self._stored: list[Item] | None = None
        self._opened: dict[str | None, Contents] = {}
        if is_workbook(data):
            self._grids = workbook_grids(data)
            return
        text, self._notes = decode(data, encoding)
        if not text.strip():
            raise InputError("The file is empty. It needs a row of times for each job.")
        found = json_tables(text)
        if found is None:
            self._grids = [text_grid(text)]
        else:
            self._stored = list(found)

    def read(self, hints: Hints) -> Reading:
        reading = Reading()
        try:
            self._read_into(reading, hints)
        except InputError as error:
            reading.error = error
        return reading

    def read_all(self, hints: Hints) -> list[Instance]:
        """The instances of one sheet."""
        first = self.read(replace(hints, instance=1))
        if len(first.titles) < 2:
            return [first.result()]
        instances = []
        for number in range(1, len(first.titles) + 1):
            reading = self.read(replace(hints, instance=number)) if number > 1 else first
            if reading.error:
                raise type(reading.error)(f"Instance {number}: {reading.error}")
            instances.append(reading.result())
        return instances

    def _read_into(self, reading: Reading, hints: Hints) -> None:
        if hints.jobs_in not in self._opened:  # which decides how a mere list of times is folded
            self._opened[hints.jobs_in] = Contents(self._items(hints.jobs_in))
        contents = self._opened[hints.jobs_in]
        reading.sheets = [sheet for sheet in contents.ranks if sheet and contents.ranks[sheet]]
        if hints.sheet is None:
            reading.sheet = contents.best_sheet()
        else:
            names = list(filter(None, contents.ranks))
            reading.sheet = names[_pick(names, hints.sheet, "sheet")]
        items = contents.instances_on(reading.sheet)
        if not items:
            raise self._nothing_found(reading.sheet, bool(contents.changeovers))
        base = self.name or reading.sheet or "Instance"
        reading.titles = [
            getattr(item, "name", "") or (f"{base} {number}" if len(items) > 1 else self.name)
            for number, item in enumerate(items, 1)
        ]
        if hints.instance is not None:
            reading.index = _pick(reading.titles, hints.instance, "instance")
        item = items[reading.index]
        if isinstance(item, InputError):
            raise item
        if isinstance(item, Instance):
            reading.instance = item
            return
        reading.layout = lay_out(item, hints)
        notes = [*contents.notes_on_the_rest(reading.sheet), *self._notes]
        if contents.others_on(reading.sheet):
            reading.layout.left_out.append("cells apart from the table")
        if len(items) > 1 and hints.instance is None:
            notes.append(f"The file holds {len(items)} instances. This is the first.")
        changeovers = [found for table, found in contents.changeovers if table is not item]
        instance = build(reading.layout, changeovers, hints, reading.titles[reading.index], notes)
        if entry := recognise(instance):
            note = f"The times are those of the benchmark {entry.name}."
            instance = instance.replace(name=entry.name, notes=[*instance.notes, note])
        reading.instance = instance

    def _items(self, jobs_in: str | None) -> dict[str, list[Item]]:
        if self._stored is not None:
            return {"": self._stored}
        sheets: dict[str, list[Item]] = {}
        for grid in self._grids:
            sheets[grid.origin.sheet] = [*(sized_tables(grid, jobs_in) or find_tables(grid))]
            check_count(sum(map(len, sheets.values())), MAX_TABLES, "tables")
        return sheets

    def _nothing_found(self, sheet: str, has_changeovers: bool) -> InputError:
        where = f"Sheet {quote(sheet)}" if sheet else "The file"
        if has_changeovers:
            return InputError(f"{where} has only changeovers. Add a table with the jobs' times.")
        grid = next((grid for grid in self._grids if grid.origin.sheet == sheet), None)
        sample = f"; it begins with {quote(grid.caption(0))}" if grid else ""
        return InputError(
            f"{where} has no table of numbers{sample}. It needs a row for each job, with its time "
            "on each machine: see the templates."
        )


def _pick(names: list[str], wanted: str | int, kind: str) -> int:
    """The index of a name, or of a number that counts from 1."""
    folded, key = [name.casefold() for name in names], str(wanted).casefold()
    if isinstance(wanted, str) and key in folded:
        return names.index(wanted) if wanted in names else folded.index(key)
    if key in map(str, range(1, len(names) + 1)):
        return int(key) - 1
    known = f"There are {listing(list(map(quote, names)), 12)}" if names else "Leave that hint out"
    raise InputError(f"The file has no {kind} {quote(str(wanted))}. {known}.")
