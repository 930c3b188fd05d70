"""What the other fields of a JSON object say about its matrix of times."""

from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.readers.grids.grid import Grid, Origin
from dwoa.readers.limits import check_changeovers
from dwoa.readers.tables.table import Table
from dwoa.readers.vocabulary import fold, is_money, meaning, mentions, rule_named

_ARGUMENTS = {
    "due": "due_dates",
    "changeover": "changeovers",
    "release": "release_times",
    "deadline": "deadlines",
    "weight": "weights",
    "capacity": "capacities",
}


def is_flat(value: Any) -> bool:
    return isinstance(value, list) and not {list, dict} & set(map(type, value))


def describe_matrix(table: Table, fields: dict[str, Any]) -> None:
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
            elif is_flat(value) and len(value) in (height, width) and not rule_named(key):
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
        argument = _ARGUMENTS.get(rule_named(key) or meaning(key) or "")
        if argument == "changeovers" and is_money(key):
            argument = "changeover_costs"
        if argument and argument not in table.extras and _add(table, argument, fields[key], ways):
            ways = [str(table.jobs_in)]
            del fields[key]


def _add(table: Table, argument: str, value: Any, ways: list[str]) -> bool:
    try:
        values = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return False
    is_from_to = argument.startswith("changeover")
    for jobs_in in ways:
        jobs, machines = table.grid.codes.shape[:: 1 if jobs_in == "rows" else -1]
        shapes: list[tuple[int, ...]] = [(machines if argument == "capacities" else jobs,)]
        if is_from_to:
            shapes = [(jobs, jobs), (machines, jobs, jobs)]
        if values.shape in shapes and (values.ndim != 2 or jobs != machines):
            if is_from_to:
                check_changeovers(values.size // jobs**2, jobs)
            if argument == "capacities":
                values = np.where(np.isnan(values), np.inf, values)
            table.extras[argument], table.bare, table.jobs_in = values, True, jobs_in
            return True
    return False
