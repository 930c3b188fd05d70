"""A solved jobs table, and the changes to try on it."""

import copy
import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.model.settings import whole_number
from dwoa.scenarios.changes import KINDS, Change, machine_index
from dwoa.scenarios.comparison import Verdict, job_order, moved_jobs, verdict
from dwoa.solvers.driver import solve

OWN_ORDER = "own order"  # stands where a result names its algorithm
Solver = Callable[..., Result]  # `solve`, or a queued task's own


class Scenario:
    """A what-if on the result `baseline`. Each change returns a new scenario, so they chain:

        scenario = Scenario(result).speed_up("Oven", 10).drop_jobs(["Rye"])
        print(scenario.describe(scenario.solve()))

    Jobs and machines are given by name or by index. `changes` says each change in words, and
    `instance` is the jobs table with all of them made.
    """

    def __init__(self, baseline: Result) -> None:
        if not isinstance(baseline, Result):
            raise InputError("A scenario starts from a result: see dwoa.solve.")
        self.baseline = baseline
        self.instance: Instance = baseline.instance
        self.changes: tuple[str, ...] = ()
        self.recorded: tuple[Change, ...] = ()
        self.own_order: list[str] | None = None

    def set_times(self, times: Mapping[tuple[int | str, int | str], float]) -> "Scenario":
        """Change processing times, given as `{(job, machine): time}`."""
        cells = [(self._job(job), self._machine(at), time) for (job, at), time in times.items()]
        return self.with_change("set_times", cells=cells)

    def speed_up(self, machine: int | str, percent: float) -> "Scenario":
        """Make a machine's times `percent` shorter, or longer if it is negative."""
        return self.with_change("speed_up", machine=self._machine(machine), percent=percent)

    def add_job(
        self, name: str, times: Iterable[float], like: int | str | None = None
    ) -> "Scenario":
        """Add a job. It has the family and changeovers of the job `like`, or else none."""
        model = None if like is None else self._job(like)
        return self.with_change("add_job", name=name, times=list(times), like=model)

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
                details = {"jobs": scenario.carried_over(details["jobs"])}
            try:
                scenario = scenario.with_change(step.kind, **details)
            except InputError:
                raise InputError(f"“{words}” builds on “{undone}”. Undo it first.") from None
        return scenario

    def solve(self, algorithm: str = "auto", **options: Any) -> Result:
        """The best order after the changes: the old one, unless another is strictly better.

        Takes the keywords of `dwoa.solve`, except `first` and `initial`. After `use_order` the
        result is that order, and its `gap` says how far it may be above the best.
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

    def solve_with(self, solver: Solver, algorithm: str = "auto", **options: Any) -> Result:
        old = self.baseline
        order = self.own_order or self.carried_over(job_order(old.schedule))
        if self.own_order is None:
            return solver(self.instance, algorithm, initial=order, **options)
        own = Schedule(self.instance, order)
        if old.status == "optimal" and old.instance.fingerprint == self.instance.fingerprint:
            return Result(schedule=own, algorithm=OWN_ORDER, lower_bound=old.lower_bound)
        best = solver(self.instance, algorithm, initial=order, **options)  # for its bound
        return replace(best, schedule=own, algorithm=OWN_ORDER, parameters={}, history=[])

    def verdict(self, result: Result) -> Verdict:
        return verdict(self.baseline, result, own_order=self.own_order is not None)

    def with_change(self, kind: str, /, **details: Any) -> "Scenario":
        outcome = KINDS[kind](self.instance, **details)
        # An instance notes it when it has to round, and the user must hear of that.
        rounding = outcome.instance.notes[len(self.instance.notes) :]
        changed = copy.copy(self)
        changed.instance = outcome.instance
        changed.changes += (". ".join([outcome.words, *rounding]),)
        changed.recorded += (Change(kind, details),)
        if order := outcome.order or self.own_order:
            changed.own_order = changed.carried_over(order)
        return changed

    def carried_over(self, order: list[str]) -> list[str]:
        """An earlier order for today's jobs: pinned ones first, and new ones last."""
        names = self.instance.job_names
        pinned = [names[job] for job in self.instance.first]
        remaining = [name for name in order if name in self.instance.job_names.indices]
        return list(dict.fromkeys([*pinned, *remaining, *names]))

    def _job(self, job: int | str) -> str:
        return self.instance.job_names[self.instance.job_names.find(job)]

    def _jobs(self, jobs: Iterable[int | str], what: str) -> list[str]:
        return [
            self.instance.job_names[job] for job in self.instance.job_names.find_all(jobs, what)
        ]

    def _machine(self, machine: int | str) -> str:
        return self.instance.machine_names[machine_index(self.instance, machine)]
