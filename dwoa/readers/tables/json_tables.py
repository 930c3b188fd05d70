"""The tables in a JSON file: matrices, or records of jobs or of steps."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import FORMAT, instance_from_dict
from dwoa.readers.grids.grid import Grid, Origin, Table, quote
from dwoa.readers.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_JSON_DEPTH,
    MAX_ROWS,
    MAX_TABLES,
    check_changeovers,
    check_count,
    check_size,
)
from dwoa.readers.tables.pairs import are_pairs, refuse_job_shop
from dwoa.readers.vocabulary import fold, meaning, mentions, names_machine

_OPENING = re.compile(r"(?:\s*(?://|```).*\n)*\s*(?=[\[{])")
_TOO_DEEP = (
    f"The JSON is nested more than {MAX_JSON_DEPTH} levels deep, which is the limit. Give the "
    "times as a list with one list of numbers for each job."
)


def json_tables(text: str) -> list[Table | Instance] | None:
    """None if the text is not meant as JSON."""
    opening = _OPENING.match(text[:10_000])
    if not opening:
        return None
    check_count(text.count(","), MAX_CELLS, "values")
    check_count(text.count("[") + text.count("{"), MAX_ROWS, "lists and objects")
    try:
        value = _parse(text.rstrip().removesuffix("```"), opening.end())
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        if not re.search(r'"\s*:', text) and text.count("[") == text.count("]"):
            return None  # a matrix typed as in a program, or a heading in brackets
        raise InputError(f"The file is not valid JSON: {error}. Mend it there.") from None
    found = []
    for table in _search(value, "", 0):
        found.append(table)
        check_count(len(found), MAX_TABLES, "instances")
    return found


def _parse(text: str, at: int) -> Any:
    """One value, or one on each line."""
    decoder, values, space = json.JSONDecoder(), [], re.compile(r"\s*")
    while at < len(text):
        value, at = decoder.raw_decode(text, at)
        values.append(value)
        at = space.match(text, at).end()  # type: ignore[union-attr]
    return values[0] if len(values) == 1 else values


def _search(value: Any, name: str, depth: int) -> Iterator[Table | Instance]:
    if depth > MAX_JSON_DEPTH:
        raise InputError(_TOO_DEEP)
    if isinstance(value, dict) and value.get("format") == FORMAT:
        yield _stored(value)
    elif table := _table(value) or (isinstance(value, dict) and _described_table(value)):
        table.name = table.name or _printable(name)
        yield table
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(item, dict | list):
                yield from _search(
                    item, key if isinstance(key, str) and depth < 2 else "", depth + 1
                )


def _stored(data: dict[str, Any]) -> Instance:
    times = data.get("times")
    if isinstance(times, list) and times and isinstance(times[0], list):
        check_size(len(times), len(times[0]))
    return instance_from_dict(data)


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not {list, dict} & set(map(type, value))


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(_is_flat, value))


def _table(value: Any, key: str = "") -> Table | None:
    """A matrix, machine/time pairs or records, perhaps by name. It stands under this `key`."""
    if _is_matrix(value):
        return _from_rows(value)
    if isinstance(value, list) and value and all(map(_is_matrix, value)):
        if {len(pair) for job in value for pair in job} != {2}:
            return None
        table = _from_rows([[cell for pair in job for cell in pair] for job in value])
        if not table or not are_pairs(table.grid):
            return None
        return Table(table.grid.take(columns=slice(1, None, 2)), bare=True, jobs_in="rows")
    if isinstance(value, dict) and value:
        if all(map(_is_flat, value.values())):  # each key heads a column, or names a row
            if len(set(map(len, value.values()))) > 1 and any(map(meaning, value)):
                return None
            if all(map(str.isdecimal, value)) and (table := _from_rows(list(value.values()))):
                return (
                    replace(table, bare=True, row_names=list(value))
                    if len(table.grid) == len(value)
                    else table
                )
            return _from_rows([[key, *cells] for key, cells in value.items()])
        if all(isinstance(item, dict) for item in value.values()):
            return _from_records([{"": key, **item} for key, item in value.items()])
        if all(isinstance(steps, list) and _are_records(steps) for steps in value.values()):
            named = [{"job": key, "steps": steps} for key, steps in value.items()]
            return None if any(map(meaning, value)) else _from_records(named)
    if isinstance(value, list) and value and all(map(_are_records, value)):
        return _from_records([{"steps": steps} for steps in value])
    return _from_records(value, meaning(key) == "machine") if _are_records(value) else None


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _from_rows(rows: list[list[Any]]) -> Table | None:
    check_count(max(map(len, rows)), MAX_COLUMNS, "values in one list")
    cells = ([str(cell) if type(cell) is bool else cell for cell in row] for row in rows)
    grid = Grid.of(enumerate(cells, 1), Origin(separator=","))
    if not grid.numeric.any():
        return None
    lost = len(grid) < len(rows) or grid.width < max(map(len, rows))
    return Table(grid, notes=["Left out rows or columns that hold nothing."] * lost)


def _from_records(records: list[dict[str, Any]], of_machines: bool = False) -> Table | None:
    """A row for each record, or for each step in it. None if a record holds a whole table."""
    rows = []
    of_machines = of_machines or any(
        meaning(key) == "machine" or (isinstance(value, str) and names_machine(value))
        for key, value in records[0].items()
        if isinstance(value, str | int)
    )
    for number, record in enumerate(records, 1):
        row: dict[str, Any] = {}
        steps: list[dict[str, Any]] = []
        for key, value in record.items():
            if _are_records(value) and not steps:
                steps = value
            elif _is_flat(value):
                row |= _spread_list(key, value, row, "J" if of_machines else "M")
            elif isinstance(value, dict) and _is_flat(list(value.values())):
                prefix = f"{key} " * (meaning(key) in ("other", "changeover"))
                row |= {prefix + inner: cell for inner, cell in value.items()}
            elif isinstance(value, list | dict):
                return None
            else:
                row[key] = value
        if not all(_is_flat(list(step.values())) for step in steps):
            return None
        if steps:
            label = next((key for key in row if meaning(key) in ("job", "id") or not key), None)
            row["job"] = row.pop(label) if label is not None else f"J{number}"
        rows += [row | step for step in steps] or [row]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    check_count(len(keys) * len(rows), MAX_CELLS, "values")
    return _from_rows([keys, *([row.get(key) for key in keys] for row in rows)])


def _spread_list(key: str, cells: list[Any], row: dict[str, Any], letter: str) -> dict[str, Any]:
    """A record's list as columns: a job's times become M1, M2 …, and a machine's J1, J2 …"""
    if meaning(key) in ("machine", "route"):
        return {"route": " ".join(map(str, cells))}
    is_times = meaning(key) == "time" or (
        meaning(key) in (None, "step") and f"{letter}1" not in row
    )
    stem = letter if is_times else f"{key} "
    return {f"{stem}{number}": cell for number, cell in enumerate(cells, 1)}


