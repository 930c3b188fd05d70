"""What each column of a table with one row per job holds."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from dwoa.formats.readers.cells import Kind
from dwoa.formats.readers.grid import Grid
from dwoa.formats.readers.headers import Header, is_numbering, is_progression
from dwoa.formats.readers.hints import job_shop_error
from dwoa.formats.readers.pairs import machine_numbers
from dwoa.formats.readers.vocabulary import (
    ATTRIBUTES,
    is_literal,
    meaning,
    mentions,
    names_machine,
    split_number,
)
from dwoa.model.wording import listing

NO_HEADING = "it has no heading"
_REASONS = {
    "total": "a total",
    "summary": "a summary",
    "changeover": "set-up times are read only from a from/to table",
    "other": "not a processing time",
    "route": "not a processing time",
}
_SERIES_STEMS = ("p", "t", "s", "pt", "time", "op")


@dataclass
class Column:
    index: int
    label: str
    unit: str | None
    role: str = ""
    reason: str = ""  # why it is left out
    certain: bool = False  # its label or the user settles the role

    def leave_out(self, reason: str) -> None:
        self.role, self.reason = "ignore", reason


def columns_by_label(body: Grid, header: Header, chosen: dict[int, str]) -> list[Column]:
    """The columns, with the roles that the user or a known word gives them."""
    columns = [
        Column(index, *named)
        for index, named in enumerate(zip(header.labels, header.units, strict=True))
    ]
    taken = set(chosen.values())
    meanings = [meaning(column.label) for column in columns]
    has_start = any("start" in column.label.casefold() for column in columns)
    for column, kind in zip(columns, meanings, strict=True):
        if column.index in chosen:
            column.role, column.reason, column.certain = chosen[column.index], "as you asked", True
        elif kind in ATTRIBUTES and kind not in taken and body.filled[:, column.index].any():
            column.role = kind
            taken.add(kind)
        elif kind in _REASONS or kind in ATTRIBUTES:
            column.leave_out(_REASONS.get(kind, _REASONS["other"]))
        elif has_start and column.label.casefold().startswith("finish "):
            column.leave_out(_REASONS["other"])
        if (
            kind == "route"
            and not column.certain
            and len(set(body.codes[:, column.index]) - {0}) > 1
        ):
            raise job_shop_error(
                f"{body.column_name(column.index, column.label)} gives several routes"
            )
    return columns


def assign_roles(body: Grid, columns: list[Column]) -> None:
    """Gives each column that has no role yet the one that its cells suggest."""
    _refuse_named_routes(body, columns)
    numbers, words = body.numeric.sum(axis=0), body.wordy.sum(axis=0)
    labels = []
    for column in (column for column in columns if not column.role):
        at = column.index
        numbered = names_machine(column.label) and split_number(column.label)[1] is not None
        if numbered or is_literal(column.label):
            column.role, column.certain = "machine", True
        elif meaning(column.label) in ("job", "id", "machine", "step") and not column.unit:
            labels.append(column)
        elif numbers[at] and (numbers[at] >= words[at] or _sounds_like_machine(column)):
            column.role, column.certain = "machine", _sounds_like_machine(column)
        elif words[at]:
            labels.append(column)
    labels += _take_numberings(body, columns, has_labels=bool(labels))
    _include_enclosed(body, columns, labels)
    _choose_job_names(body, columns, [column for column in labels if column.role != "machine"])
    for rule in (_pairs, _totals, _unnamed, _outside_series, _repeated_table, _huge):
        rule(body, [column for column in columns if column.role == "machine"], columns)


def odd_columns(body: Grid, columns: list[Column]) -> list[str]:
    """A warning about columns that we take for machines though their numbers stand out."""
    machines = [column for column in columns if column.role == "machine"]
    if len(machines) < 3 or len(body) < 4:
        return []
    typical = np.array([_typical(body.values[:, column.index]) for column in machines])
    ratios = typical / max(np.median(typical), 1e-9)
    odd = [
        body.column_name(column.index, column.label)
        for column, ratio in zip(machines, ratios, strict=True)
        if not column.certain and (ratio > 5 or (0 < ratio < 0.2 and not column.label))
    ]
    warning = (
        f"Check {listing(odd)}: read as times on a machine, but unlike the other times. If these "
        "are due dates, weights or ids, set the role."
    )
    return [warning] if odd else []


def _typical(values: np.ndarray) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 0.0


def _sounds_like_machine(column: Column) -> bool:
    return bool(column.unit) or names_machine(column.label) or mentions(column.label, "process")


def _refuse_named_routes(body: Grid, columns: list[Column]) -> None:
    """Rows such as "M2, 5, M1, 3"."""
    varied = [
        column
        for column in columns
        if not column.certain
        and body.wordy[:, column.index].all()
        and 1 < len(cells := set(body.texts(column=column.index))) <= body.width
        and all(map(names_machine, cells))
    ]
    if len(varied) > 1 and varied[1].index - varied[0].index == 2:
        raise job_shop_error(f"{body.column_name(varied[0].index)} names different machines")


def _take_numberings(body: Grid, columns: list[Column], has_labels: bool) -> list[Column]:
    """Takes the columns that count the jobs off out of the machines."""
    machines = [column for column in columns if column.role == "machine"]
    times = body.values[:200, [column.index for column in machines[1:50]]]
    found = []
    for position, column in enumerate(machines):
        values = body.values[:, column.index]
        if column.certain or len(machines) < 2 or np.isnan(values).mean() > 0.2:
            continue
        values = values[~np.isnan(values)]
        if position == 0:
            distinct = (values % 1 == 0).all() and len(set(values)) == len(values)
            unheaded = not column.label and all(other.label for other in machines[1:])
            long_ids = len(values) > 1 and values.min() >= max(
                1000, 5 * np.nanmax(times, initial=0)
            )
            is_id = distinct and (
                (unheaded and (column.index == 0 or not has_labels))
                or (long_ids and np.ptp(values) < values.min())
                or (is_numbering(values, times) and not is_progression(times[:, 0]))
            )
        else:
            is_id = len(values) > 7 and values.min() <= 1 and is_numbering(values, times)
        if is_id:
            column.role = ""
            found.append(column)
    return found


def _include_enclosed(body: Grid, columns: list[Column], labels: list[Column]) -> None:
    """A blank or spoilt column among the machines is one, so that its cells get named."""
    machines = [column.index for column in columns if column.role == "machine"]
    for column in columns:
        if column.role:
            continue
        enclosed = bool(machines) and machines[0] < column.index < machines[-1]
        if not body.filled[:, column.index].any():
            if column.label and not meaning(column.label) and (enclosed or column.unit):
                column.role = "machine"
            elif column not in labels:
                column.leave_out("empty" if column.label else "")
        elif not meaning(column.label):
            some_numbers = body.numeric[:, column.index].any() and body.wordy[:, column.index].any()
            too_few_to_tell = len(body) < 3 and (_sounds_like_machine(column) or enclosed)
            if (enclosed and some_numbers) or (too_few_to_tell and column.index):
                column.role = "machine"


def _choose_job_names(body: Grid, columns: list[Column], labels: list[Column]) -> None:
    def merit(column: Column) -> tuple:
        codes = body.codes[:, column.index]
        distinct = len(set(codes.tolist()) - {0}) / max(len(codes), 1)
        named = meaning(column.label) == "job"
        return distinct > 0.9, named, body.wordy[:, column.index].mean() > 0.5, -column.index

    dated = (body.kinds == Kind.DATE).any(axis=0)
    usable = [
        column
        for column in labels
        if not dated[column.index] and body.filled[:, column.index].mean() > 0.5
    ]
    for column in labels:
        column.leave_out("not times" if body.wordy[:, column.index].any() else "a numbering")
    if usable and not any(column.role == "job" for column in columns):
        best = max(usable, key=merit)
        if best.index < 2 or any(merit(best)[:2]):
            best.role = "job"


def _pairs(body: Grid, machines: list[Column], _: list[Column]) -> None:
    """Machine numbers and times by turns."""
    if len(body) > 2 and len(machines) >= 4:
        table = body.take(columns=[column.index for column in machines])
        if (len(machines) > 4 or len(body) > 5) and machine_numbers(table):
            for column in machines[::2]:
                column.leave_out("the machine's number")


def _totals(body: Grid, machines: list[Column], _: list[Column]) -> None:
    """A column that sums up those before it ends the machines; one may also come first."""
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
                if not later.certain:
                    later.leave_out("it comes after the total")
            return


def _unnamed(_: Grid, machines: list[Column], __: list[Column]) -> None:
    """Numbers beyond the header's end."""
    named = [column.index for column in machines if column.label]
    for column in machines:
        if named and not column.label and not column.certain and column.index > named[-1]:
            column.leave_out(NO_HEADING)


