"""Working hours that repeat every week."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import Any

from dwoa.model.errors import InputError
from dwoa.model.names import Names

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAY = 86_400  # seconds
WEEK = 7 * DAY


@dataclass(frozen=True)
class Shift:
    """Hours in which machines work, every week: `Shift("Mon-Fri", "06:00", "14:00")`.

    Args:
        days: The days on which it begins: "Mon-Fri", "Sat, Sun", or a list of names or of
            numbers with Monday as 0.
        start: When it begins, such as "06:00".
        end: When it ends. A time that is not after `start` is on the next day.
        breaks: Pairs of times, such as `[("10:00", "10:30")]`, in which no machine works.
        machines: The machines that keep these hours, by name or index. None means all those
            that have no shift of their own.
    """

    days: Sequence[str]
    start: str
    end: str
    breaks: Sequence[tuple[str, str]] = ()
    machines: Sequence[int | str] | None = None

    def __post_init__(self) -> None:
        try:
            breaks = tuple((_clock(begins), _clock(ends)) for begins, ends in self.breaks)
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError('Give breaks as pairs of times: [("10:00", "10:30")].') from None
        machines: Any = self.machines
        if machines is not None:
            is_list = isinstance(machines, Iterable) and not isinstance(machines, str)
            machines = tuple(machines) if is_list else (machines,)
        tidy = {"days": _days(self.days), "start": _clock(self.start), "end": _clock(self.end)}
        for field, value in (tidy | {"breaks": breaks, "machines": machines}).items():
            object.__setattr__(self, field, value)
        if not _stretches(self):
            raise InputError(f"The shift {self.start}–{self.end} is all breaks: no open hours.")


def checked_shifts(given: Any, machines: Names) -> tuple[Shift, ...]:
    """Shifts, or mappings of their fields, as shifts whose machines are indices."""
    if isinstance(given, Shift | Mapping):
        given = [given]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError('Give shifts as a list: [dwoa.Shift("Mon-Fri", "06:00", "14:00")].')
    shifts = []
    for shift in given:
        try:
            shift = shift if isinstance(shift, Shift) else Shift(**shift)
        except TypeError:
            raise InputError(
                "A shift has days, start and end, and may have breaks and machines."
            ) from None
        if shift.machines is not None:
            if not shift.machines:
                raise InputError("A shift names no machine. Give None for all machines.")
            shift = replace(shift, machines=machines.find_all(shift.machines, "A shift"))
        shifts.append(shift)
    return tuple(shifts)


def open_seconds(shifts: Sequence[Shift], machine: int, zero: datetime) -> list[tuple[int, int]]:
    """When a machine works in the week after `zero`. The stretches may overlap."""
    own = [shift for shift in shifts if machine in (shift.machines or ())]
    kept = own or [shift for shift in shifts if shift.machines is None]
    into_week = zero.weekday() * DAY + _seconds(f"{zero:%H:%M:%S}")
    stretches = [] if kept else [(0, WEEK)]
    for shift in kept:
        for day in map(DAYS.index, shift.days):
            for begins, ends in _stretches(shift):
                at = (day * DAY + begins - into_week) % WEEK
                stretches.append((at, min(at + ends - begins, WEEK)))
                if at + ends - begins > WEEK:
                    stretches.append((0, at + ends - begins - WEEK))
    return stretches


def _stretches(shift: Shift) -> list[tuple[int, int]]:
    """Its working time, in seconds from the midnight before it begins."""
    start = _seconds(shift.start)
    length = (_seconds(shift.end) - start) % DAY or DAY
    pauses = []
    for begins, ends in shift.breaks:
        after = (_seconds(begins) - start) % DAY
        until = after + (_seconds(ends) - _seconds(begins)) % DAY
        if not after < until <= length:
            raise InputError(
                f"The break {begins}–{ends} is not within the shift {shift.start}–{shift.end}."
            )
        pauses.append((after, until))
    stretches, at = [], 0
    for after, until in [*sorted(pauses), (length, length)]:
        if after > at:
            stretches.append((start + at, start + after))
        at = max(at, until)
    return stretches


def _clock(given: Any) -> str:
    text = f"{given:%H:%M:%S}" if isinstance(given, time) else str(given).strip()
    if match := re.fullmatch(r"(\d\d?):([0-5]\d)(?::00|(:[0-5]\d))?", text, re.ASCII):
        text = f"{int(match[1]):02}:{match[2]}{match[3] or ''}"
        if _seconds(text) <= DAY:
            return text
    raise InputError(f'A shift has the time {given!r}. Give a time of day such as "06:00".')


def _seconds(clock: str) -> int:
    return sum(
        int(part) * size for part, size in zip(clock.split(":"), (3600, 60, 1), strict=False)
    )


def _days(given: Any) -> tuple[str, ...]:
    parts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    days: set[int] = set()
    for part in parts:
        for span in re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", str(part))):
            first, last = (_day(end) for end in (span.split("-", 1) * 2)[:2])
            days.update((first + day) % 7 for day in range((last - first) % 7 + 1))
    if not days:
        raise InputError("A shift has no days, and so no open hours.")
    return tuple(DAYS[day] for day in sorted(days))


def _day(text: str) -> int:
    for day, name in enumerate(_FULL_DAYS):
        if text == str(day) or (len(text) > 1 and name.startswith(text.lower())):
            return day
    raise InputError(f'A shift has the day {text!r}. Name days as in "Mon-Fri" or "Sat, Sun".')
