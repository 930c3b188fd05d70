"""An instance as a CSV, Excel or JSON file that reads back the same."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dwoa.exports.spreadsheet import rows_to_csv, rows_to_workbook
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_to_dict
from dwoa.readers.reading import read

Rows = list[list[Any]]


def export_instance(instance: Instance, extension: str) -> bytes:
    """`extension` is "csv", "xlsx" or "json".

    A table is as plain as it can be. If the reader would mistake a name in it (a machine called
    "Total"), all names go in double quotes, which makes the reader take them literally.
    """
    if extension == "json":
        return json.dumps(instance_to_dict(instance)).encode()
    for literal in (False, True):
        sheets = _sheets(instance, literal)
        if extension == "xlsx":
            data = rows_to_workbook(sheets)
        else:
            data = rows_to_csv(row for rows in sheets.values() for row in [*rows, []])
        if _reads_back(data, instance):
            return data
    raise InputError(f"This instance does not fit a {extension} table. Export it as JSON.")


def template(extension: str) -> bytes:
    """A small table to fill in. The workbook also shows the optional parts."""
    header = ["Job", "Mixer (min)", "Oven (min)", "Packing (min)"]
    jobs: Rows = [["Rolls", 10, 20, 5], ["Rye bread", 15, 45, 8], ["Cake", 20, 35, 12]]
    jobs.append(["Muffins", 12, 18, 10])
    if extension == "csv":
        return rows_to_csv([header, *jobs])
    optional: Rows = [["Bread", 2, 120], ["Bread", 1, 240], ["Sweet", 1, None], ["Sweet", 1, 200]]
    return rows_to_workbook(
        {
            "Jobs": [
                [*header, "Family", "Quantity", "Due date (min)"],
                *(job + more for job, more in zip(jobs, optional, strict=True)),
            ],
            "Changeovers": [
                ["Changeovers on: Oven"],
                ["From \\ To", "Bread", "Sweet"],
                ["Bread", 0, 15],
                ["Sweet", 10, 0],
            ],
            "Help": [
                ["How to fill this in"],
                ["Jobs: a row for each job, and a column for each machine in the order visited."],
                ["A time of zero means that the job passes that machine without stopping."],
                ["Family, Quantity and Due date (time from the start) are optional."],
                ["Changeovers: the time lost between two families. Delete the sheet if none is."],
                ["Without a machine's name above it, a changeover table holds for all machines."],
            ],
        }
    )


def _sheets(instance: Instance, literal: bool) -> dict[str, Rows]:
    spell: Callable[[str], str] = _quoted if literal else str
    suffix = f" ({instance.unit})" if instance.unit and not literal else ""
    columns: list[tuple[str, Any]] = [("Job", map(spell, instance.job_names))]
    if instance.families:
        columns.append(("Family", map(spell, instance.families)))
    if instance.due_dates is not None:
        columns.append(("Due date", _cells(instance.due_dates)))
    if instance.first:
        place = {job: number for number, job in enumerate(instance.first, 1)}
        columns.append(("Pinned", map(place.get, range(instance.num_jobs))))
    for machine, times in zip(instance.machine_names, instance.times.T, strict=True):
        columns.append((spell(machine) + suffix, _cells(times)))
    jobs: Rows = [[f"Unit: {spell(instance.unit)}"]] if instance.unit and literal else []
    jobs += map(list, zip(*([heading, *cells] for heading, cells in columns), strict=True))
    changeovers = _changeover_rows(instance, spell)
    return {"Jobs": jobs} | ({"Changeovers": changeovers} if changeovers else {})


def _changeover_rows(instance: Instance, spell: Callable[[str], str]) -> Rows:
    arguments = instance.arguments()
    tables, labels = arguments["changeovers"], tuple(instance.job_names)
    if instance.families and arguments["family_changeovers"] is not None:
        tables, labels = arguments["family_changeovers"], tuple(dict.fromkeys(instance.families))
    if tables is None:
        return []
    titles = [f"Changeovers on: {spell(machine)}" for machine in instance.machine_names]
    rows: Rows = []
    for title, table in (
        [("Changeovers", tables)] if tables.ndim == 2 else zip(titles, tables, strict=True)
    ):
        rows += [[title], ["From \\ To", *map(spell, labels)]]
        rows += [[spell(label), *_cells(row)] for label, row in zip(labels, table, strict=True)]
        rows.append([])
    return rows


def _quoted(name: str) -> str:
    """As a JSON string, with all that the reader would tidy away escaped."""
    text = json.dumps(name)
    return text.replace(" ", "\\u0020") if "  " in text else text


def _cells(numbers: np.ndarray) -> list[float | None]:
    return [
        None if math.isnan(number) else int(number) if number % 1 == 0 else number
        for number in numbers.tolist()
    ]


def _reads_back(data: bytes, instance: Instance) -> bool:
    def essence(instance: Instance) -> dict[str, Any]:
        data = instance_to_dict(instance.replace(name="", notes=()))
        if not any(due is not None for due in data.get("due_dates", ())):
            data.pop("due_dates", None)
        for key in data.keys() & {"changeovers", "family_changeovers"}:
            del data[key]
        return data | {"problem": instance.fingerprint}

    try:
        return essence(read(data)) == essence(instance)
    except InputError:
        return False
