"""Which jobs or families, and which machines, a file's changeover tables are about."""

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.times import TimeReader, unit_of_captions
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import quote
from dwoa.readers.limits import check_changeovers
from dwoa.readers.tables.changeovers import ChangeoverTable, positions
from dwoa.readers.vocabulary import fold, is_literal, split_unit


def match_changeovers(
    tables: list[ChangeoverTable],
    families: list[str] | None,
    job_names: list[str],
    other_columns: list[list[str]],
    rows: np.ndarray,
    machines: list[str],
    reader: TimeReader,
) -> tuple[list[str] | None, dict[str, np.ndarray]]:
    """The families, which a changeover table may reveal, and the Instance's argument."""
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
            reader.notes.append(f"{table.place}: left out a from/to table that names no job.")
    if not used:
        return families, {}
    by_job = any(names is job_names or names is numbered for names in owners)
    if any(names is not owners[0] for names in owners) or (
        by_job and (families or len(rows) == len(job_names))
    ):
        owners = [[names[row] for row in rows] for names in owners]
        return families, {"changeovers": _read(used, owners, machines, reader)}
    # The copies of one row are a family too, which keeps the table small.
    spelling = {name.casefold(): name for name in reversed(owners[0])}
    exact = set().union(*(table.labels for table in used))
    families = [name if name in exact else spelling[name.casefold()] for name in owners[0]]
    labels = list(dict.fromkeys(families[row] for row in rows))
    if owners[0] in other_columns:
        reader.notes.append(f"The changeover table shows the families to be {listing(labels)}.")
    table_by_family = _read(used, [labels] * len(used), machines, reader)
    return families, {"family_changeovers": table_by_family}


def _coverage(table: ChangeoverTable, names: list[str]) -> float:
    """The share of the names that the table has."""
    known = {label.casefold() for label in table.labels}
    return float(
        np.mean([name.casefold() in known for name in set(names) if name or name in known] or 0)
    )


def _read(
    tables: list[ChangeoverTable], owners: list[list[str]], machines: list[str], reader: TimeReader
) -> np.ndarray:
    """`[machine][from][to]`, or `[from][to]` for all machines alike.

    `owners` has, for each table, its label for each row of the result.
    """
    scopes = [_machines_of(table, machines) for table in tables]
    alike = all((scope < 0).all() for scope in scopes)
    size = len(owners[0])
    check_changeovers(1 if alike else len(machines), size)
    result = np.zeros((1 if alike else len(machines), size, size))
    done: dict[int, ChangeoverTable] = {}
    general_first = sorted(range(len(tables)), key=lambda at: (scopes[at] >= 0).all())
    for at in general_first:
        table, scope = tables[at], scopes[at]
        for machine, values in _matrices(table, scope, owners[at], reader).items():
            whose = f"machine {machines[machine]}" if machine >= 0 else "all machines"
            if machine in done:
                raise InputError(
                    f"{table.place} and {done[machine].place.lower()} both hold changeovers for "
                    f"{whose}. Put the name of a machine ({listing(machines)}) above each table."
                )
            done[machine] = table
            result[machine if machine >= 0 else slice(None)] = values
        named = [machines[machine] for machine in np.unique(scope) if machine >= 0]
        reader.notes.append(
            f"{table.place}: read as changeovers for {listing(named) or 'all machines'}."
        )
    return result[0] if alike else result


def _matrices(
    table: ChangeoverTable, scope: np.ndarray, owners: list[str], reader: TimeReader
) -> dict[int, np.ndarray]:
    """The table's from/to matrix for each machine that it covers; −1 stands for all machines."""
    names = list(dict.fromkeys(owners))
    index = {name.casefold(): at for at, name in enumerate(names)}
    index |= {name: at for at, name in enumerate(names)}
    locate = np.vectorize(lambda label: index.get(label, index.get(label.casefold(), -1)), [int])
    source, target, scope = np.broadcast_arrays(locate(table.sources), locate(table.targets), scope)
    is_matrix = table.is_matrix
    for side in (source, target) if is_matrix else ():
        if missing := [quote(names[at]) for at in np.setdiff1d(range(len(names)), side)]:
            raise InputError(
                f"{table.place}: the changeover table has no row and column for "
                f"{listing(missing)}. Add them, or mend the spelling."
            )
    used = (source >= 0) & (target >= 0)
    unit = unit_of_captions([title for title in table.titles[::-1] if '"' not in title])
    units = [unit if is_matrix else split_unit(heading)[1] or unit for heading in table.headings]
    values = reader.read(table.times, table.headings, units, optional=~used | (source == target))
    rows = np.array([index[owner] for owner in owners])
    matrices = {}
    for machine in np.unique(scope).tolist():
        cells = used & (scope == machine)
        matrix = np.full((len(names), len(names)), np.nan)
        matrix[source[cells], target[cells]] = np.nan_to_num(values[cells]).clip(0)
        if np.count_nonzero(~np.isnan(matrix)) < cells.sum():
            raise InputError(f"{table.place} gives some changeover twice. Keep one of the two.")
        if np.isnan(matrix[~np.eye(len(names), dtype=bool)]).any():
            reader.notes.append(f"{table.place}: changeovers that are not listed take no time.")
        matrices[machine] = np.nan_to_num(matrix)[np.ix_(rows, rows)]
    return matrices


def _machines_of(table: ChangeoverTable, machines: list[str]) -> np.ndarray:
    """The machine's index for each cell, or −1 for all machines."""
    if table.machines is None:
        for title in table.titles:
            if is_literal(name := title.partition(": ")[2]) and as_name(name) in machines:
                return np.array([[machines.index(as_name(name))]])
        titles = [title for title in table.titles if not _is_from_to(title)]
        found = (_machine_in(title, machines) for title in titles)
        return np.array([[next((machine for machine in found if machine >= 0), -1)]])
    index = {name: _machine_in(name, machines) for name in set(table.machines.flat)}
    for name, machine in index.items():
        if machine < 0 and fold(name) not in ("", "all", "all machines"):
            raise InputError(
                f"{table.place} has changeovers for {quote(name)}, which is none of the machines "
                f"({listing(machines)}). Mend the spelling."
            )
    return np.vectorize(index.get, [int])(table.machines)


def _machine_in(title: str, machines: list[str]) -> int:
    """The machine with the longest name that the title has as whole words, or −1."""
    if title and title in machines:
        return machines.index(title)
    words = f" {fold(title)} "
    named = [machine for machine in machines if fold(machine) and f" {fold(machine)} " in words]
    return machines.index(max(named, key=len)) if named else -1


def _is_from_to(title: str) -> bool:
    return sorted(fold(title).split()) == ["from", "to"]
