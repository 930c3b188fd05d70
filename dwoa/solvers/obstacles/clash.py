"""Shrinking an impossible instance to a few jobs and rules that are impossible by themselves."""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dwoa.model.instance import Instance
from dwoa.model.ticks import NEVER
from dwoa.solvers.clock import Clock
from dwoa.solvers.methods import edd, method_for
from dwoa.solvers.obstacles.plain import plain_obstacle
from dwoa.solvers.run import Budget, Impossible, SolverRun

_SECONDS = 0.6
_SHARE_PER_TRIAL = 0.3  # of the time that is left, so that one hard trial does not use it up
_SUSPECTS = (3, 6, 10)  # jobs
_FORBIDDEN = "forbidden_changeovers"
_WITHOUT: dict[str, Any] = {  # the argument that lifts each rule
    "first": (),
    "release_times": None,
    "frozen_until": None,
    "downtime": None,
    "shifts": None,
    "deadlines": None,
}
_RESTRICTING = ("changeovers", *_WITHOUT, _FORBIDDEN, "fixed")


class Clash(NamedTuple):
    jobs: list[int]
    rules: list[str]
    alone: bool  # they clash with no other job there; else, whatever the others are allowed


class _Either(threading.Event):
    """Set when it is set itself, or the other event is."""

    def __init__(self, other: threading.Event) -> None:
        super().__init__()
        self._other = other

    def is_set(self) -> bool:
        return super().is_set() or self._other.is_set()


def smallest_clash(run: SolverRun) -> Clash:
    """For a run that has proven its instance impossible."""
    return _shrink(run.instance, _Trials(run))


def clash_around(run: SolverRun, late_job: int) -> Clash | None:
    """A proof, for an instance too large for one, from the jobs due at about this one's time.

    Without changeovers, taking jobs out of a plan leaves a plan. So if a few have none, no more do.
    """
    trials, ticks = _Trials(run), run.ticks
    nearest = np.argsort(np.abs(ticks.deadline - ticks.deadline[late_job]), kind="stable")
    for size in _SUSPECTS:
        if trials.stopped():
            break
        jobs = sorted(nearest[:size].tolist())
        few = run.instance.select(jobs).replace(changeovers=None)
        if few.ticks.overtaking == ticks.overtaking and trials.refute(few.replace):
            clash = _shrink(few, trials)
            return clash._replace(jobs=[jobs[job] for job in clash.jobs])
    return None


def _shrink(instance: Instance, trials: "_Trials") -> Clash:
    """Do without whatever the rest is proven impossible without, for as long as there is time."""
    if _FORBIDDEN in instance.rules and trials.refute(_lifted, instance, _FORBIDDEN):
        instance = _lifted(instance, _FORBIDDEN)
    # Under forbidden changeovers a job may be the only link between two others. Taking it out
    # would make a clash that was not there, so it stays and is excused from its own rules.
    alone = _FORBIDDEN not in instance.rules
    reduce = Instance.select if alone else _excusing_others

    ticks = instance.ticks
    urgency = np.where(ticks.is_fixed, -NEVER, ticks.deadline)
    urgency[list(ticks.first)] = -NEVER
    jobs = np.argsort(-urgency, kind="stable").tolist()  # the least suspect first
    size = max(len(jobs) // 2, int((urgency == NEVER).sum()) % len(jobs))
    while size and not trials.stopped():
        position = 0
        while position < len(jobs) and not trials.stopped():
            rest = jobs[:position] + jobs[position + size :]
            if rest and trials.refute(reduce, instance, sorted(rest)):
                jobs = rest
            else:
                position += size
        size = min(size // 2, -(-len(jobs) // 2))
    jobs.sort()

    smallest = reduce(instance, jobs) if len(jobs) < instance.num_jobs else instance
    for rule in ("changeovers", *_WITHOUT):
        if rule in smallest.rules and trials.refute(_lifted, smallest, rule):
            smallest = _lifted(smallest, rule)
    return Clash(jobs, [rule for rule in smallest.rules if rule in _RESTRICTING], alone)


class _Trials:
    def __init__(self, run: SolverRun) -> None:
        # A narrower method might fit a smaller instance, but would first have to be compiled.
        self._solve = _prove_shop if run.ticks.overtaking else method_for(run.instance).solve
        self._stop, self._clock = run.budget.stop, Clock()

    def stopped(self) -> bool:
        return self._stop.is_set() or self._clock() >= _SECONDS

    def refute(self, build: Callable[..., Instance], *arguments: Any) -> bool:
        """Whether the instance that `build` makes is proven impossible in time."""
        if self.stopped():
            return False
        instance, found = build(*arguments), _Either(self._stop)
        if plain_obstacle(instance, self.stopped):
            return True
        budget = Budget(Clock(), found, (_SECONDS - self._clock()) * _SHARE_PER_TRIAL)
        trial = SolverRun(instance, "auto", budget, on_progress=lambda _: found.set())
        try:
            edd(trial)
            if not budget.spent():
                self._solve(trial)
        except Impossible:
            return True
        return False


def _prove_shop(run: SolverRun) -> None:
    """Without the search that the shop's method begins with, which would use up a trial's time."""
    from dwoa.solvers.shop.cp.solver import CpSat  # only a shop may load the shop's kernels

    CpSat(run).prove()


def _lifted(instance: Instance, rule: str) -> Instance:
    if rule in _WITHOUT:
        return instance.replace(**{rule: _WITHOUT[rule]})
    keyword = "family_changeovers" if instance.ticks.changeovers.by_family else "changeovers"
    tables = instance.arguments()[keyword]
    is_lifted = np.isinf(tables) == (rule == _FORBIDDEN)
    return instance.replace(**{keyword: np.where(is_lifted, 0, tables)})


def _excusing_others(instance: Instance, jobs: list[int]) -> Instance:
    """Any job may follow one of the others, which also have no deadlines."""
    ticks, pairs = instance.ticks, instance.ticks.changeovers
    is_kept = np.isin(np.arange(instance.num_jobs), jobs)
    cells = slice(None), pairs.rows[:, None], pairs.rows
    tables = ticks.in_units(pairs.tables)[cells]
    tables = np.where(pairs.forbidden[cells] & is_kept[:, None], np.inf, tables)
    deadlines = instance.arguments()["deadlines"]
    return instance.replace(
        changeovers=tables if pairs.per_machine else tables[0],
        deadlines=deadlines and {job: deadlines[job] for job in jobs},
    )
