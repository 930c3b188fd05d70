"""What may bind the plan among the tables, titles and remarks that are not used."""

import re
from collections.abc import Iterator

import numpy as np

from dwoa.readers.findings import Caution
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid, shorten
from dwoa.readers.roles.layout import Layout
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import (
    fold,
    is_literal,
    meaning,
    mentions,
    number_of,
    rule_named,
    sounds_like_rule,
)

_MOST_READ = 2_000  # different texts on a sheet
_MOST_QUOTED = 3
_LONGEST_QUOTE = 90
_CLOCK = re.compile(r"(?<![\d:.])\d\d?(?:[:h]\d\d| ?[ap]m\b)", re.IGNORECASE)
_DURATION = re.compile(r"\d ?(?:min|h\b|hr|hour|std)", re.IGNORECASE)


def looks_like_rules(table: Table, times: Layout) -> bool:
    """By its words, by its dates or times of day, or by its figures for our machines or jobs."""
    grid, sheet = table.grid.take(slice(50)), table.grid.origin.sheet
    headings, labels = grid.texts(0)[:20], grid.texts(column=0)[:20]
    words = [*table.captions[-2:], *headings, *labels, sheet * (sheet != times.body.origin.sheet)]
    moments = np.isin(grid.kinds, (Kind.DATE, Kind.CLOCK, Kind.SPAN)).any(axis=0).sum()
    spans = any(
        all(any(mentions(heading, end) for heading in headings) for end in ends)
        for ends in (("start", "end"), ("opens", "closes"))
    )
    if (
        moments > 1
        or (spans and "job" not in map(meaning, words))
        or any(map(sounds_like_rule, words))
    ):
        return True
    machines = {fold(column.label) for column in times.with_role("machine")} - {""}
    if not grid.numeric.any() or (machines and machines <= set(map(fold, headings))):
        return False  # which may be another plan, or a copy of this one
    jobs = {
        name for column in times.with_role("job") for name in times.jobs.texts(column=column.index)
    }
    is_ours = [
        (label in jobs and not label.isdecimal())
        or machines
        & {fold(label), *(word.removesuffix("s") for word in fold(label).split() if len(word) > 3)}
        for label in labels
    ]
    return meaning(labels[0]) in ("family", "machine") or any(is_ours)


def rules_in_words(grid: Grid, named: list[Grid]) -> list[Caution]:
    """One caution for a sheet, but for the `named` parts of it, which have one of their own."""
    if grid.origin.separator == " " or mentions(grid.origin.sheet, "help"):
        return []
    is_text = grid.kinds == Kind.TEXT
    for part in named:
        if part.lexicon is grid.lexicon:
            is_text[np.ix_(np.isin(grid.rows, part.rows), np.isin(grid.columns, part.columns))] = (
                False
            )
    found = list(_remarks(grid, is_text))
    if not found:
        return []
    more = f", and {len(found) - _MOST_QUOTED:,} more" * (len(found) > _MOST_QUOTED)
    opening = grid.place("rules in words are not obeyed")
    quoted = "; ".join(found[:_MOST_QUOTED])
    return [Caution(f"{opening}: {quoted}{more}. The Excel template shows how to state rules.")]


def _remarks(grid: Grid, is_text: np.ndarray) -> Iterator[str]:
    codes, firsts = np.unique(grid.codes[is_text], return_index=True)
    texts = [
        (first, grid.lexicon.text(code)) for code, first in zip(codes.tolist(), firsts, strict=True)
    ]
    rows = np.nonzero(is_text)[0]
    for first, text in [each for each in sorted(texts) if _may_be_remark(each[1])][:_MOST_READ]:
        if _states_rule(text):
            yield f"“{shorten(text, _LONGEST_QUOTE)}” in {grid.row_name(rows[first])}"


def _may_be_remark(text: str) -> bool:
    return (" " in text or ":" in text or not text.isascii()) and not is_literal(text)


def _states_rule(text: str) -> bool:
    clocks = len(_CLOCK.findall(text[:1000]))
    if clocks > 1:
        return True
    has_time = bool(clocks or _DURATION.search(text[:1000]))
    if mentions(text, "command"):
        return has_time or not (rule_named(text) or text.endswith("?"))  # which are headings
    if mentions(text, "weekend") and (mentions(text, "down") or mentions(text, "no")):
        return True
    if mentions(text, "down") and any(
        len(word) > 4 and number_of(word, "weekdays") is not None for word in fold(text).split()
    ):
        return True
    return has_time and any(
        mentions(text, kind) for kind in ("down", "break", "waiting", "changeover")
    )
