"""What a file says about its machines: how many, at what cost, which are alternatives, waits."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.job_times import JobTimes
from dwoa.readers.building.machine_names import machines_of_rows
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Finding, Guess
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.roles.layout import Layout
from dwoa.readers.roles.rows import row_label
from dwoa.readers.tables.side_kinds import MACHINE_FIELDS
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import (
    SECONDS_IN,
    cost_unit,
    fold,
    is_money,
    meaning,
    mentions,
    sounds_like_rule,
    split_unit,
)

_COUNTED = re.compile(
    r"(?:\([x×] ?| [x×] ?)(?P<after>[2-9])\)?$|\((?P<before>[1-9]\d?) ?(?P<words>\D+)\)$"
)
_MOST_UNITS = 20  # a "Capacity" above this on every machine is in kilograms or minutes


class MachineColumn(NamedTuple):
    rule: str
    heading: str
    place: str
    cells: Grid  # one column
    machines: list[list[int]]  # those that each cell is about


def name_unused_columns(table: SideTable, used: Sequence[str], notes: list[Finding]) -> None:
    unused: dict[bool, list[str]] = {False: [], True: []}
    for at, heading in enumerate(table.headings):
        if table.fields[at] not in used and table.body.filled[:, at].any():
            unused[_may_bind(table, at)].append(table.body.column_name(at, heading))
    if unused[False]:
        notes.append(Fact(f"{table.place}: left out {listing(unused[False], 30)}."))
    if unused[True]:
        notes.append(Caution(f"{table.place}: the plan does not obey {listing(unused[True], 30)}."))


def _may_bind(table: SideTable, column: int) -> bool:
    """Whether an unused column may be a rule, unlike a reason for downtime or a year of make."""
    heading, cells = table.headings[column], table.body.take(slice(50), [column])
    if mentions(heading, "binding"):
        return True
    if not any(letter.isdecimal() for text in cells.texts(column=0) for letter in text):
        is_down = cells.where(lambda text: mentions(text, "down")).any().item()
        return table.kind == "machines" and (is_down or table.fields[column] in ("days", "shift"))
    may_count = (
        table.kind == "machines"
        and not meaning(heading)
        and np.isin(cells.values, range(1, _MOST_UNITS)).all()
    )
    is_known = table.fields[column] not in ("", "id", "job", "down")
    return bool(
        may_count
        or is_known
        or sounds_like_rule(heading)
        or mentions(heading, "speed")
        or is_money(heading)
    )


def machine_columns(
    layout: Layout, table: JobTimes, sides: list[SideTable], notes: list[Finding]
) -> Iterator[MachineColumn]:
    """From the tables of machines, and from rows such as "Number of machines" beside the jobs."""
    for side in sides:
        rows = machines_of_rows(side, table.machine_names, notes) if side.kind == "machines" else {}
        everyone = list(range(len(table.machine_names)))
        about = [machines or everyone for machines in rows.values()]
        stages = [at for at in side.columns("machine") if mentions(side.headings[at], "stage")]
        for at in [*side.columns(*MACHINE_FIELDS), *stages] if rows else ():
            heading, cells = side.headings[at], side.body.take(list(rows), [at])
            place = cells.place(cells.span(), cells.column_name(0, heading))
            yield MachineColumn(
                "stage" if at in stages else side.fields[at], heading, place, cells, about
            )
        if rows:
            name_unused_columns(side, ("machine", *MACHINE_FIELDS), notes)
    for rule, row in layout.machine_rules:
        heading, cells = row_label(row, 0), row.take(columns=table.columns).flipped()
        about = [[machine] for machine in range(len(cells))]
        yield MachineColumn(rule, heading, row.place(row.row_name(0, heading)), cells, about)


def read_machine_rules(
    columns: list[MachineColumn], labels: list[str], has_costs: bool, reader: TimeReader
) -> dict[str, Any]:
    """The arguments `capacities`, `running_costs`, `max_waits` and `alternatives`.

    `labels` are the machines' names as the file spells them.
    With `has_costs`, another table gives money, to which kilowatts cannot be added.
    """
    count, stated = len(labels), dict[str, dict[int, Any]]()
    has_costs |= any(column.rule == "running_cost" for column in columns)
    for column in (column for column in columns if column.rule in _RULES):
        rule = _RULES[column.rule]
        try:
            if column.rule == "power" and has_costs:
                raise InputError("the other costs are money. Give a cost per hour instead.")
            _merge(stated.setdefault(rule.argument, {}), column, rule.read(column, reader))
        except InputError as error:
            reader.notes.append(Caution(f"{column.place} is not obeyed: {error}"))
            continue
        finding = Guess if rule.argument == "running_costs" else Fact
        reader.notes.append(finding(f"{column.place}: read as {rule.words}."))
    for machine, places in _counts_in_names(labels, reader.notes).items():
        stated.setdefault("capacities", {}).setdefault(machine, places)
    defaults = {rule.argument: rule.default for rule in _RULES.values()}
    arguments: dict[str, Any] = {
        argument: [values.get(machine, defaults[argument]) for machine in range(count)]
        for argument, values in stated.items()
        if values
    }
    if "max_waits" in arguments:
        del arguments["max_waits"][-1]
    if "alternatives" in arguments:
        group_of = arguments["alternatives"].__getitem__
        grouped = sorted(filter(group_of, range(count)), key=group_of)
        groups = [list(group) for _, group in groupby(grouped, group_of)]
        arguments["alternatives"] = [group for group in groups if len(group) > 1]
    return arguments


def _merge(known: dict[int, Any], column: MachineColumn, values: list[Any]) -> None:
    """Costs from several columns add up. Other rules must agree."""
    rows = zip(column.machines, values, column.cells.filled[:, 0], strict=True)
    new = {machine: value for machines, value, filled in rows if filled for machine in machines}
    if column.rule == "running_cost":
        new = {machine: cost + known.get(machine, 0) for machine, cost in new.items()}
    elif any(known.get(machine, value) != value for machine, value in new.items()):
        raise InputError("the file has already said otherwise.")
    known |= new


def _counts_in_names(machines: list[str], notes: list[Finding]) -> dict[int, int]:
    """From "Oven (x2)" or "Prover (6 places)"."""
    counts = {}
    for machine, name in enumerate(machines):
        if match := _COUNTED.search(name):
            words = match["words"] or "x"
            if words in "x×" or mentions(words, "capacity") or meaning(words) == "machine":
                counts[machine] = count = int(match["after"] or match["before"])
                notes.append(Guess(f"Took {quote(name)} to hold {count} jobs at once."))
    return counts


def read_waits(cells: Grid, heading: str, reader: TimeReader) -> np.ndarray:
    """NaN for a blank, and infinity for a word such as "any"."""
    endless = _unlimited(cells)[:, None]
    label, unit = split_unit(heading)
    timed = replace(cells, codes=cells.codes * ~endless)
    waits = reader.read(timed, [label], [unit], optional=~timed.filled)
    if not unit and not (cells.kinds >= Kind.CLOCK).any():
        reader.doubt_hours(waits, cells.place(cells.column_name(0, heading)))
    return np.where(endless, np.inf, waits)[:, 0]


def _unlimited(cells: Grid) -> np.ndarray:
    return cells.where(lambda text: text == "∞" or mentions(text, "unlimited"))[:, 0]


def _capacities(column: MachineColumn, reader: TimeReader) -> list[int | None]:
    cells, endless = column.cells, _unlimited(column.cells)
    counts = np.where(cells.filled[:, 0] & ~endless, cells.values[:, 0], 1)
    vague = split_unit(column.heading)[1] or fold(column.heading).startswith(("capac", "kapa"))
    if not ((counts >= 1) & (counts % 1 == 0) & (counts < 2**31)).all() or (
        vague and (split_unit(column.heading)[1] or np.median(counts) > _MOST_UNITS)
    ):
        raise InputError("it does not seem to say how many jobs each machine holds at once.")
    return [None if any_number else int(n) for n, any_number in zip(counts, endless, strict=True)]


def _running_costs(column: MachineColumn, reader: TimeReader) -> list[float]:
    costs = reader.amounts(column.cells, column.heading)
    if not (costs >= 0)[column.cells.filled[:, 0]].all():
        raise InputError("not every cell is a number of 0 or more.")
    per = cost_unit(column.heading) or split_unit(column.heading)[1]
    if column.rule == "power" or (not per and mentions(column.heading, "hourly")):
        per = "h"
    return (
        costs * reader.seconds_per_unit() / SECONDS_IN[per] if per in SECONDS_IN else costs
    ).tolist()


def _waits(column: MachineColumn, reader: TimeReader) -> list[float]:
    return read_waits(column.cells, column.heading, reader).tolist()


def _groups(column: MachineColumn, _: TimeReader) -> list[str]:
    return column.cells.texts(column=0)


def _unused_rates(*_: object) -> list[float]:
    raise InputError("the jobs have times of their own.")


class _Rule(NamedTuple):
    argument: str
    default: Any  # for a machine of which the file says nothing
    read: Callable[[MachineColumn, TimeReader], list[Any]]
    words: str


_RULES = {
    "capacity": _Rule("capacities", 1, _capacities, "how many jobs each machine holds at once"),
    "running_cost": _Rule(
        "running_costs", 0, _running_costs, "what each machine costs while it runs"
    ),
    "power": _Rule("running_costs", 0, _running_costs, "each machine's power, so cost is in kWh"),
    "wait": _Rule("max_waits", 0, _waits, "how long a job may wait after a machine"),
    "alternative": _Rule("alternatives", "", _groups, "groups of machines of which a job uses one"),
    "rate": _Rule("times", 0, _unused_rates, ""),
}
