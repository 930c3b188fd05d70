"""A solved jobs table, and the changes to try on it."""

import copy
import itertools
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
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
from dwoa.scenarios.changes import REVISION, Change, apply
from dwoa.scenarios.changes.changeovers import has_changeovers
from dwoa.scenarios.comparison import Verdict, moved_jobs, verdict
from dwoa.scenarios.fewest_moves.search import with_fewest_moves
from dwoa.scenarios.plan import Plan
from dwoa.scenarios.state import Held, State
from dwoa.solvers.background import run_stoppably
from dwoa.solvers.driver import solve

OWN_ORDER = "own order"  # stands where a result names its algorithm
_GRACE = 0.4  # seconds beyond a time limit, in which to spare jobs a move
Solver = Callable[..., Result]  # `solve`, or a queued task's own


class Scenario:
    """A what-if on a result. Each change returns a new scenario, so they chain:

        scenario = Scenario(result).speed_up("Oven", 10).drop_jobs(["Rye"])
        print(scenario.describe(scenario.solve()))

    Jobs and machines are given by name or by index. A point in time is the time from zero or,
    where the instance has a start, a date. The plan that is *followed* is the baseline's, or the
    last one that was given to `freeze` or `keep`, or made by `move`.

    Args:
        baseline: The result to start from.

    Attributes:
        changes: Each change in words.
        instance: The baseline's, with all the changes made.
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
        """Change processing times.

        Args:
            times: The new ones, as `{(job, machine): time}`.
        """
        cells = [(self._job(job), self._machine(at), time) for (job, at), time in times.items()]
        return self.with_change("set_times", cells=cells)

    def speed_up(self, machine: int | str, percent: float) -> "Scenario":
        """Make a machine faster or slower.

        Args:
            machine: The machine.
            percent: By how much its times are shorter: with 10, 60 becomes 54. Negative is longer.
        """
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
        """Add a job, such as a rush order.

        Args:
            name: One that no job has yet.
            times: Its time on each machine.
            like: The job whose family, changeovers, costs, weight and waits it takes. Without one
                it has no changeovers. That warns where other jobs have some, since a plan can then
                use it to skip theirs.
            due: When it should end.
            deadline: By when it must end.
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
        """Add copies of a job, named like "Rye (2)".

        Args:
            job: The copies keep all that it has, dates included.
            copies: How many, up to 1,000.
        """
        name = self._job(job)
        numbered = (f"{name} ({number})" for number in itertools.count(2))
        free = (new for new in numbered if new not in self.instance.job_names.indices)
        names = list(itertools.islice(free, whole_number("copies", copies, 1, 1000)))
        return self.with_change("copy_job", job=name, names=names)

    def drop_jobs(self, jobs: Iterable[int | str]) -> "Scenario":
        """Leave jobs out.

        Args:
            jobs: Any but all.
        """
        return self.with_change("drop_jobs", jobs=self._jobs(jobs, "The list of jobs to drop"))

    def set_changeover(
        self,
        time: float,
        from_: str | None = None,
        to: str | None = None,
        machine: int | str | None = None,
    ) -> "Scenario":
        """Set changeovers, between families if they go by family, and else between jobs.

        Args:
            time: What the changeover takes.
            from_: The name of the family or job that comes first. None is any other.
            to: The name of the one that follows. None is any other. A forbidden changeover stays so
                unless both are named.
            machine: None is every machine.
        """
        where = None if machine is None else self._machine(machine)
        return self.with_change("set_changeover", time=time, from_=from_, to=to, machine=where)

    def cut_changeovers(self, percent: float, machine: int | str | None = None) -> "Scenario":
        """Make all changeovers shorter or longer.

        Args:
            percent: By how much they are shorter. Negative is longer.
            machine: None is every machine.
        """
        where = None if machine is None else self._machine(machine)
        return self.with_change("cut_changeovers", percent=percent, machine=where)

    def add_place(self, machine: int | str) -> "Scenario":
        """Let a machine hold one more job at once: a second oven just like the first.

        Args:
            machine: The machine. Its running cost stays as it is.
        """
        return self.with_change("add_place", machine=self._machine(machine))

    def add_alternative(self, machine: int | str, name: str, percent: float = 0) -> "Scenario":
        """Add a machine that jobs may use instead of another.

        Args:
            machine: The one whose changeovers, shifts and running cost it has, but not its
                downtime.
            name: The new machine's.
            percent: By how much its times are shorter. Negative is longer.
        """
        like = self._machine(machine)
        return self.with_change("add_alternative", machine=like, name=name, percent=percent)

    def add_line(self) -> "Scenario":
        """Add a line with the same machines."""
        return self.with_change("add_line")

    def allow_wait(self, time: float, machine: int | str | None = None) -> "Scenario":
        """Let every job wait after a machine.

        Args:
            time: The longest wait.
            machine: None is every machine but the last.
        """
        where = None if machine is None else self._machine(machine)
        return self.with_change("allow_wait", time=time, machine=where)

    def set_goal(self, objective: str) -> "Scenario":
        """Aim for another goal, by which the baseline's plan is then valued too.

        Args:
            objective: As for `Instance`.
        """
        return self.with_change("set_goal", objective=objective)

    def set_start(self, start: Any) -> "Scenario":
        """Start at another time. What was given as a date stays that date.

        Args:
            start: The date and time of zero.
        """
        return self.with_change("set_start", start=start)

    def freeze(self, at: Any, plan: Result | None = None) -> "Scenario":
        """Plan again: the jobs that have begun keep their timetable, and no other starts sooner.

        Args:
            at: The time now. Jobs have begun if they start before it.
            plan: A result of this scenario to work on, instead of the plan that was followed.
        """
        return self._with_timed_change("freeze", at=at, plan=self._unless_followed(plan))

    def breakdown(self, machine: int | str | None, start: Any, end: Any) -> "Scenario":
        """Close a machine for a time. A step that is under way pauses: see `held`.

        It closes on every line, and with all its places. One line or one place cannot close alone,
        since plans take lines and places to be alike. Of `alternatives`, only the one named closes.

        Args:
            machine: None is every machine.
            start: When it stops.
            end: When it works again.
        """
        where = None if machine is None else self._machine(machine)
        return self._with_timed_change("breakdown", machine=where, start=start, end=end)

    def overrun(self, job: int | str, machine: int | str, extra: float) -> "Scenario":
        """Make one step take longer, even if its job has begun.

        Args:
            job: The job.
            machine: Where it takes longer.
            extra: By how much.
        """
        step = {"job": self._job(job), "machine": self._machine(machine)}
        return self._with_timed_change("overrun", **step, extra=extra)

    def late_delivery(self, job: int | str, until: Any) -> "Scenario":
        """Hold a job back. If it should have begun by now, it has not, and is planned again.

        Args:
            job: The job whose material is late.
            until: Before when it cannot start.
        """
        return self._with_timed_change("late_delivery", job=self._job(job), until=until)

    def move(
        self,
        job: int | str,
        before: int | str | None = None,
        line: int | None = None,
        plan: Result | None = None,
    ) -> "Scenario":
        """Move one job by hand. `solve` then returns that very plan.

        Any later change but a move or a pin seeks the best plan again, and so does `improve`. A
        move that breaks a rule raises `NoSchedule` with the reason.

        Args:
            job: The job to move.
            before: The job that it is to precede. None is the end of the line.
            line: From 0. By default that of `before`, or else the job's own.
            plan: A result of this scenario to work on, instead of the plan that was followed.
        """
        jobs = {"job": self._job(job), "before": None if before is None else self._job(before)}
        return self._with_timed_change("move", **jobs, line=line, plan=self._unless_followed(plan))

    def keep(self, jobs: Iterable[int | str], plan: Result | None = None) -> "Scenario":
        """Pin jobs where they are: at their start, on their line and in their places.

        Args:
            jobs: The jobs. If two could not directly follow one another, jobs between them are
                pinned too.
            plan: A result of this scenario to work on, instead of the plan that was followed.
        """
        names = self._jobs(jobs, "The list of jobs to pin")
        return self.with_change("keep", jobs=names, plan=self._unless_followed(plan))

    def let_go(self, jobs: Iterable[int | str]) -> "Scenario":
        """Take out pins that `keep` has set.

        Args:
            jobs: The jobs to unpin.
        """
        return self.with_change("let_go", jobs=self._jobs(jobs, "The list of jobs to unpin"))

    def improve(self) -> "Scenario":
        """Seek the best plan again after `move` or `use_order`, around any pinned jobs."""
        return self.with_change("improve")

    def pin(self, jobs: Iterable[int | str]) -> "Scenario":
        """Let some jobs go first. Unlike with `keep` and `freeze`, they are timed afresh.

        Args:
            jobs: In the order in which they start. They replace any earlier such list.
        """
        return self.with_change("pin", jobs=self._jobs(jobs, "The list of pinned jobs"))

    def use_order(self, jobs: Iterable[int | str]) -> "Scenario":
        """Keep to an order instead of seeking the best. Jobs that are added later go last.

        Args:
            jobs: Every job once.
        """
        return self.with_change("use_order", jobs=self._jobs(jobs, "The order"))

    def undo(self, index: int = -1) -> "Scenario":
        """Take back one change, and keep the others.

        Args:
            index: Its place in `changes`; by default the last.
        """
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

        Of equally good plans it seeks the one that moves the fewest jobs. After `use_order` or
        `move` the result is that plan, and its `gap` says how far it may be above the best.

        Args:
            algorithm: As for `dwoa.solve`.
            **options: The keywords of `dwoa.solve`, except `first` and `initial`.
        """
        for keyword, method in (("first", "pin"), ("initial", "use_order")):
            if keyword in options:
                raise InputError(f"A scenario takes no {keyword!r}: use its method {method}.")
        return self.solve_with(solve, algorithm, **options)

    def describe(self, result: Result) -> str:
        """How a result compares with the baseline, with a warning if that is not certain.

        Args:
            result: What `solve` gave.
        """
        return " ".join(filter(None, self.verdict(result)))

    def moved(self, result: Result) -> list[str]:
        """The names of the fewest jobs that must move to turn the baseline's order into another.

        Args:
            result: What `solve` gave.
        """
        return moved_jobs(self.baseline.schedule, result.schedule)

    def __repr__(self) -> str:
        return f"<Scenario: {'; '.join(self.changes) or 'no changes'}>"

    # The rest is for the package.

    def solve_with(
        self,
        solver: Solver,
        algorithm: str = "auto",
        *,
        give_up: threading.Event | None = None,
        **options: Any,
    ) -> Result:
        """Once `give_up` is set, the search for the fewest moves does not wait for numba."""
        old, own = self.baseline, self.own_plan()
        if own is None:
            best = solver(self.instance, algorithm, initial=self.old_plan(), **options)
            if algorithm != "auto" and is_papers_problem(self.instance.ticks):
                return best  # whoever names one of these wants its own answer
            steady = partial(self._with_fewest_moves, best, options)
            return run_stoppably(steady, give_up, lambda: best) if give_up else steady()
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

    def _with_timed_change(self, kind: str, /, **details: Any) -> "Scenario":
        return self.with_change(kind, **details, revision=REVISION)

    def _with_fewest_moves(self, result: Result, options: dict[str, Any]) -> Result:
        stop, limit = options.get("stop") or threading.Event(), options.get("time_limit")
        spare = np.inf if limit is None else max(limit - result.runtime, 0) + _GRACE
        plans = self.state.followed, Plan.of(self.baseline.schedule).within(self.instance)
        schedule = with_fewest_moves(result.schedule, *plans, stop.is_set, spare)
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
