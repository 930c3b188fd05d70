"""Where a table's captions end, and where its header does."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from dwoa.readers.grids.grid import Grid
from dwoa.readers.vocabulary import (
    ATTRIBUTES,
    JOB_RULES,
    is_only,
    meaning,
    mentions,
    rule_named,
    split_number,
    split_unit,
    unit_named,
)

_TOP_ROWS = 200  # enough to see what each column holds
_FULL = 0.6  # a row of data has at least this share of the fullest row's numbers
_HEADINGS = ("job", "machine", "step", "id", "time")


@dataclass
class Header:
    labels: list[str]  # without their units; "" where a column has none
    units: list[str | None]
    height: int
    headings: list[str]  # the labels with their units


def first_row(grid: Grid) -> int:
    """The index of the table's first row. Titles and remarks stand above it."""
    grid = grid.take(slice(_TOP_ROWS))
    header, top = _locate(grid)
    if header is not None:
        top = header
        while top and _heads_columns(grid, top - 1):
            top -= 1
        return top
    while top and _is_short_data(grid, top - 1):
        top -= 1
    return top


def read_header(grid: Grid, present: bool | None) -> Header:
    """The header of a table that has no captions; `present` overrules the guess."""
    top = grid.take(slice(_TOP_ROWS))
    last = None if present is False else _locate(top)[0]
    height = int(bool(present)) if last is None else last + 1
    rows = [top.texts(row) for row in range(height)]
    units: list[str | None] = [None] * grid.width
    labels = [""] * grid.width
    above = labels
    for row in rows:
        if any(labels) and _is_units(row):
            units = [unit_named(cell) or unit for cell, unit in zip(row, units, strict=True)]
        else:
            above, labels = labels, [new or old for new, old in zip(row, labels, strict=True)]
    if any(above):
        labels = _under_groups(labels, above)
    headings = list(labels)
    for column, label in enumerate(labels):
        labels[column], unit = split_unit(label)
        units[column] = unit or units[column]
    units = [
        own or shared for own, shared in zip(units, _units_of_groups(labels, above), strict=True)
    ]
    return Header(labels, units, height, headings)


def is_numbering(values: np.ndarray, others: np.ndarray) -> bool:
    """Whether numbers count things off, so neatly that times like `others` would not by chance."""
    count, others = len(values), others[~np.isnan(others)]
    if count < 2 or not others.size or (values % 1 != 0).any() or len(set(values)) < count:
        return False
    # Each number that is just the one expected makes chance less likely by this many decades.
    decades = math.log10(np.clip(2 * np.median(others), 2, 100))
    steps = np.diff(values)
    if (steps > 0).all() and (steps == 1).mean() >= 0.7:
        return ((steps == 1).sum() + (values[0] in (0, 1))) * decades > 4
    if values.min() in (0, 1) and np.ptp(values) == count - 1:
        shuffles = math.lgamma(count + 1) / math.log(10)
        return count * max(decades, math.log10(count)) - shuffles > 5
    return steps[0] in (10, 100) and (steps == steps[0]).all() and count > 5


def are_order_numbers(values: np.ndarray, others: np.ndarray) -> bool:
    """Whether whole numbers are distinct, close together, and far larger than the times."""
    distinct = (values % 1 == 0).all() and len(set(values)) == len(values) > 1
    floor = max(1000, 5 * np.nanmax(others, initial=0))
    return bool(distinct and values.min() >= floor and np.ptp(values) < values.min())


def is_progression(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] != 0 and bool((steps == steps[0]).all())


def alike(label: str, other: str) -> bool:
    """Whether labels are of one series, as "J6" and "J7" are."""
    (stem, number), (other_stem, other_number) = split_number(label), split_number(other)
    return stem == other_stem and number is not None and other_number is not None


def numeric_columns(grid: Grid) -> np.ndarray:
    numbers = grid.numeric.sum(axis=0)
    most = numbers.max(initial=0)
    return (numbers > max(most / 10, most > 3)) & (2 * numbers >= grid.wordy.sum(axis=0))


def _locate(grid: Grid) -> tuple[int | None, int]:
    """The header's last row, if there is a header, and the first full row of numbers."""
    columns = numeric_columns(grid)
    numbers, words = grid.numeric[:, columns].sum(axis=1), grid.wordy[:, columns].sum(axis=1)
    full = np.flatnonzero((numbers >= _FULL * numbers.max(initial=0)) & (numbers >= words))
    if not columns.any() or not full.size:
        return None, 0
    first = int(full[0])
    heading = (words > numbers) & (2 * (words + numbers) > columns.sum())
    if first + 1 < len(grid) and _is_numbered_header(grid, first):
        named_too = heading[first + 1] and first + 2 < len(grid)
        return first + int(named_too), first
    above = np.flatnonzero(heading[:first])
    if not above.size:
        return None, first
    last = int(above[-1])
    while last and heading[last - 1] and _is_spoilt_data(grid, last, columns):
        last -= 1
    while last + 1 < first and _is_units(grid.texts(last + 1)):
        last += 1
    return last, first


