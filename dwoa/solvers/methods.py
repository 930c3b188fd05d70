"""The algorithms that take any goal and any rule, and the method that each problem goes to.

A method is a folder whose `method.py` has `solve`, `search` and `quick_bound`; see `Method`.
"""

import importlib
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol, cast

import numpy as np

from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.rules import PAPER_RULES
from dwoa.model.schedule import with_pins_first
from dwoa.model.settings import whole_number
from dwoa.model.ticks import Timetable
from dwoa.solvers.run import SolverRun

_TOUR_GOALS = {"makespan", "cost"}
_TOUR_RULES = PAPER_RULES | {"forbidden_changeovers"}


class Method(Protocol):
    def solve(self, run: SolverRun) -> None:
        """Offer plans and prove bounds until they meet, or the budget ends."""

    def search(self, run: SolverRun, population: int) -> None:
        """The same search without the proof. With no budget given, it ends by itself."""

    def quick_bound(self, run: SolverRun, enough: Callable[[], bool]) -> int | None:
        """A bound that takes moments, and is still valid if `enough` cuts it short."""


def method_name(instance: Instance) -> str:
    """The narrowest method that fits."""
    if instance.ticks.overtaking:
        return "shop"
    is_tour = instance.objective in _TOUR_GOALS and _TOUR_RULES.issuperset(instance.rules)
    return "tour" if is_tour else "sequence"


def method_for(instance: Instance) -> Method:
    """Imported only now, so that one kind of problem never waits for another's libraries."""
    return cast(Method, importlib.import_module(f"dwoa.solvers.{method_name(instance)}.method"))


def auto(run: SolverRun) -> None:
    method_for(run.instance).solve(run)
    _list_twins_in_order(run)


def dwoa_plus(run: SolverRun, *, population: int = 30) -> None:
    method_for(run.instance).search(run, whole_number("population", population, 2, 5000))
    _list_twins_in_order(run)


def edd(run: SolverRun) -> None:
    by_date = np.argsort(np.minimum(run.ticks.due, run.ticks.deadline), kind="stable")
    run.offer_order(with_pins_first(run.instance, by_date.tolist(), fixed_first=True))


def _list_twins_in_order(run: SolverRun) -> None:
    """Let jobs that are alike run as they are listed: #1, #2, #3."""
    ticks = run.ticks
    if len(np.unique(ticks.times, axis=0)) == ticks.num_jobs or not (best := run.best):
        return
    placed = ticks.is_fixed | np.isin(np.arange(ticks.num_jobs), ticks.first)
    facts = [ticks.times, ticks.max_waits, ticks.due, ticks.deadline, ticks.release, ticks.weights]
    facts += [p.rows for p in (ticks.changeovers, ticks.changeover_costs) if p.by_family]
    facts.append(np.cumsum(placed) * placed)
    kind = np.unique(np.column_stack(facts), axis=0, return_inverse=True)[1]
    slot = np.empty(ticks.num_jobs, np.int64)  # whose timetable each job takes over
    slot[np.argsort(kind, kind="stable")] = best.sequence[
        np.argsort(kind[best.sequence], kind="stable")
    ]
    with suppress(BrokenRule):  # changeovers by job may tell them apart
        rows = (table[slot] for table in best[1:])
        run.offer(Timetable(np.argsort(slot)[best.sequence], *rows), on_tie=True)
