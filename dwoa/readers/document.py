"""A file, opened once and then read under any hints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from dwoa.display import wording
from dwoa.display.wording import listing
from dwoa.known_benchmarks import recognise
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.building.instance import Tables, as_stated, instance_arguments
from dwoa.readers.findings import Fact, Finding, NoJobsError, OpenQuestionError, Question
from dwoa.readers.grids.decoding import decode
from dwoa.readers.grids.delimited import text_grid
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.grids.workbook import is_workbook, workbook_grids
from dwoa.readers.hints import Hints
from dwoa.readers.limits import MAX_MEGABYTES, MAX_TABLES, check_count
from dwoa.readers.roles.contents import Contents, Item
from dwoa.readers.roles.job_lists import is_heading
from dwoa.readers.roles.layout import Layout, lay_out
from dwoa.readers.roles.machine_rates import with_machines_rates
from dwoa.readers.tables.blocks import find_tables
from dwoa.readers.tables.json_tables import json_tables
from dwoa.readers.tables.side_tables import cut_out_side_tables
from dwoa.readers.tables.sized import sized_tables
from dwoa.readers.tables.table import SideTable, Table

Advice = Callable[[Question], str]  # how to answer a question, where that is done in writing


@dataclass
class Reading:
    """How far reading one instance got: it has either an instance or an error."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    titles: list[str] = field(default_factory=list)  # of the sheet's instances
    index: int = 0
    layout: Layout | None = None
    lists: list[Layout] = field(default_factory=list)  # of orders, or of more about the jobs
    findings: list[Finding] = field(default_factory=list)
    instance: Instance | None = None
    error: InputError | None = None

    @property
    def questions(self) -> list[Question]:
        """The open ones."""
        return [f for f in self.findings if isinstance(f, Question) and not f.answered]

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
        self._notes: list[Finding] = []
        self.grids: list[Grid] = []
        self.stored: list[Item] | None = None
        self._opened: dict[str | None, Contents] = {}
        if is_workbook(data):
            self.grids = workbook_grids(data)
            return
        text, self._notes = decode(data, encoding)
        if not text.strip():
            raise InputError("The file is empty. It needs a row of times for each job.")
        found = json_tables(text)
        if found is None:
            self.grids = [text_grid(text)]
        else:
            self.stored = list(found)

    def include(self, other: "Document") -> None:
        """Adds another file's tables to this one's, as further sheets."""
        if self.stored is not None or other.stored is not None:
            raise InputError("Only tables can be read together: CSV, text or workbooks, not JSON.")
        for grid in other.grids:
            sheet = grid.origin.sheet or other.name or "Extra file"
            while any(sheet == known.origin.sheet for known in self.grids):
                sheet += "+"
            self.grids.append(replace(grid, origin=replace(grid.origin, sheet=sheet)))
        self._opened = {}

    def read(self, hints: Hints, advice: Advice | None = None) -> Reading:
        """With `advice`, an open question's note or error says how to answer it."""
        reading = Reading()
        try:
            self._read_into(reading, hints, advice)
        except OpenQuestionError as error:
            reading.error = error
            if advice and error.question:
                reading.error = OpenQuestionError(
                    f"{error} {advice(error.question)}", error.question
                )
        except InputError as error:
            reading.error = error
        reading.findings = _distinct(reading.findings)
        return reading

    def read_all(self, hints: Hints, advice: Advice | None = None) -> list[Instance]:
        """The instances of one sheet."""
        first = self.read(replace(hints, instance=1), advice)
        if len(first.titles) < 2:
            return [first.result()]
        instances = []
        for number in range(1, len(first.titles) + 1):
            reading = self.read(replace(hints, instance=number), advice) if number > 1 else first
            if reading.error:
                raise InputError(f"Instance {number}: {reading.error}")
            instances.append(reading.result())
        return instances

    def _read_into(self, reading: Reading, hints: Hints, advice: Advice | None) -> None:
        if hints.jobs_in not in self._opened:  # which decides how a mere list of times is folded
            self._opened[hints.jobs_in] = self._contents(hints.jobs_in)
        contents = self._opened[hints.jobs_in]
        reading.sheets = [sheet for sheet in contents.ranks if sheet and contents.ranks[sheet] > 1]
        if hints.sheet is None:
            reading.sheet = contents.best_sheet()
        else:
            names = list(filter(None, contents.ranks))
            reading.sheet = names[_pick(names, hints.sheet, "sheet")]
        items = contents.instances_on(reading.sheet)
        if not items:
            raise self._nothing_found(reading.sheet, contents)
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
            reading.instance = as_stated(item, hints)
            reading.findings = list(map(Fact, reading.instance.notes))
            return
        tables = _gather(reading, contents, item, hints)
        reading.findings += self._notes
        if len(items) > 1 and hints.instance is None:
            reading.findings.append(
                Fact(f"The file holds {len(items)} instances. This is the first.")
            )
        arguments = instance_arguments(tables, hints, reading.findings)
        notes = [
            f"{finding.text} {advice(finding)}"
            if advice and finding in reading.questions
            else finding.text
            for finding in _distinct(reading.findings)
        ]
        instance = Instance(**arguments, name=reading.titles[reading.index], notes=notes)
        if entry := recognise(instance):
            note = f"The times are those of the benchmark {entry.name}."
            instance = instance.replace(name=entry.name, notes=[*instance.notes, note])
        reading.findings += map(Fact, instance.notes[len(notes) :])
        reading.instance = instance

    def _contents(self, jobs_in: str | None) -> Contents:
        if self.stored is not None:
            return Contents({"": self.stored}, {"": []})
        sheets: dict[str, list[Item]] = {}
        sides: dict[str, list[SideTable]] = {}
        grids = []
        for whole in self.grids:
            sheet = whole.origin.sheet
            grid, sides[sheet] = cut_out_side_tables(whole)
            if whole.codes.size or len(self.grids) == 1 or not sheets:
                sheets[sheet] = [*(sized_tables(grid, jobs_in) or find_tables(grid))]
                grids.append(grid)
            else:
                del sides[sheet]
            count = sum(map(len, sheets.values())) + sum(map(len, sides.values()))
            check_count(count, MAX_TABLES, "tables")
        return Contents(sheets, sides, grids)

    def _nothing_found(self, sheet: str, contents: Contents) -> InputError:
        where = f"Sheet {quote(sheet)}" if sheet else "The file"
        kinds = {side.kind for side in contents.sides_of(sheet)}
        if held := sorted(kinds | {"changeovers" for _ in contents.changeovers}):
            return NoJobsError(
                f"{where} has no jobs, only {listing(held)}. Add a table with the jobs' times."
            )
        grid = next((grid for grid in self.grids if grid.origin.sheet == sheet), None)
        sample = f"; it begins with {quote(grid.caption(0))}" if grid else ""
        return NoJobsError(
            f"{where} has no times: there is no table of numbers{sample}. It needs a row for each "
            "job, with its time on each machine: see the templates."
        )


