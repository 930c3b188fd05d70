"""From/to tables of changeovers, by product family or by job."""

from dataclasses import dataclass

import numpy as np

from dwoa.formats.readers.cells import as_name
from dwoa.formats.readers.grid import Grid, Table, quote
from dwoa.formats.readers.headers import read_header
from dwoa.formats.readers.limits import check_changeovers
from dwoa.formats.readers.times import TimeReader, unit_of_captions
from dwoa.formats.readers.vocabulary import fold, is_literal, meaning, mentions, split_unit
from dwoa.model.errors import InputError
from dwoa.model.wording import listing


@dataclass
class ChangeoverTable:
    """The three arrays of labels broadcast to the shape of `times`."""

    times: Grid
    sources: np.ndarray
    targets: np.ndarray
    machines: np.ndarray | None
    titles: list[str]  # the nearest first
    headings: list[str]
    is_matrix: bool = True  # rather than a list, which may omit changeovers that take no time
    by_position: bool = False  # it has no labels, so its rows are the jobs in their order

    @property
    def announced(self) -> bool:
        return _announces(self.titles) and not self.by_position

    @property
    def labels(self) -> set[str]:
        return {*self.sources.flat, *self.targets.flat}

    @property
    def place(self) -> str:
        return self.times.place(self.times.span())


def as_changeovers(table: Table) -> ChangeoverTable | None:
    """The table as changeovers, if it is a from/to matrix or a list of from, to and time."""
    if table.bare:
        return None
    titles = [*table.captions[::-1][:3], table.grid.origin.sheet]
    grid = table.grid
    off_diagonal = (
        len(grid) == grid.width > 1 and grid.numeric[~np.eye(len(grid), dtype=bool)].all()
    )
    if off_diagonal and grid.numeric[0, 0] == grid.numeric[1, 1] and is_titled_changeovers(table):
        labels = _names(positions(len(grid)))
        return ChangeoverTable(
            grid, labels[:, None], labels[None, :], None, titles, [""] * len(grid), by_position=True
        )
    return _matrix(table.grid, titles) or _list(table.grid, titles)


def positions(count: int) -> list[str]:
    return [f"job {number}" for number in range(1, count + 1)]


def is_titled_changeovers(table: Table) -> bool:
    return _announces([*table.captions[-2:], table.grid.origin.sheet])


def covers(table: ChangeoverTable, names: list[str]) -> float:
    """The share of the names that the table has."""
    known = {label.casefold() for label in table.labels}
    return float(
        np.mean([name.casefold() in known for name in set(names) if name or name in known] or 0)
    )


def read_changeovers(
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


def _announces(titles: list[str]) -> bool:
    return any(
        mentions(title, "changeover") or (mentions(title, "from") and mentions(title, "to"))
        for title in titles
    )


def _is_from_to(title: str) -> bool:
    return sorted(fold(title).split()) == ["from", "to"]


def _names(texts: list[str]) -> np.ndarray:
    return np.array(list(map(as_name, texts)), dtype=object)


def _matrix(grid: Grid, titles: list[str]) -> ChangeoverTable | None:
    """A row and a column that have the same labels."""
    if len(grid) > 1000 * grid.width:
        return None
    for row, column in np.ndindex(min(3, len(grid) - 1), min(3, grid.width - 1)):
        body = grid.take(slice(row + 1, None))
        body = body.take(body.filled[:, column] & body.filled[:, column + 1 :].any(axis=1))
        across = column + 1 + np.flatnonzero(grid.filled[row, column + 1 :])
        down, top = _names(body.texts(column=column)), _names(grid.texts(row, across))
        left, right = ({label.casefold() for label in labels} for labels in (down, top))
        corner = " ".join(grid.texts(row, slice(column + 1)))
        announced = _announces([corner, *titles])
        if len(left & right) < max(2 - announced, 0.5 * max(len(left), len(right))):
            continue
        times = body.take(columns=across)
        # Jobs and machines may both be numbered 1, 2, 3: then only an empty diagonal tells.
        hollow = left == right and len(left) > 2 and not (times.values.diagonal() > 0).any()
        if not (announced or hollow or grid.wordy[row, across].all()):
            continue
        by_machine = column and (
            len(left) < len(down) or meaning(grid.text(row, column - 1)) == "machine"
        )
        machines = _names(body.texts(column=column - 1))[:, None] if by_machine else None
        sources, targets = down[:, None], top[None, :]
        words = fold(corner).split()
        if len(words) > 1 and mentions(words[0], "to") and mentions(words[-1], "from"):
            sources, targets = targets, sources
        upper = [grid.caption(above) for above in range(row)]
        return ChangeoverTable(
            times, sources, targets, machines, [corner, *upper, *titles], list(top)
        )
    return None


def _list(grid: Grid, titles: list[str]) -> ChangeoverTable | None:
    """Columns headed "from" and "to", and one of times or one for each machine."""
    header = read_header(grid, None)
    words = [fold(label).partition(" ")[0] for label in header.labels[:10]]
    source, target = (
        next((at for at, word in enumerate(words) if mentions(word, kind)), None)
        for kind in ("from", "to")
    )
    if source is None or target is None or source == target:
        return None
    body = grid.take(slice(header.height, None))
    body = body.take(body.filled[:, source] & body.filled[:, target])
    if not {*body.codes[:, source].tolist()} & {*body.codes[:, target].tolist()} and not _announces(
        titles
    ):
        return None
    machine = next(
        (at for at, label in enumerate(header.labels) if meaning(label) == "machine"), None
    )
    timed = [
        at
        for at in np.flatnonzero(body.numeric.any(axis=0)).tolist()
        if at not in (source, target, machine) and meaning(header.labels[at]) not in ("other", "id")
    ]
    if not timed:
        return None
    headings = [grid.text(header.height - 1, at) for at in timed]
    machines = None
    if machine is not None:
        machines, timed, headings = (
            _names(body.texts(column=machine))[:, None],
            timed[:1],
            headings[:1],
        )
    elif len(timed) > 1:
        machines = _names([header.labels[at] for at in timed])[None, :]
    sources, targets = (_names(body.texts(column=at))[:, None] for at in (source, target))
    titles = [*headings, "from to", *titles]
    return ChangeoverTable(
        body.take(columns=timed), sources, targets, machines, titles, headings, is_matrix=False
    )
