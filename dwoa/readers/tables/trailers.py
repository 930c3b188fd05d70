"""The blocks that may follow the times in a sized file: routes, changeovers, due dates."""

import numpy as np

from dwoa.model.errors import InputError
from dwoa.readers.findings import Fact
from dwoa.readers.limits import check_changeovers
from dwoa.readers.tables.numeric_lines import NumericLines
from dwoa.readers.tables.pairs import are_routes
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import mentions


def read_trailer(lines: NumericLines, table: Table, at: int) -> int:
    """Adds to the table what follows it from this line on; returns the first line that is left."""
    while at < len(lines):
        end = _routes(lines, table, at) or _due(lines, table, at) or _changeovers(lines, table, at)
        if not end and lines.counts[at] == 1 and lines.has_words[at] and at + 1 < len(lines):
            end = _due(lines, table, at + 1)  # beyond a bound such as "LBCmax: 80"
            table.notes += [Fact(f"Left out {lines.span(at, at + 1)}.")] * bool(end)
        if not end:
            break
        at = end
    return at


def _shapes(table: Table) -> dict[str, tuple[int, int]]:
    """Jobs and machines, for each way round that is still possible; more jobs first."""
    height, width = len(table.grid), table.grid.width - len(table.spare_columns)
    shapes = {"rows": (height, width), "columns": (width, height)}
    ways = [table.jobs_in] if table.jobs_in else sorted(shapes, key=lambda way: -shapes[way][0])
    return {way: shapes[way] for way in ways}


def _routes(lines: NumericLines, table: Table, at: int) -> int | None:
    """Taillard's job shops list each job's machines in a block of their own."""
    height, width = table.grid.codes.shape
    if lines.counts[at] != width or lines.end_of_run(at) < at + height or width < 2:
        return None
    block = lines.block(np.arange(at, at + height))
    if height > 2 and are_routes(table.grid):
        table.grid, block = block, table.grid
    elif not are_routes(block):
        return None
    table.jobs_in = "rows"
    table.notes.append(Fact(f"Left out {block.span()}: every job has the same route."))
    return at + height


def _changeovers(lines: NumericLines, table: Table, at: int) -> int | None:
    """Ruiz's blocks: a jobs × jobs matrix for each machine. One alone needs a caption."""
    announced = any(mentions(caption, "changeover") for caption in lines.captions(at))
    if "changeovers" in table.extras:
        return None
    available = lines.end_of_run(at) - at
    for jobs_in, (jobs, machines) in _shapes(table).items():
        count = machines if available >= machines * jobs else int(announced and available == jobs)
        if lines.counts[at] == jobs > 1 and count:
            check_changeovers(count, jobs)
            block = lines.block(np.arange(at, at + count * jobs))
            values = block.values.reshape(count, jobs, jobs)
            values[:, np.arange(jobs), np.arange(jobs)] = 0  # no job follows itself
            if (values < 0).any():
                row = block.row_name(int((values < 0).any(axis=2).argmax()))
                raise InputError(f"{block.place(row)} has a negative changeover. Enter 0 or more.")
            table.extras["changeovers"] = values if count > 1 else values[0]
            table.jobs_in = jobs_in
            whose = "each machine" if count > 1 else "all machines"
            table.notes.append(Fact(f"Read {block.span()} as changeovers for {whose}."))
            return at + count * jobs
    for jobs, machines in _shapes(table).values():
        if lines.counts[at] == jobs != machines and (announced or available >= jobs > 2):
            raise InputError(
                f"The changeovers in {lines.span(at, at + available)} have {available:,} whole "
                f"rows, but {machines} tables of {jobs} × {jobs} need {machines * jobs:,}. "
                "Complete them or remove them."
            )
    return None


def _due(lines: NumericLines, table: Table, at: int) -> int | None:
    """Under a caption: one row or one column of due dates, or "Reldue" with four columns."""
    words = [*lines.captions(at)[-1:], lines.text(at)]
    if "due_dates" in table.extras or not any(
        mentions(text, "due") or "reldue" in text.casefold() for text in words
    ):
        return None
    count, available = lines.counts[at], lines.end_of_run(at) - at
    for jobs_in, (jobs, _) in _shapes(table).items():
        if count in (1, 4) and available >= jobs:
            block = lines.block(np.arange(at, at + jobs))
            dues = block.values[:, int(count == 4)]
        elif count == jobs:
            block = lines.block(np.array([at]))
            dues = block.values[0]
        else:
            continue
        table.extras["due_dates"], table.jobs_in = np.where(dues < 0, np.nan, dues), jobs_in
        read = ["due dates"]
        if count == 4 and block.codes.size > jobs:  # a negative number stands for none
            for argument, values in (
                ("release_times", block.values[:, 0]),
                ("weights", block.values[:, 3]),
            ):
                if values.min() >= 0 and values.any():
                    table.extras[argument] = values
                    read.append(argument.replace("_", " "))
            read[-1] += "; weights for ending early are not used" * bool(
                block.values[:, 2].max() > 0
            )
        table.notes.append(Fact(f"Read {block.span()} as {', '.join(read)}."))
        return at + len(block)
    return None
