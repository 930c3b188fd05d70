"""The JSON run file. The store keeps results and changes in the same form."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from dwoa.exports.result_json import field, result_from_dict, result_to_dict, to_json
from dwoa.exports.run import Run
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_from_dict, instance_to_dict, require_version
from dwoa.model.result import Result
from dwoa.model.settings import whole_number
from dwoa.scenarios.changes import KINDS
from dwoa.scenarios.scenario import Scenario

FORMAT = "dwoa-run"
VERSION = 2
_MOST_CHANGES = 1000
MAX_MEGABYTES = 256  # above any jobs table that we read, twice over
_MOST_JOBS = 20_000  # as far as a scenario can grow
_MOST_MACHINES = 1000


def run_file(run: Run) -> bytes:
    """The file holds no id, since an id is the key to a run on this server."""
    data = {
        "format": FORMAT,
        "version": VERSION,
        "dwoa_version": run.version,
        "name": run.title,
        "note": run.note,
        "created": run.created.isoformat(),
        "settings": run.settings,
        **_side(run.result),
        "scenario": run.scenario
        and {"changes": changes_to_list(run.scenario), "baseline": _side(run.scenario.baseline)},
    }
    content = to_json(data).encode()
    _require_within_limits(
        len(content), run.result.instance, len(run.scenario.changes) if run.scenario else 0
    )
    return content


def parse_run_file(content: bytes) -> Run:
    """The run, with all checked that needs no solving. Its bounds are still only claims."""
    data = _versioned_json(content)
    with _as_damage():
        start = None if data.get("start") is None else _moment(data, "start")  # from version 1
        result, scenario = _result_of_side(data, start), None
        if data.get("scenario") is not None:
            what_if = field(data, "scenario", dict)
            baseline = _result_of_side(field(what_if, "baseline", dict), start)
            changes = field(what_if, "changes", list)
            _require_within_limits(len(content), baseline.instance, len(changes))
            scenario = scenario_from_list(baseline, changes)
            _require_outcome(scenario, result)
        run = Run(
            result,
            name=field(data, "name", str),
            note=field(data, "note", str),
            settings=field(data, "settings", dict),
            scenario=scenario,
            created=_moment(data, "created").astimezone(UTC),
            version=field(data, "dwoa_version", str),
        )
    _require_within_limits(len(content), result.instance, 0)
    return run


def changes_to_list(scenario: Scenario) -> list[dict[str, Any]]:
    return [{"kind": step.kind, **step.details} for step in scenario.recorded]


def scenario_from_list(baseline: Result, changes: list[Any]) -> Scenario:
    scenario = Scenario(baseline)
    for place, change in enumerate(changes, 1):
        kind = field(change, "kind", str)
        if kind not in KINDS:
            raise InputError(f"Change {place} is of an unknown kind, {kind[:40]!r}.")
        details = {key: value for key, value in change.items() if key != "kind"}
        try:
            scenario = scenario.with_change(kind, **details)
        except (TypeError, ValueError, LookupError, ArithmeticError) as error:
            reason = error if isinstance(error, InputError) else "its fields are not as expected."
            raise InputError(f"Change {place} cannot be made: {reason}") from error
    return scenario


def _require_within_limits(size: int, instance: Instance, changes: int) -> None:
    """The same on the way out as on the way in, so that we can import whatever we export."""
    for found, most, what in (
        (size / 2**20, MAX_MEGABYTES, "MB"),
        (instance.num_jobs, _MOST_JOBS, "jobs"),
        (instance.num_machines, _MOST_MACHINES, "machines"),
        (changes, _MOST_CHANGES, "changes"),
    ):
        if found > most:
            raise InputError(f"A run file can hold {most:,} {what} at most.")


def _versioned_json(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_MEGABYTES * 2**20:
        raise InputError(f"A run file can hold {MAX_MEGABYTES} MB at most.")
    try:
        data = json.loads(content)
        json.dumps(data, ensure_ascii=False).encode()  # half a surrogate pair is no text
    except (ValueError, RecursionError):
        raise InputError("This is not a run file: it is not JSON, or it was cut short.") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(
            f'This is not a run file: it lacks "format": "{FORMAT}". '
            "A jobs table goes on the Solve page."
        )
    require_version(data.get("version"), VERSION, "run file")
    return data


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, OverflowError) as error:
        raise InputError(f"The run file is damaged or was altered. {error}") from error


def _require_outcome(scenario: Scenario, result: Result) -> None:
    made, found = scenario.instance, result.instance
    if any(
        getattr(made, member) != getattr(found, member)
        for member in ("fingerprint", "job_names", "machine_names", "unit")
    ):
        raise InputError("Its changes do not lead from its baseline to its jobs table.")
    own = scenario.own_plan()
    if own and (own.sequence, own.value) != (result.sequence, result.value):
        raise InputError("Its order is not the one that its changes prescribe.")


def _side(result: Result) -> dict[str, Any]:
    return {"result": result_to_dict(result), "instance": instance_to_dict(result.instance)}


def _result_of_side(data: dict[str, Any], start: datetime | None) -> Result:
    instance = instance_from_dict(data.get("instance"))
    instance = instance if start is None else instance.replace(start=start)
    return result_from_dict(instance, field(data, "result", dict))


def _moment(data: dict[str, Any], key: str) -> datetime:
    text = field(data, key, str)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f'"{key}" is not a date and time like 2026-03-02T06:00.') from None
    whole_number(f'The year of "{key}"', moment.year, 1900, 2200)
    return moment
