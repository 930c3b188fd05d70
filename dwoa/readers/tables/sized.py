"""The layouts of the literature: a line that states the size, then a block of numbers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dwoa.model.errors import InputError
from dwoa.readers.findings import Caution, Fact, Finding, Guess, job_shop_error
from dwoa.readers.grids.grid import Grid
from dwoa.readers.limits import MAX_TABLES, check_count
from dwoa.readers.tables.numeric_lines import NumericLines
from dwoa.readers.tables.pairs import are_pairs, are_routes
from dwoa.readers.tables.sizes import (
    MOST_ON_SIZE_LINE,
    Size,
    is_surely_size,
    may_be_first_row,
    misfit,
    size_at,
)
from dwoa.readers.tables.table import Table
from dwoa.readers.tables.trailers import read_trailer

_MOST_LINES_BETWEEN = 5
_MOST_PROSE_LINES = 60
_MOST_MISSES = 3 * MAX_TABLES  # lines between instances that turn out to be no size


def sized_tables(grid: Grid, jobs_in: str | None) -> list[Table | InputError]:
    """None at all unless the sheet is laid out this way. A faulty instance gives its error."""
    lines = NumericLines(grid)
    found: list[Table | InputError] = []
    at = leftover = misses = 0
    while at < len(lines) and misses < _MOST_MISSES:
        size = size_at(lines, at)
        try:
            fit = (size and _fit_somehow(lines, size, jobs_in)) or _under_remnant(lines, at)
            if size and not fit and is_surely_size(lines, size):
                raise misfit(lines, size)
        except InputError as error:
            found.append(error)
            at = leftover = lines.end_of_run(min(at + 2, len(lines) - 1))
            continue
        if fit:
            _note_leftover(lines, found, leftover, at)
            found.append(fit[0])
            at = leftover = fit[1]
        elif not found and (at > _MOST_PROSE_LINES or lines.opens_table(at)):
            return []
        else:
            at = lines.end_of_run(at) if lines.is_data(at) else at + 1
            misses += 1
        check_count(len(found), MAX_TABLES, "instances")
    _note_leftover(lines, found, leftover, len(lines))
    return found


def _note_leftover(
    lines: NumericLines, found: list[Table | InputError], start: int, end: int
) -> None:
    pure = [at for at in range(start, end) if lines.counts[at] > 1 or not lines.has_words[at]]
    if found and isinstance(found[-1], Table) and pure:
        span = lines.span(pure[0], pure[-1] + 1)
        found[-1].notes.append(Fact(f"Left out the numbers in {span}."))


def _fit_somehow(lines: NumericLines, size: Size, jobs_in: str | None) -> tuple[Table, int] | None:
    """The times may come after due dates or after each stage's count of machines."""
    at, (machines, jobs) = size.after, sorted((size.first, size.second))
    if at + 1 >= len(lines):
        return _fit(lines, size, jobs_in)
    end = lines.end_of_run(at)
    one_for_each_job = lines.counts[at] == 1 and end - at == jobs > 2 and end < len(lines)
    if one_for_each_job and not lines.has_seed(at) and not lines.has_words[at:end].any():
        dues = lines.block(np.arange(at, end)).values[:, 0]
        if fit := _fit(lines, replace(size, after=end, jobs=jobs, more=0), jobs_in):
            fit[0].extras.setdefault("due_dates", dues)
            fit[0].notes.append(Guess(f"Guessed that {lines.span(at, end)} are due dates."))
            return fit
    if fit := _fit(lines, size, jobs_in):
        return fit
    counts = lines.numbers(at)
    if len(counts) == machines < jobs and np.isin(counts, range(1, 11)).all() and counts.max() > 1:
        fit = _fit(lines, replace(size, after=at + 1, jobs=jobs, more=0), jobs_in)
        if fit and fit[0].grid.values.max() > 10:
            fit[0].extras["capacities"] = counts
            note = f"Guessed that {lines.span(at, at + 1)} counts the machines at each stage."
            fit[0].notes.append(Guess(note))
            return fit
    stages = int(lines.numbers(size.line)[-1])
    if size.more == 1 and 1 < stages < size.second and lines.counts[at] == 2 * stages:
        fit = _fit(lines, replace(size, second=stages, jobs=size.first, more=0), jobs_in)
        note = (
            f"This is a hybrid flow shop with {size.second} machines at {stages} stages, but the "
            "file does not say how many stand at each. Each stage is planned as one machine."
        )
        if fit:
            fit[0].notes.append(Caution(note))
    return fit


