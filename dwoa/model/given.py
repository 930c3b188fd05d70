"""The arguments of `Instance`, checked and in one form, but still in the user's units."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dwoa.model.decimals import as_amounts
from dwoa.model.errors import InputError
from dwoa.model.moments import Moment, Origin
from dwoa.model.names import Names
from dwoa.model.settings import whole_number
from dwoa.model.shifts import Shift
from dwoa.model.ticks import UNUSED

MOST_LINES = 1000


class FromTo(NamedTuple):
    tables: np.ndarray  # from × to, or machine × from × to
    rows: np.ndarray  # each job's
    by_family: bool


class Downtime(NamedTuple):
    machine: int | None
    start: Any
    end: Any


class Given(NamedTuple):
    objective: str
    origin: Origin
    times: np.ndarray
    first: tuple[int, ...]
    changeovers: FromTo | None
    due_dates: list[Moment] | None
    release_times: list[Moment] | None
    deadlines: list[Moment] | None
    frozen_until: Moment
    downtime: tuple[Downtime, ...]
    shifts: tuple[Shift, ...]
    weights: np.ndarray | None
    changeover_costs: FromTo | None
    running_costs: np.ndarray | None
    lines: int
    capacities: tuple[int | None, ...] | None
    alternatives: tuple[tuple[int, ...], ...]
    skip_zeros: bool
    max_waits: np.ndarray | None
    fixed: dict[int, dict[str, Any]]


def table_shape(times: Any) -> tuple[int, int]:
    if not _is_row(times) or not all(map(_is_row, times)):
        raise InputError("The times must be a table: a row for each job, a column per machine.")
    if len(times) == 0 or len(times[0]) == 0:
        raise InputError("The table of times is empty: it needs at least one job and one machine.")
    for number, row in enumerate(times, 1):
        if len(row) != len(times[0]):
            raise InputError(
                f"Row {number} has {len(row)} times, but row 1 has {len(times[0])}. "
                "Every job needs a time on every machine."
            )
        if not (isinstance(row, np.ndarray) and row.ndim == 1) and any(map(_is_row, row)):
            raise InputError(f"Row {number} holds lists where single times belong.")
    return len(times), len(times[0])


def amounts(given: Any, names: Names, noun: str, default: float) -> np.ndarray | None:
    """A number of 0 or more for each job, or for each machine."""
    if given is None:
        return None
    values = [default if v is None else v for v in names.one_each(given, f"{noun}s", default)]
    if any(map(_is_row, values)):
        raise InputError(f"Give {len(names)} {noun}s, a single number for each {names.kind}.")
    return as_amounts(values, lambda index: f"The {noun} of {names.kind} {names[index]}")


def moments(given: Any, jobs: Names, noun: str, origin: Origin) -> list[Moment] | None:
    """A day without a time means its beginning for a release time, and else its end."""
    if given is None:
        return None
    day_ends, may_be_past = noun != "release time", noun == "due date"
    return [
        origin.moment(value, f"The {noun} of job {job}", day_ends, may_be_past)
        for job, value in zip(jobs, jobs.one_each(given, f"{noun}s"), strict=True)
    ]


def from_to(
    given: Any, noun: str, machines: int, *, jobs: Names | None, families: Sequence[str] | None
) -> FromTo | None:
    """Tables by job or by family: of those that are offered, whichever has their size."""
    if given is None:
        return None
    if jobs is None and families is None:
        raise InputError(f"{noun.capitalize()}s by family need the family of each job.")
    try:
        shape = np.shape(given)
    except ValueError:
        shape = ()
    sizes = []
    for owners in filter(None, (jobs, families)):
        row_of = {label: row for row, label in enumerate(dict.fromkeys(owners))}
        size = len(row_of)
        if shape in ((size, size), (machines, size, size)):
            break
        sizes.append(f"{size} × {size}")
    else:
        raise InputError(
            f"{noun.capitalize()}s must be a {' or '.join(sizes)} from/to table, "
            f"or one for each of the {machines} machines."
        )
    labels = list(row_of)
    tables = as_amounts(
        _by_label(given, labels),
        lambda *cell: f"The {noun} from {labels[cell[-2]]} to {labels[cell[-1]]}",
        infinite=noun == "changeover",
    )
    return FromTo(tables, np.array([row_of[owner] for owner in owners]), owners is not jobs)


def downtime(given: Any, machines: Names, origin: Origin) -> tuple[Downtime, ...]:
    form = "Give downtime as a list of (machine, from, to), with None for every machine."
    periods = []
    for period in _items(given, form):
        if not _is_row(period) or len(period) != 3:
            raise InputError(form)
        machine = None if period[0] is None else machines.find(period[0])
        what = f"downtime of {'every machine' if machine is None else machines[machine]}"
        start = origin.moment(period[1], f"The beginning of the {what}", day_ends=False)
        end = origin.moment(period[2], f"The end of the {what}", day_ends=True)
        if start is None or end is None:
            raise InputError(f"The {what} needs both a beginning and an end.")
        if origin.offset(end) < origin.offset(start):
            raise InputError(f"The {what} ends at {period[2]}, before it starts at {period[1]}.")
        periods.append(Downtime(machine, start, end))
    return tuple(periods)


def capacities(given: Any, machines: Names) -> tuple[int | None, ...] | None:
    if given is None:
        return None
    return tuple(
        None if count is None or count == np.inf else _count(f"The capacity of {machine}", count)
        for machine, count in zip(machines, machines.one_each(given, "capacities", 1), strict=True)
    )


def lines(given: Any) -> int:
    return 1 if given is None else _count("The number of lines", given, MOST_LINES)


def alternatives(
    given: Any, jobs: Names, machines: Names, times: np.ndarray, skip_zeros: bool
) -> tuple[tuple[int, ...], ...]:
    form = 'Give alternatives as groups of machines: [["Old oven", "New oven"]].'
    groups = sorted(
        tuple(sorted(machines.find_all(group, "A group of alternatives")))
        for group in _items(given, form)
    )
    machines.find_all(
        [machine for group in groups for machine in group], "The list of alternatives"
    )
    for group in groups:
        names = ", ".join(machines[machine] for machine in group)
        if len(group) < 2:
            raise InputError(f"A group of alternatives needs two machines or more. {form}")
        if group[-1] - group[0] >= len(group):
            raise InputError(f"The alternatives {names} must be neighbours in the table of times.")
        if not skip_zeros and not (possible := times[:, group].any(axis=1)).all():
            raise InputError(
                f"Job {jobs[possible.argmin()]} can use none of the alternatives {names}: its time "
                "is zero on each. Give it a time on one, or let zeros skip (skip_zeros)."
            )
    return tuple(groups)


def max_waits(given: Any, jobs: Names, machines: Names) -> np.ndarray | None:
    """One row, or one for each job, without the last machine."""
    if given is None:
        return None
    if isinstance(given, Mapping):
        *given, after_last = machines.one_each(given, "waits", 0)
        if after_last:
            raise InputError(f"No job waits after {machines[-1]}, which is the last machine.")
    size = len(machines) - 1
    try:
        shape = np.shape(given)
    except ValueError:
        shape = ()
    if shape not in ((size,), (len(jobs), size)):
        raise InputError(
            f"Give {size} waits (max_waits), one after each machine but the last, "
            f"or such a row for each of the {len(jobs)} jobs."
        )
    return as_amounts(given, lambda *cell: f"The wait after {machines[cell[-1]]}", infinite=True)


def fixed(given: Any, jobs: Names, machines: Names, line_count: int) -> dict[int, dict[str, Any]]:
    """For each such job its starts, ends, places and line, as in a `Schedule`."""
    form = 'Give fixed jobs as {job: {"starts": […], "ends": […], "places": […], "line": 0}}.'
    if given is not None and not isinstance(given, Mapping):
        raise InputError(form)
    checked = {}
    given = given or {}
    for job, steps in zip(jobs.find_all(given, "The fixed jobs"), given.values(), strict=True):
        if not isinstance(steps, Mapping) or set(steps) - {"places", "line"} != {"starts", "ends"}:
            raise InputError(form)
        starts, ends = (
            amounts(steps[f"{key}s"], machines, key, np.nan) for key in ("start", "end")
        )
        if starts is None or ends is None or (np.diff(np.ravel([starts, ends], "F")) < 0).any():
            raise InputError(f"The steps of the fixed job {jobs[job]} must follow one another.")
        places = machines.one_each(steps.get("places", {}), "places", 0)
        checked[job] = {
            "starts": starts.tolist(),
            "ends": ends.tolist(),
            "places": [whole_number("A place", place, UNUSED) for place in places],
            "line": whole_number(
                f"The line of {jobs[job]}", steps.get("line", 0), 0, line_count - 1
            ),
        }
    return checked


def details(given: Any, jobs: Names) -> dict[str, tuple[str, ...]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError('Give details as columns of text: {"Customer": ["Ames", "Bell"]}.')
    return {
        str(heading): tuple(
            "" if text is None else str(text)
            for text in jobs.one_each(texts, f"texts for {heading}")
        )
        for heading, texts in (given or {}).items()
    }


def _by_label(table: Any, labels: list[str]) -> Any:
    """DataFrames that name these labels on both axes, put into their order."""
    if hasattr(table, "columns"):
        return table.loc[labels, labels] if {*table.index} == {*table} == {*labels} else table
    is_of_frames = isinstance(table, list | tuple) and hasattr(table[0], "columns")
    return [_by_label(layer, labels) for layer in table] if is_of_frames else table


def _count(what: str, value: Any, most: int = 2**31) -> int:
    whole = isinstance(value, float) and value.is_integer()
    return whole_number(what, int(value) if whole else value, 1, most)


def _items(given: Any, form: str) -> list[Any]:
    if given is not None and (isinstance(given, str | Mapping) or not isinstance(given, Iterable)):
        raise InputError(form)
    return [] if given is None else list(given)


def _is_row(value: Any) -> bool:
    if isinstance(value, int | float | str | bytes):
        return False
    return value.ndim > 0 if isinstance(value, np.ndarray) else isinstance(value, Sequence)
