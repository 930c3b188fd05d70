"""A table of settings, and one of jobs that keep their timetable. Exports write both."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from dwoa.display.wording import listing
from dwoa.model.goals import GOALS
from dwoa.readers.findings import Caution, Fact, Finding
from dwoa.readers.grids.dates import parse_when
from dwoa.readers.grids.grid import quote
from dwoa.readers.hints import CHOICES, Hints
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import fold, is_only, mentions, sounds_like_rule

_ARGUMENTS = ("objective", "frozen_until")  # the other settings are hints


def read_settings(
    tables: list[SideTable], hints: Hints, notes: list[Finding]
) -> tuple[Hints, dict[str, Any]]:
    """The hints, filled in where the user gave none, and arguments for the instance."""
    stated: dict[str, Any] = {}
    for table in (table for table in tables if table.kind == "settings"):
        read, unused = [], []
        for row, label in enumerate(table.body.texts(column=0)):
            text = table.body.text(row, 1)
            name, value = _setting(label, text)
            if value is not None:
                stated[name] = value
                read.append(f"{label}: {text}")
            elif text and (name or sounds_like_rule(label)):
                place = table.body.place(table.body.row_name(row, label))
                notes.append(Caution(f"{place} is not obeyed: {quote(text)} was not understood."))
            else:
                unused.append(quote(label))
        notes += [Fact(f"{table.place}: read as settings ({'; '.join(read)}).")] * bool(read)
        notes += [Fact(f"{table.place}: left out {listing(unused, 30)}.")] * bool(unused)
    arguments = {name: stated.pop(name) for name in _ARGUMENTS if name in stated}
    return replace(
        hints, **{k: v for k, v in stated.items() if getattr(hints, k) is None}
    ), arguments


def _setting(label: str, text: str) -> tuple[str, Any]:
    """Its name, if it is known, and its value, if that is understood."""
    words = fold(label).split()
    if "frozen" in words:
        try:
            return "frozen_until", _moment(text) or float(text)
        except ValueError:
            return "frozen_until", None
    if mentions(label, "goal"):
        named = (
            n for n, goal in GOALS.items() if fold(text) in map(fold, (n, goal.aim, goal.label))
        )
        return "objective", next(named, None)
    if {"zero", "zeros"} & {*words}:
        return "skip_zeros", next(
            (w == "yes" for w in ("yes", "no") if is_only(text, "lists", w)), None
        )
    if words == ["dates"]:
        return "dates", text if text in CHOICES["dates"] else None
    if words in (["unit"], ["time", "unit"]):
        return "unit", text or None
    if mentions(label, "start") and not mentions(label, "shift"):
        return "start", _moment(text)
    if mentions(label, "line") and (mentions(label, "count") or words == ["lines"]):
        return "lines", int(text) if text.isdecimal() and len(text) < 9 else None
    return "", None


def _moment(text: str) -> datetime | None:
    when = parse_when(text)
    if not when or not when.year:
        return None
    days = {each.date_near(date.today()) for each in (when, when.swapped())}
    moments = [datetime.combine(day, time()) for day in days if day]
    return moments[0] + timedelta(seconds=when.seconds or 0) if len(moments) == 1 else None
