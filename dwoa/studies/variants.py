"""A goal and rules that a study lays on all its instances, such as flow time on three lines.

They are arguments of `Instance`, in a form that both TOML and JSON can hold.
"""

import json
import tomllib
from contextlib import suppress
from datetime import date, time
from textwrap import shorten
from typing import Any

from dwoa.catalogue import recognise
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance

_BY_JOB = ("due_dates", "weights", "release_times", "deadlines")
_BY_MACHINE = ("capacities", "running_costs")
RULE_KEYS = (
    *("lines", "max_waits", "skip_zeros", "alternatives", *_BY_MACHINE, *_BY_JOB),
    *("start", "downtime", "shifts", "changeovers", "changeover_costs"),
)
_NO_RULE = {"lines": 1, "max_waits": 0, "skip_zeros": False, "capacities": 1}
_EVERY_MACHINE = "all"  # TOML has no None
_MOST_LETTERS = 60


def varied(instance: Instance, changes: dict[str, Any]) -> Instance:
    """`changes` are rules and perhaps the objective. One number stands for a row of them."""
    lengths = dict.fromkeys(_BY_JOB, instance.num_jobs)
    lengths |= dict.fromkeys(_BY_MACHINE, instance.num_machines)
    lengths["max_waits"] = instance.num_machines - 1
    arguments = {
        key: [value] * lengths[key] if key in lengths and not _is_table(value) else value
        for key, value in changes.items()
    }
    if isinstance(periods := changes.get("downtime"), list):
        arguments["downtime"] = [
            [None, *period[1:]] if _is_for_all(period) else period for period in periods
        ]
    return instance.replace(**arguments) if arguments else instance


def all_varied(instances: dict[str, Instance], changes: dict[str, Any]) -> dict[str, Instance]:
    changed = {}
    for name, instance in instances.items():
        try:
            changed[name] = varied(instance, changes)
        except InputError as error:
            raise InputError(f"The goal and rules do not fit {name}. {error}") from None
    return changed


def rules_among(table: dict[str, Any]) -> dict[str, Any]:
    """Those that restrict or allow something, with dates as text."""
    return {
        key: _storable(table[key])
        for key in RULE_KEYS
        if key in table and table[key] != _NO_RULE.get(key)
    }


def benchmark_behind(instance: Instance, rules: dict[str, Any]) -> str | None:
    """The benchmark that these rules and the instance's goal turn into exactly this problem."""
    bare = Instance(instance.times)
    if entry := recognise(bare):
        with suppress(InputError):
            made = varied(bare, rules | {"objective": instance.objective})
            return entry.name if made.fingerprint == instance.fingerprint else None
    return None


def spell_rules(rules: dict[str, Any]) -> str:
    """As `parse_rules` reads them: `lines = 2, capacities = {"M1" = 3}`."""
    return ", ".join(f"{key} = {_toml(value)}" for key, value in rules.items())


def spell_problem(objective: str, rules: dict[str, Any]) -> str:
    """As in "Flow time, with lines = 3". Long rules are cut short."""
    added = f", with {shorten(spell_rules(rules), _MOST_LETTERS, placeholder=' …')}"
    return objective.replace("-", " ").capitalize() + added * bool(rules)


def parse_rules(text: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(f"rules = {{{text.strip()}}}")["rules"]
    except (ValueError, RecursionError):
        raise InputError(
            f"The rules {text!r} cannot be read. Write them like this, with any text in "
            "quotes: max_waits = 10, capacities = {M2 = 3}"
        ) from None
    for key in table:
        if key not in RULE_KEYS:
            raise InputError(f"There is no rule {key!r}. Choose from: {', '.join(RULE_KEYS)}.")
    return table


def _is_table(value: Any) -> bool:
    return isinstance(value, list | dict)


def _is_for_all(period: Any) -> bool:
    return isinstance(period, list) and period[:1] == [_EVERY_MACHINE]


def _storable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_storable, value))
    return value.isoformat() if isinstance(value, date | time) else value


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{spell_rules({_toml(key): item for key, item in value.items()})}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return str(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
