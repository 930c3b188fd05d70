"""The cells of changeover tables as a from/to matrix for each machine."""

import difflib
import re
import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.building.machine_names import machines_in, machines_named
from dwoa.readers.building.times import TimeReader, unit_of_captions
from dwoa.readers.findings import Caution, Fact, Finding, Guess, OpenQuestionError
from dwoa.readers.grids.cells import Kind, as_name
from dwoa.readers.grids.grid import quote
from dwoa.readers.limits import check_changeovers
from dwoa.readers.tables.changeovers import ChangeoverTable
from dwoa.readers.vocabulary import fold, is_literal, is_only, mentions, split_unit

_UNKNOWN, _ANY = -1, -2  # in place of a label's row
_MOST_COMPARED = 100
_MARKS = ("x", "xx", "xxx", "×", "✗", "✘", "❌", "n/a", "n.a.", "na")


def read_matrices(
    tables: list[ChangeoverTable], owners: list[list[str]], machines: list[str], reader: TimeReader
) -> np.ndarray:
    """`[machine][from][to]`, or `[from][to]` for all machines alike.

    `owners` has, for each table, its label for each row of the result.
    """
    scopes = [_scopes(table, machines, reader.notes) for table in tables]
    alike = all(list(scope) == [-1] for scope in scopes)
    size = len(owners[0])
    check_changeovers(1 if alike else len(machines), size)
    result = np.zeros((1 if alike else len(machines), size, size))
    done: dict[int, ChangeoverTable] = {}
    general_first = sorted(range(len(tables)), key=lambda at: -1 not in scopes[at])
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
        named = [machines[machine] for machine in scope if machine >= 0]
        what = "the cost of changeovers" if table.holds_costs else "changeovers"
        note = f"{table.place}: read as {what} for {listing(named) or 'all machines'}."
        reader.notes.append(Fact(note))
    return result[0] if alike else result


def _matrices(
    table: ChangeoverTable, scope: dict[int, Any], owners: list[str], reader: TimeReader
) -> dict[int, np.ndarray]:
    """The table's from/to matrix for each machine that it covers; −1 stands for all machines."""
    names = list(dict.fromkeys(owners))
    index = {spelling_key(name): at for at, name in enumerate(names)}
    index |= {name: at for at, name in enumerate(names)}
    places = {
        label: index.get(label, index.get(spelling_key(label), _UNKNOWN)) for label in table.labels
    }
    if not table.is_matrix:
        places |= _unmatched(table, places, names, reader.notes)
    else:  # such as a row for the start of the day, which has no column
        one_sided = sorted({*table.sources.flat} ^ {*table.targets.flat})
        if odd := [quote(label) for label in one_sided if places[label] == _UNKNOWN]:
            note = f"{table.place}: {listing(odd)} is no job or family, and is not obeyed."
            reader.notes.append(Caution(note))
    locate = np.vectorize(places.get, [int])
    source, target, _ = np.broadcast_arrays(
        locate(table.sources), locate(table.targets), table.times.codes
    )
    for side in (source, target) if table.is_matrix else ():
        if missing := [quote(names[at]) for at in np.setdiff1d(range(len(names)), side)]:
            raise InputError(
                f"{table.place}: the changeover table has no row and column for "
                f"{listing(missing)}. Add them, or mend the spelling."
            )
    used = (source != _UNKNOWN) & (target != _UNKNOWN)
    values = _values(table, used, (source == target) & (source != _ANY), reader)
    values = np.nan_to_num(values, posinf=np.inf).clip(0)
    is_pair = (source >= 0) & (target >= 0)
    rows = np.array([index[owner] for owner in owners])
    matrices = {}
    for machine, own in scope.items():
        cells = is_pair & own
        matrix = np.full((len(names), len(names)), np.nan)
        matrix[source[cells], target[cells]] = values[cells]
        if np.count_nonzero(~np.isnan(matrix)) < cells.sum():
            raise InputError(f"{table.place} gives some changeover twice. Keep one of the two.")
        general = used & ~is_pair & own
        _fill_in(matrix, source[general], target[general], values[general])
        if np.isnan(matrix[~np.eye(len(names), dtype=bool)]).any():
            nothing = "cost nothing" if table.holds_costs else "take no time"
            reader.notes.append(Guess(f"{table.place}: changeovers that are not listed {nothing}."))
        matrices[machine] = np.nan_to_num(matrix, posinf=np.inf)[np.ix_(rows, rows)]
    return matrices


