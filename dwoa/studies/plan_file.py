"""Plans as TOML. A plan file can name code to run, so only the command line reads them."""

import glob
import json
import tomllib
from dataclasses import fields
from pathlib import Path
from typing import Any

from dwoa.catalogue import CATALOGUE, benchmark, find_entry
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import require_version
from dwoa.model.settings import whole_number
from dwoa.paths import shipped
from dwoa.readers.reading import read_all
from dwoa.solvers.registry import find_algorithm
from dwoa.studies import plugins
from dwoa.studies.plan import MAX_RUNS, Contender, Plan, RunBudget, unused_name
from dwoa.studies.variants import RULE_KEYS, all_varied, rules_among

_FORMAT = 2
_VARIANT_KEYS = ["objective", *RULE_KEYS]
_BUDGET_KEYS = [limit.name for limit in fields(RunBudget)]
_PLAN_KEYS = ["format", "name", "description", "imports", "instances", "algorithms", "seeds"]
_ALGORITHM_KEYS = ["name", "label", "parameters"]


def shipped_plans() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(shipped("results").glob("*/plan.toml"))}


def read_plan(path: Path) -> Plan:
    """Paths in the plan start from its own folder. Its `imports` are loaded."""
    try:
        table = tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read the plan {path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None
    require_version(table.get("format", _FORMAT), _FORMAT, "plan")
    _require_known(table, _PLAN_KEYS + _BUDGET_KEYS + _VARIANT_KEYS, "The plan")
    changes = {key: table[key] for key in _VARIANT_KEYS if key in table}
    folder = path.resolve().parent
    imports = [
        str(folder / name) if name.endswith(".py") else name for name in _texts(table, "imports")
    ]
    plugins.load(plugins.gather(imports))
    budget = _budget(table) or RunBudget()
    return Plan(
        name=str(table.get("name", path.stem)),
        contenders=[_contender(entry, budget) for entry in _listed(table, "algorithms")],
        seeds=_seeds(table.get("seeds", 1)),
        instances=all_varied(_instances(_texts(table, "instances"), folder), changes),
        description=str(table.get("description", "")).strip(),
        imports=imports,
        rules=rules_among(changes),
    )


def make_contender(
    name: str, parameters: dict[str, Any], budget: RunBudget, label: str | None = None
) -> Contender:
    """Checked against the registry, and by default labelled by its name and parameters."""
    algorithm = find_algorithm(name)
    algorithm.require_known(parameters)
    try:
        json.dumps(parameters)
    except TypeError:
        raise InputError(f"The parameters of {name} must be numbers, text or lists.") from None
    described = [algorithm.name, *(f"{key}={value}" for key, value in parameters.items())]
    return Contender(label or " ".join(described), algorithm.name, parameters, budget)


def parse_parameters(text: str) -> dict[str, Any]:
    """`limit = 5, d = 9`, as between the braces in a plan."""
    try:
        return tomllib.loads(f"parameters = {{{text.strip()}}}")["parameters"]
    except (ValueError, RecursionError):
        raise InputError(
            f"The parameters {text!r} cannot be read. Write them like this, with any text in "
            'quotes: limit = 5, population = "n/2"'
        ) from None


def _contender(entry: Any, budget: RunBudget) -> Contender:
    entry = {"name": entry} if isinstance(entry, str) else entry
    if not isinstance(entry, dict) or "name" not in entry:
        raise InputError(f'Write an algorithm as "dwoa" or {{ name = "dwoa" }}, not {entry!r}.')
    _require_known(entry, _ALGORITHM_KEYS + _BUDGET_KEYS, f"The algorithm {entry['name']}")
    parameters = entry.get("parameters", {})
    if not isinstance(parameters, dict):
        raise InputError(f"Write the parameters of {entry['name']} like this: {{ limit = 5 }}")
    label = str(entry.get("label", "")).strip()
    return make_contender(entry["name"], parameters, _budget(entry) or budget, label)


def _budget(table: dict[str, Any]) -> RunBudget | None:
    limits = {key: table[key] for key in _BUDGET_KEYS if key in table}
    return RunBudget(**limits) if limits else None


def _seeds(given: Any) -> list[int]:
    if isinstance(given, list):
        return [whole_number("A seed", seed) for seed in given]
    return list(range(whole_number("seeds", given, 1, MAX_RUNS)))


def _instances(names: list[str], folder: Path) -> dict[str, Instance]:
    instances: dict[str, Instance] = {}
    for name in names:
        if benchmarks := _benchmark_names(name):
            instances |= {known: benchmark(known) for known in benchmarks}
            continue
        for path in _files(name, folder):
            for instance in read_all(path):
                instances[unused_name(instance.name or path.stem, instances)] = instance
    return instances


def _benchmark_names(name: str) -> list[str]:
    """Of a suite such as "taillard", a range such as "ta001..ta010", or one benchmark."""
    if suite := [key for key, entry in CATALOGUE.items() if entry.suite.lower() == name.lower()]:
        return suite
    start, _, end = name.partition("..")
    first, last = find_entry(start), find_entry(end or start)
    if not (first and last):
        return []
    if first.suite != last.suite or first.name > last.name:
        raise InputError(f"The range {name!r} must rise within one suite, like ta001..ta010.")
    return [key for key in CATALOGUE if first.name <= key <= last.name]


def _files(pattern: str, folder: Path) -> list[Path]:
    if (folder / pattern).is_file():
        return [folder / pattern]
    # `Path.glob` takes no absolute pattern.
    matches = sorted(folder / name for name in glob.glob(pattern, root_dir=folder))  # noqa: PTH207
    if files := [path for path in matches if path.is_file()]:
        return files
    raise InputError(
        f"The instance {pattern!r} is not a benchmark (ta001), a range (ta001..ta010), "
        f"a suite (taillard, reeves, carlier, heller), or a file in {folder}."
    )


def _listed(table: dict[str, Any], key: str) -> list:
    value = table.get(key, [])
    return value if isinstance(value, list) else [value]


def _texts(table: dict[str, Any], key: str) -> list[str]:
    values = _listed(table, key)
    if not all(isinstance(value, str) for value in values):
        raise InputError(f"{key} must be a list of names in quotes, not {table[key]!r}.")
    return values


def _require_known(table: dict[str, Any], known: list[str], what: str) -> None:
    for key in table:
        if key not in known:
            raise InputError(f"{what} has an unknown key, {key!r}. Known: {', '.join(known)}.")