def _described_table(data: dict[str, Any]) -> Table | None:
    """One table among fields that describe it: sizes, names, due dates, changeovers."""
    if len(data) > MAX_TABLES:
        return None
    tables = {
        key: table
        for key, value in data.items()
        if meaning(key) not in ("changeover", "due", "other", "total")
        and isinstance(value, list | dict)
        and not _holds_instances(value)
        and (table := _table(value, key))
    }
    timed = [key for key in tables if mentions(key, "time")]
    timed += [key for key in tables if meaning(key) == "job"]
    if not timed and len(tables) != 1:
        return None
    key = (timed or list(tables))[0]
    table = tables.pop(key)
    for other, routes in tables.items():
        if mentions(other, "machine") and routes.grid.numeric.all():
            refuse_job_shop(routes.grid)
    others = {other: value for other, value in data.items() if other != key}
    if _is_matrix(data[key]) and not table.grid.wordy[:, 0].all() and not table.grid.wordy[0].all():
        _describe_matrix(table, others)
    for other, value in list(others.items()):
        if isinstance(value, str) and other == "name":
            table.name = _printable(others.pop(other))
        elif isinstance(value, str) and fold(other) in ("unit", "units", "time unit"):
            table.captions.append(f"Unit: {_printable(others.pop(other))}")
    if others:
        unused = [quote(_printable(other)) for other in sorted(others)]
        table.notes.append(f"Fields that are not used: {listing(unused)}.")
    return table


def _printable(text: str) -> str:
    """JSON can spell half a character, which no file or page can hold."""
    return text.encode("utf-8", "replace").decode()


def _holds_instances(value: Any) -> bool:
    items = value.values() if isinstance(value, dict) else value
    return any(isinstance(item, dict) and item.get("format") == FORMAT for item in [value, *items])


def _describe_matrix(table: Table, fields: dict[str, Any]) -> None:
    """Takes from the fields what they say about the matrix."""
    height, width = table.grid.codes.shape
    counts, names = {}, {}
    for key, value in list(fields.items()):
        words = fold(key).split()
        is_job = mentions(key, "job") or words in (["n"], ["index"])
        is_machine = mentions(key, "machine") or words in (["m"], ["columns"])
        if is_job != is_machine and meaning(key) in (None, "job", "machine", "id"):
            kind = "job" if is_job else "machine"
            if type(value) is int:
                counts[kind] = fields.pop(key)
            elif _is_flat(value) and len(value) in (height, width):
                counts[kind] = len(value)
                labels = Grid.of([(1, ["x", *map(str, fields.pop(key))])], Origin())
                names[kind] = labels.texts(0)[1:] if labels.width > len(value) else None
    ways = [
        jobs_in
        for jobs_in, shape in (("rows", (height, width)), ("columns", (width, height)))
        if (counts.get("job", shape[0]), counts.get("machine", shape[1])) == shape
    ]
    if not ways:
        stated = " and ".join(f"{count} {kind}s" for kind, count in counts.items())
        raise InputError(
            f"The JSON states {stated}, but its table has {height} rows of up to {width} times. "
            "Mend the numbers or the table."
        )
    if counts:
        table.bare, table.jobs_in = True, ways[0] if len(ways) == 1 else None
        down, across = ("job", "machine") if ways[0] == "rows" else ("machine", "job")
        table.row_names, table.column_names = names.get(down), names.get(across)
    for key in list(fields):
        argument = {"due": "due_dates", "changeover": "changeovers"}.get(meaning(key) or "")
        if argument and _add_extra(table, argument, fields[key], ways):
            del fields[key]


def _add_extra(table: Table, argument: str, value: Any, ways: list[str]) -> bool:
    try:
        values = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return False
    for jobs_in in ways:
        jobs, machines = table.grid.codes.shape[:: 1 if jobs_in == "rows" else -1]
        shapes = [(jobs,)] if argument == "due_dates" else [(jobs, jobs), (machines, jobs, jobs)]
        if values.shape in shapes and (values.ndim != 2 or jobs != machines):
            if argument == "changeovers":
                check_changeovers(values.size // jobs**2, jobs)
            table.extras[argument], table.bare, table.jobs_in = values, True, jobs_in
            return True
    return False
