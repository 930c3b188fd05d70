"""A solved jobs table, and the changes to try on it."""

import copy
import itertools
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from numbers import Integral, Real
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.model.rules import is_papers_problem
from dwoa.model.schedule import Schedule
from dwoa.model.settings import whole_number
from dwoa.scenarios import retiming
from dwoa.scenarios.changes import Change, apply
from dwoa.scenarios.changes.changeovers import has_changeovers
from dwoa.scenarios.comparison import Verdict, moved_jobs, verdict
from dwoa.scenarios.fewest_moves import with_fewest_moves
from dwoa.scenarios.plan import Plan
from dwoa.scenarios.state import Held, State
from dwoa.solvers.driver import solve

OWN_ORDER = "own order"  # stands where a result names its algorithm
_GRACE = 0.4  # seconds beyond a time limit, in which to spare jobs a move
Solver = Callable[..., Result]  # `solve`, or a queued task's own


class Scenario:
    """A what-if on the result `baseline`. Each change returns a new scenario, so they chain:

        scenario = Scenario(result).speed_up("Oven", 10).drop_jobs(["Rye"])
        print(scenario.describe(scenario.solve()))

    Jobs and machines are given by name or by index. `changes` says each change in words, and
    `instance` is the jobs table with all of them made. A point in time is the time from zero or,
    where the instance has a start, a date.

    `freeze`, `move` and `keep` work on the baseline's plan, or on the last one made by hand.
    Give them a `plan`, the result of solving this scenario, to work on that instead.
    """

    def __init__(self, baseline: Result) -> None:
        if not isinstance(baseline, Result):
            raise InputError("A scenario starts from a result: see dwoa.solve.")
        self.baseline = baseline
        self.changes: tuple[str, ...] = ()
        self.recorded: tuple[Change, ...] = ()
        self.state = State.of(baseline.schedule)

    @property
    def instance(self) -> Instance:
        return self.state.instance

    @property
    def held(self) -> tuple[Held, ...]:
        """The jobs that have begun and now have to wait, each with `job`, `machine` and `delay`."""
        return self.state.held

    def set_times(self, times: Mapping[tuple[int | str, int | str], float]) -> "Scenario":
        """Change processing times, given as `{(job, machine): time}`."""
        cells = [(self._job(job), self._machine(at), time) for (job, at), time in times.items()]
        return self.with_change("set_times", cells=cells)

    def speed_up(self, machine: int | str, percent: float) -> "Scenario":
        """Make a machine's times `percent` shorter, or longer if it is negative."""
        return self.with_change("speed_up", machine=self._machine(machine), percent=percent)

    def add_job(
        self,
        name: str,
        times: Iterable[float],
        like: int | str | None = None,
        *,
        due: Any = None,
        deadline: Any = None,
    ) -> "Scenario":
        """Add a job. It has the family, changeovers, weight and waits of the job `like`.

        Without one it has no changeovers, and that warns where other jobs have some.
        """
        model = None if like is None else self._job(like)
        dates = {key: at for key, at in (("due", due), ("deadline", deadline)) if at is not None}
        grown = self.with_change("add_job", name=name, times=list(times), like=model, **dates)
        if like is None and has_changeovers(self.instance):
            warnings.warn(
                f"{name} has no changeovers, so a plan may put it between two jobs to skip "
                "theirs. Name a job of its family with `like`.",
                stacklevel=2,
            )
        return grown

    def copy_job(self, job: int | str, copies: int = 1) -> "Scenario":
        """Add copies of a job, named like "Rye (2)"."""
        name = self._job(job)
        numbered = (f"{name} ({number})" for number in itertools.count(2))
        free = (new for new in numbered if new not in self.instance.job_names.indices)
        names = list(itertools.islice(free, whole_number("copies", copies, 1, 1000)))
        return self.with_change("copy_job", job=name, names=names)

    def drop_jobs(self, jobs: Iterable[int | str]) -> "Scenario":
        return self.with_change("drop_jobs", jobs=self._jobs(jobs, "The list of jobs to drop"))

    def set_changeover(
        self,
        time: float,
        from_: str | None = None,
        to: str | None = None,
        machine: int | str | None = None,
    ) -> "Scenario":
        """Set the changeover between two families, or else two jobs, by name. None means any."""
        where = None if machine is None else self._machine(machine)
        return self.with_change("set_changeover", time=time, from_=from_, to=to, machine=where)

    def cut_changeovers(self, percent: float, machine: int | str | None = None) -> "Scenario":
        """Make changeovers `percent` shorter, or longer if it is negative."""
        where = None if machine is None else self._machine(machine)
        return self.with_change("cut_changeovers", percent=percent, machine=where)

    def add_place(self, machine: int | str) -> "Scenario":
        """Let a machine hold one more job at once: a second oven just like the first."""
        return self.with_change("add_place", machine=self._machine(machine))

    def add_alternative(self, machine: int | str, name: str, percent: float = 0) -> "Scenario":
        """Add a machine that jobs may use instead of this one, with times `percent` shorter."""
        like = self._machine(machine)
        return self.with_change("add_alternative", machine=like, name=name, percent=percent)

    def add_line(self) -> "Scenario":
        return self.with_change("add_line")

    def allow_wait(self, time: float, machine: int | str | None = None) -> "Scenario":
        """Let every job wait up to `time` after a machine, or after each."""
        where = None if machine is None else self._machine(machine)
        return self.with_change("allow_wait", time=time, machine=where)

    def set_goal(self, objective: str) -> "Scenario":
        return self.with_change("set_goal", objective=objective)

    def set_start(self, start: Any) -> "Scenario":
        """Start at another date and time. What was given as a date stays that date."""
        return self.with_change("set_start", start=start)

    def freeze(self, at: Any, plan: Result | None = None) -> "Scenario":
        """Keep the timetable of the jobs begun before `at`, and start no other before it."""
        return self.with_change("freeze", at=at, plan=self._unless_followed(plan))

    def breakdown(self, machine: int | str | None, start: Any, end: Any) -> "Scenario":
        """Close a machine, or with None all, for a time. See `held` for the jobs under way."""
        where = None if machine is None else self._machine(machine)
        return self.with_change("breakdown", machine=where, start=start, end=end)

    def overrun(self, job: int | str, machine: int | str, extra: float) -> "Scenario":
        """Make one step take `extra` longer, even if its job has begun."""
        step = {"job": self._job(job), "machine": self._machine(machine)}
        return self.with_change("overrun", **step, extra=extra)

    def late_delivery(self, job: int | str, until: Any) -> "Scenario":
        """Let a job start no sooner than `until`."""
        return self.with_change("late_delivery", job=self._job(job), until=until)

    def move(
        self,
        job: int | str,
        before: int | str | None = None,
        line: int | None = None,
        plan: Result | None = None,
    ) -> "Scenario":
        """Put a job before another, or last on a line. `solve` then returns that very plan.

        Any later change but a move or a pin seeks the best plan again, and so does `improve`.
        """
        jobs = {"job": self._job(job), "before": None if before is None else self._job(before)}
        return self.with_change("move", **jobs, line=line, plan=self._unless_followed(plan))

    def keep(self, jobs: Iterable[int | str], plan: Result | None = None) -> "Scenario":
        """Pin jobs where they are, in time and on their line."""
        names = self._jobs(jobs, "The list of jobs to pin")
        return self.with_change("keep", jobs=names, plan=self._unless_followed(plan))

    def let_go(self, jobs: Iterable[int | str]) -> "Scenario":
        """Take out the pins of `keep`."""
        return self.with_change("let_go", jobs=self._jobs(jobs, "The list of jobs to unpin"))

    def improve(self) -> "Scenario":
        """Seek the best plan again after `move` or `use_order`, around any pinned jobs."""
        return self.with_change("improve")

    def pin(self, jobs: Iterable[int | str]) -> "Scenario":
        """Start with these jobs, in this order, instead of any that were pinned before."""
        return self.with_change("pin", jobs=self._jobs(jobs, "The list of pinned jobs"))

    def use_order(self, jobs: Iterable[int | str]) -> "Scenario":
        """Keep to this order instead of seeking the best. Jobs that are added later go last."""
        return self.with_change("use_order", jobs=self._jobs(jobs, "The order"))

    def undo(self, index: int = -1) -> "Scenario":
        """Take back `changes[index]`, and keep the others."""
        kept = list(zip(self.recorded, self.changes, strict=True))
        try:
            _, undone = kept.pop(index)
        except (IndexError, TypeError):
            raise InputError(f"There is no change {index!r} to undo.") from None
        scenario = Scenario(self.baseline)
        for step, words in kept:
            details = step.details
            if step.kind == "use_order":  # the jobs may be others now than when it was given
                details = {"jobs": retiming.carried_over(scenario.instance, details["jobs"])}
            try:
                scenario = scenario.with_change(step.kind, **details)
            except InputError:
                raise InputError(f"“{words}” builds on “{undone}”. Undo it first.") from None
        return scenario

    def solve(self, algorithm: str = "auto", **options: Any) -> Result:
        """The best plan after the changes: the old one, unless another is strictly better.

        Takes the keywords of `dwoa.solve`, except `first` and `initial`. After `use_order` or
        `move` the result is that plan, and its `gap` says how far it may be above the best.
        """
        for keyword, method in (("first", "pin"), ("initial", "use_order")):
            if keyword in options:
                raise InputError(f"A scenario takes no {keyword!r}: use its method {method}.")
        return self.solve_with(solve, algorithm, **options)

    def describe(self, result: Result) -> str:
        """How `result` compares with the baseline, with a warning if that is not certain."""
        return " ".join(filter(None, self.verdict(result)))

    def moved(self, result: Result) -> list[str]:
        """The fewest jobs that must move to turn the baseline's order into that of `result`."""
        return moved_jobs(self.baseline.schedule, result.schedule)

    def __repr__(self) -> str:
        return f"<Scenario: {'; '.join(self.changes) or 'no changes'}>"

    # The rest is for the package.

    def solve_with(self, solver: Solver, algorithm: str = "auto", **options: Any) -> Result:
        old, own = self.baseline, self.own_plan()
        if own is None:
            best = solver(self.instance, algorithm, initial=self.old_plan(), **options)
            return best if is_papers_problem(self.instance.ticks) else self._steadied(best, options)
        if old.status == "optimal" and old.instance.fingerprint == self.instance.fingerprint:
            return Result(schedule=own, algorithm=OWN_ORDER, lower_bound=old.lower_bound)
        best = solver(self.instance, algorithm, initial=own, **options)  # for its bound
        return replace(best, schedule=own, algorithm=OWN_ORDER, parameters={}, history=[])

    def own_plan(self) -> Schedule | None:
        """The plan that was given by hand, if that is the answer. It may raise `BrokenRule`."""
        state, instance = self.state, self.instance
        if state.own_order is not None:
            return retiming.timed(instance, retiming.carried_over(instance, state.own_order))
        return retiming.unchanged(state.followed, instance) if state.by_hand else None

    def old_plan(self) -> Schedule | None:
        """The plan that was followed, under the changes; None if it now breaks a rule."""
        return retiming.old_plan(self.state.followed, self.instance)

    def verdict(self, result: Result) -> Verdict:
        return verdict(self.baseline, result, own_order=result.algorithm == OWN_ORDER)

    def with_change(self, kind: str, /, **details: Any) -> "Scenario":
        change = Change(kind, {key: _plain(value) for key, value in details.items()})
        changed = copy.copy(self)
        changed.state, words = apply(self.state, change)
        changed.changes += (words,)
        changed.recorded += (change,)
        return changed

    def _steadied(self, result: Result, options: dict[str, Any]) -> Result:
        stop, limit = options.get("stop"), options.get("time_limit")
        spare = np.inf if limit is None else max(limit - result.runtime, 0) + _GRACE
        deadline = time.monotonic() + spare

        def stopped() -> bool:
            return time.monotonic() > deadline or bool(stop and stop.is_set())

        schedule = with_fewest_moves(result.schedule, self.state.followed, stopped)
        figures = {"makespan": schedule.makespan, "value": schedule.value}
        history = [
            *result.history[:-1],
            *(last._replace(**figures) for last in result.history[-1:]),
        ]
        return replace(result, schedule=schedule, history=history)

    def _unless_followed(self, result: Result | None) -> dict[str, Any] | None:
        if result is not None and not isinstance(result, Result):
            raise InputError("The plan must be a result, as `solve` gives it.")
        plan = Plan.of(result.schedule) if result else None
        return None if plan is None or plan.same_as(self.state.followed) else plan.to_dict()

    def _job(self, job: int | str) -> str:
        return self.instance.job_names[self.instance.job_names.find(job)]

    def _jobs(self, jobs: Iterable[int | str], what: str) -> list[str]:
        return [
            self.instance.job_names[job] for job in self.instance.job_names.find_all(jobs, what)
        ]

    def _machine(self, machine: int | str) -> str:
        return self.instance.machine_names[self.instance.machine_names.find(machine)]


def _plain(value: Any) -> Any:
    """As JSON has it, so that a stored change is the very one that was made."""
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, date | np.datetime64):
        return value.isoformat() if isinstance(value, date) else str(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return value
