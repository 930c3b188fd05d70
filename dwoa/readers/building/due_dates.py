"""A column of due dates, as times from the start."""

import re
from datetime import datetime, time

import numpy as np

from dwoa.model.errors import InputError
from dwoa.readers.building.times import TimeReader
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.roles.columns import Column
from dwoa.readers.vocabulary import SECONDS_IN

_PARTS = re.compile(r"(\d+)\D(\d+)\D(\d+)(?:[ T](\d\d?):(\d\d)(?::[\d.]+)? ?([AaPp][Mm])?)?.*")


def are_clock_times(body: Grid, column: Column) -> bool:
    """Whether the due dates may be dates or times of day, which need the start of work."""
    return bool(np.isin(body.kinds[:, column.index], (Kind.DATE, Kind.CLOCK, Kind.SPAN)).any())


def read_due_dates(body: Grid, column: Column, reader: TimeReader) -> np.ndarray | None:
    """NaN for a job that has none. A due date never stops a file from being read."""
    cells, name = body.take(columns=[column.index]), body.column_name(column.index, column.label)
    if (cells.kinds == Kind.DATE).any():
        dues, understood = _from_calendar(cells, name, reader), cells.kinds == Kind.DATE
    elif (cells.kinds >= Kind.CLOCK).any() and not reader.unit:
        reader.notes.append(f"The due dates in {name} are not used: set the unit of the times.")
        return None
    else:
        dues = reader.read(cells, [column.label], [column.unit], optional=True)[:, 0]
        understood = cells.numeric
        if are_clock_times(body, column):
            dues = _from_clock(dues, name, reader)
    unread = np.flatnonzero(cells.filled & ~understood)
    if dues is not None and unread.size:
        reader.notes.append(
            f"{body.place(body.row_name(unread[0]), name)} is not a due date like the others: "
            f"{quote(cells.text(unread[0], 0))}. Such jobs were given none."
        )
    return None if dues is None or np.isnan(dues).all() else dues


def _from_clock(dues: np.ndarray, name: str, reader: TimeReader) -> np.ndarray:
    start = reader.hints.start
    if start is None or reader.unit not in SECONDS_IN:
        reader.notes.append(
            f"Read {name} as time from the start. If these are times of day, set the start."
        )
        return dues
    return dues - (start.hour * 3600 + start.minute * 60) / SECONDS_IN[reader.unit]


def _from_calendar(cells: Grid, name: str, reader: TimeReader) -> np.ndarray | None:
    start, unit = reader.hints.start, reader.unit or ""
    if start is None or unit not in SECONDS_IN:
        wanted = ["when work starts"] * (start is None) + ["the unit"] * (unit not in SECONDS_IN)
        reader.notes.append(
            f"The due dates in {name} are calendar dates. To use them, set {' and '.join(wanted)}."
        )
        return None
    rows = np.flatnonzero(cells.kinds[:, 0] == Kind.DATE).tolist()
    texts = [cells.text(row, 0) for row in rows]
    readings = {tuple(_moment(text, order) for text in texts) for order in ("dmy", "mdy")}
    valid = [reading for reading in readings if None not in reading]
    if len(valid) != 1:
        cause = "could be day/month or month/day" if valid else "are not all real dates"
        raise InputError(
            f"{cells.place(name)}: dates such as {quote(texts[0])} {cause}. Write them as "
            "2025-01-31, or leave the column out."
        )
    dues = np.full(len(cells), np.nan)
    for row, moment in zip(rows, filter(None, valid[0]), strict=True):
        dues[row] = round((moment - start.replace(tzinfo=None)).total_seconds() / 60) * 60
    reader.notes.append(
        f"Due dates count from {start:%Y-%m-%d %H:%M}; one without a time of day is due at that "
        "day's end."
    )
    return dues / SECONDS_IN[unit]


def _moment(text: str, order: str) -> datetime | None:
    parts = _PARTS.fullmatch(text)
    if not parts:
        return None
    order = "ymd" if len(parts[1]) == 4 else "dmy" if "." in text[:3] else order
    year, month, day = (int(parts[order.index(letter) + 1]) for letter in "ymd")
    hour = int(parts[4] or 0)
    if parts[6]:
        hour = hour % 12 + 12 * (parts[6].lower() == "pm")
    try:
        clock = time(hour, int(parts[5])) if parts[4] else time.max
        return datetime.combine(datetime(year + 2000 * (year < 100), month, day), clock)
    except ValueError:
        return None
