"""An instance as a CSV, Excel or JSON file that reads back the same."""

import json
from typing import Any

from dwoa.exports.instance_tables import InstanceTables
from dwoa.exports.spreadsheet import rows_to_csv, rows_to_workbook
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_to_dict
from dwoa.readers.reading import read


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
