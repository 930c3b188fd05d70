"""Recognising from/to tables of changeovers."""

from dataclasses import dataclass

import numpy as np

from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.dates import is_moment
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.headers import read_header
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import fold, is_literal, is_money, meaning, mentions, unit_in_caption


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
    def holds_costs(self) -> bool:
        """The nearest title that speaks of money or of time decides."""
        for title in self.titles:
            opening, _, name = title.partition(": ")
            title = opening if is_literal(name) else title
            if is_money(title) or mentions(title, "time") or unit_in_caption(title):
                return is_money(title)
        return False

    @property
    def labels(self) -> set[str]:
        return {*self.sources.flat, *self.targets.flat}

    @property
    def place(self) -> str:
        return self.times.place(self.times.span())


def as_changeovers(table: Table) -> list[ChangeoverTable]:
    """The table as changeovers, if it is a from/to matrix or a list of from, to, time and cost."""
    if table.bare:
        return []
    titles = [*table.captions[::-1][:3], table.grid.origin.sheet]
    grid = table.grid
    off_diagonal = (
        len(grid) == grid.width > 1 and grid.numeric[~np.eye(len(grid), dtype=bool)].all()
    )
    if off_diagonal and grid.numeric[0, 0] == grid.numeric[1, 1] and is_titled_changeovers(table):
        labels = _names(positions(len(grid)))
        sides, headings = (labels[:, None], labels[None, :]), [""] * len(grid)
        return [ChangeoverTable(grid, *sides, None, titles, headings, by_position=True)]
    matrix = _matrix(table.grid, titles)
    return [matrix] if matrix else _lists(table.grid, titles)


def positions(count: int) -> list[str]:
    return [f"job {number}" for number in range(1, count + 1)]


def is_titled_changeovers(table: Table) -> bool:
    return _announces([*table.captions[-2:], table.grid.origin.sheet])


def _announces(titles: list[str]) -> bool:
    return any(
        mentions(title, "changeover") or (mentions(title, "from") and mentions(title, "to"))
        for title in titles
    )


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
        if grid.numeric[row, across].all() and grid.wordy[:row, across].all(axis=1).any():
            continue  # a row of times under its headings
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


def _lists(grid: Grid, titles: list[str]) -> list[ChangeoverTable]:
    """Columns headed "from" and "to"; one of times or one for each machine; and one of costs."""
    header = read_header(grid, None if grid.numeric.any() else True)
    words = [fold(label).partition(" ")[0] for label in header.labels[:10]]
    source, target = (
        next((at for at, word in enumerate(words) if mentions(word, kind)), None)
        for kind in ("from", "to")
    )
    if source is None or target is None or source == target:
        return []
    body = grid.take(slice(header.height, None))
    body = body.take(body.filled[:, source] & body.filled[:, target])
    shared = {*body.codes[:, source].tolist()} & {*body.codes[:, target].tolist()}
    if not len(body) or any(is_moment(body.text(0, at)) for at in (source, target)):
        return []
    of_families = any(mentions(header.labels[source], kind) for kind in ("family", "job"))
    if not (shared or of_families or _announces(titles)):
        return []
    machine = next(
        (at for at, label in enumerate(header.labels) if meaning(label) == "machine"), None
    )
    amounts = [
        at
        for at, heading in enumerate(header.headings)
        if at not in (source, target, machine)
        and (body.numeric[:, at].any() or meaning(heading) in ("time", "changeover"))
    ]
    costs = [at for at in amounts if is_money(header.headings[at])]
    times = [
        at
        for at in amounts
        if at not in costs and meaning(header.labels[at]) not in ("other", "id")
    ]
    sources, targets = (_names(body.texts(column=at))[:, None] for at in (source, target))
    tables = []
    for columns in filter(None, (times, costs[:1])):
        machines = None
        if machine is not None:
            machines, columns = _names(body.texts(column=machine))[:, None], columns[:1]
        elif len(columns) > 1:
            machines = _names([header.labels[at] for at in columns])[None, :]
        headings = [header.headings[at] for at in columns]
        own = [*headings, "from to", *titles]
        tables.append(
            ChangeoverTable(
                body.take(columns=columns), sources, targets, machines, own, headings, False
            )
        )
    return tables
