"""An instance as plain JSON data, without loss."""

import math
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance

FORMAT = "dwoa-instance"
VERSION = 1
_TEXTS = ("name", "unit")
_TEXT_LISTS = ("notes", "job_names", "machine_names", "families")
_NUMBER_LISTS = ("times", "changeovers", "family_changeovers", "due_dates", "first")


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    arguments = instance._arguments()
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    data |= {key: arguments[key] for key in _TEXTS}
    for key in _TEXT_LISTS + _NUMBER_LISTS:
        value = arguments[key]
        if value is not None and len(value):
            data[key] = value.tolist() if isinstance(value, np.ndarray) else list(value)
    if "due_dates" in data:  # JSON has no NaN
        data["due_dates"] = [None if math.isnan(due) else due for due in data["due_dates"]]
    return data


def instance_from_dict(data: Any) -> Instance:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'This is not a stored instance: it lacks "format": "{FORMAT}".')
    if data.get("version") != VERSION:
        raise InputError(
            f"The instance is in version {str(data.get('version'))[:20]} of the format, and this "
            f"DWOA reads version {VERSION}. Update DWOA to open it."
        )
    given = {key: value for key, value in data.items() if value is not None}
    del given["format"], given["version"]
    for key, value in given.items():
        if key in _TEXTS:
            valid, wanted = isinstance(value, str), "text"
        elif key in _TEXT_LISTS:
            valid = isinstance(value, list) and all(isinstance(item, str) for item in value)
            wanted = "a list of texts"
        elif key in _NUMBER_LISTS:
            valid, wanted = isinstance(value, list), "a list"
        else:
            raise InputError(f"The stored instance has an unknown field, {key[:40]!r}.")
        if not valid:
            raise InputError(f'The stored instance\'s "{key}" must be {wanted}.')
    if "times" not in given:
        raise InputError('The stored instance has no "times".')
    return Instance(**given)
