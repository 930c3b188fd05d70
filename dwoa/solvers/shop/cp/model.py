"""The whole model, for any plant: with or without overtaking."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from dwoa.model.placing.places import number_places
from dwoa.model.placing.tables import machines_with_changeovers
from dwoa.model.steps import timetable_of
from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks, Timetable
from dwoa.solvers.shop.cp.goals import goal_terms
from dwoa.solvers.shop.cp.orderings import Orderings, are_few
from dwoa.solvers.shop.cp.scope import Scope
from dwoa.solvers.shop.cp.steps import Step, Variables
from dwoa.solvers.shop.cp.successions import Successions


class ShopModel:
    """In any solution `objective` is at least the plan's value, and in a best one it is equal."""

    def __init__(self, ticks: Ticks, scope: Scope, watch: Callable[[], None]) -> None:
        self._ticks = ticks
        variables = self._variables = Variables(ticks, scope, watch)
        self.model = variables.model
        self._steps: dict[int, list[Step]] = defaultdict(list)  # by machine
        for job in variables.jobs:
            for step in job.steps:
                self._steps[step.machine].append(step)
        self._paths: list[Successions] = []
        self._placers: dict[int, Callable[[Any], Iterator[tuple[int, int]]]] = {}  # by machine
        self._share_machines()
        self._follow_successions()
        self._keep_pins()
        self._order_twins()
        paid = [cost for paths in self._paths for cost in paths.costs]
        zero = self.model.new_int_var(0, 0, "")
        self.objective = sum(goal_terms(variables, ticks.objective) + paid, zero)
        if scope.at_most is not None:
            self.model.add(self.objective <= scope.at_most)
        if scope.breaks_tie:
            second = "tardiness" if ticks.objective == "makespan" else "makespan"
            self.objective = sum(goal_terms(variables, second), zero)
        self.model.minimize(self.objective)

    def timetable(self, value: Callable[[Any], int]) -> Timetable:
        ticks, variables = self._ticks, self._variables
        starts, places = np.zeros(ticks.times.shape, np.int64), np.full(ticks.times.shape, UNUSED)
        lines, turns = np.zeros((2, ticks.num_jobs), np.int64)
        for job, (entry, _, steps) in enumerate(variables.jobs):
            starts[job], turns[job] = value(entry.moment), value(variables.turns.get(job, 0))
            lines[job] = next(line for line, there in entry.on_line.items() if value(there))
            for step in steps:
                if value(step.used):
                    starts[job, step.machine], places[job, step.machine] = value(step.moment), 0
        for machine in np.flatnonzero(ticks.capacities > 1).tolist():
            if machine in self._placers:
                for job, place in self._placers[machine](value):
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
            if capacity == 1 and are_few(steps, 1) and ticks.overtaking:
                continue  # `Orderings` keeps these steps apart
            for intervals in by_line.values():
                self._hold_at_most(intervals, capacity)
        # A whole stage on all lines is limited too, which shows before any choice is made.
        for stage in range(ticks.stages[-1] + 1):
            machines = np.flatnonzero(ticks.stages == stage).tolist()
            capacities = ticks.capacities[machines]
            is_limited = (capacities != UNLIMITED).all()
            if len(machines) * ticks.lines > 1 and is_limited and not self._variables.floats:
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
        ticks, variables, costs = self._ticks, self._variables, self._ticks.changeover_costs
        paid = [ticks.objective == "cost" and bool(table.any()) for table in costs.tables]
        if not ticks.overtaking or (not costs.per_machine and paid[0]):
            entries = [job.entry for job in variables.jobs]
            self._paths.append(Successions(variables, entries, 1, any(paid)))
        changes_over = machines_with_changeovers(ticks).tolist()
        for machine in self._steps if ticks.overtaking else ():
            if ticks.capacities[machine] != UNLIMITED:
                self._order_steps(
                    machine, changes_over[machine], costs.per_machine and paid[machine]
                )

    def _order_steps(self, machine: int, changes_over: bool, is_paid: bool) -> None:
        """Paths are slow, so they are only for what neither counting nor orderings can say."""
        ticks, variables, steps = self._ticks, self._variables, self._steps[machine]
        places = int(ticks.capacities[machine])
        has_ties = (places > 1 or changes_over) and any(not step.time for step in steps)
        has_named_places = places > 1 and any(ticks.is_fixed[step.job] for step in steps)
        orderings = Orderings(variables, steps, places) if are_few(steps, places) else None
        needs_more = changes_over and not (orderings and orderings.suffice)
        if is_paid or has_ties or has_named_places or needs_more:
            paths = Successions(variables, steps, places, is_paid)
            self._paths.append(paths)
            self._placers[machine] = paths.places
            if orderings:
                for pair, arc in paths.arcs.items():
                    self.model.add_implication(arc, orderings.before[pair])
        elif orderings and changes_over:
            self._placers[machine] = orderings.places

    def _keep_pins(self) -> None:
        ticks, pinned = self._ticks, self._ticks.pinned
        others = set(np.flatnonzero(~ticks.is_fixed).tolist()).difference(pinned)
        for job, other in [*pairwise(pinned), *((job, o) for job in pinned[-1:] for o in others)]:
            self.model.add_bool_or([self._variables.precedes(job, other)])

    def _order_twins(self) -> None:
        """Jobs that are alike can swap timetables, so they may as well start as they are listed."""
        ticks, jobs = self._ticks, self._variables.jobs
        facts = [ticks.times, ticks.max_waits, ticks.release, ticks.deadline, ticks.due]
        facts += [ticks.weights, ticks.changeovers.rows, ticks.changeover_costs.rows]
        last_like: dict[bytes, int] = {}
        for job, row in enumerate(np.column_stack(facts)):
            if not (self._variables.scope.is_held[job] or job in ticks.pinned):
                if (twin := last_like.get(row.tobytes())) is not None:
                    self.model.add(jobs[twin].entry.moment <= jobs[job].entry.moment)
                last_like[row.tobytes()] = job
