"""Every algorithm by name: ours, and those that users register."""

import importlib
import inspect
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from dwoa.model.errors import InputError
from dwoa.model.goals import GOALS, find_goal
from dwoa.model.instance import Instance
from dwoa.model.rules import PAPER_RULES, RULES


@dataclass(frozen=True)
class Algorithm:
    """A function `(search, *, parameter=default, …)`, and what to tell users about it."""

    name: str
    summary: str
    source: str | Callable[..., None]  # ours are "module:function", imported when first used
    fixed: dict[str, Any] = field(default_factory=dict)
    default_time_limit: float | None = None
    goals: Collection[str] = ("makespan",)
    rules: Collection[str] = PAPER_RULES
    takes_run: bool = False  # it gets the `SolverRun` itself, and not a `Search`

    @property
    def function(self) -> Callable[..., None]:
        if not isinstance(self.source, str):
            return self.source
        module, name = self.source.split(":")
        return getattr(importlib.import_module(f"dwoa.solvers.{module}"), name)

    @property
    def defaults(self) -> dict[str, Any]:
        """The parameters that users may set. A default of None depends on the instance."""
        _, *parameters = inspect.signature(self.function).parameters.values()
        return {
            parameter.name: parameter.default
            for parameter in parameters
            if parameter.name not in self.fixed and parameter.default is not parameter.empty
        }

    def beyond(self, instance: Instance) -> list[str]:
        """In words, what the instance asks for that this algorithm cannot do."""
        goal = [] if instance.objective in self.goals else [f"the objective {instance.objective}"]
        return goal + [RULES[rule].words for rule in instance.rules if rule not in self.rules]

    def require_able(self, instance: Instance) -> None:
        if beyond := self.beyond(instance):
            rules = [rule for rule in instance.rules if rule not in self.rules]
            spelled = f" ({', '.join(rules)})" if rules else ""
            able = [other.name for other in ALGORITHMS.values() if not other.beyond(instance)]
            raise InputError(
                f"{self.name} cannot plan with {', '.join(beyond)}{spelled}. "
                f"These can: {', '.join(able)}."
            )

    def require_known(self, parameters: dict[str, Any]) -> None:
        for name in parameters.keys() - self.defaults.keys():
            known = ", ".join(self.defaults) or "none"
            raise InputError(f"{self.name} has no parameter {name!r}. Its parameters: {known}.")


def _whale(name: str, summary: str, **fixed: Any) -> Algorithm:
    published = {"pb_curve": "quadratic", "use_pns": True, "use_sns": True}
    return Algorithm(name, summary, "paper.whale:dwoa", published | fixed)


def _rival(name: str, summary: str) -> Algorithm:
    module = name.replace("-", "_")
    return Algorithm(name, f"{summary} (a reconstruction)", f"paper.rivals.{module}:{module}")


def _general(name: str, summary: str, time_limit: float | None = None) -> Algorithm:
    source = f"methods:{name.replace('-', '_')}"
    return Algorithm(name, summary, source, {}, time_limit, GOALS, RULES, takes_run=True)


_BUILT_IN = (
    _general("auto", "Finds the best order and proves it", time_limit=30),
    _whale("dwoa", "Discrete whale optimization algorithm, as published"),
    _general("dwoa-plus", "Our improved whale search"),
    _whale("dwoa-sin", "DWOA that explores along a sine curve", pb_curve="sine"),
    _whale("dwoa-cos", "DWOA that explores along a cosine curve", pb_curve="cosine"),
    _whale("dwoa-nls", "DWOA without each whale's local search", use_pns=False),
    _whale("dwoa-nr", "DWOA without the search around a stalled best whale", use_sns=False),
    _rival("dpso-vnd", "Discrete particle swarm with variable neighbourhood descent"),
    _rival("iiga", "Improved iterated greedy algorithm"),
    _rival("tmiig", "Iterated greedy with a tabu mechanism"),
    _rival("dwwo", "Discrete water wave optimization"),
    _rival("iwoa", "Improved whale optimization on continuous positions"),
    _rival("dgwo", "Discrete grey wolf optimization"),
    Algorithm(
        "neh", "Nawaz, Enscore and Ham: inserts jobs, the longest first", "paper.constructive:neh"
    ),
    Algorithm(
        "sdh",
        "Standard deviation heuristic: inserts jobs, the most uneven first",
        "paper.constructive:sdh",
    ),
    Algorithm(
        "nn-sdh", "A random job, its nearest neighbour, then as sdh", "paper.constructive:nn_sdh"
    ),
    _general("edd", "Earliest due date first: the plain rule"),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _BUILT_IN}


def register(
    name: str,
    function: Callable[..., None],
    *,
    objectives: Iterable[str] = ("makespan",),
    rules: Iterable[str] = (),
) -> None:
    """Add your own algorithm. It is never given a problem that it did not opt in to.

    Args:
        name: What `solve` and studies call it: a–z, digits and hyphens.
        function: Called as `function(search, **parameters)`; see `Search`. Its keyword
            arguments with defaults become the algorithm's parameters.
        objectives: Those that it can minimise, or "all".
        rules: Those that it accepts, named as in `Instance.rules`, or "all". Changeovers and
            pinned jobs are always accepted.
    """
    if not re.fullmatch(r"[a-z0-9][a-z0-9_+.-]*", name):
        raise InputError(f"{name!r} will not do as a name: use a–z, digits and hyphens.")
    if any(name == algorithm.name for algorithm in _BUILT_IN):
        raise InputError(f"{name!r} is a built-in algorithm. Choose another name.")
    summary = (inspect.getdoc(function) or "Your own algorithm").splitlines()[0]
    goals = {find_goal(goal).name for goal in _listed(objectives, GOALS)}
    accepted = PAPER_RULES.union(_listed(rules, RULES))
    for rule in accepted - RULES.keys():
        raise InputError(f"There is no rule {rule!r}. Choose from: {', '.join(RULES)}.")
    ALGORITHMS[name] = Algorithm(name, summary, function, goals=goals, rules=accepted)


def _listed(given: Iterable[str], everything: Iterable[str]) -> Iterable[str]:
    if isinstance(given, str):
        return everything if given == "all" else [given]
    return given


def find_algorithm(name: str) -> Algorithm:
    algorithm = ALGORITHMS.get(str(name).strip().lower())
    if algorithm is None:
        raise InputError(f"There is no algorithm {name!r}. Choose from: {', '.join(ALGORITHMS)}.")
    return algorithm