def _is_numbered_header(grid: Grid, row: int) -> bool:
    """Such as "Job, 1, 2, 3" or ", 101, 102, 105"."""
    where = grid.numeric[row]
    values, below = grid.values[row, where], grid.values[row + 1 :, where]
    if (values % 1 != 0).any() or len(set(values)) < len(values):
        return False
    if row and grid.wordy[row - 1, where].all():  # the header is above
        return False
    left = max(int(where.argmax()) - 1, 0)  # the column of the rows' names, if they have any
    corner, under_corner = grid.text(row, left), grid.text(row + 1, left)
    counts = values[0] in (0, 1) and bool((np.diff(values) == 1).all())
    if not corner:
        ids = grid.values[row + 1 :, left]
        ids = ids[~np.isnan(ids)]
        numbered = len(ids) > 1 and ((np.diff(ids) == 1).all() or is_numbering(ids, below))
        named = numbered or grid.wordy[row + 1 :, left].mean() > 0.7
        return bool(named and (np.diff(values) > 0).all())
    if not where[left]:
        both_named = mentions(corner, "job") and mentions(corner, "machine")
        if (meaning(corner) in _HEADINGS or both_named) and corner != under_corner:
            plausible = counts or meaning(corner) != "time"
            return split_number(corner)[1] is None and len(values) > 1 and plausible
        if grid.numeric[row + 1 :, left].mean() > 0.7:
            return counts and len(values) > 1
        if alike(corner, under_corner):
            return False
        if len(values) > 2 and are_order_numbers(values, below):
            return True
    if values[0] == 0 and len(values) > 2 and is_numbering(values[1:], below):
        return counts and not is_progression(below[0])
    return counts and is_numbering(values, below) and not is_progression(below[0])


def _is_spoilt_data(grid: Grid, row: int, columns: np.ndarray) -> bool:
    """Whether a row of words below a whole header is a job with text for times."""
    cells, corner = grid.texts(row), grid.text(row, 0)
    if _is_units(cells) or not grid.filled[row - 1, columns].all() or not corner:
        return False
    if meaning(corner) in (*_HEADINGS, *ATTRIBUTES, "other") or corner == grid.text(row - 1, 0):
        return False
    return meaning(grid.text(row - 1, 0)) in _HEADINGS or alike(corner, grid.text(row + 1, 0))


def _heads_columns(grid: Grid, row: int) -> bool:
    """Whether the row just above a header belongs to it."""
    adjacent = grid.rows[row + 1] - grid.rows[row] == 1
    words, numbers = grid.wordy[row].sum(), grid.numeric[row].sum()
    if _is_units(grid.texts(row + 1)) or words + numbers >= max(grid.filled[row + 1].sum(), 3):
        return bool(adjacent)
    remark = any(cell.endswith(":") for cell in grid.texts(row))
    return bool(adjacent and words > 1 and not numbers and not remark)


def _is_short_data(grid: Grid, row: int) -> bool:
    """Whether the row above the first full one is a job with blanks, rather than a remark."""
    if not grid.numeric[row].any() or grid.rows[row + 1] - grid.rows[row] > 1:
        return False
    label, next_label = grid.text(row, 0), grid.text(row + 1, 0)
    if grid.wordy[row, 0] and not alike(label, next_label):
        return bool(grid.wordy[row + 1, 0]) and not label.endswith(":") and not meaning(label)
    return True


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if unit_named(cell)]
    return 2 * len(units) >= len(filled) > 0 and (len(units) > 1 or len(filled) == 1)


def _under_groups(labels: list[str], groups: list[str]) -> list[str]:
    """Labels that repeat or say too little alone, with the name of the group above them."""
    group, times, joined, uses = "", "", [], Counter(labels)
    for label, above in zip(labels, groups, strict=True):
        group = above or group
        is_rule = meaning(group) == "due" or rule_named(group) in JOB_RULES
        is_part = is_rule and any(is_only(label, "lists", kind) for kind in ("date", "clock"))
        name, unit = split_unit(group)
        heads_times = meaning(name) == "time" and times in ("", group)  # its labels are machines
        times = group if heads_times else times
        if label and label != group and not heads_times and (uses[label] > 1 or is_part):
            own_unit = split_unit(label)[1]
            label = (
                f"{name} {label} ({unit})" if unit and not own_unit else f"{group} {label}".strip()
            )
        joined.append(label)
    return joined


def _units_of_groups(labels: list[str], groups: list[str]) -> list[str | None]:
    """A cell such as "Times (min)" may stand over all machines, though not over "Order"."""
    stated = [split_unit(group)[1] for group in groups]
    unit, units = next(filter(None, stated), None), list[str | None]()
    for label, own in zip(labels, stated, strict=True):
        unit = own or unit
        units.append(unit if own or meaning(label) in (None, "time") else None)
    return units
