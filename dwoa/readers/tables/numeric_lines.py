"""A grid seen as its lines of numbers, with the words between them as captions."""

import re
from dataclasses import replace

import numpy as np

from dwoa.model.errors import InputError
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.vocabulary import meaning

_TITLE = re.compile(r"\W*(?:instance|problem|name)\b[\s:=]*(\S+)|(\w[\w.-]*\d):?", re.IGNORECASE)


class NumericLines:
    """Lines are counted from 0, and only those with a number count."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        counts = grid.numeric.sum(axis=1)
        self._rows = np.flatnonzero(counts)
        self.counts = counts[self._rows]
        self.has_words = grid.wordy.sum(axis=1)[self._rows] > 0
        self._run_ends = np.append(np.flatnonzero(np.diff(self.counts)) + 1, len(self.counts))

    def __len__(self) -> int:
        return len(self._rows)

    def numbers(self, line: int) -> np.ndarray:
        row = self.grid.take([self._rows[line]])
        return row.values[row.numeric]

    def text(self, line: int) -> str:
        return self.grid.caption(self._rows[line])

    def opens_with_words(self, line: int) -> bool:
        row = self._rows[line]
        return bool(self.grid.wordy[row, self.grid.filled[row].argmax()])

    def captions(self, line: int) -> list[str]:
        """The last few rows of words between this line and the one before."""
        after = self._rows[line - 1] + 1 if line else 0
        return [self.grid.caption(row) for row in range(after, self._rows[line])[-5:]]

    def title(self, line: int) -> str:
        """The name in a caption such as "instance car1", perhaps above a line of prose."""
        captions = self.captions(line)
        if line and self.opens_with_words(line - 1):
            captions = [*self.captions(line - 1), self.text(line - 1), *captions]
        titles = filter(None, map(_TITLE.fullmatch, reversed(captions)))
        return next((title[1] or title[2] for title in titles), "")

    def has_header(self, line: int) -> bool:
        """Whether column names stand right above the line, or on it."""
        row, grid = self._rows[line], self.grid
        if row == 0 or grid.numeric[row - 1].any():
            return False
        words = grid.texts(row - 1, grid.wordy[row - 1])
        if len(words) < max(self.counts[line], 2):
            return False
        # "Job processing times" only seems to name three columns.
        is_phrase = grid.origin.separator == " " and all(
            meaning(word) in ("job", "machine", "time") for word in words
        )
        return bool(self.has_words[line] or (self.counts[line] > 2 and not is_phrase))

    def end_of_run(self, line: int) -> int:
        """The first line after this one that has another count of numbers."""
        return int(self._run_ends[np.searchsorted(self._run_ends, line, side="right")])

    def is_data(self, line: int) -> bool:
        """Whether a block of rows begins here."""
        return self.end_of_run(line) - line > (2 if self.counts[line] > 1 else 8)

    def opens_table(self, line: int) -> bool:
        """Whether the line is a row of some table, rather than prose or a lone number."""
        is_row = not self.has_words[line] or self.has_header(line)
        return self.is_data(line) or bool(is_row and self.counts[line] > 1)

    def has_seed(self, line: int) -> bool:
        """Whether one of a few numbers is far larger than any on the next lines."""
        typical = np.median(self.numbers(min(line + 3, len(self) - 1)))
        return bool(
            self.counts[line] < 8 and self.numbers(line).max() > max(10**5, 10**4 * typical)
        )

    def has_blanks(self, line: int) -> bool:
        """Whether the line has an empty cell before its last number."""
        filled = self.grid.filled[self._rows[line]]
        return self.grid.origin.separator != "\t" and bool(
            filled[filled.argmin() :].any() and not filled.all()
        )

    def is_indented(self, line: int) -> bool:
        """Whether the line's first cell stands to the right of the next line's."""
        firsts = self.grid.filled[self._rows[line : line + 2]].argmax(axis=1)
        return bool(self.grid.origin.separator != " " and firsts[0] > firsts[-1])

    def continues(self, line: int) -> bool:
        """Whether the line looks like one more row of the block above it."""
        adjacent = np.diff(self.grid.rows[self._rows[line - 1 : line + 1]])[0] == 1
        same_label = self.has_words[line] == self.has_words[line - 1]
        return bool(adjacent and same_label and self.counts[line] == self.counts[line - 1])

    def file_lines(self, start: int) -> np.ndarray:
        return self.grid.rows[self._rows[start:]]

    def span(self, start: int, end: int) -> str:
        return self.grid.take(self._rows[[start, end - 1]]).span()

    def codes(self, start: int) -> np.ndarray:
        """All the numbers from this line on."""
        rest = self.grid.take(self._rows[start:])
        return rest.codes[rest.numeric]

    def block(self, lines: np.ndarray) -> Grid:
        """The numbers of lines that have equally many."""
        rows = self.grid.take(self._rows[lines])
        codes = rows.codes[rows.numeric].reshape(len(lines), -1)
        return replace(rows, codes=codes, columns=rows.columns[rows.numeric[0]])

    def labels(self, lines: np.ndarray) -> list[str] | None:
        """The lines' names, if each opens with one."""
        if not all(map(self.opens_with_words, lines)):
            return None
        rows = self._rows[lines]
        return [self.grid.text(row, self.grid.filled[row].argmax()) for row in rows]

    def stray_word(self, line: int) -> InputError | None:
        """An error for a word that stands among the line's numbers."""
        row, grid = self._rows[line], self.grid
        words = np.flatnonzero(grid.wordy[row])
        if not words.size:
            return None
        cell = grid.place(grid.row_name(row), grid.column_name(words[-1]))
        text = quote(grid.text(row, words[-1]))
        return InputError(f"{cell} holds {text}, which is not a number. Enter a time there.")