def _fit(lines: NumericLines, size: Size, jobs_in: str | None) -> tuple[Table, int] | None:
    """The table, and the first line after all that belongs to it."""
    steps = np.arange(size.after, min(size.after + size.first * size.second, len(lines)))
    one_per_step = len(steps) == size.first * size.second > max(size.first, size.second)
    if one_per_step and lines.counts[size.line] < 3 and (lines.counts[steps] == 3).all():
        block = lines.block(steps)
        if len(np.unique(block.codes[:, 0])) in (size.first, size.second):
            return None if lines.has_header(size.after) else (Table(block), int(steps[-1]) + 1)
    candidates = [
        (table, start, picked)
        for start, height, width, picked in _blocks(lines, size)
        if not lines.has_header(start)
        and (table := _as_table(lines.block(picked), size, height, width))
    ]
    for table, start, picked in sorted(candidates, key=lambda found: len(found[0].spare_columns)):
        table.row_names = lines.labels(picked) or table.row_names
        table.name, table.captions = lines.title(size.line), lines.captions(size.line)
        end = read_trailer(lines, table, int(picked[-1]) + 1)
        if end == picked[-1] + 1 and _goes_on(lines, table, end):
            continue
        table.notes += _describe_others(lines, size, start, picked, table)
        if lines.counts[size.line] == lines.counts[start]:
            span = lines.span(size.line, size.line + 1)
            table.notes.append(Guess(f"Took {span} for the table's size."))
        return table, end
    return _unwrapped(lines, size, jobs_in)


def _goes_on(lines: NumericLines, table: Table, at: int) -> bool:
    """Whether one more row of times follows, rather than sums, due dates or the next size."""
    if at == len(lines) or not lines.continues(at):
        return False
    if lines.numbers(at).min() > table.grid.values.max():
        return False
    size = size_at(lines, at)
    if size is None or size.after == len(lines):
        return True
    return bool(size.more) and may_be_first_row(lines, size, size.after)


def _under_remnant(lines: NumericLines, at: int) -> tuple[Table, int] | None:
    """A matrix under what is left of a size line: a seed, bounds, or one of its two sizes."""
    start = at + 1
    if start >= len(lines) or not lines.grid.origin.ragged or lines.has_words[at : start + 1].any():
        return None
    end = lines.end_of_run(start)
    height, width, numbers = end - start, int(lines.counts[start]), lines.numbers(at)
    if height < 2 or len(numbers) >= min(width, MOST_ON_SIZE_LINE) or lines.has_header(start):
        return None
    block = lines.block(np.arange(start, end))
    sizes = np.isin(numbers, (height, width, width / 2))
    if not (sizes | (numbers > block.values.max())).all() or (sizes[:2].any() and len(numbers) > 1):
        return None
    note = f"Left out {lines.span(at, start)}, which seems to hold a size, a seed or bounds."
    return Table(block, lines.captions(at), lines.title(at), [Guess(note)]), end


def _blocks(lines: NumericLines, size: Size) -> Iterator[tuple[int, int, int, np.ndarray]]:
    """Evenly spaced lines that could hold the stated table: start, height, width and the lines."""
    for start in range(size.after, min(size.after + _MOST_LINES_BETWEEN + 1, len(lines))):
        count = int(lines.counts[start])
        if lines.has_seed(start):
            continue
        shapes = dict.fromkeys([(size.first, size.second), (size.second, size.first)])
        for height, width in () if may_be_first_row(lines, size, start) else shapes:
            if count in (width, width + 1, width + 2, width + 3, 2 * width, 2 * width + 1):
                for stride in (1, 2, 3):
                    picked = np.arange(start, min(start + height * stride, len(lines)), stride)
                    between = lines.counts[start : picked[-1] + 1]
                    fits = len(picked) == height == (between == count).sum()
                    if fits and (lines.counts[picked] == count).all() and between.max() == count:
                        yield start, height, width, picked
        if count > MOST_ON_SIZE_LINE or lines.is_data(start):
            return