def _gather(reading: Reading, contents: Contents, table: Table, hints: Hints) -> Tables:
    """The table of times laid out, and all the tables that go with it."""
    own = [text for row in range(min(len(table.grid), 3)) for text in table.grid.texts(row)]
    elsewhere = contents.headings_beside(table)
    of_lists = {
        key: role
        for key, role in hints.roles.items()
        if is_heading(key, elsewhere) and not is_heading(key, own)
    }
    roles = {key: role for key, role in hints.roles.items() if key not in of_lists}
    layout = reading.layout = lay_out(table, replace(hints, roles=roles))
    lists = contents.job_lists(layout, reading.sheet, replace(hints, roles=of_lists))
    sides = [*table.sides, *contents.sides_of(reading.sheet)]
    if rated := with_machines_rates(layout, sides):
        layout = reading.layout = lay_out(rated[0], replace(hints, roles=roles))
        sides = rated[1]
    reading.lists = [each.layout for each in lists]
    used = [each.table for each in reading.lists]
    if contents.others_on(reading.sheet, used):
        layout.left_out.append("cells apart from the table")
    reading.findings += [
        *layout.notes,
        *layout.table.notes,
        *contents.notes_on_the_rest(layout, reading.sheet, used),
    ]
    changeovers = [found for other, found in contents.changeovers if other is not table]
    return Tables(layout, lists, changeovers, sides)


def _distinct(findings: Sequence[Finding]) -> list[Finding]:
    return list({finding.text: finding for finding in findings}.values())


def _pick(names: list[str], wanted: str | int, kind: str) -> int:
    """The index of a name, or of a number that counts from 1."""
    folded, key = [name.casefold() for name in names], str(wanted).casefold()
    if isinstance(wanted, str) and key in folded:
        return names.index(wanted) if wanted in names else folded.index(key)
    if key in map(str, range(1, len(names) + 1)):
        return int(key) - 1
    known = f"There are {listing(list(map(quote, names)), 12)}" if names else "Leave that hint out"
    raise InputError(f"The file has no {kind} {quote(str(wanted))}. {known}.")
