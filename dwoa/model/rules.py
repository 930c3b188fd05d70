"""The rules that a plant can have, and the fingerprint of the problem that they pose."""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dwoa.model.goals import GOALS
from dwoa.model.ticks import NEVER, Ticks


class Rule(NamedTuple):
    name: str
    words: str  # as in "It obeys …"
    applies: Callable[[Ticks], Any]  # false where it was given but cannot change any plan
    data: Callable[[Ticks], list[Any]]  # all that it adds to the problem


def _forbids(ticks: Ticks) -> bool:
    pairs = ticks.changeovers
    forbidden = pairs.forbidden.max(axis=0)
    alone = np.flatnonzero(np.bincount(pairs.rows) < 2)  # no job can follow itself
    forbidden[alone, alone] = False
    return bool(forbidden.any())


def _skips(ticks: Ticks) -> bool:
    return not ticks.visits.all()


RULES = {
    rule.name: rule
    for rule in (
        # The first two are in every fingerprint.
        Rule("changeovers", "changeovers", lambda t: t.changeovers.tables.any(), lambda t: []),
        Rule("first", "pinned jobs", lambda t: t.first, lambda t: []),
        Rule(
            "forbidden_changeovers",
            "forbidden changeovers",
            _forbids,
            lambda t: [t.changeovers.forbidden, t.changeovers.rows],
        ),
        Rule(
            "release_times", "release times", lambda t: t.release.max() > 0, lambda t: [t.release]
        ),
        Rule("deadlines", "deadlines", lambda t: t.deadline.min() < NEVER, lambda t: [t.deadline]),
        Rule(
            "downtime", "downtime", lambda t: t.calendar.settled, lambda t: [*t.calendar.downtime]
        ),
        Rule(
            "shifts",
            "shifts",
            lambda t: t.calendar.week,
            lambda t: [t.calendar.week, *t.calendar.off_shift],
        ),
        Rule(
            "capacities",
            "machines that hold several jobs",
            lambda t: (t.capacities != 1).any(),
            lambda t: [t.capacities],
        ),
        Rule(
            "alternatives",
            "alternative machines",
            lambda t: t.stages[-1] + 1 < t.num_machines,
            lambda t: [t.stages],
        ),
        Rule("skip_zeros", "skipped machines", _skips, lambda t: [t.usable]),
        Rule("max_waits", "allowed waits", lambda t: t.max_waits.any(), lambda t: [t.max_waits]),
        Rule("lines", "several lines", lambda t: t.lines > 1, lambda t: [t.lines]),
        Rule("fixed", "jobs that stay put", lambda t: t.is_fixed.any(), lambda t: [*t.fixed]),
        Rule("frozen_until", "a frozen past", lambda t: t.frozen_until, lambda t: [t.frozen_until]),
    )
}
_GOAL_DATA: dict[str, Callable[[Ticks], list[Any]]] = {
    "due_dates": lambda t: [t.due],
    "weights": lambda t: [t.weights, t.weight_scale],
    "release_times": lambda t: [t.release],
    "running_costs": lambda t: [t.running_costs, t.cost_scale],
    "changeover_costs": lambda t: [
        t.changeover_costs.tables,
        t.changeover_costs.rows,
        t.changeover_costs.per_machine,
    ],
}
PAPER_RULES = frozenset({"changeovers", "first"})  # a delay matrix holds them


def rules_of(ticks: Ticks) -> tuple[str, ...]:
    return tuple(name for name, rule in RULES.items() if rule.applies(ticks))


def is_papers_problem(ticks: Ticks) -> bool:
    return ticks.objective == "makespan" and PAPER_RULES.issuperset(rules_of(ticks))


def fingerprint(ticks: Ticks) -> str:
    """Equal for instances that pose the same problem, whatever things are called.

    Fingerprints are stored, so a new rule may add to one only where it applies.
    """
    digest = hashlib.sha256(repr((ticks.times.shape, ticks.scale, ticks.first)).encode())
    digest.update(ticks.times.astype("<i8").tobytes())
    pairs = ticks.changeovers
    if pairs.tables.any():
        for table in np.broadcast_to(pairs.tables, (ticks.num_machines, *pairs.tables.shape[1:])):
            digest.update(table.astype("<i8").tobytes())
        digest.update(pairs.rows.astype("<i8").tobytes())
    parts = [(name, RULES[name].data(ticks)) for name in rules_of(ticks)]
    parts += [(ticks.objective, _GOAL_DATA[name](ticks)) for name in GOALS[ticks.objective].reads]
    for name, data in parts:
        for array in (np.asarray(item, "<i8") for item in data):
            digest.update(f"{name}{array.shape}".encode() + array.tobytes())
    return digest.hexdigest()[:20]
