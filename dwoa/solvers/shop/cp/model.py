"""The rules between jobs and the goal, for any plant: with or without overtaking."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from dwoa.model.placing.places import number_places
from dwoa.model.placing.tables import machines_with_changeovers
from dwoa.model.steps import timetable_of
from dwoa.model.ticks import NEVER, UNLIMITED, UNUSED, Ticks, Timetable
from dwoa.solvers.shop.cp.scope import Scope
from dwoa.solvers.shop.cp.steps import Step, Variables
from dwoa.solvers.shop.cp.successions import Successions


class ShopModel:
    """Its objective is at least a solution's value, and equal to it at the best."""

    def __init__(self, ticks: Ticks, scope: Scope, watch: Callable[[], None]) -> None:
        self._ticks, self._scope = ticks, scope
        variables = self._variables = Variables(ticks, scope, watch)
        self.model = variables.model
        self._steps: dict[int, list[Step]] = defaultdict(list)  # by machine
        for job in variables.jobs:
            for step in job.steps:
                self._steps[step.machine].append(step)
        self._paths: dict[int, Successions] = {}
        self._share_machines()
        self._follow_successions()
        self._keep_pins()
        terms = self._goal_terms()
        objective = sum(terms, self.model.new_int_var(0, 0, ""))
        self.model.minimize(objective)
        if scope.at_most is not None:
            self.model.add(objective <= scope.at_most)

    def timetable(self, value: Callable[[Any], int]) -> Timetable:
        ticks, variables = self._ticks, self._variables
        starts, places = np.zeros(ticks.times.shape, np.int64), np.full(ticks.times.shape, UNUSED)
        lines, turns = np.zeros((2, ticks.num_jobs), np.int64)
        for job, (entry, _, steps) in enumerate(variables.jobs):
            starts[job], turns[job] = value(entry.start), value(variables.turns.get(job, 0))
            lines[job] = next(line for line, there in entry.on_line.items() if value(there))
            for step in steps:
                if value(step.used):
                    starts[job, step.machine], places[job, step.machine] = value(step.start), 0
        for machine in np.flatnonzero(ticks.capacities > 1).tolist():
            if machine in self._paths:
                for job, place in self._paths[machine].places(value):
                    places[job, machine] = place
            else:
                column = starts[:, machine]
                number_places(column, column + ticks.times[:, machine], lines, places[:, machine])
        return timetable_of(ticks, np.argsort(turns, kind="stable"), starts, places, lines)

    def _share_machines(self) -> None:
        ticks, model = self._ticks, self.model
        for machine, steps in self._steps.items():
            if (capacity := int(ticks.capacities[machine])) == UNLIMITED:
                continue
            by_line = defaultdict(list)
            for step in steps:
                for line, there in step.on_line.items():
                    by_line[line].append(self._interval(step, there))
            for intervals in by_line.values():
                self._hold_at_most(intervals, capacity)
        # A whole stage on all lines is limited too, which shows before any choice is made.
        for stage in range(ticks.stages[-1] + 1):
            machines = np.flatnonzero(ticks.stages == stage).tolist()
            capacities = ticks.capacities[machines]
            if len(machines) * ticks.lines > 1 and (capacities != UNLIMITED).all():
                steps = [step for machine in machines for step in self._steps.get(machine, ())]
                quickest = {step.job: step for step in sorted(steps, key=lambda step: -step.time)}
                intervals = [
                    self._interval(step, self._variables.true) for step in quickest.values()
                ]
                room = int(capacities.sum()) * ticks.lines
                if room < len(intervals):
                    model.add_cumulative(intervals, [1] * len(intervals), room)

    def _interval(self, step: Step, present: Any) -> Any:
        return self.model.new_optional_fixed_size_interval_var(step.start, step.time, present, "")

    def _hold_at_most(self, intervals: Sequence[Any], capacity: int) -> None:
        if capacity == 1:
            self.model.add_no_overlap(intervals)
        elif capacity < len(intervals):
            self.model.add_cumulative(intervals, [1] * len(intervals), capacity)

    def _follow_successions(self) -> None:
        """Counting the steps at each moment is enough, but where places can be told apart."""
        ticks, variables, costs = self._ticks, self._variables, self._ticks.changeover_costs
        paid = costs.tables.any(axis=(1, 2)) & (ticks.objective == "cost")
        if not ticks.overtaking or (not costs.per_machine and paid[0]):
            entries = [job.entry for job in variables.jobs]
            self._paths[UNUSED] = Successions(variables, entries, 1, paid.any())
        changes_over = machines_with_changeovers(ticks)
        for machine, steps in self._steps.items() if ticks.overtaking else ():
            capacity = int(ticks.capacities[machine])
            is_paid = costs.per_machine and paid[machine]
            uneven = capacity > 1 and any(not s.time or ticks.is_fixed[s.job] for s in steps)
            if capacity != UNLIMITED and (is_paid or uneven or changes_over[machine]):
                self._paths[machine] = Successions(variables, steps, capacity, is_paid)

    def _keep_pins(self) -> None:
        ticks, pinned = self._ticks, self._ticks.pinned
        others = set(np.flatnonzero(~ticks.is_fixed).tolist()).difference(pinned)
        for job, other in [*pairwise(pinned), *((job, o) for job in pinned[-1:] for o in others)]:
            self.model.add_bool_or([self._variables.precedes(job, other)])

    def _goal_terms(self) -> list[Any]:
        ticks, model, jobs = self._ticks, self.model, self._variables.jobs
        until = int(max(self._scope.latest.max(), self._scope.plan.ends.max()))
        if ticks.objective == "makespan":
            makespan = model.new_int_var(0, until, "")
            for job in jobs:
                model.add(makespan >= job.end)
            return [makespan]
        if ticks.objective == "cost":
            paid = [cost for paths in self._paths.values() for cost in paths.costs]
            return paid + [cost for at in self._steps for cost in self._running_costs(at, until)]
        terms = []
        dates = ticks.release if ticks.objective == "flow-time" else ticks.due
        for job, weight, date in zip(jobs, ticks.weights.tolist(), dates.tolist(), strict=True):
            if not weight or date >= (NEVER if ticks.objective == "flow-time" else until):
                continue
            if ticks.objective == "late-jobs":
                late = self._variables.flag()
                model.add(job.end <= date).only_enforce_if(~late)
                terms.append(weight * late)
            else:
                # Constants stay outside, so that CP-SAT's own whole-number bound is ours.
                past = model.new_int_var(0, max(until - date, 0), "")
                model.add(past >= job.end - date)
                terms.append(weight * past)
        return terms

    def _running_costs(self, machine: int, until: int) -> list[Any]:
        ticks, model, steps = self._ticks, self.model, self._steps[machine]
        rate, costs = int(ticks.running_costs[machine]), []
        for line in sorted({line for step in steps for line in step.on_line}) if rate else ():
            first, last, span = (model.new_int_var(0, until, "") for _ in range(3))
            model.add(span == last - first)
            there = [(step, step.on_line[line]) for step in steps if line in step.on_line]
            for step, present in there:
                model.add(first <= step.start).only_enforce_if(present)
                model.add(last >= step.end).only_enforce_if(present)
                model.add(span >= step.time).only_enforce_if(present)
            if 0 < (capacity := int(ticks.capacities[machine])) < len(there):
                model.add(capacity * span >= sum(step.time * present for step, present in there))
            costs.append(rate * span)
        return costs
