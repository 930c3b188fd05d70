"""The tables about the plant, which their headings give away wherever they stand."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.dates import parse_when
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import (
    MACHINE_RULES,
    fold,
    is_only,
    meaning,
    mentions,
    names_machine,
    number_of,
    rule_named,
    split_unit,
)

_MOST_COLUMNS = 30
_MOST_HEADERS = 3_000
_MOST_ROWS = 100_000
_SAMPLE = 50


def cut_out_side_tables(grid: Grid) -> tuple[Grid, list[SideTable]]:
    """The grid without these tables, and the tables."""
    found, codes = list[SideTable](), grid.codes
    for row, columns, is_text in _runs(grid):
        if not is_text:
            pair = grid.take([row], columns)
            if codes[row, columns.start] and _is_setting(*pair.texts(0)):
                codes = codes if found else codes.copy()
                codes[row, columns] = 0
                found.append(SideTable("settings", pair, ["", ""], ["setting", ""], [""]))
            continue
        if not codes[row, columns.start] or not _may_head_one(grid.texts(row, columns)):
            continue
        below = grid.take(slice(row, row + _MOST_ROWS), columns)
        goes_on = (np.diff(below.rows) == 1) & below.filled[1:].any(axis=1)
        height = 1 + int(np.argmin(np.append(goes_on, False)))
        above = [at for at in (row - 1, row - 2) if at >= 0 and _is_title(grid, at, columns)]
        titles = [grid.take(columns=columns).caption(at) for at in above]
        if table := side_table(below.take(slice(height)), [*titles, grid.origin.sheet]):
            codes = codes if found else codes.copy()
            has_own_title = above[:1] == [row - 1] and grid.rows[row] - grid.rows[row - 1] < 3
            codes[row - has_own_title : row + height, columns] = 0
            found.append(table)
    return (replace(grid, codes=codes).trimmed() if found else grid), found


def side_table(grid: Grid, titles: list[str]) -> SideTable | None:
    """The grid, whose first row has the headings, as a table about the plant, if it is one."""
    if len(grid) < 2 or grid.width > _MOST_COLUMNS:
        return None
    headings = grid.texts(0)
    table = SideTable("", grid.take(slice(1, None)), headings, list(map(_field, headings)), titles)
    table.kind = _kind(table)
    return table if table.kind else None


def _runs(grid: Grid) -> Iterator[tuple[int, slice, bool]]:
    """Neighbouring cells with nothing on either side: all text, or else a label and a value."""
    is_text = grid.kinds == Kind.TEXT
    rows = np.flatnonzero(is_text.any(axis=1))
    filled, is_text = grid.filled[rows], is_text[rows]
    joined = filled[:, 1:] & filled[:, :-1] & (np.diff(grid.columns) == 1)
    firsts, lasts = filled.copy(), filled.copy()
    firsts[:, 1:] &= ~joined
    lasts[:, :-1] &= ~joined
    starts, ends = np.flatnonzero(firsts), np.flatnonzero(lasts) + 1
    if not starts.size:
        return
    spoilt = np.logical_or.reduceat((filled & ~is_text).ravel(), starts)
    headers = np.flatnonzero(~spoilt & (ends - starts <= _MOST_COLUMNS))[:_MOST_HEADERS]
    pairs = np.flatnonzero(spoilt & (ends - starts == 2) & is_text.ravel()[starts])[:_SAMPLE]
    for run in np.union1d(headers, pairs):
        row, column = divmod(int(starts[run]), grid.width)
        yield int(rows[row]), slice(column, column + int(ends[run] - starts[run])), not spoilt[run]


def _is_setting(label: str, value: str) -> bool:
    """Such as "Number of lines, 2" or "Start, 2026-03-02 06:00", with no heading above it."""
    when = parse_when(value) if is_only(label, "lists", "start") else None
    counts_lines = mentions(label, "line") and (mentions(label, "count") or fold(label) == "lines")
    return bool(when and when.year and when.seconds is not None) or (
        counts_lines and value.isdecimal()
    )


def _may_head_one(headings: list[str]) -> bool:
    if len(headings) == 1:  # a list of holidays, and not the title above a table
        return _field(headings[0]) == "date"
    fields = list(filter(None, map(_field, headings)))
    return 3 * len(fields) >= len(headings) or bool({"shift", "down", "break"} & set(fields))


def _is_title(grid: Grid, row: int, columns: slice) -> bool:
    cells = grid.take([row], columns)
    return bool(cells.filled.sum() == 1 and not cells.numeric.any())


def _field(heading: str) -> str:
    name, kind = split_unit(heading)[0], meaning(heading)
    words = fold(name).split() or [""]
    if (rule := rule_named(heading)) in MACHINE_RULES:
        return str(rule)
    if words == ["fixed", "job"]:
        return "fixed"
    if mentions(name, "break"):
        return "break"
    for field, word, edge in (("from", "start", "opens"), ("to", "end", "closes")):
        if mentions(name, word) or any(is_only(words[at], "lists", edge) for at in (0, -1)):
            return "available" if rule == "release" and mentions(name, "release") else field
    if len(words) == 1 and len(words[0]) > 1 and number_of(words[0], "weekdays", 2) is not None:
        return "weekday"
    if kind in ("machine", "step") or is_only(name, "lists", "line"):
        return "machine"
    if kind in ("job", "id", "time", "quantity") and not mentions(name, "description"):
        return {"quantity": "capacity"}.get(kind, kind)
    known = ("days", "date", "shift", "down", "setting")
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
    if kind := _kind_of_hours(table, sample, len(unknown)):
        return kind
    rules = {rule_named(heading) for heading in table.headings} & set(MACHINE_RULES)
    titled = any(meaning(title) == "machine" for title in table.titles)
    if (
        (rules or titled)
        and "machine" not in fields
        and table.fields[0] in ("", "id")
        and sample.wordy[:, 0].all()
    ):
        table.fields[0] = "machine"
    names = [table.body.codes[:, at] for at in table.columns("machine")]
    one_row_each = any(len(np.unique(codes)) == len(codes) for codes in names)
    about_jobs = "time" in fields or any(
        not sample.wordy[:, at].all() or at < table.fields.index("machine")
        for at in table.columns("job")
        if names
    )
    has_rule = fields & {*MACHINE_RULES, "available"}
    return "machines" if one_row_each and has_rule and not about_jobs and len(unknown) < 2 else ""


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
    if any(meaning(heading) in ("due", "changeover") for heading in table.headings):
        return ""
    if "job" in fields and not (said == "down" and {"machine", "from"} <= set(fields)):
        return ""
    moments = [
        at
        for at, field in enumerate(fields)
        if field in ("", "shift", "down", "weekday")
        and sample.filled[:, at].any()
        and all(map(_is_moment, sample.texts(sample.filled[:, at], at)))
    ]
    ends = sorted([*moments, *table.columns("from", "to")])
    has_dates = (sample.kinds[:, ends] == Kind.DATE).all() and "machine" in fields
    if moments and len(ends) == 2 and (has_dates or any(mentions(h, said) for h in table.headings)):
        fields[ends[0]], fields[ends[1]], unknown = "from", "to", unknown - len(moments)
    ranged = any(
        ":" in text and "-" in text.replace("–", "-")
        for at in table.columns("time", "shift", "weekday")
        for text in sample.texts(column=at)
    )
    bounded = {"from", "to"} <= set(fields)
    if unknown > 1:
        return ""
    if said == "down":
        return "downtime" if {"from", "date"} & set(fields) else ""
    if (bounded or ranged) and (said or {"days", "weekday"} & set(fields)):
        return "shifts"
    dated = (sample.kinds[:, table.columns("from", "date")] == Kind.DATE).any()
    return "downtime" if bounded and dated and "machine" in fields else ""


def _is_moment(text: str) -> bool:
    when = parse_when(text)
    return bool(when and (when.year or when.seconds is not None))
