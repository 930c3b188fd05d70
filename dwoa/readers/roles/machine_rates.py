"""Jobs that have only a quantity, beside a list of machines that have a rate each."""

from dataclasses import replace

import numpy as np

from dwoa.readers.findings import Fact
from dwoa.readers.roles.layout import Layout
from dwoa.readers.tables.table import SideTable, Table
from dwoa.readers.vocabulary import counted_in, split_unit


def with_machines_rates(
    layout: Layout, sides: list[SideTable]
) -> tuple[Table, list[SideTable]] | None:
    """The jobs with a column of rates for each machine, and the side tables without the rates."""
    side = next((side for side in sides if side.kind == "machines" and "rate" in side.fields), None)
    has_times = layout.is_long or layout.with_role("machine")
    if side is None or has_times or layout.jobs_in != "rows" or not layout.with_role("quantity"):
        return None
    grid, at = layout.table.grid, side.columns("rate")[0]
    unit = f"{counted_in(side.headings[at]) or 'pcs'}{split_unit(side.headings[at])[1]}"
    names = side.body.texts(column=side.columns("machine")[0])
    added = np.zeros((len(grid), len(names)), grid.codes.dtype)
    is_job = np.isin(grid.rows, layout.body.rows)
    added[is_job.argmax() - 1] = [grid.lexicon[f"{name} ({unit})"] for name in names]
    added[is_job] = [grid.lexicon[rate] for rate in side.body.texts(column=at)]
    columns = np.append(grid.columns, grid.columns[-1] + 1 + np.arange(len(names)))
    note = Fact(f"{side.place}: every job passes these machines in turn, at their rates.")
    table = replace(
        layout.table,
        grid=replace(grid, codes=np.hstack([grid.codes, added]), columns=columns),
        notes=[*layout.table.notes, note],
    )
    rest = side.with_columns([other for other in range(len(side.fields)) if other != at])
    return table, [rest if other is side else other for other in sides]
