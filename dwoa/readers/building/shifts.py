"""Tables of shifts and breaks."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import zip_longest
from typing import Any

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.shifts import Shift
from dwoa.readers.building.machine_names import machines_of_rows
from dwoa.readers.building.machines import name_unused_columns
from dwoa.readers.findings import Caution, Fact, Finding
from dwoa.readers.grids.cells import SECONDS_OF_KIND, Kind
from dwoa.readers.grids.dates import DAY, clocks_in, parse_when, weekdays_in
from dwoa.readers.grids.grid import quote
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import SECONDS_IN, is_only, mentions, split_unit, unit_named

_EVERY_DAY = range(7)
_MOST_SHIFTS = 2_000


def read_shifts(tables: list[SideTable], machines: list[str], notes: list[Finding]) -> list[Shift]:
    """A table with a fault is left out whole, since some of its shifts alone would mislead."""
    shifts: list[Shift] = []
    breaks: list[Shift] = []  # those that have a row of their own
    tables = [table for table in tables if table.kind == "shifts"]
    for table in tables:
        _name_fields_by_content(table)
        try:
            found = list(_shifts_in(table, machines, notes))
        except InputError as error:
            notes.append(Caution(f"{table.place}: the shifts are not obeyed. {error}"))
            continue
        if not found:
            notes.append(Caution(f"{table.place} is not obeyed: it gives no hours."))
            continue
        shifts += [shift for shift, is_break in found if not is_break]
        breaks += [shift for shift, is_break in found if is_break]
        daily = all(len(shift.days) == 7 for shift, _ in found)
        notes.append(
            Fact(f"{table.place}: read as working hours, for every {'day' if daily else 'week'}.")
        )
        used = ("machine", "from", "to", "break", "days", "date", "weekday", "shift", "time")
        name_unused_columns(table, (*used, "active"), notes)
        if _has_dates(table):
            note = f"{table.place}: each date is taken for its weekday, and repeats every week."
            notes.append(Caution(note))
    own = [
        name for at, name in enumerate(machines) if any(at in (s.machines or ()) for s in shifts)
    ]
    if own and len(tables) > 1 and not all(shift.machines for shift in shifts):
        note = (
            f"The common shifts do not hold for machines with hours of their own: {listing(own)}."
        )
        notes.append(Caution(note))
    if breaks and not shifts:
        shifts = [Shift(_EVERY_DAY, "00:00", "00:00")]  # type: ignore[arg-type]
    for pause in breaks:
        shifts = [part for shift in shifts for part in _with_break(shift, pause)]
        if not any((pause.start, pause.end) in shift.breaks for shift in shifts):
            notes.append(
                Caution(f"The break {pause.start}–{pause.end} is not obeyed: it fits no one shift.")
            )
    return shifts


def _has_dates(table: SideTable) -> bool:
    return bool((table.body.kinds[:, table.columns("date", "days", "from")] == Kind.DATE).any())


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
        if is_only(table.headings[at], "lists", "active"):
            table.fields[at] = "active"
        elif texts and all(len(clocks_in(text) or ()) in (2, 4, 6) for text in texts):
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
        if "active" in table.fields and not _is_marked(table.text(row, "active")):
            continue
        hours = _hours(table, row)
        pauses = _breaks(table.body.texts(row, table.columns("break")))
        label = table.text(row, "shift") or table.body.text(row, 0)
        is_break = (
            all_breaks
            or mentions(label, "break")
            or (table.fields[0] == "break" and bool(hours) and pauses is None)
        )
        pairs = [] if is_break or not pauses or len(pauses) % 2 else pauses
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
            for shift in _with_pauses(days, own or hours, pairs, whose):
                yield shift, is_break


def _with_pauses(
    days: Any, hours: list[int], pauses: list[int], machines: list[int] | None
) -> Iterator[Shift]:
    """A shift for each beginning and end in `hours`, with the breaks that begin within it."""
    spans, breaks = (list(zip(each[::2], each[1::2], strict=True)) for each in (hours, pauses))
    for number, (begins, ends) in enumerate(spans, 1):
        length = (ends - begins) % DAY or DAY
        # The last gets those that are left, so that `Shift` names one that fits nowhere.
        own = [each for each in breaks if (each[0] - begins) % DAY < length or number == len(spans)]
        breaks = [each for each in breaks if each not in own]
        clocks = [(_clock(first), _clock(last)) for first, last in own]
        yield Shift(days, _clock(begins), _clock(ends), clocks, machines)


def _breaks(cells: list[str]) -> list[int] | None:
    """Their beginnings and ends by turns. A second cell may give the length in minutes."""
    begins = clocks_in(cells[0]) if len(cells) == 2 and ":" in cells[0] else None
    if begins and len(begins) == 1 and (minutes := re.fullmatch(r"(\d\d?)(?: ?min)?", cells[1])):
        return [begins[0], begins[0] + 60 * int(minutes[1])]
    return clocks_in(", ".join(cells))


def _hours(table: SideTable, row: int) -> list[int]:
    """Beginnings and ends by turns: from two cells, from one, or from a beginning and a length."""
    clocks = []
    pairs = zip_longest(table.columns("from"), table.columns("to"))
    for at in (at for pair in pairs for at in pair if at is not None):
        text, number = table.body.text(row, at), table.body.values[row, at]
        when = parse_when(text)
        if ":" not in text and 0 < number < 1:  # Excel's fraction of a day
            clocks.append(round(number * 1440) * 60)
        else:
            clocks += [when.seconds] if when and when.seconds is not None else clocks_in(text) or []
    for at in table.columns("time")[:1] if len(clocks) == 1 and "to" not in table.fields else ():
        clocks += [clocks[0] + length] if (length := _length(table, row, at)) else []
    cells = table.body.texts(row, table.columns("time", "shift"))
    ranges = [clock for text in cells if len(found := clocks_in(text) or []) > 1 for clock in found]
    return next((found for found in (clocks, ranges) if found and len(found) % 2 == 0), [])


def _length(table: SideTable, row: int, column: int) -> int:
    """In seconds, or 0 if the cell does not tell."""
    label, unit = split_unit(table.headings[column])
    seconds = SECONDS_OF_KIND.get(table.body.kinds[row, column]) or SECONDS_IN.get(
        unit or unit_named(label) or "", 0
    )
    length = table.body.values[row, column] * seconds
    return round(length) if 0 < length <= DAY else 0


def _is_marked(text: str) -> bool:
    return (
        text in ("1", "✓", "✔") or is_only(text, "lists", "yes") or is_only(text, "lists", "active")
    )


def _days_and_hours(
    table: SideTable, row: int, where: str
) -> Iterator[tuple[list[int], list[int]]]:
    """The row's days. A column for each day has a mark, or else that day's own hours."""
    marked = []
    for at in table.columns("weekday"):
        text, days = table.body.text(row, at), weekdays_in(table.headings[at]) or []
        clocks = clocks_in(text) or []
        if len(clocks) > 1:
            yield days, clocks[: len(clocks) // 2 * 2]
        elif _is_marked(text):
            marked += days
    if "weekday" in table.fields:
        yield from [(marked, [])] * bool(marked)
        return
    text, name = table.text(row, "days"), table.text(row, "shift")
    found = weekdays_in(text or (name if len(name) > 2 else ""))
    headings = [table.headings[at] for at in table.columns("days")]
    if text in [*"1234567"] and any(mentions(heading, "count_of_days") for heading in headings):
        found = list(range(int(text)))  # from Monday
    when = parse_when(table.text(row, "date") or text or table.text(row, "from"))
    if not found and when and when.day:
        dates = {each.date_near(date.today()) for each in (when, when.swapped())} - {None}
        if len(dates) > 1:
            raise InputError(f"{where} has a date that could be day/month or month/day.")
        found = [day.weekday() for day in dates if day]
    if text and not found:
        raise InputError(f"{where} has the days {quote(text)}. Name them as in Mon-Fri.")
    yield found or _days_in_title(table) or list(_EVERY_DAY), []


def _days_in_title(table: SideTable) -> list[int] | None:
    """From "Shifts (Mon-Fri)" or "Weekend working hours"."""
    words = table.titles[0].replace("(", " ").replace(")", " ").split() if table.titles else []
    parts = (" ".join(words[first:]) for first in range(min(len(words), 4)))
    return next(
        (
            days
            for part in parts
            if len(days := weekdays_in(part) or []) > 1 and not any(map(str.isdecimal, part))
        ),
        None,
    )


def _clock(seconds: int) -> str:
    seconds = seconds if seconds <= DAY else seconds % DAY
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
