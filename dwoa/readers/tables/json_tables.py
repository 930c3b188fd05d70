"""The instances in a JSON file, wherever they are nested."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from inspect import signature
from typing import Any

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import FORMAT, VERSION, instance_from_dict
from dwoa.readers.findings import Caution, Fact, NoJobsError
from dwoa.readers.grids.grid import Grid, Origin, quote
from dwoa.readers.limits import (
    MAX_CELLS,
    MAX_JSON_DEPTH,
    MAX_ROWS,
    MAX_TABLES,
    check_count,
    check_size,
)
from dwoa.readers.tables.assignments import assigned_values
from dwoa.readers.tables.json_fields import describe_matrix, is_flat
from dwoa.readers.tables.json_values import are_records, as_table, is_matrix, records_grid
from dwoa.readers.tables.pairs import refuse_job_shop
from dwoa.readers.tables.settings import as_settings, is_setting, with_hours_apart
from dwoa.readers.tables.side_kinds import side_table
from dwoa.readers.tables.table import SideTable, Table
from dwoa.readers.vocabulary import (
    fold,
    is_only,
    meaning,
    mentions,
    rule_named,
    sounds_like_rule,
)

_OPENING = re.compile(r"(?:\s*(?://|```).*\n)*\s*(?=[\[{])")
_ARGUMENTS = signature(Instance).parameters.keys()
_DESCRIBE_A_MATRIX = {
    "times",
    "job_names",
    "machine_names",
    "name",
    "unit",
    "due_dates",
    "changeovers",
}
_TOO_DEEP = (
    f"The JSON is nested more than {MAX_JSON_DEPTH} levels deep, which is the limit. Give the "
    "times as a list with one list of numbers for each job."
)


def json_tables(text: str) -> list[Table | Instance] | None:
    """None if the text is meant neither as JSON nor as a list of named values."""
    opening = _OPENING.match(text[:10_000])
    if not opening:
        values = assigned_values(text) if text.count(",") <= MAX_CELLS else None
        described = _described_table(values) if values else None
        return [described] if described else None
    check_count(text.count(","), MAX_CELLS, "values")
    check_count(text.count("[") + text.count("{"), MAX_ROWS, "lists and objects")
    try:
        value = _parse(text.rstrip().removesuffix("```"), opening.end())
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        if not re.search(r'"\s*:', text) and text.count("[") == text.count("]"):
            return None  # a matrix typed as in a program, or a heading in brackets
        raise InputError(f"The file is not valid JSON: {error}. Mend it there.") from None
    found = []
    for table in _search(value, "", 0):
        found.append(table)
        check_count(len(found), MAX_TABLES, "instances")
    return found


def _parse(text: str, at: int) -> Any:
    """One value, or one on each line."""
    decoder, values, space = json.JSONDecoder(), [], re.compile(r"\s*")
    while at < len(text):
        value, at = decoder.raw_decode(text, at)
        values.append(value)
        at = space.match(text, at).end()  # type: ignore[union-attr]
    return values[0] if len(values) == 1 else values


def _search(value: Any, name: str, depth: int) -> Iterator[Table | Instance]:
    if depth > MAX_JSON_DEPTH:
        raise InputError(_TOO_DEEP)
    if isinstance(value, dict) and value.get("format") == FORMAT:
        yield _stored(value)
    elif isinstance(value, dict) and (instance := _from_arguments(value)):
        yield instance
    elif (depth and _is_about_hours(name)) or (
        are_records(value) and side_table(records_grid(value), [name])
    ):
        return
    elif table := as_table(_without_hours(value)) or (
        isinstance(value, dict) and _described_table(value)
    ):
        table.name = table.name or _printable(name)
        yield table
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(item, dict | list):
                named = isinstance(key, str) and (depth < 2 or _is_about_hours(key))
                yield from _search(item, str(key) if named else "", depth + 1)


def _is_about_hours(key: str) -> bool:
    return any(is_only(key, "lists", kind) for kind in ("shift", "break", "down"))


def _without_hours(value: Any) -> Any:
    """Nothing, if this is an object with shifts or the like, which is no table as a whole."""
    has_hours = isinstance(value, dict) and any(
        _is_about_hours(key) and isinstance(item, dict) for key, item in list(value.items())[:50]
    )
    return None if has_hours else value


def _from_arguments(data: dict[str, Any]) -> Instance | None:
    """An object whose fields are arguments of `Instance`, with rules among them."""
    if "times" in data and data.keys() <= _ARGUMENTS and data.keys() - _DESCRIBE_A_MATRIX:
        with suppress(InputError):  # it may be the other way round; unused fields are named
            return _stored(data | {"format": FORMAT, "version": VERSION})
    return None


def _stored(data: dict[str, Any]) -> Instance:
    times = data.get("times")
    if isinstance(times, list) and times and isinstance(times[0], list):
        check_size(len(times), len(times[0]))
    return instance_from_dict(data)


def _described_table(data: dict[str, Any]) -> Table | None:
    """One table among fields that describe it: sizes, names, due dates, changeovers."""
    if len(data) > MAX_TABLES:
        return None
    sides = {
        key: side
        for key, value in data.items()
        if are_records(value) and (side := side_table(records_grid(value), [_printable(key)]))
    }
    has_stages = any(is_flat(data[key]) and rule_named(key) == "capacity" for key in data)
    tables = {
        key: table
        for key, value in data.items()
        if meaning(key) not in ("changeover", "due", "other", "total")
        and key not in sides
        and not _is_about_hours(key)
        and isinstance(value, list | dict)
        and not _holds_instances(value)
        and (table := as_table(value, key, has_stages))
    }
    if not tables and (empty := [k for k in data if data[k] == [] and meaning(k) == "job"]):
        raise NoJobsError(f"The file has no jobs: its list {quote(empty[0])} is empty.")
    timed = [key for key in tables if mentions(key, "time")]
    timed += [key for key in tables if meaning(key) == "job"]
    if not timed and len(tables) != 1:
        return None
    key = (timed or list(tables))[0]
    table = tables.pop(key)
    for other, routes in tables.items():
        if mentions(other, "machine") and routes.grid.numeric.all():
            refuse_job_shop(routes.grid)
    others = {other: value for other, value in data.items() if other != key and other not in sides}
    table.sides = list(sides.values())
    if "alternatives" in table.extras:  # the lists themselves say how many machines there are
        others = {
            other: value for other, value in others.items() if rule_named(other) != "capacity"
        }
    if is_matrix(data[key]) and not table.grid.wordy[:, 0].all() and not table.grid.wordy[0].all():
        describe_matrix(table, others)
    for other, value in list(others.items()):
        if isinstance(value, str) and other == "name":
            table.name = _printable(others.pop(other))
        elif isinstance(value, str) and fold(other) in ("unit", "units", "time unit"):
            table.captions.append(f"Unit: {_printable(others.pop(other))}")
    table.sides += _settings(others)
    unused = {quote(_printable(other)): sounds_like_rule(other) for other in sorted(others)}
    if rules := [name for name, is_rule in unused.items() if is_rule]:
        table.notes.append(Caution(f"Fields that are not used, nor obeyed: {listing(rules)}."))
    if rest := [name for name, is_rule in unused.items() if not is_rule]:
        table.notes.append(Fact(f"Fields that are not used: {listing(rest)}."))
    return table


def _settings(fields: dict[str, Any]) -> list[SideTable]:
    """Takes those out of the fields that state a setting, such as "lines" or "start"."""
    pairs = [
        [key, str(fields.pop(key))]
        for key, value in list(fields.items())
        if type(value) in (str, int, float) and is_setting(key, str(value))
    ]
    if not pairs:
        return []
    return with_hours_apart([as_settings(Grid.of(enumerate(pairs, 1), Origin(separator=",")))])


def _printable(text: str) -> str:
    """JSON can spell half a character, which no file or page can hold."""
    return text.encode("utf-8", "replace").decode()


def _holds_instances(value: Any) -> bool:
    items = value.values() if isinstance(value, dict) else value
    return any(isinstance(item, dict) and item.get("format") == FORMAT for item in [value, *items])
