"""An instance as plain JSON data, without loss."""

import math
from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.shifts import Shift

FORMAT = "dwoa-instance"
VERSION = 2
_INFINITE = "inf"  # JSON has no such number
_MAY_BE_INFINITE = ("changeovers", "family_changeovers", "max_waits")
_TEXT, _TEXTS, _LIST = "text", "a list of texts", "a list"
_VERSION_1 = {
    **dict.fromkeys(("name", "unit"), _TEXT),
    **dict.fromkeys(("notes", "job_names", "machine_names", "families"), _TEXTS),
    **dict.fromkeys(("times", "changeovers", "family_changeovers", "due_dates", "first"), _LIST),
}
_FIELDS = {
    **_VERSION_1,
    **dict.fromkeys(("objective", "start"), _TEXT),
    **dict.fromkeys(("weights", "release_times", "deadlines", "downtime", "shifts"), _LIST),
    **dict.fromkeys(("changeover_costs", "running_costs", "capacities", "alternatives"), _LIST),
    **dict.fromkeys(("max_waits", "fixed"), _LIST),
    **dict.fromkeys(("skip_zeros", "lines", "frozen_until", "details"), ""),  # Instance checks them
}
_DEFAULTS = {"objective": "makespan", "skip_zeros": False, "lines": 1}


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """In the lowest version that holds it, so that its key in a store stays the same."""
    arguments = instance.arguments()
    arguments["fixed"] = [{"job": job, **steps} for job, steps in instance.fixed.items()]
    data = {}
    for key in _FIELDS:
        value = _plain(arguments[key])
        if value not in (None, [], {}, _DEFAULTS.get(key)):
            data[key] = value
    is_old = data.keys() <= _VERSION_1.keys() and not instance.ticks.changeovers.forbidden.any()
    return {"format": FORMAT, "version": 1 if is_old else VERSION, **data}


def instance_from_dict(data: Any) -> Instance:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'This is not a stored instance: it lacks "format": "{FORMAT}".')
    require_version(data.get("version"), VERSION, "instance")
    given = {key: value for key, value in data.items() if value is not None}
    del given["format"], given["version"]
    for key, value in given.items():
        if key not in _FIELDS:
            raise InputError(f"The stored instance has an unknown field, {key[:40]!r}.")
        if not _is_a(_FIELDS[key], value):
            raise InputError(f'The stored instance\'s "{key}" must be {_FIELDS[key]}.')
        if key in _MAY_BE_INFINITE and data["version"] > 1:
            given[key] = _with_infinity(value)
    if "times" not in given:
        raise InputError('The stored instance has no "times".')
    try:
        entries = [dict(steps) for steps in given.get("fixed", ())]
        given["fixed"] = {steps.pop("job"): steps for steps in entries}
    except (TypeError, ValueError, KeyError):
        raise InputError('Each of the stored instance\'s "fixed" must name a "job".') from None
    return Instance(**given)


def require_version(version: Any, newest: int, what: str) -> None:
    """Every released version of a format stays readable."""
    if version not in range(1, newest + 1):
        raise InputError(
            f"The {what} is in version {str(version)[:20]} of the format, and this DWOA reads "
            f"versions up to {newest}. Update DWOA to open it."
        )


def _is_a(kind: str, value: Any) -> bool:
    if kind == _TEXTS:
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    return not kind or isinstance(value, str if kind == _TEXT else list)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        infinite = np.isinf(value)
        return (
            np.where(infinite, _INFINITE, value.astype(object)) if infinite.any() else value
        ).tolist()
    if isinstance(value, Shift):
        value = asdict(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.isoformat() if isinstance(value, datetime) else value


def _with_infinity(table: list[Any], depth: int = 3) -> list[Any]:
    if depth > 1 and table and all(isinstance(row, list) for row in table):
        return [_with_infinity(row, depth - 1) for row in table]
    return (
        [math.inf if cell == _INFINITE else cell for cell in table] if _INFINITE in table else table
    )
