"""A file's changeovers, and which jobs or families they are about."""

from typing import Any

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.changeover_matrices import read_matrices, spelling_key
from dwoa.readers.building.jobs import Jobs
from dwoa.readers.building.machines import MachineColumn
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Guess
from dwoa.readers.grids.grid import quote
from dwoa.readers.limits import check_changeovers
from dwoa.readers.tables.changeovers import ChangeoverTable, positions
from dwoa.readers.vocabulary import split_unit


def read_changeovers(
    tables: list[ChangeoverTable],
    jobs: Jobs,
    rows: np.ndarray,
    machines: list[str],
    reader: TimeReader,
) -> dict[str, Any]:
    """Their times and costs, and the families, which a table of either may reveal."""
    family = jobs.field("family")
    families, arguments = family.texts if family else None, dict[str, Any]()
    others = [field.texts for field in jobs.fields if field.role == "detail"][:20] if tables else []
    for costs in (False, True):
        if chosen := [table for table in tables if table.holds_costs == costs]:
            families, found = _match(chosen, families, jobs.names, others, rows, machines, reader)
            arguments |= found
    for field in jobs.fields if families and not family else ():
        if field.role == "detail" and field.texts == families:
            field.column.role = "family"
            jobs.fields.remove(field)
            break
    return arguments | {"families": families and [families[row] for row in rows]}


def read_flat_changeovers(
    columns: list[MachineColumn], stated: dict[str, Any], machines: int, reader: TimeReader
) -> dict[str, Any]:
    """From a column of a list of machines, unless a from/to table has given them."""
    found: dict[str, Any] = {}
    for column in (column for column in columns if column.rule == "changeover"):
        try:
            if found or {"changeovers", "family_changeovers"} & stated.keys():
                raise InputError("the file gives changeovers elsewhere too.")
            if not stated["families"]:
                raise InputError("add a Family column, which tells when a changeover is needed.")
            found["family_changeovers"] = _flat(column, stated["families"], machines, reader)
        except InputError as error:
            reader.notes.append(Caution(f"{column.place} is not obeyed: {error}"))
    return found


def _match(
    tables: list[ChangeoverTable],
    families: list[str] | None,
    job_names: list[str],
    other_columns: list[list[str]],
    rows: np.ndarray,
    machines: list[str],
    reader: TimeReader,
) -> tuple[list[str] | None, dict[str, np.ndarray]]:
    """The families, which a changeover table may reveal, and the Instance's argument.

    The tables hold times, or else they all hold costs.
    """
    costs = tables[0].holds_costs
    used, owners, numbered = [], [], positions(len(job_names))
    for table in tables:
        candidates = [*([families] if families else []), job_names, *other_columns]
        candidates = [numbered] if table.by_position else candidates
        names = max(candidates, key=lambda names: _coverage(table, names))
        if _coverage(table, names):
            used.append(table)
            owners.append(names)
        elif table.announced:
            raise InputError(
                f"{table.place} holds changeovers for {listing(sorted(map(quote, table.labels)))}, "
                "but no job or family has such a name. Add a Family column to the jobs."
            )
        else:
            reader.notes.append(
                Caution(f"{table.place}: left out a from/to table that names no job.")
            )
    if not used:
        return families, {}
    by_job = any(names is job_names or names is numbered for names in owners)
    other_families = costs and families and owners[0] is not families
    if (
        other_families
        or any(names is not owners[0] for names in owners)
        or (by_job and (families or len(rows) == len(job_names)))
    ):
        owners = [[names[row] for row in rows] for names in owners]
        return families, {
            "changeover_costs" if costs else "changeovers": read_matrices(
                used, owners, machines, reader
            )
        }
    # The copies of one row are a family too, which keeps the table small.
    exact = set().union(*(table.labels for table in used))
    spelling = {spelling_key(name): name for name in reversed(owners[0])}
    spelling |= {spelling_key(name): name for name in owners[0] if name in exact}
    families = [name if name in exact else spelling[spelling_key(name)] for name in owners[0]]
    labels = list(dict.fromkeys(families[row] for row in rows))
    if owners[0] in other_columns:
        note = f"The changeover table shows the families to be {listing(labels)}."
        reader.notes.append(Fact(note))
    table_by_family = read_matrices(used, [labels] * len(used), machines, reader)
    return families, {"changeover_costs" if costs else "family_changeovers": table_by_family}


def _flat(
    column: MachineColumn, families: list[str], machines: int, reader: TimeReader
) -> np.ndarray:
    """One time for each machine, which it needs whenever the family changes."""
    label, unit = split_unit(column.heading)
    times = np.zeros(machines)
    stated = reader.read(column.cells, [label], [unit], optional=~column.cells.filled)[:, 0]
    for whose, time in zip(column.machines, np.nan_to_num(stated), strict=True):
        times[whose] = time
    count = len(set(families))
    check_changeovers(machines, count)
    reader.notes.append(Guess(f"{column.place}: read as the time to change to another family."))
    return times[:, None, None] * (1 - np.eye(count))


def _coverage(table: ChangeoverTable, names: list[str]) -> float:
    """The share of the names that the table has."""
    known = {spelling_key(label) for label in table.labels}
    return float(
        np.mean([spelling_key(name) in known for name in set(names) if name or name in known] or 0)
    )
