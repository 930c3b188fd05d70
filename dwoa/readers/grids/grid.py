"""A rectangle of cells that remembers where in the file each came from."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.readers.grids.cells import Kind, Lexicon
from dwoa.readers.limits import MAX_CELLS, MAX_ROWS, check_count

_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Origin:
    """What kind of file a grid came from."""

    sheet: str = ""  # a workbook's sheet
    separator: str = ""  # a text's: " " for free text
    ragged: bool = False  # whether the text's rows differ in length


@dataclass(frozen=True, eq=False)
class Grid:
    origin: Origin
    lexicon: Lexicon
    codes: np.ndarray
    rows: np.ndarray  # the file's number, from 1, for each row here
    columns: np.ndarray
    transposed: bool = False

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Sequence[Any]]], origin: Origin) -> "Grid":
        """From numbered rows of raw cells. Empty rows and columns leave only a gap in numbers."""
        lexicon, codes, numbers, lengths, width = Lexicon(), array("i"), array("i"), array("i"), 0
        for number, row in rows:
            codes.extend(map(lexicon.__getitem__, row))
            numbers.append(number)
            lengths.append(len(row))
            if len(row) > width or not len(numbers) % 1024:
                width = max(width, len(row))
                check_count(len(numbers), MAX_ROWS, "rows")
                check_count(len(numbers) * width, MAX_CELLS, "cells")
        check_count(len(numbers) * width, MAX_CELLS, "cells")
        sizes = np.array(lengths)
        table = np.zeros((len(numbers), width), np.int32)
        table[np.arange(width) < sizes[:, None]] = codes
        origin = replace(
            origin, ragged=bool(((sizes > 1) & (sizes < width)).any() or origin.separator == " ")
        )
        return cls(origin, lexicon, table, np.array(numbers), np.arange(1, width + 1)).trimmed()

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> "Grid":
        codes = self.codes[rows][:, columns]
        return replace(self, codes=codes, rows=self.rows[rows], columns=self.columns[columns])

    def column(self, index: int) -> "Grid":
        return self.take(columns=[index])

    def trimmed(self) -> "Grid":
        rows, columns = self.codes.any(axis=1), self.codes.any(axis=0)
        return self if rows.all() and columns.all() else self.take(rows, columns)

    def flipped(self) -> "Grid":
        return Grid(
            self.origin, self.lexicon, self.codes.T, self.columns, self.rows, not self.transposed
        )

    @cached_property
    def kinds(self) -> np.ndarray:
        return np.frombuffer(self.lexicon.kinds, np.uint8)[self.codes]

    @cached_property
    def values(self) -> np.ndarray:
        """NaN where a cell is not numeric."""
        return np.frombuffer(self.lexicon.numbers)[self.codes]

    @cached_property
    def filled(self) -> np.ndarray:
        return self.codes != 0

    @cached_property
    def numeric(self) -> np.ndarray:
        return self.kinds >= Kind.NUMBER.value

    @cached_property
    def wordy(self) -> np.ndarray:
        return self.filled & ~self.numeric

    @cached_property
    def has_numbers(self) -> np.ndarray:
        """For each row."""
        return self.numeric.sum(axis=1) > 0

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        """The cells of words that pass the test."""
        codes = np.unique(self.codes[self.wordy]).tolist()
        return np.isin(self.codes, [code for code in codes if test(self.lexicon.text(code))])

    def text(self, row: int, column: int) -> str:
        return self.lexicon.text(self.codes[row, column])

    def texts(self, row: Any = slice(None), column: Any = slice(None)) -> list[str]:
        """The cells of one row or one column."""
        return list(map(self.lexicon.text, self.codes[row, column].tolist()))

    def caption(self, row: int) -> str:
        return " ".join(self.texts(row, np.flatnonzero(self.codes[row])[:30]))

    def row_name(self, row: int, label: str = "") -> str:
        """Such as "row 7 (Total)", by the file's own directions."""
        return self._name(int(self.rows[row]), not self.transposed, label)

    def column_name(self, column: int, label: str = "") -> str:
        return self._name(int(self.columns[column]), self.transposed, label)

    def span(self) -> str:
        """Such as "rows 3–20"."""
        kind, _, first = self.row_name(0).partition(" ")
        last = self.row_name(-1).partition(" ")[2]
        return f"{kind} {first}" if first == last else f"{kind}s {first}–{last}"

    def place(self, *parts: str) -> str:
        """The opening of a sentence about these parts of the sheet."""
        sheet = [f"sheet {quote(self.origin.sheet)}"] if self.origin.sheet else []
        text = ", ".join([*sheet, *(parts[::-1] if self.transposed else parts)])
        return text[:1].upper() + text[1:]

    def _name(self, number: int, is_row: bool, label: str) -> str:
        if self.origin.separator == " ":
            name = f"line {number}" if is_row else f"column {number}"
        else:
            name = f"row {number}" if is_row else f"column {column_letters(number)}"
        return f"{name} ({shorten(label)})" if label else name


def filled_down(codes: np.ndarray) -> np.ndarray:
    """A job's name often stands only in its first row."""
    return codes[np.maximum.accumulate(np.where(codes != 0, np.arange(len(codes)), 0))]


def groups(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each distinct value, and each row's index among those."""
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[inverse]


def column_letters(number: int) -> str:
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def shorten(text: str, longest: int = _LONGEST_QUOTE) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def quote(text: str) -> str:
    return f"“{shorten(text)}”"
