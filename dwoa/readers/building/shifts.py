"""Tables of shifts and breaks."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

from dwoa.model.errors import InputError
from dwoa.model.shifts import Shift
from dwoa.readers.building.machines import machines_of_rows, name_unused_columns
from dwoa.readers.findings import Caution, Fact, Finding
from dwoa.readers.grids.dates import DAY, clocks_in, parse_when, weekdays_in
from dwoa.readers.grids.grid import quote
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import is_only, mentions

_EVERY_DAY = range(7)
_MOST_SHIFTS = 2_000


def read_shifts(tables: list[SideTable], machines: list[str], notes: list[Finding]) -> list[Shift]:
    """A table with a fault is left out whole, since some of its shifts alone would mislead."""
    shifts: list[Shift] = []
    breaks: list[Shift] = []  # those that have a row of their own
    for table in (table for table in tables if table.kind == "shifts"):
        _name_fields_by_content(table)
        try:
            found = list(_shifts_in(table, machines, notes))
        except InputError as error:
            notes.append(Caution(f"{table.place}: the shifts are not obeyed. {error}"))
            continue
        shifts += [shift for shift, is_break in found if not is_break]
        breaks += [shift for shift, is_break in found if is_break]
        daily = all(len(shift.days) == 7 for shift, _ in found)
        notes.append(
            Fact(f"{table.place}: read as working hours, for every {'day' if daily else 'week'}.")
        )
        used = ("machine", "from", "to", "break", "days", "date", "weekday", "shift", "time")
        name_unused_columns(table, used, notes)
    if breaks and not shifts:
        shifts = [Shift(_EVERY_DAY, "00:00", "00:00")]  # type: ignore[arg-type]
    for pause in breaks:
        shifts = [part for shift in shifts for part in _with_break(shift, pause)]
        if not any((pause.start, pause.end) in shift.breaks for shift in shifts):
            notes.append(
                Caution(f"The break {pause.start}–{pause.end} is not obeyed: it fits no one shift.")
            )
    return shifts


def _with_break(shift: Shift, pause: Shift) -> list[Shift]:
    days = [day for day in shift.days if day in pause.days]
    others = [day for day in shift.days if day not in days]
    if days and pause.machines in (None, shift.machines):
        with suppress(InputError):  # it lies outside this shift
            paused = replace(shift, days=days, breaks=[*shift.breaks, (pause.start, pause.end)])
            return [paused, *([replace(shift, days=others)] if others else [])]
    return [shift]


def _name_fields_by_content(table: SideTable) -> None:
    for at in table.columns(""):
        texts = table.body.texts(table.body.wordy[:, at], at)[:50]
        if texts and all(len(clocks_in(text) or ()) in (2, 4, 6) for text in texts):
            table.fields[at] = "break" if "from" in table.fields else "time"
        elif texts and all(len(text) > 1 and weekdays_in(text) for text in texts):
            table.fields[at] = "days"


def _shifts_in(
    table: SideTable, machines: list[str], notes: list[Finding]
) -> Iterator[tuple[Shift, bool]]:
    """Each with whether it is only a break."""
    if len(table.body) > _MOST_SHIFTS:
        raise InputError(f"There are more than {_MOST_SHIFTS:,}.")
    all_breaks = "shift" not in table.fields and any(mentions(t, "break") for t in table.titles[:1])
    for row, whose in machines_of_rows(table, machines, notes).items():
        where = table.body.row_name(row).capitalize()
        hours = _hours(table, row)
        pauses = _breaks(table.body.texts(row, table.columns("break")))
        label = table.text(row, "shift") or table.body.text(row, 0)
        is_break = (
            all_breaks
            or mentions(label, "break")
            or (table.fields[0] == "break" and bool(hours) and pauses is None)
        )
        pairs = [] if is_break or not pauses or len(pauses) % 2 else list(map(_clock, pauses))
        stated = table.text(row, "break")
        if stated not in ("", "0") and not (pairs or is_break or is_only(stated, "lists", "no")):
            note = (
                f"{table.body.place(table.body.row_name(row))}: the break {quote(stated)} is not "
                "obeyed. Give its beginning and its end, as in 10:00-10:30."
            )
            notes.append(Caution(note))
        for days, own in _days_and_hours(table, row, where):
            if not (own or hours):
                if any(map(str.isdecimal, table.text(row, "from", "to", "time"))):
                    raise InputError(f"{where} has no start and end such as 06:00 and 14:00.")
                continue  # a day on which the plant is closed
            begins, ends = map(_clock, own or hours)
            spans = list(zip(pairs[::2], pairs[1::2], strict=True))
            yield Shift(days, begins, ends, spans, whose), is_break  # type: ignore[arg-type]


def _breaks(cells: list[str]) -> list[int] | None:
    """Their beginnings and ends by turns. A second cell may give the length in minutes."""
    begins = clocks_in(cells[0]) if len(cells) == 2 and ":" in cells[0] else None
    if begins and len(begins) == 1 and (minutes := re.fullmatch(r"(\d\d?)(?: ?min)?", cells[1])):
        return [begins[0], begins[0] + 60 * int(minutes[1])]
    return clocks_in(", ".join(cells))


def _hours(table: SideTable, row: int) -> list[int]:
    """The beginning and the end, from two cells or from one."""
    clocks = []
    for at in table.columns("from", "to"):
        text, number = table.body.text(row, at), table.body.values[row, at]
        when = parse_when(text)
        if ":" not in text and 0 < number < 1:  # Excel's fraction of a day
            clocks.append(round(number * 1440) * 60)
        else:
            clocks += [when.seconds] if when and when.seconds is not None else clocks_in(text) or []
    ranges = (
        clocks_in(text) or [] for text in table.body.texts(row, table.columns("time", "shift"))
    )
    return next((found for found in (clocks, *ranges) if len(found) == 2), [])


def _days_and_hours(
    table: SideTable, row: int, where: str
) -> Iterator[tuple[list[int], list[int]]]:
    """The row's days. A column for each day has a mark, or else that day's own hours."""
    marked = []
    for at in table.columns("weekday"):
        text, days = table.body.text(row, at), weekdays_in(table.headings[at]) or []
        clocks = clocks_in(text) or []
        if len(clocks) > 1:
            yield from ((days, clocks[first : first + 2]) for first in range(0, len(clocks) - 1, 2))
        elif text in ("1", "✓", "✔") or is_only(text, "lists", "yes"):
            marked += days
    if "weekday" in table.fields:
        yield from [(marked, [])] * bool(marked)
        return
    text, name = table.text(row, "days"), table.text(row, "shift")
    found = weekdays_in(text or (name if len(name) > 2 else ""))
    when = parse_when(table.text(row, "date") or text or table.text(row, "from"))
    if not found and when and when.day:
        dates = {each.date_near(date.today()) for each in (when, when.swapped())} - {None}
        if len(dates) > 1:
            raise InputError(f"{where} has a date that could be day/month or month/day.")
        found = [day.weekday() for day in dates if day]
    if text and not found:
        raise InputError(f"{where} has the days {quote(text)}. Name them as in Mon-Fri.")
    yield found or list(_EVERY_DAY), []


def _clock(seconds: int) -> str:
    seconds = seconds if seconds <= DAY else seconds % DAY
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
