"""Columns of numbers that only look like machines."""

from collections import defaultdict

import numpy as np

from dwoa.readers.grids.grid import Grid
from dwoa.readers.roles.columns import NOT_OBEYED, NOT_TIMES, NUMBERING, Column, with_role
from dwoa.readers.tables.pairs import are_pairs
from dwoa.readers.vocabulary import is_rate, mentions, names_machine, split_number, split_unit

NO_HEADING = "it has no heading"
_SERIES_STEMS = ("p", "t", "s", "pt", "time", "op")


def leave_out_non_machines(body: Grid, columns: list[Column]) -> None:
    rules = (_pairs, _totals, _lone_rate, _unnamed, _outside_series, _without_unit)
    for rule in (*rules, _repeated_table, _huge):
        rule(body, columns)


def odd_columns(body: Grid, columns: list[Column]) -> list[Column]:
    """The columns that we take for machines though their numbers stand out."""
    machines = with_role(columns, "machine")
    known = [column for column in machines if column.certain]
    if len(machines) < 3 or len(body) < (3 if 2 * len(known) > len(machines) else 4):
        return []
    typical = np.array([_typical(body.values[:, column.index]) for column in machines])
    ratios = typical / max(np.median(typical), 1e-9)

    def is_rank(column: Column) -> bool:
        """Such as 1, 2, 3 under an unknown heading, beside machines that we know by name."""
        ranks = np.isin(body.values[:, column.index], range(1, 6)).all()
        return not column.label or bool(ranks and 2 * len(known) > len(machines))

    return [
        column
        for column, ratio in zip(machines, ratios, strict=True)
        if not column.certain and (ratio > 5 or (0 < ratio < 0.2 and is_rank(column)))
    ]


def stray_columns(columns: list[Column]) -> list[Column]:
    """Supposed machines that a due date or the like parts from the others."""
    runs: list[list[Column]] = [[]]
    for column in columns:
        if column.role == "machine":
            runs[-1].append(column)
        elif column.role not in ("wait", "ignore") and column.reason not in NOT_OBEYED:
            runs.append([])
    main = max(runs, key=len)
    others = [column for run in runs if run is not main for column in run]
    return [column for column in others if column.label and not column.certain and len(main) > 1]


def _typical(values: np.ndarray) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 0.0


def _pairs(body: Grid, columns: list[Column]) -> None:
    """Machine numbers and times by turns."""
    machines = with_role(columns, "machine")
    if len(machines) >= 4:
        headed = mentions(machines[0].label, "machine") and mentions(machines[1].label, "time")
        table = body.take(columns=[column.index for column in machines])
        by_hand = any(column.by_hand for column in machines)
        if (headed or len(body) * len(machines) > 16) and not by_hand and are_pairs(table):
            for column in machines[::2]:
                column.leave_out("the machine's number")


def _totals(body: Grid, columns: list[Column]) -> None:
    """A column that sums up those before it ends the machines; one may also come first."""
    # Some languages have one word for "amount" and "sum".
    machines = with_role(columns, "machine")
    last = max((column.index for column in machines), default=0)
    machines += [column for column in columns[last:] if column.role == "quantity"]
    if len(machines) < 3 or len(body) * len(machines) < 9:
        return
    times = np.nan_to_num(body.values[:, [column.index for column in machines]])
    sums = np.cumsum(times, axis=1)
    for at, column in enumerate(machines):
        if column.certain or at == 1 or not times[:, at].any():
            continue
        others = times[:, :at] if at else times[:, 1:]
        total = sums[:, at - 1] if at else sums[:, -1] - times[:, 0]
        agrees = np.isclose(times[:, at], total, rtol=1e-4)
        # One stale total among many does not make the column a machine.
        if agrees.mean() >= 0.85 and others[agrees].any(axis=0).sum() > 1:
            column.leave_out("the sum of the other times")
            for later in machines[at + 1 :] if at else ():
                if not later.certain and later.role == "machine":
                    later.leave_out("it comes after the total")
            return


def _lone_rate(_: Grid, columns: list[Column]) -> None:
    """Beside machines' times, "Units per hour" names no machine."""
    machines = with_role(columns, "machine")
    for column in machines if len(machines) > 1 else ():
        if is_rate(split_unit(column.label)[1]) and not column.by_hand:
            column.leave_out("a rate that names no machine", keep=True, doubt=True)


def _unnamed(_: Grid, columns: list[Column]) -> None:
    """Numbers beyond the header's end."""
    machines = with_role(columns, "machine")
    named = [column.index for column in machines if column.label]
    for column in machines:
        if named and not column.label and not column.certain and column.index > named[-1]:
            column.leave_out(NO_HEADING)


def _outside_series(_: Grid, columns: list[Column]) -> None:
    """Beside M1, M2, M3, a column with an unknown heading is something else."""
    machines = with_role(columns, "machine")
    series = defaultdict(list)
    for column in machines:
        stem, number = split_number(column.label)
        if number is not None and (names_machine(column.label) or stem in _SERIES_STEMS):
            series[stem].append(column)
    members = max(series.values(), key=len, default=[])
    if len(members) >= 2 and 2 * len(members) >= len(machines):
        for column in machines:
            outside = not members[0].index <= column.index <= members[-1].index
            if outside and not column.certain:
                column.leave_out("not one of the numbered machines", keep=True, doubt=True)


def _without_unit(_: Grid, columns: list[Column]) -> None:
    """Beside "Mixer (min)" and "Oven (min)", an unknown heading without a unit is no machine."""
    machines = with_role(columns, "machine")
    timed = [column.index for column in machines if column.unit]
    if len(timed) >= 2 and 2 * len(timed) >= len(machines):
        for column in machines:
            if not column.certain and not timed[0] <= column.index <= timed[-1]:
                column.leave_out("unlike the machines, it has no unit", keep=True, doubt=True)


def _repeated_table(body: Grid, columns: list[Column]) -> None:
    """A second table that touches the first begins with names of its own."""
    machines = with_role(columns, "machine")
    if not machines:
        return
    names = [column.label for column in machines]
    for column in columns[machines[0].index :]:
        rest = [other for other in machines if other.index > column.index]
        if column.role == "ignore" and column.reason in (NOT_TIMES, NUMBERING) and rest:
            again = all(other.label and names.count(other.label) > 1 for other in rest)
            shorter = not body.filled[-1, column.index :].any()
            column.keepable &= not (again or shorter)
            for other in rest if again or shorter else ():
                if not other.by_hand:
                    other.leave_out("part of another table")


def _huge(body: Grid, columns: list[Column]) -> None:
    """Order numbers, or dates written as 20250131 or as Excel's 45688."""
    machines = with_role(columns, "machine")
    typical = [_typical(body.values[:, column.index]) for column in machines]
    for column, size in zip(machines, typical, strict=True):
        values = body.values[:, column.index]
        if len(machines) > 2 < len(body) and not column.certain and size > 20_000:
            narrow = np.nanmax(values) < 2 * np.nanmin(values)
            if narrow and size > 100 * np.median(typical):
                column.leave_out("too large to be times", keep=True, doubt=True)
