"""The variables of the model: where and when each job's steps run."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from dwoa.model.calendar import gaps
from dwoa.model.placing.tables import waits_after_steps
from dwoa.model.ticks import UNUSED, Ticks, Timetable
from dwoa.solvers.shop.cp.scope import Scope, TooLarge

_MOST_PARTS = 120_000  # larger models take long to build, to stop and to solve


@dataclass(eq=False)
class Step:
    """A visit that a job may make to a machine. Expressions and literals are CP-SAT's."""

    job: int
    machine: int
    start: Any
    time: int
    used: Any
    soonest: int
    latest: int  # of its start
    on_line: dict[int, Any]  # true if it is used, and on that line
    moment: Any  # its start by the calendar; see `Variables.floats`
    clock: Any = None

    @property
    def end(self) -> Any:
        return self.start + self.time


class Job(NamedTuple):
    entry: Step  # of no length, at its start
    end: Any
    steps: list[Step]


class Variables:
    def __init__(self, ticks: Ticks, scope: Scope, watch: Callable[[], None]) -> None:
        """`watch` is called often, and may raise to end the building."""
        self.ticks, self.scope, self._watch = ticks, scope, watch
        self.model, self._parts = cp_model.CpModel(), 0
        self.true = self.model.new_constant(1)
        self.turns: dict[int, Any] = {}  # they order jobs that start at the same moment
        self._precedes: dict[tuple[int, int], Any] = {}
        self._waits, self._least = waits_after_steps(ticks), ticks.least_times
        self._open: dict[int, np.ndarray] = {}
        self._shift = self.model.new_int_var(-scope.most_shift, 0, "")
        self._lines = self._choose_lines()
        self._same_line: dict[tuple[int, int], Any] = {}
        self.until = int(max(scope.latest.max(), scope.plan.ends.max()))
        # Running costs are the same whenever a line begins, and CP-SAT would try every moment. So
        # each line counts time from an origin of its own, which `ShopModel` ties to its first step.
        costs_to_run = ticks.objective == "cost" and bool(ticks.running_costs.any())
        self.floats = costs_to_run and not scope.is_held.any()
        lines = range(min(ticks.lines, ticks.num_jobs) if self.floats else 0)
        self._leads = [self.model.new_int_var(0, self.until, "") for _ in lines]
        self.jobs = [
            self._held_job(job, scope.plan) if scope.is_held[job] else self._free_job(job)
            for job in range(ticks.num_jobs)
        ]

    def count(self, parts: int) -> None:
        self._watch()
        self._parts += parts
        if self._parts > _MOST_PARTS:
            raise TooLarge

    def flag(self) -> Any:
        return self.model.new_bool_var("")

    def precedes(self, job: int, other: int) -> Any:
        """A literal: whether `job` comes before `other` in the sequence."""
        if job > other:
            return ~self.precedes(other, job)
        if (job, other) not in self._precedes:
            literal = self._precedes[job, other] = self.flag()
            for one in {job, other} - self.turns.keys():
                self.turns[one] = self.model.new_int_var(0, self.ticks.num_jobs - 1, "")
            for first, second, holds in ((job, other, literal), (other, job, ~literal)):
                entries = self.jobs[first].entry, self.jobs[second].entry
                starts = [step.moment if self.ticks.pinned else step.start for step in entries]
                self.model.add(starts[0] <= starts[1]).only_enforce_if(holds)
                self.model.add(self.turns[first] < self.turns[second]).only_enforce_if(holds)
        return self._precedes[job, other]

    def same_line(self, job: int, other: int) -> Any:
        if self.ticks.lines == 1:
            return self.true
        pair = min(job, other), max(job, other)
        if pair not in self._same_line:
            same = self._same_line[pair] = self.flag()
            for line, there in self._lines[job].items():
                also = self._lines[other].get(line, ~self.true)
                self.model.add_bool_or([~there, ~also, same])
                self.model.add_bool_or([~there, also, ~same])
        return self._same_line[pair]

    def keep_apart(self, before: Step, after: Step, changeover: int, literal: Any) -> bool:
        """If the literal holds, the changeover fits between. Returns whether it may pause."""
        calendar, machine = self.ticks.calendar, before.machine
        self.model.add(after.start >= before.end + changeover).only_enforce_if(literal)
        closures = len(calendar.downtime[machine]) + len(calendar.off_shift[machine])
        if changeover and closures:
            ready = self._clocks(before)[1] + changeover
            self.model.add(self._clocks(after)[0] >= ready).only_enforce_if(literal)
        return bool(changeover and closures)

    def _clocks(self, step: Step) -> tuple[Any, Any]:
        """For how long the step's machine has been open at its start, and at its end."""
        calendar, model = self.ticks.calendar, self.model
        if self.scope.is_held[step.job]:
            moments = np.array([step.latest, step.latest + step.time])
            return tuple(calendar.open_time_before(step.machine, moments).tolist())
        if step.clock is None:
            stretches = self._stretches(step)
            closed = gaps(self._open[step.machine], step.latest + 1)
            closed = closed[closed[:, 1] > step.soonest] if step.time == 0 else closed[:0]
            begins = np.append(stretches[:, 0], closed[:, 0])
            worked = calendar.open_time_before(step.machine, begins).tolist()
            shut = (begins - worked).tolist()
            values = (
                cp_model.Domain(0, step.latest)
                if len(closed)
                else cp_model.Domain.from_values(shut or [0])
            )
            step.clock = step.moment - (lost := model.new_int_var_from_domain(values, ""))
            flags = [self.flag() for _ in worked]
            model.add_exactly_one([*flags, ~step.used])
            for at, (low, high) in enumerate([*stretches.tolist(), *closed.tolist()]):
                model.add_linear_constraint(step.moment, low, high).only_enforce_if(flags[at])
                stands = at >= len(stretches)
                model.add(step.clock == worked[at] if stands else lost == shut[at]).only_enforce_if(
                    flags[at]
                )
            self.count(3 * len(flags))
        return step.clock, step.clock + step.time

    def _choose_lines(self) -> list[dict[int, Any]]:
        """Lines without held jobs are all alike, so each opens only after the one before it."""
        ticks, scope = self.ticks, self.scope
        taken = sorted(set(scope.plan.lines[scope.is_held].tolist()))
        free = np.flatnonzero(~scope.is_held).tolist()
        spare = [
            line for line in range(min(ticks.lines, len(taken) + len(free))) if line not in taken
        ]
        lines = [{line: self.true} for line in scope.plan.lines.tolist()]
        free.sort(key=lambda job: -self._least[job].sum())
        for turn, job in enumerate(free):
            choices = taken + spare[: turn + 1]
            self.count(len(choices) * (1 + turn // 10))
            lines[job] = {line: self.flag() if len(choices) > 1 else self.true for line in choices}
            self.model.add_exactly_one(lines[job].values())
            for before, line in pairwise(spare[: turn + 1]):
                openers = [lines[other][before] for other in free[:turn] if before in lines[other]]
                self.model.add_bool_or([~lines[job][line], *openers])
        return lines

    def _held_job(self, job: int, plan: Timetable) -> Job:
        moves = self.scope.shifts[job]
        shift, most = (self._shift, self.scope.most_shift) if moves else (0, 0)
        starts, ends = plan.starts[job].tolist(), plan.ends[job].tolist()

        def step(machine: int, start: int, end: int) -> Step:
            timing = start + shift, end - start, self.true, start - most, start
            return Step(job, machine, *timing, self._lines[job], timing[0])

        visited = np.flatnonzero(plan.places[job] != UNUSED).tolist()
        self.count(len(visited))
        steps = [step(at, starts[at], ends[at]) for at in visited]
        return Job(step(UNUSED, starts[0], starts[0]), ends[-1] + shift, steps)

    def _free_job(self, job: int) -> Job:
        ticks, model, least = self.ticks, self.model, self._least[job].tolist()
        soonest, latest = int(self.scope.soonest[job]), int(self.scope.latest[job]) - sum(least)
        model.add(soonest <= latest)
        latest = max(latest, soonest)
        lead, start = self._lead_of(job), self._new_start(soonest, latest)
        moment = self._moment(start, lead, soonest, latest)
        entry = Step(job, UNUSED, start, 0, self.true, soonest, latest, self._lines[job], moment)
        steps: list[Step] = []
        before: list[Step] = []
        for stage, quickest in enumerate(least):
            machines = np.flatnonzero(ticks.usable[job] & (ticks.stages == stage)).tolist()
            if not machines:
                continue
            if before:
                start = self._start_after(before, soonest, latest)
                moment = self._moment(start, lead, soonest, latest)
            flags = [self.flag() for _ in machines] if len(machines) > 1 else [self.true]
            model.add_exactly_one(flags)
            before = [
                Step(job, at, start, int(ticks.times[job, at]), used, soonest, latest, {}, moment)
                for at, used in zip(machines, flags, strict=True)
            ]
            for step in before:
                self._settle(step)
            steps += before
            soonest, latest = soonest + quickest, latest + quickest
        if before:
            start = self._start_after(before, soonest, latest, may_wait=False)
            moment = self._moment(start, lead, soonest, latest)
        return Job(entry, moment, steps)

    def _lead_of(self, job: int) -> Any:
        """By how much the time on its line is ahead of the calendar."""
        if len(self._leads) < 2:
            return sum(self._leads)
        lead = self.model.new_int_var(0, self.until, "")
        for line, there in self._lines[job].items():
            self.model.add(lead == self._leads[line]).only_enforce_if(there)
        return lead

    def _new_start(self, soonest: int, latest: int) -> Any:
        return self.model.new_int_var(soonest, latest + self.until * self.floats, "")

    def _moment(self, start: Any, lead: Any, soonest: int, latest: int) -> Any:
        if not self.floats:
            return start
        moment = self.model.new_int_var(soonest, latest, "")
        self.model.add(moment == start - lead)
        return moment

    def _start_after(
        self, before: list[Step], soonest: int, latest: int, may_wait: bool = True
    ) -> Any:
        waits = [min(int(self._waits[s.job, s.machine]), latest) * may_wait for s in before]
        if waits == [0]:
            return before[0].end
        start = self._new_start(soonest, latest)
        for step, wait in zip(before, waits, strict=True):
            self.model.add_linear_constraint(start - step.end, 0, wait).only_enforce_if(step.used)
        if len(before) > 1:  # this much holds before the choice is made
            longest = max(step.time + wait for step, wait in zip(before, waits, strict=True))
            shortest = min(step.time for step in before)
            self.model.add_linear_constraint(start - before[0].start, shortest, longest)
        return start

    def _settle(self, step: Step) -> None:
        """Tie a free step to its job's line and to its machine's hours."""
        model, lines = self.model, self._lines[step.job]
        self.count(2 * len(lines))
        if step.used is self.true or len(lines) == 1:
            step.on_line = lines if step.used is self.true else dict.fromkeys(lines, step.used)
        else:
            step.on_line = {line: self.flag() for line in lines}
            model.add_exactly_one([*step.on_line.values(), ~step.used])
            for line, there in step.on_line.items():
                model.add_implication(there, lines[line])
        if self.ticks.calendar and step.time:
            stretches = self._stretches(step)
            self.count(len(stretches) // 10)
            starts = cp_model.Domain.from_intervals(stretches.tolist())
            model.add_linear_expression_in_domain(step.moment, starts).only_enforce_if(step.used)

    def _stretches(self, step: Step) -> np.ndarray:
        """Rows of the first and last start in each open stretch of its machine."""
        if step.machine not in self._open:
            until = int(self.scope.latest.max()) + 1
            closed = self.ticks.calendar.closed(step.machine, until)
            self._open[step.machine] = gaps(closed[closed[:, 0] < until].clip(max=until), until)
        starts = self._open[step.machine] - (0, step.time)
        first, last = starts.T
        return starts[(first <= last) & (last >= step.soonest) & (first <= step.latest)]
