"""The tables on a sheet, however they lie beside and below each other."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.findings import Caution, Fact
from dwoa.readers.grids.grid import Grid, groups, quote
from dwoa.readers.limits import MAX_COLUMNS, MAX_TABLES, check_count
from dwoa.readers.tables.headers import alike, first_row, is_numbering
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import (
    JOB_RULES,
    MACHINE_RULES,
    meaning,
    mentions,
    rule_named,
    sounds_like_rule,
    split_number,
)

_MOST_BREAKS = 5 * MAX_TABLES


def find_tables(grid: Grid) -> list[Table]:
    """In reading order. Some have only text."""
    check_count(grid.width, MAX_COLUMNS, "columns")
    pieces = [grid] if grid.codes.size else []
    for cut in (_side_by_side, _stacked) * 2:
        pieces = [part.trimmed() for piece in pieces for part in cut(piece)]
        check_count(len(pieces), 2 * MAX_TABLES, "separate blocks of cells")
    tables = [
        table
        for piece in pieces
        if _is_table(piece)
        for table in _by_instance(_with_captions(piece))
    ]
    check_count(len(tables), MAX_TABLES, "tables")
    return sorted(tables, key=lambda table: (table.grid.rows[0], table.grid.columns[0]))


def _is_table(piece: Grid) -> bool:
    """A single row of words is only a remark, unless it gives a rule its value."""
    rows = np.flatnonzero(piece.filled.sum(axis=1) > 1)
    if piece.numeric.any() or len(rows) != 1:
        return bool(piece.numeric.any() or len(rows))
    cells = piece.texts(rows[0], piece.filled[rows[0]])
    return len(cells) == 2 and sounds_like_rule(cells[0])


def _by_instance(table: Table) -> list[Table]:
    """A table for each value in a column headed "Instance"."""
    grid = table.grid
    column = next(
        (at for at, label in enumerate(grid.texts(0)[:5]) if meaning(label) == "instance"), None
    )
    if column is None or not grid.filled[:, column].all():
        return [table]
    first_rows, instance = groups(grid.codes[1:, column])
    if len(first_rows) == len(grid) - 1:
        return [table]
    check_count(len(first_rows), MAX_TABLES, "instances")
    others = np.arange(grid.width) != column
    return [
        replace(
            table,
            grid=grid.take(np.append(True, instance == at), others),
            name=grid.text(row + 1, column),
        )
        for at, row in enumerate(first_rows)
    ]


def _with_captions(block: Grid) -> Table:
    top, end = first_row(block), len(block)
    if not block.numeric.any():
        top = int(np.argmax(block.filled.sum(axis=1) > 1))
    if end - top > 2 and _ends_with_bound(block.take(slice(top, None))):
        end -= 1
    table = Table(block.take(slice(top, end)).trimmed(), list(map(block.caption, range(top))))
    around = [*range(top), *range(end, len(block))]
    stray = [row for row in around if block.numeric[row].any() or block.filled[row].sum() > 1]
    if stray:
        captions = [quote(block.caption(row)) for row in stray]
        is_rule = any(
            block.numeric[row].any() and sounds_like_rule(label)
            for row in stray
            for label in block.texts(row, block.wordy[row])[:1]
        )
        finding = Caution if is_rule else Fact
        table.notes.append(finding(f"Left out around the table: {listing(captions)}."))
    return table


def _ends_with_bound(block: Grid) -> bool:
    """Whether a bare matrix ends with a number or two that exceed all its times."""
    counts = block.numeric[-2:].sum(axis=1)
    if block.wordy[-2:].any() or not 0 < 2 * counts[1] < counts[0]:
        return False
    return bool(np.nanmin(block.values[-1]) > np.nanmax(block.values[:-1]))


def _side_by_side(grid: Grid) -> Iterator[Grid]:
    """Cuts at empty columns, unless the table goes on beyond them."""
    # A title alone in its row does not make its column part of a table.
    in_tables = (grid.filled.sum(axis=1) > 1) | grid.has_numbers
    used = np.flatnonzero(grid.filled[in_tables].any(axis=0))
    starts = used[1:][np.diff(grid.columns[used]) > 1].tolist()
    check_count(len(starts), _MOST_BREAKS, "separate blocks of cells")
    start = 0
    for before, (gap, end) in zip([0, *starts], pairwise([*starts, grid.width]), strict=False):
        left, right = (grid.take(in_tables, slice(*ends)) for ends in ((before, gap), (gap, end)))
        if not _goes_on_beside(left, right):
            yield grid.take(columns=slice(start, gap))
            start = gap
    yield grid.take(columns=slice(start, None))


def _goes_on_beside(left: Grid, right: Grid) -> bool:
    left_rows, right_rows = left.filled.sum(axis=1) > 0, right.filled.sum(axis=1) > 0
    left_data, right_data = left.has_numbers, right.has_numbers
    first = int(right_rows.argmax())
    if meaning(right.text(first, 0)) == "job" and right.text(first, 0) in left.texts(first):
        return False
    if not left_data.any():  # the jobs' names
        return bool(right_data.any() and left_rows[right_data].mean() > 0.7)
    if not right_data.any():  # such as remarks
        return bool(left_rows[right_rows].all())
    if not left_rows[right_data].all() or right_data.sum() < 0.7 * left_data.sum():
        return False
    top = max(int(right_data.argmax()) - 1, 0)
    headings = right.texts(top, right.wordy[top])
    if set(headings) & set(left.texts(top)):
        return False
    if headings and (
        meaning(headings[0]) in ("due", "quantity", "family", "total")
        or rule_named(headings[0]) in JOB_RULES
    ):
        return True
    labels, rest = right.take(right_data, slice(1)), right.take(right_data, slice(1, None))
    if left.width > 1 and (
        labels.wordy.mean() > 0.5 or is_numbering(labels.values[:, 0], rest.values)
    ):
        return False
    return bool(right_data.sum() >= left_data.sum() - 2)  # totals may end sooner


def _stacked(grid: Grid) -> Iterator[Grid]:
    """Cuts at empty rows and captions, unless the table goes on below them."""
    has_numbers = grid.has_numbers
    rows = np.flatnonzero((grid.filled.sum(axis=1) > 1) | has_numbers)  # all but captions
    starts = np.flatnonzero(np.diff(grid.rows[rows]) > 1) + 1
    if len(starts) > max(len(rows) / 2, 2) or len(starts) > _MOST_BREAKS:
        starts = starts[~has_numbers[rows[starts]]]  # double spacing: only a header tells
    check_count(len(starts), _MOST_BREAKS, "separate blocks of cells")
    runs = np.split(rows, starts)
    start, table = 0, None
    for above, run in pairwise(runs):
        if has_numbers[above].any():
            table = table or (grid.take(above), grid.take(above[has_numbers[above]]))
        captions = " ".join(map(grid.caption, range(above[-1] + 1, run[0])[-3:]))
        if table and _starts_anew(*table, grid.take(run), captions):
            yield grid.take(slice(start, above[-1] + 1))
            start, table = above[-1] + 1, None
    yield grid.take(slice(start, None))


def _starts_anew(opening: Grid, data: Grid, run: Grid, captions: str) -> bool:
    """Whether a run of rows is no part of the table that has this `opening` and its `data`."""
    numeric = data.numeric.mean(axis=0) > 0.5
    corner, first_label = run.text(0, 0), data.text(0, 0)
    if mentions(captions, "changeover") or (mentions(corner, "from") and mentions(corner, "to")):
        return True
    if not run.numeric[0].any():  # a header, unless it is a job with text for times
        kinds = list(map(meaning, run.texts(0)[:20]))
        is_attribute = kinds[0] in ("family", "due") and not {"job", "machine", "time"} & {*kinds}
        is_attribute &= not _heads_numbers(run)
        return not (alike(corner, first_label) or is_attribute)
    about_machines = rule_named(corner) in MACHINE_RULES or (
        len(run) == 1 and meaning(corner) == "machine"
    )
    if about_machines and run.numeric[0].sum() == numeric.sum() > 1:
        return False
    if meaning(corner) in ("job", "machine") and split_number(corner)[1] is None:
        return corner != data.text(-1, 0)
    if corner and alike(corner, first_label) and data.wordy[0, 0] and corner != first_label:
        return False
    widest, usual = run.numeric.sum(axis=1).max(), np.median(data.numeric.sum(axis=1))
    if widest >= 2 * data.numeric.sum(axis=1).max() and data.wordy.any():
        return True  # so far there were only a few settings
    is_dense = data.numeric[:, numeric].sum() >= 0.8 * len(data) * numeric.sum()
    if is_dense and 2 * run.numeric[:, numeric].sum(axis=1).max() <= numeric.sum():
        return not (numeric[0] and run.numeric[0, 0] and not run.wordy.any() and len(run) > 2)
    if not corner and len(run) > 2 and run.filled[1:, 0].all() and data.filled[:, 0].all():
        return True  # a header of numbers
    if opening.wordy.any() or run.wordy.any():
        labels = run.codes[run.filled[:, 0], 0]
        one_job = len(np.unique(data.codes[:, 0])) == 1 and len(np.unique(labels)) < len(labels)
        return corner == first_label and bool(data.wordy[0, 0]) and usual > 1 and not one_job
    several_matrices = 3 <= len(run) == len(data) < usual
    return several_matrices or ((bool(captions) or widest != usual) and len(run) > 1 < len(data))


def _heads_numbers(run: Grid) -> bool:
    """Whether its first row has headings, as "Family, Minutes" has, and not each job's family."""
    narrower = run.filled[0].sum() < run.width
    return bool(narrower and len(run) > 1 and (run.filled[1] == run.filled[0]).all())
