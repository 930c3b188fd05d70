"""What a study is to run: instances × algorithms with parameters × seeds × a budget."""

import json
from collections import Counter
from collections.abc import Container
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.settings import number, whole_number
from dwoa.studies.variants import all_varied, rules_among

MAX_RUNS = 1_000_000
MAX_ALGORITHMS = 100
MAX_NAME_LENGTH = 80
_MAX_SECONDS = 1e7


@dataclass(frozen=True)
class RunBudget:
    """A run ends at the first limit that it meets. With none, its algorithm's own applies."""

    iterations: int | None = None
    time_limit: float | None = None
    ms_per_operation: float | None = None  # an instance has jobs × machines operations

    def __post_init__(self) -> None:
        if self.iterations is not None:
            whole_number("iterations", self.iterations)
        for name in ("time_limit", "ms_per_operation"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, number(name, value, most=_MAX_SECONDS))

    def seconds(self, instance: Instance) -> float | None:
        limits = [] if self.time_limit is None else [self.time_limit]
        if self.ms_per_operation is not None:
            limits.append(self.ms_per_operation * instance.times.size / 1000)
        return min(limits, default=None)

    def __str__(self) -> str:
        limits = {
            "{:,} iterations": self.iterations,
            "{:g} s": self.time_limit,
            "jobs × machines × {:g} ms": self.ms_per_operation,
        }
        given = [text.format(value) for text, value in limits.items() if value is not None]
        return " or ".join(given) or "its own budget"


@dataclass(frozen=True)
class Contender:
    """An algorithm with its parameters and budget, under the label that tables show."""

    label: str
    algorithm: str  # empty for imported results
    parameters: dict[str, Any] = field(default_factory=dict)
    budget: RunBudget = RunBudget()

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Contender":
        budget = RunBudget(**stored["budget"])
        return cls(stored["label"], stored["algorithm"], stored["parameters"], budget)

    def keywords(self, instance: Instance, seed: int) -> dict[str, Any]:
        """Those of `solve`, for one run."""
        limits = {"time_limit": self.budget.seconds(instance), "iterations": self.budget.iterations}
        given = {name: value for name, value in limits.items() if value is not None}
        return {**given, "seed": seed, **self.parameters}

    @property
    def settings(self) -> str:
        """Equal for contenders whose runs are the same."""
        limits = {name: value for name, value in asdict(self.budget).items() if value is not None}
        settings = {"algorithm": self.algorithm, "parameters": self.parameters, **limits}
        return json.dumps(settings, sort_keys=True)


@dataclass(frozen=True)
class Plan:
    name: str
    instances: dict[str, Instance]
    contenders: list[Contender]
    seeds: list[int]
    description: str = ""
    imports: list[str] = field(default_factory=list)  # see `plugins`
    rules: dict[str, Any] = field(default_factory=dict)  # that the instances have been given

    def __post_init__(self) -> None:
        require_name(self.name)
        labels = [contender.label for contender in self.contenders]
        parts: dict[str, list] = {
            "instance": list(self.instances),
            "algorithm": labels,
            "seed": self.seeds,
        }
        for kind, items in parts.items():
            if not items:
                raise InputError(f"A study needs at least one {kind}.")
            item, uses = Counter(items).most_common(1)[0]
            if uses > 1:
                raise InputError(f"The study has the {kind} {item!r} {uses} times. Once will do.")
        require_size(len(self.instances), len(self.contenders), len(self.seeds))
        for name, instance in self.instances.items():
            if instance.objective != self.objective:
                raise InputError(
                    f"A study has one goal, but that of {next(iter(self.instances))} is "
                    f"{self.objective} and that of {name} is {instance.objective}. "
                    "Choose the objective for all."
                )

    @property
    def objective(self) -> str:
        return next(iter(self.instances.values())).objective

    def varied(self, changes: dict[str, Any]) -> "Plan":
        """With another objective or further rules."""
        instances = all_varied(self.instances, changes)
        return replace(self, instances=instances, rules=rules_among(self.rules | changes))

    @property
    def size(self) -> int:
        return len(self.instances) * len(self.contenders) * len(self.seeds)

    def to_dict(self) -> dict[str, Any]:
        """All but the name and the instances, which are stored apart."""
        return {
            "description": self.description,
            "contenders": list(map(asdict, self.contenders)),
            "seeds": self.seeds,
            "imports": self.imports,
            "objective": self.objective,
            "rules": self.rules,
        }


def goal_and_rules(stored: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """Of `Plan.to_dict`. Version 1 had neither."""
    return stored.get("objective", "makespan"), stored.get("rules", {})


def require_name(name: str) -> None:
    if not name.strip() or len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise InputError(f"Give the study a name of 1 to {MAX_NAME_LENGTH} characters.")


def require_size(instances: int, algorithms: int, seeds: int) -> None:
    if algorithms > MAX_ALGORITHMS:
        raise InputError(f"That makes {algorithms} algorithms; a study can have {MAX_ALGORITHMS}.")
    if (runs := instances * algorithms * seeds) > MAX_RUNS:
        raise InputError(f"That makes {runs:,} runs; a study can have {MAX_RUNS:,}.")


def unused_name(name: str, taken: Container[str]) -> str:
    """`name`, numbered if it is among those `taken`."""
    candidate, copy = name, 1
    while candidate in taken:
        copy += 1
        candidate = f"{name} ({copy})"
    return candidate