def _outside_series(_: Grid, machines: list[Column], __: list[Column]) -> None:
    """Beside M1, M2, M3, a column with an unknown heading is something else."""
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
                column.leave_out("not one of the numbered machines")


def _repeated_table(body: Grid, machines: list[Column], columns: list[Column]) -> None:
    """A second table that touches the first begins with names of its own."""
    if not machines:
        return
    names = [column.label for column in machines]
    for column in columns[machines[0].index :]:
        rest = [other for other in machines if other.index > column.index]
        if column.role == "ignore" and column.reason in ("not times", "a numbering") and rest:
            again = all(other.label and names.count(other.label) > 1 for other in rest)
            shorter = not body.filled[-1, column.index :].any()
            for other in rest if again or shorter else ():
                if other.reason != "as you asked":
                    other.leave_out("part of another table")


def _huge(body: Grid, machines: list[Column], _: list[Column]) -> None:
    """Order numbers, or dates written as 20250131 or as Excel's 45688."""
    typical = [_typical(body.values[:, column.index]) for column in machines]
    for column, size in zip(machines, typical, strict=True):
        values = body.values[:, column.index]
        if len(machines) > 2 < len(body) and not column.certain and size > 20_000:
            narrow = np.nanmax(values) < 2 * np.nanmin(values)
            if narrow and size > 100 * np.median(typical):
                column.leave_out("too large to be times")
