"""What a file says about its machines: how many, at what cost, which are alternatives, waits."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.job_times import JobTimes
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Finding, Guess
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.roles.layout import Layout
from dwoa.readers.roles.rows import row_label
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import (
    MACHINE_RULES,
    SECONDS_IN,
    cost_unit,
    fold,
    is_only,
    mentions,
    split_unit,
)

_LITERAL = re.compile(r'"(?:[^"\\]|\\.)*"')
_MOST_UNITS = 20  # a "Capacity" above this on every machine is in kilograms or minutes


class MachineColumn(NamedTuple):
    rule: str
    heading: str
    place: str
    cells: Grid  # one column
    machines: list[list[int]]  # those that each cell is about


def machine_in(title: str, machines: Sequence[str]) -> int:
    """The machine with the longest name that the title has as whole words, or −1."""
    if title and title in machines:
        return machines.index(title)
    words = f" {fold(title)} "
    named = [machine for machine in machines if fold(machine) and f" {fold(machine)} " in words]
    return machines.index(max(named, key=len)) if named else -1


def machines_named(text: str, machines: Sequence[str]) -> list[int] | None:
    """Those in a cell such as "Mixer, Oven". None stands for all of them."""
    if text and as_name(text) in machines:
        return [machines.index(as_name(text))]
    if not text or is_only(text, "lists", "every"):
        return None
    parts = _LITERAL.findall(text) or re.split(r"\s*[,;+&]\s*", text)
    found = []
    for part in map(as_name, parts):
        # "Oven" is about both "Oven 1" and "Oven 2".
        several = [
            at for at, name in enumerate(machines) if fold(name).startswith(f"{fold(part)} ")
        ]
        one = machine_in(part, machines)
        if one < 0 and not several:
            raise InputError(f"{quote(part)} is none of the machines ({listing(machines)})")
        found += several if one < 0 else [one]
    return list(dict.fromkeys(found))


def machines_of_rows(
    table: SideTable, machines: Sequence[str], notes: list[Finding]
) -> dict[int, list[int] | None]:
    """For each row that is about our machines, which. Of several columns, the best counts."""
    for at in table.columns("", "id") if "machine" not in table.fields else ():
        texts = table.body.texts(table.body.wordy[:, at], at)[:50]
        if 2 * sum(fold(text) in map(fold, machines) for text in texts) > len(texts):
            table.fields[at] = "machine"  # whatever its heading
    readings = []
    for at in table.columns("machine", "id") if "machine" in table.fields else ():
        texts = table.body.texts(column=at)
        found, faults = {}, list[str]()
        for text in dict.fromkeys(texts):
            try:
                found[text] = machines_named(text, machines)
            except InputError as error:
                faults.append(
                    f"{table.body.row_name(texts.index(text))}: {error}" if not faults else ""
                )
        names_line = len(set(texts)) == 1 and is_only(table.headings[at], "lists", "line")
        names_shifts = "break" in table.fields and "shift" not in table.fields and not at
        if faults and not found and (names_line or names_shifts):  # the French "Poste" is either
            found, faults = dict.fromkeys(texts), []
        readings.append(({row: found[t] for row, t in enumerate(texts) if t in found}, faults))
    if not readings:
        return dict.fromkeys(range(len(table.body)))
    rows, faults = max(readings, key=lambda reading: sum(map(bool, reading[0].values())))
    if faults:
        others = ", and others like it" * (len(faults) > 1)
        notes.append(Caution(f"{table.body.place(faults[0])}. That row is left out{others}."))
    return rows


def name_unused_columns(table: SideTable, used: Sequence[str], notes: list[Finding]) -> None:
    unused = [
        table.body.column_name(at, heading)
        for at, heading in enumerate(table.headings)
        if table.fields[at] not in used and table.body.filled[:, at].any()
    ]
    notes += [Fact(f"{table.place}: left out {listing(unused, 30)}.")] * bool(unused)


def machine_columns(
    layout: Layout, table: JobTimes, sides: list[SideTable], notes: list[Finding]
) -> Iterator[MachineColumn]:
    """From the tables of machines, and from rows such as "Number of machines" under the jobs."""
    for side in sides:
        rows = machines_of_rows(side, table.machine_names, notes) if side.kind == "machines" else {}
        everyone = list(range(len(table.machine_names)))
        about = [machines or everyone for machines in rows.values()]
        for at in side.columns(*MACHINE_RULES, "available") if rows else ():
            heading, cells = side.headings[at], side.body.take(list(rows), [at])
            place = cells.place(cells.span(), cells.column_name(0, heading))
            yield MachineColumn(side.fields[at], heading, place, cells, about)
        if rows:
            name_unused_columns(side, ("machine", *MACHINE_RULES, "available"), notes)
    for rule, row in layout.machine_rules:
        heading, cells = row_label(row, 0), row.take(columns=table.columns).flipped()
        about = [[machine] for machine in range(len(cells))]
        yield MachineColumn(rule, heading, row.place(row.row_name(0, heading)), cells, about)


def read_machine_rules(
    columns: list[MachineColumn], count: int, reader: TimeReader
) -> dict[str, Any]:
    """The arguments `capacities`, `running_costs`, `max_waits` and `alternatives`."""
    arguments: dict[str, Any] = {}
    for column in columns:
        if column.rule not in _READERS:
            continue
        argument, default, read, words = _READERS[column.rule]
        try:
            values = read(column, reader)
        except InputError as error:
            reader.notes.append(Caution(f"{column.place} is not obeyed: {error}"))
            continue
        each = arguments.setdefault(argument, [default] * count)
        for machines, value, filled in zip(
            column.machines, values, column.cells.filled[:, 0], strict=True
        ):
            for machine in machines if filled else ():
                each[machine] = value
        finding = Guess if column.rule == "running_cost" else Fact
        reader.notes.append(finding(f"{column.place}: read as {words}."))
    if "max_waits" in arguments:
        del arguments["max_waits"][-1]
    if "alternatives" in arguments:
        labels = arguments["alternatives"]
        by_label = sorted(filter(labels.__getitem__, range(count)), key=labels.__getitem__)
        groups = [list(group) for _, group in groupby(by_label, labels.__getitem__)]
        arguments["alternatives"] = [group for group in groups if len(group) > 1]
    return arguments


def read_waits(cells: Grid, heading: str, reader: TimeReader) -> np.ndarray:
    """NaN for a blank, and infinity for a word such as "any"."""
    endless = _unlimited(cells)[:, None]
    label, unit = split_unit(heading)
    timed = replace(cells, codes=cells.codes * ~endless)
    return np.where(endless, np.inf, reader.read(timed, [label], [unit], optional=~timed.filled))[
        :, 0
    ]


def _unlimited(cells: Grid) -> np.ndarray:
    words = {
        code: cells.lexicon.text(code) for code in np.unique(cells.codes[cells.wordy]).tolist()
    }
    codes = [code for code, text in words.items() if text == "∞" or mentions(text, "unlimited")]
    return np.isin(cells.codes[:, 0], codes)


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
    per = per or ("h" if mentions(column.heading, "hourly") else "")
    return (
        costs * reader.seconds_per_unit() / SECONDS_IN[per] if per in SECONDS_IN else costs
    ).tolist()


_READERS: dict[str, tuple[str, Any, Any, str]] = {
    "capacity": ("capacities", 1, _capacities, "how many jobs each machine holds at once"),
    "running_cost": ("running_costs", 0, _running_costs, "what each machine costs while it runs"),
    "wait": (
        "max_waits",
        0,
        lambda column, reader: read_waits(column.cells, column.heading, reader).tolist(),
        "how long a job may wait after each machine",
    ),
    "alternative": (
        "alternatives",
        "",
        lambda column, _: column.cells.texts(column=0),
        "groups of machines of which a job uses one",
    ),
}