def _unmatched(
    table: ChangeoverTable, places: dict[str, int], names: list[str], notes: list[Finding]
) -> dict[str, int]:
    """The labels of a list that mean "any". One that is nearly a name gets a caution."""
    unknown = sorted(label for label, place in places.items() if place == _UNKNOWN)
    unlisted = [name for at, name in enumerate(names) if at not in places.values()]
    for label in unknown[:_MOST_COMPARED]:
        if near := difflib.get_close_matches(label, unlisted[:_MOST_COMPARED], 1, 0.8):
            note = f"{quote(label)} is left out, since no job has it. Is it {quote(near[0])}?"
            notes.append(Caution(f"{table.place}: {note}"))
    return {
        label: _ANY
        for label in unknown
        if any(is_only(label, "lists", kind) for kind in ("every", "unlimited", "others"))
    }


def _fill_in(
    matrix: np.ndarray, sources: np.ndarray, targets: np.ndarray, values: np.ndarray
) -> None:
    """Rows such as "Nuts to any" give the changes that no row names. "Any to any" comes last."""
    names = np.arange(len(matrix))
    if len(set(zip(sources, targets, strict=True))) < len(values):
        raise InputError("The list of changeovers gives one twice. Keep one of the two.")
    for at in np.argsort((sources == _ANY) & (targets == _ANY), kind="stable"):
        rows, columns = ((names == side[at]) | (side[at] == _ANY) for side in (sources, targets))
        block = matrix[np.ix_(rows, columns)]
        is_change = names[rows, None] != names[columns]
        matrix[np.ix_(rows, columns)] = np.where(np.isnan(block) & is_change, values[at], block)


def _values(
    table: ChangeoverTable, used: np.ndarray, to_itself: np.ndarray, reader: TimeReader
) -> np.ndarray:
    """The table's cells, with infinity for a succession that is forbidden."""
    grid = table.times
    optional = ~used | to_itself
    if table.holds_costs:
        plain = TimeReader(reader.hints, reader.notes)
        return plain.read(grid, table.headings, [None] * grid.width, optional=optional)
    spelt = grid.where(lambda text: text == "∞" or mentions(text, "forbidden"))
    marked = grid.where(lambda text: text.casefold() in _MARKS or is_only(text, "lists", "no"))
    # On the diagonal a cross merely says that there is nothing to change.
    forbidden = used & (spelt | (marked & ~to_itself))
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
        advice = (
            " Write X for a changeover that is forbidden, and fill in both halves of the table."
            * ("blank" in str(error))
        )
        raise OpenQuestionError(f"{error}{advice}", error.question) from None
    if not any(units) and not (grid.kinds >= Kind.CLOCK).any():
        reader.doubt_hours(values[used], table.place)
    return np.where(forbidden, np.inf, values)


def _scopes(table: ChangeoverTable, machines: list[str], notes: list[Finding]) -> dict[int, Any]:
    """For each machine that the table is about, its cells; −1 stands for all machines."""
    if table.machines is None:
        return dict.fromkeys(_in_titles(table, machines, notes) or [-1], True)
    scopes: dict[int, Any] = {}
    for name in set(table.machines.flat):
        try:
            named = machines_named(name, machines)
        except InputError:
            raise InputError(
                f"{table.place} has changeovers for {quote(name)}, which is none of the machines "
                f"({listing(machines)}). Mend the spelling."
            ) from None
        for machine in named or [-1]:
            scopes[machine] = scopes.get(machine, False) | (table.machines == name)
    return dict(sorted(scopes.items()))


def _in_titles(table: ChangeoverTable, machines: list[str], notes: list[Finding]) -> list[int]:
    for title in table.titles:
        if is_literal(name := title.partition(": ")[2]) and as_name(name) in machines:
            return [machines.index(as_name(name))]
    titles = [title for title in table.titles if not _is_from_to(title)]
    if named := next(filter(None, (machines_in(title, machines) for title in titles)), None):
        return named
    for title in titles:
        if mentions(re.sub(r"(?i)clean\w*|wash\w*", "", title), "process"):
            note = f"{quote(title)} names none of the machines, so its table holds for all of them."
            notes.append(Caution(note))
    return []


def _is_from_to(title: str) -> bool:
    return sorted(fold(title).split()) == ["from", "to"]


def spelling_key(name: str) -> str:
    """The same for "Gluten", "GLUTEN" and "Gluten."."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")
