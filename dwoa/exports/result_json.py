"""A result as plain JSON data, as run files and the store hold it."""

import json
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.rules import is_papers_problem
from dwoa.model.schedule import Schedule
from dwoa.model.settings import number, whole_number
from dwoa.model.steps import rigid_timetable, timetable_of
from dwoa.model.timing import back_to_back

_LARGEST = 2**62
_TYPE_NAMES: dict[type, str] = {str: "text", list: "a list", dict: "an object"}


def to_json(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), default=_plain)


def field(data: Any, key: str, kind: type) -> Any:
    if not isinstance(data, dict) or not isinstance(data.get(key), kind):
        raise InputError(f'"{key}" is missing, or is not {_TYPE_NAMES[kind]}.')
    return data[key]


def timetable_to_dict(schedule: Schedule) -> dict[str, Any] | None:
    """What the sequence does not say, in the user's units; None if it says everything."""
    instance = schedule.instance
    if instance.ticks.overtaking:
        tables = {"starts": schedule.starts, "places": schedule.places}
    elif is_papers_problem(instance.ticks) and _is_earliest(schedule):
        return None
    else:
        tables = {"starts": schedule.starts[:, 0]}
    return {key: table.tolist() for key, table in (tables | {"lines": schedule.lines}).items()}


def schedule_from(instance: Instance, sequence: list[Any], timetable: Any) -> Schedule:
    """The reverse of `timetable_to_dict`, checked against every rule."""
    if timetable is None:
        return Schedule(instance, sequence)
    ticks, order = instance.ticks, np.array(instance.job_names.find_all(sequence, "The order"))
    shape = ticks.times.shape
    lines = _table(timetable, "lines", shape[:1])
    if len(order) != instance.num_jobs:
        raise InputError("The order leaves out some jobs.")
    if ticks.overtaking:
        starts, places = (
            _table(timetable, "starts", shape, ticks.scale),
            _table(timetable, "places", shape),
        )
        return Schedule.of(instance, timetable_of(ticks, order, starts, places, lines))
    starts = _table(timetable, "starts", shape[:1], ticks.scale)
    return Schedule.of(instance, rigid_timetable(ticks, order, starts, lines))


def history_to_list(history: list[Progress]) -> list[list[Any]]:
    """A point has a fifth entry where the goal's value is not its makespan."""
    return [[*point] + [point.value] * (point.value != point.makespan) for point in history]


def result_to_dict(result: Result) -> dict[str, Any]:
    return {
        "sequence": result.sequence,
        "timetable": timetable_to_dict(result.schedule),
        "makespan": result.makespan,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "algorithm": result.algorithm,
        "parameters": result.parameters,
        "seed": result.seed,
        "runtime": result.runtime,
        "iterations": result.iterations,
        "history": history_to_list(result.history),
    }


def result_from_dict(instance: Instance, data: dict[str, Any]) -> Result:
    schedule = schedule_from(instance, field(data, "sequence", list), data.get("timetable"))
    if _amount("makespan", data.get("makespan")) != schedule.makespan:
        raise InputError(
            f"It claims a total time of {data['makespan']}, but its order takes "
            f"{schedule.makespan}."
        )
    if _amount("value", data.get("value", data["makespan"])) != schedule.value:
        raise InputError(f"It claims another value than that of its plan, {schedule.value}.")
    bound = _bound(data.get("lower_bound"))
    if bound is not None and bound > schedule.value:
        raise InputError(f"It claims that no plan comes below {bound}, but its own does.")
    history = [_progress(point) for point in field(data, "history", list)]
    if any(point.value < schedule.value for point in history):
        raise InputError("Its history claims a better order than the one that it holds.")
    return Result(
        schedule=schedule,
        algorithm=field(data, "algorithm", str),
        lower_bound=bound,
        runtime=_amount("runtime", data.get("runtime")),
        iterations=whole_number('"iterations"', data.get("iterations")),
        seed=whole_number('"seed"', data.get("seed")),
        parameters=field(data, "parameters", dict),
        history=history,
    )


def _is_earliest(schedule: Schedule) -> bool:
    order = schedule.timetable.sequence
    starts = back_to_back(schedule.instance.ticks, order)
    return np.array_equal(schedule.timetable.starts[order, 0], starts)


def _table(data: Any, key: str, shape: tuple[int, ...], scale: int = 1) -> np.ndarray:
    given = field(data, key, list)
    try:
        table = np.array(given, np.float64)
    except (TypeError, ValueError, OverflowError):
        table = np.zeros(0)
    if table.shape != shape or not (np.abs(table) < _LARGEST / 4 / scale).all():
        raise InputError(f'"{key}" must be {" × ".join(map(str, shape))} numbers.')
    return np.rint(table * scale).astype(np.int64)


def _progress(point: Any) -> Progress:
    if not isinstance(point, list) or len(point) not in (4, 5):
        raise InputError('Each point of "history" must be [time, iteration, makespan, bound].')
    time, iteration, makespan, bound, *value = point
    return Progress(
        _amount("time", time),
        whole_number("An iteration", iteration),
        _amount("makespan", makespan),
        _bound(bound),
        *(_amount("value", given) for given in value),
    )


def _bound(value: Any) -> float | None:
    return None if value is None else _amount("lower_bound", value)


def _amount(key: str, value: Any) -> float:
    number(f'"{key}"', value, 0, _LARGEST)
    return value  # not the float that `number` gives: whole times stay whole


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
