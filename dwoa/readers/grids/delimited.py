"""Text as a grid: CSV and its relatives, else free text."""

import csv
import io
import re
from collections.abc import Iterator

from dwoa.model.errors import InputError
from dwoa.readers.grids.cells import is_number
from dwoa.readers.grids.free_text import free_text_rows
from dwoa.readers.grids.grid import Grid, Origin
from dwoa.readers.limits import MAX_CELLS, MAX_ROWS, check_count
from dwoa.readers.vocabulary import meaning

_SEPARATORS = "\t;|,"  # a comma last, since it may be a decimal mark among the others
_SAMPLE_LINES = 200
_SAMPLE_LINE_LENGTH = 2_000
_NUMBERS_IN_ONE_CELL = re.compile(
    r"[\d.,]+(?: +[\d.,]+)+|[^\W\d][^:=]*[:=] *[\d.]+|\d+[:=] +[\d.]+"
)
_COMMENT = re.compile(r"(?:#+ (?!\d+[,;\t|]|\d+$)|//|% )\s*")  # "# 1041" is an order


def text_grid(text: str) -> Grid:
    check_count(text.count("\n"), 2 * MAX_ROWS, "lines")
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own hint
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(_sample(text))
    if separator in ' "' or re.match(r"\[\w+=", text):
        return Grid.of(free_text_rows(text), Origin(separator=" "))
    check_count(text.count(separator), MAX_CELLS, "cells")
    if separator == "\t" and _aligns_with_tabs(_sample(text)):
        text = re.sub("\t+", "\t", text)
    return Grid.of(_table_rows(text, separator), Origin(separator=separator))


def _sample(text: str) -> list[str]:
    """The first lines that have digits, without comments."""
    lines = text[:1_000_000].split("\n", 5 * _SAMPLE_LINES)[: 5 * _SAMPLE_LINES]
    lines = [line[:_SAMPLE_LINE_LENGTH] for line in lines if not _COMMENT.match(line)]
    return [line for line in lines if re.search(r"\d", line)][:_SAMPLE_LINES]


def _find_separator(lines: list[str]) -> str:
    """The one that best cuts the lines into numbers, or a space."""
    best, best_score = " ", 0
    for separator in _SEPARATORS:
        score = 0
        for line in lines:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            cells = [cell.strip() for cell in cells if cell.strip()]
            others = [cell for cell in cells if not is_number(cell)]
            bracketed = re.search(r"[\[{(][\d.]+$", "".join(others[:1]))
            if len(cells) > 1 and (bracketed or any(map(_is_uncut, others[:3]))):
                score -= 2
            elif len(cells) > 1:
                score += 2 if len(others) < len(cells) else 1
            elif others and len(line.split()) > 2 and all(map(is_number, line.split()[1:])):
                score -= 2
        if score > best_score:
            best, best_score = separator, score
    return best


def _is_uncut(cell: str) -> bool:
    """Whether the cell still holds several numbers, or a label and its number."""
    return len(cell) < 200 and bool(
        _NUMBERS_IN_ONE_CELL.fullmatch(cell) or re.search(r"[;\t|] ?\d+$|^\d+ ?[;\t|]", cell)
    )


def _aligns_with_tabs(lines: list[str]) -> bool:
    """Whether runs of tabs line columns up, rather than mark blank cells."""
    rows = [line.split("\t") for line in lines]
    filled = {sum(bool(cell.strip()) for cell in row) for row in rows}
    return len(filled) == 1 and len({len(row) for row in rows}) > 1 and all(row[-1] for row in rows)


def csv_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with its number, from 1."""
    end = "\x00end"  # is swallowed by a quotation mark that never closes
    reader = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            if row == [end]:
                return
            yield number, row
    except csv.Error:
        number += 1
    raise InputError(
        f'Row {number} has a cell that never ends, probably for a quotation mark (") that is not '
        "closed. Close it or remove it."
    )


def _table_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    for number, row in csv_rows(text, separator):
        if len(row) == 1 and all(map(str.isdecimal, row[0].split())):
            row = row[0].split()  # "20 5" above the table
        elif row and (comment := _COMMENT.match(row[0])) and row[0][comment.end() :]:
            counts_machines = meaning(row[0]) == "machine"  # "# of machines"
            has_numbers = any(map(is_number, row[1:])) and not counts_machines
            row = [" ".join(row)] if has_numbers else [row[0][comment.end() :], *row[1:]]
        if row:
            yield number, row
