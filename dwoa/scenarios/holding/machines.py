"""When and where a step of a job that has begun can run."""

from typing import NamedTuple

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks


class Place(NamedTuple):
    line: int
    machine: int
    number: int


class Step(NamedTuple):
    job: int
    start: int
    end: int
    place: Place


Queues = list[list[Step]]  # for each stage, its steps as they were planned, in turn


class Machines:
    """The plant as `jobs` see it. They are fixed in `ticks`, and their steps now need `work`."""

    def __init__(self, ticks: Ticks, jobs: list[int], work: np.ndarray) -> None:
        self.ticks, self.planned = ticks, _planned_queues(ticks, jobs)
        self._work = np.where(ticks.fixed.places == UNUSED, ticks.times, work)
        self._hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        self._planned_gaps: dict[tuple[int, int, int], int] = {}  # by machine, job and next job
        last: dict[Place, Step] = {}
        for step in (step for queue in self.planned for step in queue):
            if before := last.get(step.place):
                key = step.place.machine, before.job, step.job
                self._planned_gaps[key] = step.start - before.end
            last[step.place] = step

    def work(self, step: Step) -> int:
        return int(self._work[step.job, step.place.machine])

    def places_for(self, step: Step) -> list[Place]:
        """All on its line, alternative machines included."""
        ticks, (line, own, _) = self.ticks, step.place
        alike = (ticks.stages == ticks.stages[own]) & ticks.usable[step.job]
        return [
            Place(line, machine, number)
            for machine in np.flatnonzero(alike).tolist()
            for number in range(min(ticks.capacities[machine], ticks.num_jobs) or 1)
        ]

    def fit(self, planned: Step, before: Step | None, ready: int) -> Step:
        """At its soonest after the step `before`. If under way, it pauses while it is closed."""
        job, machine, work = planned.job, planned.place.machine, self.work(planned)
        hours = self._hours[machine]
        if before and self.ticks.capacities[machine] != UNLIMITED:
            needed = self._changeover(before, planned)
            # A changeover that has grown since does not hold up a job that has begun.
            needed = min(needed, self._planned_gaps.get((machine, before.job, job), needed))
            ready = max(ready, hours.after_work(before.end, needed))
        end = hours.after_work(ready, work)
        if ready == planned.start and end <= planned.end < hours.after_work(ready, work + 1):
            return planned
        opens = hours.after_work(ready, 1) - 1
        if ready >= self.ticks.frozen_until or opens > ready:
            whole = hours.first_fit(ready, work)
            ready = opens if whole is None else whole
        return Step(job, ready, hours.after_work(ready, work), planned.place)

    def has_room(self, before: Step | None, step: Step, after: Step | None) -> bool:
        """Whether the step may come between these two, and leaves the second its start."""
        if self.is_forbidden(before, step) or self.is_forbidden(step, after):
            return False
        if after is None or self.ticks.capacities[step.place.machine] == UNLIMITED:
            return True
        hours = self._hours[step.place.machine]
        return hours.after_work(step.end, self._changeover(step, after)) <= after.start

    def is_forbidden(self, before: Step | None, after: Step | None) -> bool:
        if not (before and after) or self.ticks.capacities[after.place.machine] == UNLIMITED:
            return False
        pairs = self.ticks.changeovers
        return bool(pairs.forbidden[pairs.cells(after.place.machine, before.job, after.job)])

    def _changeover(self, before: Step, after: Step) -> int:
        return int(self.ticks.changeovers.between(after.place.machine, before.job, after.job))


def _planned_queues(ticks: Ticks, jobs: list[int]) -> Queues:
    queues: Queues = [[] for _ in range(ticks.stages[-1] + 1)]
    for job in jobs:
        starts, ends, places, line = (table[job].tolist() for table in ticks.fixed[1:])
        for machine, stage in enumerate(ticks.stages.tolist()):
            if places[machine] != UNUSED:
                place = Place(line, machine, places[machine])
                queues[stage].append(Step(job, starts[machine], ends[machine], place))
    return [sorted(queue, key=lambda step: (step.start, step.end)) for queue in queues]
