"""Shifts as they are typed into a cell: "Mon-Fri 06:00-14:00 break 10:00-10:30; Sat 6-12"."""

import itertools
import re
from collections.abc import Iterable, Sequence

from dwoa.model.errors import InputError
from dwoa.model.shifts import DAYS, Shift

_TIME = r"\d\d?(?:[:.]\d\d){0,2}"
_SPAN = re.compile(rf"({_TIME})\s*(?:-|–|to)\s*({_TIME})")


def days_text(days: Sequence[str]) -> str:
    runs = (list(run) for works, run in itertools.groupby(DAYS, days.__contains__) if works)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def spans_text(spans: Iterable[tuple[str, str]]) -> str:
    return ", ".join(map("-".join, spans))


def hours_text(shifts: Iterable[Shift]) -> str:
    return "; ".join(
        f"{days_text(shift.days)} {shift.start}-{shift.end}"
        + f" break {spans_text(shift.breaks)}" * bool(shift.breaks)
        for shift in shifts
    )


def read_time(text: str) -> str:
    """A bare hour or 6.30 as a `Shift` spells it. That checks the rest."""
    return f"{text.strip()}:00" if text.strip().isdigit() else text.replace(".", ":")


def read_spans(text: str) -> list[tuple[str, str]]:
    if _SPAN.sub("", text).strip(" ,;"):
        raise InputError(f"Cannot read {text.strip()!r} as times of day. Write 10:00-10:30.")
    return [(read_time(begins), read_time(ends)) for begins, ends in _SPAN.findall(text)]


def read_hours(text: str, machine: int) -> list[Shift]:
    """Hours without days hold on every day."""
    shifts = []
    for part in filter(str.strip, text.split(";")):
        work, *breaks = re.split("breaks?", part, flags=re.IGNORECASE)
        if not (first := _SPAN.search(work)):
            raise InputError(f"Cannot read {part.strip()!r} as hours. Write Mon-Fri 06:00-14:00.")
        days, pauses = work[: first.start()].strip() or "Mon-Sun", read_spans(" ".join(breaks))
        for start, end in read_spans(work[first.start() :]):
            shifts.append(Shift(days, start, end, pauses, [machine]))
    return shifts