def _as_table(block: Grid, size: Size, height: int, width: int) -> Table | None:
    table = Table(block, bare=True)
    ids = block.values[:, 0]
    counts_off = height > 1 and ids[0] in (0, 1) and (np.diff(ids) == 1).all()
    counts_steps = block.width == 2 * width + 1 and (ids == width).all()
    if block.width > width and (counts_off or counts_steps) and not are_pairs(block):
        table.row_names = block.texts(column=0) if counts_off else None
        table.notes.append(Fact(f"Left out {block.column_name(0)}: a numbering."))
        block = table.grid = block.take(columns=slice(1, None))
    if block.width == 2 * width and are_pairs(block):
        table.grid = block.take(columns=slice(1, None, 2))
        # Some files have a row for each machine, with job/time pairs.
        table.jobs_in = "rows" if height == size.first or height > width else None
    elif block.width == 2 * width > 2 and are_routes(block.take(columns=slice(1, None, 2))):
        table.grid, table.jobs_in = block.take(columns=slice(0, None, 2)), "rows"  # time first
    elif block.width == 2 * width > 4 and (block.values[:, ::2] <= width).all():
        raise job_shop_error(f"the jobs in {block.span()} have different routes")
    elif block.width > width:
        if block.width > width + 3 or not height >= width > 1:
            return None
        table.spare_columns, table.jobs_in = _least_like_times(block, block.width - width), "rows"
    if height != width and (size.jobs or size.more > 1):
        table.jobs_in = "rows" if (size.jobs or size.first) == height else "columns"
    elif size.more > 2 and not table.jobs_in:
        table.jobs_in = "columns"  # Taillard's way
    return table


def _least_like_times(block: Grid, count: int) -> tuple[int, ...]:
    """Some first and some last columns, such that the others are as alike as can be."""
    scale = np.log1p(np.abs(block.values).mean(axis=0))
    kept = block.width - count
    start = min(range(count + 1), key=lambda at: np.ptp(scale[at : at + kept]) + 0.2 * at)
    return (*range(start), *range(start + kept, block.width))


def _describe_others(
    lines: NumericLines, size: Size, start: int, picked: np.ndarray, table: Table
) -> list[Finding]:
    """Notes on the numbers around the size that are no times."""
    if picked[-1] - start >= len(picked):
        return [Fact("Left out the short lines between the rows of times.")]
    lone = lines.numbers(size.after)
    if start == size.after + 1 and len(lone) == 1 and lone[0] in range(2, 20):
        table.factories = int(lone[0])
    elif size.more or start > size.after:
        note = (
            f"The other numbers in {lines.span(size.line, start)} are not used. Bounds in such "
            "files belong to the ordinary flow shop, not to the no-wait one."
        )
        return [Fact(note)]
    return []


def _unwrapped(lines: NumericLines, size: Size, jobs_in: str | None) -> tuple[Table, int] | None:
    """The file's only instance, with line breaks that do not follow its rows."""
    jobs = size.jobs or size.first
    machines = size.first * size.second // jobs
    alone = size.after == len(lines)
    counts = lines.counts[size.line :] if alone else lines.counts[size.after :]
    skipped = 2 * alone
    if counts.sum() - skipped not in (jobs * machines, 2 * jobs * machines) or jobs * machines < 6:
        return None
    if not alone and (size.more or may_be_first_row(lines, size, size.after)) and counts[0] > 1:
        return None
    codes = lines.codes(size.line if alone else size.after)[skipped:]
    ends = set(np.cumsum(counts).tolist())
    by_machine = not alone and jobs in ends and machines not in ends
    paired = len(codes) > jobs * machines
    jobs_in = "rows" if paired else jobs_in or ("columns" if by_machine else "rows")
    codes = codes.reshape(jobs if jobs_in == "rows" else machines, -1)
    where = np.repeat(lines.file_lines(len(lines) - len(counts)), counts)[skipped:]
    numbers = np.arange(1, codes.shape[1] + 1)
    block = replace(lines.grid, codes=codes, rows=where[:: codes.shape[1]], columns=numbers)
    if paired:
        if not are_pairs(block):
            return None
        block = block.take(columns=slice(1, None, 2))
    way = "job by job" if jobs_in == "rows" else "machine by machine"
    note = (
        f"The lines do not follow the table's rows. Guessed that the times are listed {way}; if "
        "not, swap jobs and machines."
    )
    return Table(block, bare=True, jobs_in=jobs_in, notes=[Guess(note)] * (not paired)), len(lines)
