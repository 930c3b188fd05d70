"""One JSON value as a table: a matrix, machine/time pairs, or records of jobs or of steps."""

from dataclasses import replace
from typing import Any

from dwoa.readers.findings import Fact
from dwoa.readers.grids.grid import Grid, Origin
from dwoa.readers.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_TABLES,
    check_count,
)
from dwoa.readers.tables.json_fields import is_flat
from dwoa.readers.tables.pairs import are_pairs
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import (
    meaning,
    names_machine,
)


def is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(is_flat, value))


def as_table(value: Any, key: str = "", has_stages: bool = False) -> Table | None:
    """A matrix, machine/time pairs or records, perhaps by name. It stands under this `key`."""
    if is_matrix(value):
        return _from_rows(value)
    if isinstance(value, list) and value and all(map(is_matrix, value)):
        shapes = {tuple(map(len, job)) for job in value}
        if len(shapes) == 1 and (has_stages or len(set(*shapes)) > 1):
            return _with_alternatives(value)
        if {len(pair) for job in value for pair in job} != {2}:
            return None
        table = _from_rows([[cell for pair in job for cell in pair] for job in value])
        if not table or not are_pairs(table.grid):
            return None
        return Table(table.grid.take(columns=slice(1, None, 2)), bare=True, jobs_in="rows")
    if isinstance(value, dict) and value:
        if all(map(is_flat, value.values())):  # each key heads a column, or names a row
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
        if all(isinstance(steps, list) and are_records(steps) for steps in value.values()):
            named = [{"job": key, "steps": steps} for key, steps in value.items()]
            return None if any(map(meaning, value)) else _from_records(named)
    if isinstance(value, list) and value and all(map(are_records, value)):
        return _from_records([{"steps": steps} for steps in value])
    return _from_records(value, meaning(key) == "machine") if are_records(value) else None


def _with_alternatives(jobs: list[list[list[Any]]]) -> Table | None:
    """For each job and stage, a time on each of the stage's machines."""
    names: list[str] = []
    groups = []
    for stage, times in enumerate(jobs[0], 1):
        several = len(times) > 1
        groups += [list(range(len(names), len(names) + len(times)))] * several
        names += [f"M{stage}" + f".{number + 1}" * several for number in range(len(times))]
    table = _from_rows([[time for stage in job for time in stage] for job in jobs])
    if table is None or table.grid.width != len(names):
        return None
    table.notes.append(Fact("A job uses one of the machines that are listed for a stage."))
    extras = {"alternatives": groups}
    return replace(table, bare=True, jobs_in="rows", column_names=names, extras=extras)


def are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _from_rows(rows: list[list[Any]]) -> Table | None:
    check_count(max(map(len, rows)), MAX_COLUMNS, "values in one list")
    cells = ([str(cell) if type(cell) is bool else cell for cell in row] for row in rows)
    grid = Grid.of(enumerate(cells, 1), Origin(separator=","))
    if not grid.numeric.any():
        return None
    lost = len(grid) < len(rows) or grid.width < max(map(len, rows))
    return Table(grid, notes=[Fact("Left out rows or columns that hold nothing.")] * lost)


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
            if are_records(value) and not steps:
                steps = value
            elif is_flat(value):
                row |= _spread_list(key, value, row, "J" if of_machines else "M")
            elif isinstance(value, dict) and is_flat(list(value.values())):
                prefix = f"{key} " * (meaning(key) in ("other", "changeover"))
                row |= {prefix + inner: cell for inner, cell in value.items()}
            elif isinstance(value, list | dict):
                return None
            else:
                row[key] = value
        if not all(is_flat(list(step.values())) for step in steps):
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


def records_grid(records: list[dict[str, Any]]) -> Grid:
    """Headings and a row for each record, with any list in it spelt out."""

    def spelt(value: Any) -> Any:
        items = value.values() if isinstance(value, dict) else value
        is_nested = isinstance(value, dict | list)
        return ", ".join(str(spelt(item)) for item in items) if is_nested else value

    keys = list(dict.fromkeys(key for record in records[:20] for key in record))[:50]
    rows = ([spelt(record.get(key)) for key in keys] for record in records[:MAX_TABLES])
    return Grid.of(enumerate([keys, *rows], 1), Origin(separator=","))
