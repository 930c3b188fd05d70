"""An instance as a CSV, Excel or JSON file that reads back the same, and the templates."""

import json
from datetime import datetime
from typing import Any

from dwoa.exports.instance_tables import InstanceTables, Rows
from dwoa.exports.spreadsheet import rows_to_csv, rows_to_workbook
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_to_dict
from dwoa.readers.reading import read

_HELP = (
    "How to fill this in",
    "Only Jobs is needed. Delete each other sheet, and each column, that you have no use for.",
    "Jobs: a row for each job, and a column for each machine in the order visited.",
    "Earliest start, Due date and Hard deadline are dates, times of day, or times from the start.",
    "Priority 1 is the most urgent. A column headed Weight says instead how much each job counts.",
    "Quantity makes that many jobs, and Pinned (1, 2 …) keeps jobs at the front.",
    "Other columns, such as Customer, stay with the job as text.",
    "Changeovers: the time lost between two families. An X forbids that succession.",
    "Without a machine's name above it, a from/to table holds for all machines.",
    "Machines: a job uses one machine of an alternative group, and not one where its time is 0.",
    "Max wait is how long a job may wait after that machine. It may also be a column in Jobs.",
    "Shifts repeat every week. Without a machine's name they hold for all that have none.",
    "Goal is makespan, tardiness, late-jobs, flow-time or cost. Lines counts identical lines.",
)


def export_instance(instance: Instance, extension: str) -> bytes:
    """`extension` is "csv", "xlsx" or "json".

    A table is as plain as it can be. If the reader would mistake a name in it (a machine called
    "Total"), all names go in double quotes, which makes the reader take them literally. Every
    table is read back, so that no rule gets lost in silence.
    """
    if extension == "json":
        return json.dumps(instance_to_dict(instance)).encode()
    for literal in (False, True):
        sheets = InstanceTables(instance, literal).sheets()
        if extension == "xlsx":
            data = rows_to_workbook(sheets)
        else:
            data = rows_to_csv(row for rows in sheets.values() for row in [*rows, []])
        if _reads_back(data, instance):
            return data
    raise InputError(f"This instance does not fit a {extension} table. Export it as JSON.")


def template(extension: str) -> bytes:
    """A small table to fill in. The workbook also shows every optional column and table."""
    if extension == "csv":
        jobs: Rows = [["Rolls", 10, 20, 5], ["Rye bread", 15, 45, 8], ["Cake", 20, 35, 12]]
        header = ["Job", "Mixer (min)", "Oven (min)", "Packing (min)"]
        return rows_to_csv([header, *jobs, ["Muffins", 12, 18, 10]])

    def at(hour: int) -> datetime:
        return datetime(2026, 3, 2, hour)

    machines = ["Mixer (min)", "Old oven (min)", "New oven (min)", "Rack (min)", "Packing (min)"]
    optional = ["Family", "Quantity", "Earliest start", "Due date", "Hard deadline", "Priority"]
    from_to = ["From \\ To", "Bread", "Sweet", "Nuts"]
    return rows_to_workbook(
        {
            "Jobs": [
                ["Job", *machines, *optional, "Pinned", "Customer"],
                ["Rolls", 10, 20, 18, 15, 5, "Bread", 2, None, at(8), None, 1, 1, "Hotel"],
                ["Rye bread", 15, 45, 40, 30, 8, "Bread", 1, None, at(10), at(13), 2, None, "Shop"],
                ["Cake", 20, 0, 35, 40, 12, "Sweet", 1, at(7), at(12), None, 2, None, "Café"],
                ["Nut bars", 12, 18, 15, 0, 10, "Nuts", 1, None, None, None, 3, None, "Shop"],
            ],
            "Changeovers": [
                ["Changeovers on: Mixer"],
                from_to,
                *(["Bread", 0, 15, 5], ["Sweet", 10, 0, 5], ["Nuts", "X", 30, 0]),
            ],
            "Costs": [
                ["Changeover costs"],
                from_to,
                *(["Bread", 0, 8, 4], ["Sweet", 6, 0, 4], ["Nuts", 20, 20, 0]),
            ],
            "Machines": [
                ["Machine", "Jobs at once", "Alternative group", "Max wait (min)", "Cost per hour"],
                ["Mixer", 1, None, 10, 6],
                ["Old oven", 1, "Ovens", 0, 30],
                ["New oven", 1, "Ovens", 0, 18],
                ["Rack", "any", None, 30, 0],
                ["Packing", 1, None, None, 12],
            ],
            "Shifts": [
                ["Shift", "Days", "Start", "End", "Breaks", "Machines"],
                ["Day", "Mon-Fri", "06:00", "16:00", "12:00-12:30", None],
                ["Weekend", "Sat", "06:00", "11:00", None, None],
            ],
            "Downtime": [["Machine", "Down from", "Down to"], ["Old oven", at(9), at(10)]],
            "Settings": [
                ["Setting", "Value"],
                *(["Start", at(6)], ["Goal", "tardiness"], ["Lines", 1], ["Zeros skip", "yes"]),
            ],
            "Help": [[line] for line in _HELP],
        }
    )


def _reads_back(data: bytes, instance: Instance) -> bool:
    def essence(instance: Instance) -> dict[str, Any]:
        """Without what the fingerprint covers in any shape, and lists that say nothing."""
        ignored = ("version", "name", "notes", "changeovers", "family_changeovers")
        data = {
            key: value
            for key, value in instance_to_dict(instance).items()
            if key not in ignored and not (isinstance(value, list) and not _has_any(value))
        }
        return data | {"problem": instance.fingerprint}

    try:
        return essence(read(data)) == essence(instance)
    except InputError:
        return False


def _has_any(values: list[Any]) -> bool:
    return any(value is not None and value != [] for value in values)
