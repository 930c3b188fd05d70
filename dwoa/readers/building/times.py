"""Cells as times in one unit, or an error that names the cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.moments import seconds_per
from dwoa.readers.findings import Caution, Fact, Finding, Guess, OpenQuestionError, Question
from dwoa.readers.grids.cells import SECONDS_OF_KIND, Kind, as_name, parse
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import UNITS, Hints
from dwoa.readers.vocabulary import SECONDS_IN, is_absent, is_rate, unit_in_caption, unit_named

_FEWEST_MINUTES = 10
_AMOUNT = re.compile(r"[€$£¥]? ?([\d., ]*\d) ?(?:[€$£¥]|[^\W\d]{1,10}\.?)?")
_BLANKS = Question("Is a blank no time?", "blanks_as_zero", {True: "Treat blanks as zero"})
_MARKS = {".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5"}
_UNIT_OF = {seconds: unit for unit, seconds in SECONDS_IN.items()}


@dataclass
class TimeReader:
    """Reads all the times of one instance. The first that it reads settle the unit."""

    hints: Hints
    notes: list[Finding]
    unit: str | None = None
    has_asked_unit: bool = False

    def read(
        self,
        grid: Grid,
        labels: Sequence[str],
        units: Sequence[str | None],
        *,
        row_labels: Sequence[str] | None = None,
        optional: np.ndarray | bool = False,
        counts: bool = False,
    ) -> np.ndarray:
        """NaN stands where an `optional` cell holds no number. `counts` are amounts, not times."""

        def place(mask: np.ndarray) -> tuple[str, str]:
            row, column = divmod(int(mask.argmax()), grid.width)
            row_name = grid.row_name(row, row_labels[row] if row_labels else "")
            cell = grid.place(row_name, grid.column_name(column, labels[column]))
            return cell, quote(grid.text(row, column))

        absent = grid.where(is_absent) & ~np.asarray(optional)
        if (spoilt := grid.wordy & ~absent & ~np.asarray(optional)).any():
            cell, text = place(spoilt)
            raise InputError(
                f"{cell} holds {text}, which is not a number. Enter a time such as 12, 12.5 or "
                "1:30, or 0 for no time; if it is not meant to be a time, set the column's role."
            )
        values = grid.values.copy()
        if (negative := (values < 0) & ~np.asarray(optional)).any():
            cell, text = place(negative)
            raise InputError(f"{cell} is negative: {text}. Enter a time of 0 or more.")
        if (unclear := grid.kinds == Kind.UNCLEAR).any():
            counts = counts or any(map(is_rate, units))
            values[unclear] *= self._scale_of_unclear(grid, unclear, counts, *place(unclear))
        if absent.any():
            cell, text = place(absent)
            self._allow_zeros(f"{cell} holds {text}, which is no time.")
            values[absent] = 0
        if (blank := ~grid.filled & ~np.asarray(optional)).any():
            column = blank[:, int(blank.argmax()) % grid.width]
            sparse = optional is False and grid.width > 1 and column.mean() >= 0.5
            self.allow_blanks(
                place(blank)[0], int(blank.sum()), bool(grid.origin.sheet), bool(sparse)
            )
            values[blank] = 0
        rates = [at for at, unit in enumerate(units) if unit and is_rate(unit)]
        for at in rates:  # as minutes for each piece
            minutes = SECONDS_IN[str(units[at])[1:]] / 60
            np.divide(minutes, values[:, at], out=values[:, at], where=values[:, at] > 0)
        if rates:
            self.notes.append(Fact("The rates were turned into minutes per piece."))
        return self._in_one_unit(grid, values, ["min" if is_rate(u) else u for u in units])

    def amounts(self, cells: Grid, heading: str) -> np.ndarray:
        """A column of quantities or money, such as 40 or "€40". NaN stands for anything else."""
        hints, plain = self.hints, cells.values[cells.kinds == Kind.NUMBER]
        unclear = cells.texts(cells.kinds[:, 0] == Kind.UNCLEAR, 0)
        if (
            unclear
            and not hints.decimal
            and plain.size
            and (plain % 1 == 0).all()
            and np.median(plain) >= 20
        ):
            hints = replace(hints, decimal="." if "," in unclear[0] else ",")
            self.notes.append(
                Guess(f"Read the mark in {quote(unclear[0])} as a thousands separator.")
            )
        values = TimeReader(hints, self.notes).read(
            cells, [heading], [None], optional=True, counts=True
        )
        for row in np.flatnonzero(cells.wordy).tolist():
            amount = _AMOUNT.fullmatch(cells.text(row, 0)[:60])
            kind, number, _ = parse(amount[1].strip()) if amount else (Kind.TEXT, 0, "")
            values[row] = number if kind == Kind.NUMBER else np.nan
        return values[:, 0]

    def seconds_per_unit(self) -> float:
        """For setting times against the clock. Asks for the unit if the file has none."""
        if not seconds_per(self.unit or "", 0) and not self.has_asked_unit:
            self.has_asked_unit = True
            note = f"Against the clock, the unit {quote(self.unit or '')} counts as a minute."
            self.notes.append(Guess(note) if self.unit else _unit_question("min"))
        return seconds_per(self.unit or "")

    def doubt_hours(self, values: np.ndarray, place: str) -> None:
        """For waits and changeovers without a unit, which are often minutes beside hours."""
        stated = values[(values > 0) & np.isfinite(values)]
        if self.unit in ("h", "days") and stated.size and np.median(stated) >= _FEWEST_MINUTES:
            note = f"{place} has no unit, and was read in {self.unit} like the times."
            self.notes.append(Caution(f"{note} If it is in minutes, add “(min)” to its heading."))

    def allow_blanks(
        self, first: str, count: int, in_workbook: bool = False, sparse: bool = False
    ) -> None:
        others = f", and so {'is' if count == 2 else 'are'} {count - 1:,} more" * (count > 1)
        # calamine gives us these as empty cells.
        errors = " An error such as #N/A, or a formula with no saved value, counts as blank."
        self._allow_zeros(f"{first} is blank{others}.{errors * in_workbook}", sparse)

    def _allow_zeros(self, finding: str, sparse: bool = False) -> None:
        if not self.hints.blanks_as_zero:
            check = " If that column is no machine, set its role. If it is one:" * sparse
            raise OpenQuestionError(
                f"{finding}{check} Fill in the missing times, or treat blanks as zero "
                "(no time on that machine).",
                _BLANKS,
            )
        self.notes.append(Fact(f"{finding} Blanks were read as zero."))

    def _scale_of_unclear(
        self, grid: Grid, unclear: np.ndarray, counts: bool, cell: str, text: str
    ) -> np.ndarray:
        """1 where the mark in a number such as 1.200 is decimal, 1000 where it groups."""
        codes, inverse = np.unique(grid.codes[unclear], return_inverse=True)
        marks = np.array(["," if "," in grid.lexicon.text(code) else "." for code in codes])
        proven, separator = grid.lexicon.decimal_marks, grid.origin.separator
        plain = grid.values[grid.kinds == Kind.NUMBER]
        decimal = self.hints.decimal or (next(iter(proven)) if len(proven) == 1 else None)
        if not decimal and not proven and len(set(marks)) == 1:
            all_unclear = not (plain.any() or counts)  # few times, but many amounts, are over 1,000
            if (plain >= 1000).any():  # so thousands are not grouped
                decimal = marks[0]
            elif separator == "," or (marks[0] == "." and (separator == " " or all_unclear)):
                decimal = "."
                reading = "a decimal point" if marks[0] == "." else "a thousands separator"
                self.notes.append(Guess(f"Read the mark in numbers such as {text} as {reading}."))
        if not decimal:
            value = grid.values[unclear][0]
            raise OpenQuestionError(
                f"{cell} holds {text}, which could be {value:g} or {value * 1000:.0f}. Say whether "
                "the decimal mark is a point or a comma, or remove the thousands separators.",
                Question("Which is the decimal mark?", "decimal", _MARKS),
            )
        return np.where(marks == decimal, 1, 1000)[inverse]

    def _in_one_unit(
        self, grid: Grid, values: np.ndarray, units: Sequence[str | None]
    ) -> np.ndarray:
        durations = grid.kinds >= Kind.CLOCK
        of_columns = np.array([SECONDS_IN.get(unit or "", 0) for unit in units])
        if not durations.any() and not of_columns.any():
            self.unit = self.unit or ""
            return values
        seconds = np.broadcast_to(of_columns, values.shape).copy()  # in one of each cell's units
        for kind, factor in SECONDS_OF_KIND.items():
            seconds[grid.kinds == kind] = factor
        clock, span = grid.kinds == Kind.CLOCK, grid.kinds == Kind.SPAN
        seconds[clock & (of_columns == 1)] = 1  # minutes and seconds
        if not (values[span] % 60).any():
            values[span], seconds[span] = values[span] / 60, 60
        present = np.unique(seconds[seconds > 0])
        if self.unit == "" and not self.has_asked_unit:  # the jobs' times state none
            self.has_asked_unit = True
            self.notes.append(_unit_question(_UNIT_OF[present[0]]))
        self.unit = self.unit or _UNIT_OF[present[0]]
        target = SECONDS_IN.get(self.unit, present[0])
        if clock.any():
            reading = "minutes:seconds" if (seconds[clock] == 1).all() else "hours:minutes"
            self.notes.append(Guess(f"Read times such as 1:30 as {reading}."))
        if (present != target).any():
            self.notes.append(Fact(f"Times in other units were converted to {self.unit}."))
        if ((seconds == 0) & (values > 0)).any():
            seconds[seconds == 0] = bare = 60 if span.any() else target
            note = f"Numbers without a unit were taken to be in {_UNIT_OF[bare]}."
            self.notes.append(Guess(note))
        return np.where(seconds == target, values, values * seconds / target)


def _unit_question(taken: str) -> Question:
    choices = {unit: name for unit, name in UNITS.items() if unit != "days" or unit == taken}
    return Question("In what unit are the times?", "unit", choices, taken)


def unit_of_captions(captions: Sequence[str]) -> str | None:
    """From "Unit: shifts" or "All times in minutes"."""
    for caption in reversed(captions[-10:]):
        key, _, value = caption.partition(":")
        if key.strip("# ").casefold() in ("unit", "time unit") and value.strip():
            return unit_named(value) or as_name(value.strip())
        if unit := unit_in_caption(caption):
            return unit
    return None
