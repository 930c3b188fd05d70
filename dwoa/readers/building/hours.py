"""Tables of shifts and of downtime."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from dwoa.model.errors import InputError
from dwoa.model.moments import seconds_per
from dwoa.model.shifts import Shift
from dwoa.readers.building.calendar import Calendar, Stated
from dwoa.readers.building.machines import MachineColumn, machines_of_rows, name_unused_columns
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Finding
from dwoa.readers.grids.dates import DAY, When, clocks_in, parse_when, weekdays_in
from dwoa.readers.grids.grid import SideTable, quote
from dwoa.readers.vocabulary import is_only, mentions, split_unit, unit_named

_EVERY_DAY = range(7)
_MOST_SHIFTS = 2_000
_LONGEST_DOWNTIME = 36_500 * DAY


class Period(NamedTuple):
    machines: list[int] | None
    begins: Stated
    ends: Stated
    length: float  # where it has no end
    place: str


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


def read_downtime(
    tables: list[SideTable],
    columns: list[MachineColumn],
    machines: list[str],
    calendar: Calendar,
    reader: TimeReader,
) -> list[Period]:
    """From tables of downtime, and from a machine's "Available from"."""
    periods = []
    for table in (table for table in tables if table.kind == "downtime"):
        body = table.body
        begins, ends = (_moments(table, field, calendar) for field in ("from", "to"))
        lengths = [0.0] * len(body)
        for at in table.columns("time")[:1]:
            label, unit = split_unit(table.headings[at])
            unit = unit or unit_named(label)
            lengths = reader.read(body.column(at), [label], [unit], optional=True)[:, 0].tolist()
        for row, whose in machines_of_rows(table, machines, reader.notes).items():
            place = body.place(body.row_name(row))
            periods.append(Period(whose, begins[row], ends[row], lengths[row], place))
        undated = any(isinstance(when, When) and not when.day for when in begins)
        once = " What has no date happens once, on the first such day." * undated
        reader.notes.append(Fact(f"{table.place}: read as downtime.{once}"))
        name_unused_columns(table, ("machine", "from", "to", "date", "days", "time"), reader.notes)
    for column in (column for column in columns if column.rule == "available"):
        if not mentions(column.heading, "opens"):
            reader.notes.append(Caution(f"{column.place} is not obeyed. List it as downtime."))
            continue
        for whose, when in zip(
            column.machines, calendar.read(column.cells, column.heading, True), strict=True
        ):
            when = when._replace(seconds=when.seconds or 0) if isinstance(when, When) else when
            periods += [Period(whose, 0.0, when, 0, "")] * bool(when)
        reader.notes.append(Fact(f"{column.place}: each machine is down until then."))
    return periods


def _moments(table: SideTable, field: str, calendar: Calendar) -> list[Stated]:
    """The day may stand in a column of its own."""
    own, days = table.columns(field), table.columns("date", "days")
    if field == "from" and not own:
        own, days = days[:1], []
    if len(own) == 1 and not days:
        return calendar.read(table.body.column(own[0]), table.headings[own[0]], binding=True)
    texts = []
    for row in range(len(table.body)):
        text = " ".join(table.body.texts(row, own)).strip()
        when = parse_when(text)
        lacks_day = (text or field == "from") and not (when and when.day)
        texts.append(
            f"{table.text(row, 'date') or table.text(row, 'days')} {text}".strip()
            if lacks_day
            else text
        )
    whens = list(map(parse_when, texts))
    calendar.include(dict(zip(whens, texts, strict=True)), table.body.span(), binding=True)
    return list(whens)


def as_downtime(
    periods: list[Period], calendar: Calendar, reader: TimeReader
) -> list[tuple[Any, ...]]:
    """Once the start is settled."""
    downtime, unit = [], seconds_per(reader.unit or "")
    for period in periods:
        begins, ends = calendar.moment(period.begins), calendar.moment(period.ends)
        if ends is None and begins is not None and 0 < period.length * unit < _LONGEST_DOWNTIME:
            if isinstance(begins, date):
                begins = _as_datetime(begins)
                ends = begins + timedelta(seconds=period.length * unit)
            else:
                ends = begins + period.length
        elif ends is None and type(begins) is date:
            ends = begins  # the whole day
        elif (
            isinstance(begins, datetime)
            and isinstance(ends, datetime)
            and timedelta() < begins - ends < timedelta(1)
        ):
            ends += timedelta(1)  # over midnight
        if (
            begins is None
            or ends is None
            or calendar.offset(ends, True) < calendar.offset(begins, False)
        ):
            note = f"{period.place} is not obeyed: downtime needs a beginning, and an end after it."
            reader.notes += [Caution(note)] * bool(period.place)
            continue
        downtime += [(machine, begins, ends) for machine in period.machines or [None]]  # type: ignore[list-item]
    return downtime


def _as_datetime(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())
