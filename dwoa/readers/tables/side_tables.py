"""Where on a sheet the tables about the plant stand."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.settings import as_settings, is_setting, with_hours_apart
from dwoa.readers.tables.side_kinds import MOST_COLUMNS, field_of, parts_of, side_table
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import fold, meaning, mentions

_MOST_HEADERS = 3_000
_MOST_PAIRS = 50
_MOST_ROWS = 100_000
_OPENING_FIELDS = ("machine", "shift", "job", "date", "days", "setting", "break", "fixed")

Found = tuple[slice, slice, SideTable]  # the rows and columns that a table takes up


def cut_out_side_tables(grid: Grid) -> tuple[Grid, list[SideTable]]:
    """The grid without these tables, and the tables."""
    grid = _without_filler(grid)
    tables, taken = list[SideTable](), np.zeros(grid.codes.shape, bool)
    for row, columns, is_text in _runs(grid):
        if taken[row, columns.start]:
            continue
        found = is_text and _under_headings(grid, row, columns)
        if found := found or _holidays(grid, row, columns) or _setting(grid, row, columns):
            taken[found[:2]] = True
            tables += parts_of(found[2])
    if not tables:
        return grid, []
    return replace(grid, codes=grid.codes * ~taken).trimmed(), with_hours_apart(tables)


def _without_filler(grid: Grid) -> Grid:
    """A numbering or a remark that was filled down the sheet hides the gaps between its tables."""
    for edge in (0, -1) if grid.width > 2 and len(grid) > 3 else ():
        if not (grid.numeric[1:, 0] if edge == 0 else grid.filled[1:, -1]).all():
            continue
        others = grid.take(columns=slice(1, None) if edge == 0 else slice(-1))
        gaps = np.flatnonzero(~others.filled[1:-1].any(axis=1)) + 1
        are_headings = (others.wordy.sum(axis=1) > 1) & ~others.has_numbers
        if not (gaps.size and are_headings[gaps[0] :].any()):
            continue
        filler = grid.take(slice(gaps[0], None), [edge])
        if filler.numeric.all() or len(np.unique(filler.codes)) == 1:
            codes = grid.codes.copy()
            codes[gaps[0] :, edge] = 0
            grid = replace(grid, codes=codes).trimmed()
    return grid


def _runs(grid: Grid) -> Iterator[tuple[int, slice, bool]]:
    """Neighbouring cells with nothing on either side, and whether they are all text.

    Of the others, only the first few of one or two cells that open with a word or a date come.
    """
    is_text = grid.kinds == Kind.TEXT
    rows = np.flatnonzero(grid.wordy.any(axis=1))
    filled, is_text = grid.filled[rows], is_text[rows]
    joined = filled[:, 1:] & filled[:, :-1] & (np.diff(grid.columns) == 1)
    firsts, lasts = filled.copy(), filled.copy()
    firsts[:, 1:] &= ~joined
    lasts[:, :-1] &= ~joined
    starts, ends = np.flatnonzero(firsts), np.flatnonzero(lasts) + 1
    if not starts.size:
        return
    mixed = np.logical_or.reduceat((filled & ~is_text).ravel(), starts)
    headers = np.flatnonzero(~mixed & (ends - starts <= MOST_COLUMNS))[:_MOST_HEADERS]
    short = mixed & (ends - starts <= 2) & grid.wordy[rows].ravel()[starts]
    for run in np.union1d(headers, np.flatnonzero(short)[:_MOST_PAIRS]):
        row, column = divmod(int(starts[run]), grid.width)
        yield int(rows[row]), slice(column, column + int(ends[run] - starts[run])), not mixed[run]


def _under_headings(grid: Grid, row: int, columns: slice) -> Found | None:
    headings = grid.texts(row, columns)
    fields = list(filter(None, map(field_of, headings)))
    about_hours = {"shift", "down", "break"} & {*fields}
    if len(headings) == 1 or not (about_hours or 3 * len(fields) >= len(headings)):
        return None
    if fields.count("weekday") == len(headings) and columns.start:  # the corner is blank
        columns = slice(columns.start - 1, columns.stop)
    end, (top, titles) = _end(grid, row, columns), _titles(grid, row, columns)
    table = side_table(grid.take(slice(row, end), columns), titles)
    return (slice(top, end), columns, table) if table else None


def _holidays(grid: Grid, row: int, columns: slice) -> Found | None:
    """Dates with no headings, perhaps with a name each, under a title such as "Holidays"."""
    # The nearest title may be the heading "Date".
    if grid.kinds[row, columns.start] != Kind.DATE or grid.numeric[row, columns].any():
        return None
    top, titles = _titles(grid, row, columns, most=3)
    named = [title for title in titles if field_of(title) != "date"]
    if not (top < row or row == 0) or not any(mentions(title, "down") for title in named[:1]):
        return None
    end = _end(grid, row, columns)
    body = grid.take(slice(row, end), columns)
    fields = ["date", ""][: body.width]
    if body.width > 1 and body.kinds[0, 1] == Kind.DATE:
        fields = ["from", "to"]
    return slice(top, end), columns, SideTable("downtime", body, [""] * body.width, fields, titles)


def _setting(grid: Grid, row: int, columns: slice) -> Found | None:
    pair = grid.take([row], columns)
    if pair.width != 2 or not is_setting(*pair.texts(0)):
        return None
    return slice(row, row + 1), columns, as_settings(pair)


def _titles(grid: Grid, row: int, columns: slice, most: int = 2) -> tuple[int, list[str]]:
    """The first row of the table with its own title; and all titles, the nearest first."""
    above = grid.take(slice(max(row - most, 0), row), columns)
    is_title = (above.filled.sum(axis=1) == 1) & ~above.has_numbers
    titles = [above.caption(at) for at in np.flatnonzero(is_title)[::-1]]
    has_own = is_title[-1:].any() and grid.rows[row] - grid.rows[row - 1] < 3
    return row - int(has_own), [*titles, grid.origin.sheet]


def _end(grid: Grid, row: int, columns: slice) -> int:
    """The first row below a table: after a gap, or the title or headings of one that touches it."""
    below = grid.take(slice(row, row + _MOST_ROWS), columns)
    goes_on = (np.diff(below.rows) == 1) & below.filled[1:].any(axis=1)
    below = below.take(slice(1 + int(np.argmin(np.append(goes_on, False)))))
    only_text = ((below.kinds == Kind.TEXT) | ~below.filled).all(axis=1)
    for at in np.flatnonzero(only_text[2:])[:_MOST_PAIRS] + 2:
        if _opens_a_table(grid.texts(row + at, slice(columns.start, columns.start + MOST_COLUMNS))):
            titled = at > 2 and only_text[at - 1] and below.filled[at - 1].sum() == 1
            return row + int(at) - int(titled)
    is_alone = len(below) > 2 and below.width > 2 and below.filled[-1].sum() == 1
    is_footnote = is_alone and len(below.text(-1, 0).split()) > 3
    return row + len(below) - int(is_footnote)


def _opens_a_table(cells: list[str]) -> bool:
    """Whether a row of words has headings, unlike "Night shift, off" or "Sunday, closed"."""
    corner, others = cells[0], [cell for cell in cells[1:] if cell]
    if mentions(corner, "from") and mentions(corner, "to"):
        return bool(others)
    is_bare = len(fold(corner).split()) == 1 or meaning(corner)
    if not is_bare or field_of(corner) not in _OPENING_FIELDS:
        return False
    if field_of(corner) == "days" and len(others) < 2:  # "Weekdays, closed"
        return False
    has_hours = any(re.search(r"\d[:.h-]\d", cell) for cell in others)
    known = (field_of(cell) not in ("", "weekday") or mentions(cell, "process") for cell in others)
    return any(known) and not has_hours
