"""The JSON run file. The store keeps results and changes in the same form."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

import numpy as np

from dwoa.exports.run import Run
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_from_dict, instance_to_dict
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule
from dwoa.model.settings import number, whole_number
from dwoa.readers.limits import MAX_MEGABYTES, check_size
from dwoa.scenarios.changes import KINDS
from dwoa.scenarios.scenario import Scenario

FORMAT = "dwoa-run"
VERSION = 1
_MOST_CHANGES = 1000
_LARGEST_TIME = 2**53
_TYPE_NAMES: dict[type, str] = {str: "text", list: "a list", dict: "an object"}


def run_file(run: Run) -> bytes:
    """The file holds no id, since an id is the key to a run on this server."""
    data = {
        "format": FORMAT,
        "version": VERSION,
        "dwoa_version": run.version,
        "name": run.title,
        "note": run.note,
        "created": run.created.isoformat(),
        "start": run.start and run.start.isoformat(),
        "settings": run.settings,
        **_side(run.result),
        "scenario": run.scenario
        and {"changes": changes_to_list(run.scenario), "baseline": _side(run.scenario.baseline)},
    }
    return to_json(data).encode()


def parse_run_file(content: bytes) -> Run:
    """The run, with all checked that needs no solving. Its bounds are still only claims."""
    data = _versioned_json(content)
    with _as_damage():
        result, scenario = _result_of_side(data), None
        if data.get("scenario") is not None:
            what_if = _field(data, "scenario", dict)
            baseline = _result_of_side(_field(what_if, "baseline", dict))
            changes = _field(what_if, "changes", list)
            whole_number("The number of changes", len(changes), most=_MOST_CHANGES)
            scenario = scenario_from_list(baseline, changes)
            _require_outcome(scenario, result)
        start = None if data.get("start") is None else _moment(data, "start")
        run = Run(
            result,
            name=_field(data, "name", str),
            note=_field(data, "note", str),
            settings=_field(data, "settings", dict),
            scenario=scenario,
            start=start and start.replace(tzinfo=None),
            created=_moment(data, "created").astimezone(UTC),
            version=_field(data, "dwoa_version", str),
        )
    read = (scenario.baseline if scenario else result).instance  # changes may go past the limit
    check_size(read.num_jobs, read.num_machines)
    return run


def to_json(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), default=_plain)


def result_to_dict(result: Result) -> dict[str, Any]:
    return {
        "sequence": result.sequence,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "algorithm": result.algorithm,
        "parameters": result.parameters,
        "seed": result.seed,
        "runtime": result.runtime,
        "iterations": result.iterations,
        "history": result.history,
    }


def result_from_dict(instance: Instance, data: dict[str, Any]) -> Result:
    schedule = Schedule(instance, _field(data, "sequence", list))
    if _time("makespan", data.get("makespan")) != schedule.makespan:
        raise InputError(
            f"It claims a total time of {data['makespan']}, but its order takes "
            f"{schedule.makespan}."
        )
    bound = _bound(data.get("lower_bound"))
    if bound is not None and bound > schedule.makespan:
        raise InputError(f"It claims that no order takes less than {bound}, but its own does.")
    history = [_progress(point) for point in _field(data, "history", list)]
    if any(point.makespan < schedule.makespan for point in history):
        raise InputError("Its history claims a better order than the one that it holds.")
    return Result(
        schedule=schedule,
        algorithm=_field(data, "algorithm", str),
        lower_bound=bound,
        runtime=_time("runtime", data.get("runtime")),
        iterations=whole_number('"iterations"', data.get("iterations")),
        seed=whole_number('"seed"', data.get("seed")),
        parameters=_field(data, "parameters", dict),
        history=history,
    )


def changes_to_list(scenario: Scenario) -> list[dict[str, Any]]:
    return [{"kind": step.kind, **step.details} for step in scenario.recorded]


def scenario_from_list(baseline: Result, changes: list[Any]) -> Scenario:
    scenario = Scenario(baseline)
    for place, change in enumerate(changes, 1):
        kind = _field(change, "kind", str)
        if kind not in KINDS:
            raise InputError(f"Change {place} is of an unknown kind, {kind[:40]!r}.")
        details = {key: value for key, value in change.items() if key != "kind"}
        try:
            scenario = scenario.with_change(kind, **details)
        except (TypeError, ValueError, LookupError, ArithmeticError) as error:
            reason = error if isinstance(error, InputError) else "its fields are not as expected."
            raise InputError(f"Change {place} cannot be made: {reason}") from error
    return scenario


def _versioned_json(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_MEGABYTES * 2**20:
        raise InputError(f"A run file can be {MAX_MEGABYTES} MB at most.")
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
    if data.get("version") != VERSION:
        raise InputError(
            f"The run file is in version {str(data.get('version'))[:20]} of the format, and this "
            f"DWOA reads version {VERSION}. Update DWOA to open it."
        )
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
    if scenario.own_order not in (None, [found.job_names[job] for job in result.sequence]):
        raise InputError("Its order is not the one that its changes prescribe.")


def _side(result: Result) -> dict[str, Any]:
    return {"result": result_to_dict(result), "instance": instance_to_dict(result.instance)}


def _result_of_side(data: dict[str, Any]) -> Result:
    return result_from_dict(instance_from_dict(data.get("instance")), _field(data, "result", dict))


def _field(data: Any, key: str, kind: type) -> Any:
    if not isinstance(data, dict) or not isinstance(data.get(key), kind):
        raise InputError(f'"{key}" is missing, or is not {_TYPE_NAMES[kind]}.')
    return data[key]


def _moment(data: dict[str, Any], key: str) -> datetime:
    text = _field(data, key, str)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f'"{key}" is not a date and time like 2026-03-02T06:00.') from None
    whole_number(f'The year of "{key}"', moment.year, 1900, 2200)
    return moment


def _progress(point: Any) -> Progress:
    if not isinstance(point, list) or len(point) != len(Progress._fields):
        raise InputError('Each point of "history" must be [time, iteration, makespan, bound].')
    time, iteration, makespan, bound = point
    iteration = whole_number("An iteration", iteration)
    return Progress(_time("time", time), iteration, _time("makespan", makespan), _bound(bound))


def _bound(value: Any) -> float | None:
    return None if value is None else _time("lower_bound", value)


def _time(key: str, value: Any) -> float:
    number(f'"{key}"', value, 0, _LARGEST_TIME)
    return value  # not the float that `number` gives: whole times stay whole


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
