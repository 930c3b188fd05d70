"""Which kind of table about the plant some headings announce, and what each column holds."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.dates import is_clock, is_moment, is_range_of_hours
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import (
    MACHINE_RULES,
    fold,
    is_money,
    is_only,
    is_per_piece,
    is_rate,
    meaning,
    mentions,
    names_machine,
    number_of,
    rule_named,
    split_unit,
)

MOST_COLUMNS = 30
MACHINE_FIELDS = (*MACHINE_RULES, "available", "power", "changeover", "rate")
_HOURS_FIELDS = ("from", "to", "break", "days", "date", "weekday", "shift", "down", "time")
_SAMPLE = 50


def side_table(grid: Grid, titles: list[str]) -> SideTable | None:
    """The grid, whose first row has the headings, as a table about the plant, if it is one."""
    if len(grid) < 2 or grid.width > MOST_COLUMNS:
        return None
    return _recognised(grid.take(slice(1, None)), grid.texts(0), titles) or _by_weekday(
        grid, titles
    )


def parts_of(table: SideTable) -> list[SideTable]:
    """A list of machines may give their hours or their downtime too, and is then two tables."""
    hours, rules = table.columns(*_HOURS_FIELDS), table.columns(*MACHINE_FIELDS)
    if table.kind not in ("shifts", "downtime") or "machine" not in table.fields or not rules:
        return [table]
    if not _has_a_row_for_each_machine(table):
        return [table]
    everything, names = range(len(table.fields)), table.columns("machine", "id")
    machines = table.with_columns([at for at in everything if at not in hours])
    stated = table.body.filled[:, hours].any(axis=1)
    periods = replace(table, body=table.body.take(stated)).with_columns(sorted(names + hours))
    return [replace(machines, kind="machines"), *([periods] if stated.any() else [])]


def _recognised(body: Grid, headings: list[str], titles: list[str]) -> SideTable | None:
    if len(body) > 1 and meaning(body.text(-1, 0)) == "total":
        body = body.take(slice(-1))
    table = SideTable("", body, headings, list(map(field_of, headings)), titles)
    table.kind = _kind(table)
    return table if table.kind else None


def _by_weekday(grid: Grid, titles: list[str]) -> SideTable | None:
    """Working hours with a column for each day, and rows such as "Start" and "End"."""
    if list(map(field_of, grid.texts(0))).count("weekday") < 5 or len(grid) > MOST_COLUMNS:
        return None
    turned = grid.flipped()
    return _recognised(turned.take(slice(1, None)), ["Day", *turned.texts(0)[1:]], titles)


def field_of(heading: str) -> str:
    """What a column with this heading holds, or ""."""
    (name, unit), kind = split_unit(heading), meaning(heading)
    words = fold(name).split() or [""]
    if (rule := rule_named(heading)) in MACHINE_RULES:
        return str(rule)
    if words == ["fixed", "job"]:
        return "fixed"
    if mentions(heading, "power") and not is_money(heading):
        return "power"
    if kind == "changeover" and not is_money(heading):
        return "changeover"
    if is_rate(unit) and (mentions(name, "speed") or name == heading or kind == "other"):
        return "rate"
    if mentions(name, "break"):
        return "break"
    for field, word, edge in (("from", "start", "opens"), ("to", "end", "closes")):
        if mentions(name, word) or any(is_only(words[at], "lists", edge) for at in (0, -1)):
            return "available" if rule == "release" and field == "from" else field
    if len(words) == 1 and len(words[0]) > 1 and number_of(words[0], "weekdays", 2) is not None:
        return "weekday"
    if kind in ("machine", "step") or is_only(name, "lists", "line"):
        return "machine"
    if kind in ("job", "id", "time", "quantity") and not mentions(name, "description"):
        return {"quantity": "capacity"}.get(kind, kind)
    if is_only(name, "lists", "count") or (mentions(name, "count") and mentions(name, "piece")):
        return "capacity"
    known = ("days", "date", "shift", "down", "setting")
    name = heading if unit == "days" and not heading.endswith((")", "]")) else name  # "Work days"
    return next((field for field in known if mentions(name, field)), "")


def _kind(table: SideTable) -> str:
    fields, sample = set(table.fields), table.body.take(slice(_SAMPLE))
    if "fixed" in fields and {"machine", "from", "to"} <= fields:
        return "fixed"
    if table.fields[0] == "setting" and len(table.fields) > 1:
        return "settings"
    unknown = [
        heading
        for at, heading in enumerate(table.headings)
        if table.fields[at] in ("", "down")
        and not meaning(heading)
        and sample.numeric[:, at].mean() > 0.5
    ]
    if any(names_machine(heading) or mentions(heading, "process") for heading in unknown):
        return ""
    if "wait" in fields and "machine" not in fields and {"from", "to"} <= fields:
        at = table.columns("from")[0]
        if sample.wordy[:, at].all() and not _holds(sample, at, is_moment):  # "From Mixer to Oven"
            table.fields[at], table.fields[table.columns("to")[0]] = "machine", ""
            fields = set(table.fields)
    if kind := _kind_of_hours(table, sample, len(unknown)):
        return kind
    rules = {rule_named(heading) for heading in table.headings} & set(MACHINE_RULES)
    titled = any(meaning(title) == "machine" for title in table.titles)
    if (
        (rules or titled)
        and "machine" not in fields
        and table.fields[0] in ("", "id")
        and meaning(table.headings[0]) != "family"
        and sample.wordy[:, 0].all()
    ):
        table.fields[0] = "machine"
    if not _has_a_row_for_each_machine(table):
        return ""
    about_jobs = "time" in fields or any(
        not sample.wordy[:, at].all() or at < table.fields.index("machine")
        for at in table.columns("job")
    )
    about_jobs |= any(mentions(heading, "time") or is_per_piece(heading) for heading in unknown)
    has_rule = fields & {*MACHINE_FIELDS}
    return "machines" if has_rule and not about_jobs and len(unknown) < 2 else ""


def _has_a_row_for_each_machine(table: SideTable) -> bool:
    names = (table.body.codes[:, at] for at in table.columns("machine"))
    return any(len(np.unique(codes)) == len(codes) for codes in names)


def _kind_of_hours(table: SideTable, sample: Grid, unknown: int) -> str:
    """Shifts or downtime. Columns of moments whose headings we do not know become from and to."""
    said = next(
        (
            kind
            for words in (table.headings, *([title] for title in table.titles))
            for kind in ("down", "shift", "break")
            if any(mentions(word, kind) for word in words)
        ),
        "",
    )
    fields = table.fields
    if any(meaning(heading) == "due" for heading in table.headings):
        return ""
    if "changeover" in fields and "machine" not in fields:
        return ""
    priced = [*table.headings, *table.titles[:1]]
    if (
        said != "down"
        and any(mentions(words, "tariff") for words in priced)
        and "machine" not in fields
    ):
        return ""
    if "job" in fields and not (said == "down" and {"machine", "from"} <= set(fields)):
        return ""
    moments = [
        at
        for at, field in enumerate(fields)
        if field in ("", "shift", "down", "weekday") and _holds(sample, at, is_moment)
    ]
    if "to" in fields and "from" not in fields:  # "Available from" beside "Available until"
        for at in table.columns("available")[:1]:
            fields[at] = "from" if _holds(sample, at, is_clock) else "available"
    ends = sorted([*moments, *table.columns("from", "to")])
    has_dates = (sample.kinds[:, ends] == Kind.DATE).all() and "machine" in fields
    if moments and len(ends) == 2 and (has_dates or any(mentions(h, said) for h in table.headings)):
        fields[ends[0]], fields[ends[1]], unknown = "from", "to", unknown - len(moments)
    for at in table.columns("", "available") if "machine" in fields else ():
        if mentions(table.headings[at], "time") and _holds(sample, at, is_range_of_hours):
            fields[at] = "time"
    ranged = any(
        is_range_of_hours(text)
        for at in table.columns("time", "shift", "weekday")
        for text in sample.texts(column=at)
    )
    by_clock = any(_holds(sample, at, is_clock) for at in table.columns("from"))
    if said and by_clock and "to" not in fields:  # a beginning and a length
        for at in table.columns("")[-1:] if "time" not in fields else ():
            fields[at] = "time" if split_unit(table.headings[at])[1] else ""
    bounded = {"from", "to"} <= set(fields) or bool(said and by_clock and "time" in fields)
    if unknown > 1:
        return ""
    if said == "down":
        return "downtime" if {"from", "date"} & set(fields) else ""
    if (bounded or ranged) and (said or {"days", "weekday"} & set(fields)):
        return "shifts"
    if (ranged or (bounded and by_clock)) and "date" not in fields and _lists_machines(table):
        return "shifts"
    dated = (sample.kinds[:, table.columns("from", "date")] == Kind.DATE).any()
    return "downtime" if bounded and dated and "machine" in fields else ""


def _lists_machines(table: SideTable) -> bool:
    """Bare hours beside a machine could be its downtime, but not in a list of the machines."""
    titled = any(meaning(title) == "machine" for title in table.titles)
    worded = any(rule_named(heading) == "release" for heading in table.headings)
    has_rules = bool(table.columns(*MACHINE_RULES))
    return (titled or worded or has_rules) and _has_a_row_for_each_machine(table)


def _holds(sample: Grid, column: int, test: Callable[[str], bool]) -> bool:
    texts = sample.texts(sample.filled[:, column], column)
    return bool(texts) and all(map(test, texts))
