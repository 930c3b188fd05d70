"""Which jobs or families, and which machines, a file's changeover tables are about."""

import unicodedata
from dataclasses import replace

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.machines import machine_in
from dwoa.readers.building.times import TimeReader, unit_of_captions
from dwoa.readers.findings import Caution, Fact, Guess, OpenQuestionError
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import quote
from dwoa.readers.limits import check_changeovers
from dwoa.readers.tables.changeovers import ChangeoverTable, positions
from dwoa.readers.vocabulary import fold, is_literal, is_only, mentions, split_unit

_MARKS = ("x", "xx", "xxx", "×", "✗", "✘", "❌", "n/a", "n.a.", "na")


def match_changeovers(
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
            "changeover_costs" if costs else "changeovers": _read(used, owners, machines, reader)
        }
    # The copies of one row are a family too, which keeps the table small.
    exact = set().union(*(table.labels for table in used))
    spelling = {_key(name): name for name in reversed(owners[0])}
    spelling |= {_key(name): name for name in owners[0] if name in exact}
    families = [name if name in exact else spelling[_key(name)] for name in owners[0]]
    labels = list(dict.fromkeys(families[row] for row in rows))
    if owners[0] in other_columns:
        note = f"The changeover table shows the families to be {listing(labels)}."
        reader.notes.append(Fact(note))
    table_by_family = _read(used, [labels] * len(used), machines, reader)
    return families, {"changeover_costs" if costs else "family_changeovers": table_by_family}


def _key(name: str) -> str:
    """The same for "Gluten", "GLUTEN" and "Gluten."."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def _coverage(table: ChangeoverTable, names: list[str]) -> float:
    """The share of the names that the table has."""
    known = {_key(label) for label in table.labels}
    return float(
        np.mean([_key(name) in known for name in set(names) if name or name in known] or 0)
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
        what = "the cost of changeovers" if table.holds_costs else "changeovers"
        note = f"{table.place}: read as {what} for {listing(named) or 'all machines'}."
        reader.notes.append(Fact(note))
    return result[0] if alike else result


def _matrices(
    table: ChangeoverTable, scope: np.ndarray, owners: list[str], reader: TimeReader
) -> dict[int, np.ndarray]:
    """The table's from/to matrix for each machine that it covers; −1 stands for all machines."""
    names = list(dict.fromkeys(owners))
    index = {_key(name): at for at, name in enumerate(names)}
    index |= {name: at for at, name in enumerate(names)}
    locate = np.vectorize(lambda label: index.get(label, index.get(_key(label), -1)), [int])
    source, target, scope = np.broadcast_arrays(locate(table.sources), locate(table.targets), scope)
    is_matrix = table.is_matrix
    for side in (source, target) if is_matrix else ():
        if missing := [quote(names[at]) for at in np.setdiff1d(range(len(names)), side)]:
            raise InputError(
                f"{table.place}: the changeover table has no row and column for "
                f"{listing(missing)}. Add them, or mend the spelling."
            )
    used = (source >= 0) & (target >= 0)
    values = _values(table, used, source == target, reader)
    rows = np.array([index[owner] for owner in owners])
    matrices = {}
    for machine in np.unique(scope).tolist():
        cells = used & (scope == machine)
        matrix = np.full((len(names), len(names)), np.nan)
        matrix[source[cells], target[cells]] = np.nan_to_num(values[cells], posinf=np.inf).clip(0)
        if np.count_nonzero(~np.isnan(matrix)) < cells.sum():
            raise InputError(f"{table.place} gives some changeover twice. Keep one of the two.")
        if np.isnan(matrix[~np.eye(len(names), dtype=bool)]).any():
            nothing = "cost nothing" if table.holds_costs else "take no time"
            reader.notes.append(Guess(f"{table.place}: changeovers that are not listed {nothing}."))
        matrices[machine] = np.nan_to_num(matrix, posinf=np.inf)[np.ix_(rows, rows)]
    return matrices


def _values(
    table: ChangeoverTable, used: np.ndarray, to_itself: np.ndarray, reader: TimeReader
) -> np.ndarray:
    """The table's cells, with infinity for a succession that is forbidden."""
    grid = table.times
    optional = ~used | to_itself
    if table.holds_costs:
        plain = TimeReader(reader.hints, reader.notes)
        return plain.read(grid, table.headings, [None] * grid.width, optional=optional)
    words = {code: grid.lexicon.text(code) for code in np.unique(grid.codes[grid.wordy]).tolist()}
    spelt = [code for code, text in words.items() if text == "∞" or mentions(text, "forbidden")]
    marks = [
        code
        for code, text in words.items()
        if text.casefold() in _MARKS or is_only(text, "lists", "no")
    ]
    # On the diagonal a cross merely says that there is nothing to change.
    forbidden = used & (np.isin(grid.codes, spelt) | (np.isin(grid.codes, marks) & ~to_itself))
    if forbidden.any():
        example = quote(grid.lexicon.text(grid.codes[forbidden][0]))
        reader.notes.append(
            Guess(f"{table.place}: {example} forbids that one to follow the other.")
        )
    unit = unit_of_captions([title for title in table.titles[::-1] if '"' not in title])
    units = [unit if table.is_matrix else split_unit(name)[1] or unit for name in table.headings]
    try:
        timed = replace(grid, codes=grid.codes * ~forbidden)
        values = reader.read(timed, table.headings, units, optional=optional | forbidden)
    except OpenQuestionError as error:
        advice = " Write X for a changeover that is forbidden." * ("blank" in str(error))
        raise OpenQuestionError(f"{error}{advice}", error.question) from None
    return np.where(forbidden, np.inf, values)


def _machines_of(table: ChangeoverTable, machines: list[str]) -> np.ndarray:
    """The machine's index for each cell, or −1 for all machines."""
    if table.machines is None:
        for title in table.titles:
            if is_literal(name := title.partition(": ")[2]) and as_name(name) in machines:
                return np.array([[machines.index(as_name(name))]])
        titles = [title for title in table.titles if not _is_from_to(title)]
        found = (machine_in(title, machines) for title in titles)
        return np.array([[next((machine for machine in found if machine >= 0), -1)]])
    index = {name: machine_in(name, machines) for name in set(table.machines.flat)}
    for name, machine in index.items():
        if machine < 0 and fold(name) not in ("", "all", "all machines"):
            raise InputError(
                f"{table.place} has changeovers for {quote(name)}, which is none of the machines "
                f"({listing(machines)}). Mend the spelling."
            )
    return np.vectorize(index.get, [int])(table.machines)


def _is_from_to(title: str) -> bool:
    return sorted(fold(title).split()) == ["from", "to"]
