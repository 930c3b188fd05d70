"""A label beside its value, such as "Number of lines, 2" or "Working hours, 06:00-14:00"."""

from dataclasses import replace
from itertools import compress

import numpy as np

from dwoa.readers.grids.dates import is_clock, is_moment, is_range_of_hours, weekdays_in
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.side_kinds import field_of
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import fold, is_only, meaning, mentions, rule_named, unit_named


def setting_named(label: str) -> str:
    """The hint or the argument of `Instance` that a label stands for, or ""."""
    words = fold(label).split()
    if "frozen" in words:
        return "frozen_until"
    if mentions(label, "goal"):
        return "objective"
    if {"zero", "zeros"} & {*words}:
        return "skip_zeros"
    if words == ["dates"]:
        return "dates"
    if words in (["unit"], ["time", "unit"]):
        return "unit"
    if rule_named(label) == "wait":
        return "max_waits"
    if mentions(label, "start") and not (mentions(label, "shift") or mentions(label, "break")):
        return "start"
    counts = mentions(label, "count") or (len(words) == 1 and words[0].endswith(("s", "en")))
    return "lines" if mentions(label, "line") and counts else ""


def is_setting(label: str, value: str) -> bool:
    """Whether two cells are one, although no heading above them says so."""
    name = setting_named(label)
    if name == "start":
        return is_moment(value) and len(fold(label).split()) < 4
    if name in ("lines", "max_waits"):
        return value[:1].isdecimal()
    if name == "unit":
        return label.endswith(":") and bool(unit_named(value))
    return bool(_field_of_hours(label, value))


def as_settings(pairs: Grid) -> SideTable:
    return SideTable("settings", pairs, ["", ""], ["setting", ""], [""])


def with_hours_apart(tables: list[SideTable]) -> list[SideTable]:
    """The tables, with the settings that give working hours made into one table of shifts."""
    settings = [table for table in tables if table.kind == "settings"]
    pairs = [each.body.take([row], slice(2)) for each in settings for row in range(len(each.body))]
    fields = [_field_of_hours(*pair.texts(0)) for pair in pairs]
    if "to" in fields and "from" not in fields:  # then a bare "Start" is that of each day
        for at, (label, value) in enumerate(pair.texts(0) for pair in pairs):
            if setting_named(label) == "start" and is_clock(value):
                fields[at] = "from"
    kept, is_hours = [table for table in tables if table.kind != "settings"], map(bool, fields)
    for table in settings:
        rows = [row for row in range(len(table.body)) if not next(is_hours)]
        kept += [replace(table, body=table.body.take(rows))] if rows else []
    return kept + _as_shifts(list(compress(pairs, fields)), list(filter(None, fields)))


def _as_shifts(pairs: list[Grid], fields: list[str]) -> list[SideTable]:
    """One row, with a column for each setting."""
    if not pairs:
        return []
    codes = np.array([[pair.codes[0, 1] for pair in pairs]])
    places = np.array([pair.rows[0] for pair in pairs])
    body = replace(
        pairs[0], codes=codes, rows=pairs[0].columns[1:], columns=places, transposed=True
    )
    headings = [pair.text(0, 0) for pair in pairs]
    if set(fields) == {"break"}:
        return [SideTable("shifts", body, headings, ["time"] * len(fields), headings[:1])]
    return [SideTable("shifts", body, headings, fields, [""])]


def _field_of_hours(label: str, value: str) -> str:
    """The column that the setting would be in a table of shifts, or ""."""
    field = field_of(label)
    if mentions(label, "down") or meaning(label) == "due":
        return ""
    if is_range_of_hours(value):
        is_hours = mentions(label, "shift") or is_only(label, "alone", "time")
        return "break" if field == "break" else "time" * is_hours
    if is_clock(value):
        of_work = (
            mentions(label, "shift") or mentions(label, "days") or is_only(label, "lists", "end")
        )
        return field if field == "break" or (field in ("from", "to") and of_work) else ""
    return (
        "days" if field == "days" and len(value) > 3 and len(weekdays_in(value) or ()) > 1 else ""
    )
