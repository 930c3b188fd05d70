"""Jobs that have begun and now collide: each keeps its turn, and waits as little as it can."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks

Place = tuple[int, int, int]  # line, machine, place


class _Step(NamedTuple):
    job: int
    start: int
    end: int


class Holding:
    """The steps of `jobs`, which are fixed in `ticks`, made to fit `work` and the calendar.

    Attributes:
        starts, ends, places: Like those of `ticks.fixed`. No step is earlier than it was.
        held_at: For each job that waits longer than planned, the first machine where it does.
        not_begun: The jobs that could not have started before the time of freezing after all.
    """

    def __init__(self, ticks: Ticks, jobs: list[int], work: np.ndarray) -> None:
        self._ticks, self._planned, self._work = ticks, ticks.fixed, work
        self.starts, self.ends, self.places = map(np.array, ticks.fixed[1:4])
        self.held_at: dict[int, int] = {}
        self.not_begun: set[int] = set()
        self._hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        self._arrival: dict[int, int] = {}  # of the jobs that have been on some machine
        self._done: dict[Place, _Step] = {}
        self._coming: dict[Place, list[_Step]] = defaultdict(list)  # as planned, the next one last
        self._follows: dict[tuple[int, int], _Step] = {}  # as planned, by job and machine

        # A job only moves forward, so a stage can be settled once all those before it are.
        for stage in range(ticks.stages[-1] + 1):
            machines = np.flatnonzero(ticks.stages == stage).tolist()
            for step, place in self._queue(jobs, machines):
                self._coming[place].pop()
                if step.job not in self.not_begun:
                    self._settle(step, place, machines)
        for job in jobs:
            self._pass_unused_machines(job)

    def _queue(self, jobs: list[int], machines: list[int]) -> list[tuple[_Step, Place]]:
        _, starts, ends, places, lines = self._planned
        queue = [
            (
                _Step(job, int(starts[job, machine]), int(ends[job, machine])),
                (int(lines[job]), machine, int(places[job, machine])),
            )
            for job in jobs
            for machine in machines
            if places[job, machine] != UNUSED
        ]
        queue.sort(key=lambda entry: entry[0][1:])
        for step, place in reversed(queue):
            if coming := self._coming[place]:
                self._follows[coming[-1].job, place[1]] = step
            coming.append(step)
        return queue

    def _settle(self, planned: _Step, place: Place, machines: list[int]) -> None:
        job, machine, ticks = planned.job, place[1], self._ticks
        ready = max(planned.start, self._arrival.get(job, int(ticks.release[job])))
        work = int(self._work[job, machine])
        step = self._fit(planned, place, ready, work)
        if step.start > max(ready, ticks.frozen_until - 1):
            step, place = self._soonest_elsewhere(planned, step, place, ready, machines)
        if job not in self._arrival and step.start >= max(ticks.frozen_until, planned.start + 1):
            self.not_begun.add(job)
            return
        is_paused = step.end - step.start > max(work, planned.end - planned.start)
        if step.start > ready or (is_paused and place[1] == machine):
            self.held_at.setdefault(job, machine)
        self.places[job, machine] = UNUSED
        cell = job, place[1]
        self.starts[cell], self.ends[cell], self.places[cell] = step.start, step.end, place[2]
        self._done[place], self._arrival[job] = step, step.end

    def _fit(self, planned: _Step, place: Place, ready: int, work: int) -> _Step:
        """The soonest step in that place. One that is under way pauses while it is closed."""
        job, machine, ticks = planned.job, place[1], self._ticks
        hours, before = self._hours[machine], self._done.get(place)
        if before and ticks.capacities[machine] != UNLIMITED:
            changeover = int(ticks.changeovers.between(machine, before.job, job))
            planned_before = self._follows.get((job, machine))
            if planned_before and planned_before.job == before.job:
                changeover = min(changeover, planned.start - planned_before.end)
            ready = max(ready, hours.after_work(before.end, changeover))
        if ready == planned.start and self._open_for(machine, ready, planned.end) == work:
            return planned
        if ready >= ticks.frozen_until or not self._open_for(machine, ready, ready + 1):
            whole = hours.first_fit(ready, work)
            ready = hours.after_work(ready, 1) - 1 if whole is None else whole
        return _Step(job, ready, hours.after_work(ready, work))

    def _soonest_elsewhere(
        self, planned: _Step, step: _Step, own: Place, ready: int, machines: list[int]
    ) -> tuple[_Step, Place]:
        """Another place or an alternative machine, if it is sooner and holds up no other job."""
        job, ticks, best = planned.job, self._ticks, (step, own)
        if not self._may_follow(own[1], self._done.get(own), self._next(own)):
            return best
        for machine in machines:
            work = self._work[job, machine] if machine == own[1] else ticks.times[job, machine]
            places = min(ticks.capacities[machine], ticks.num_jobs) or 1
            for place in ((own[0], machine, at) for at in range(places)):
                if place != own and ticks.usable[job, machine]:
                    other = self._fit(planned, place, max(ready, ticks.frozen_until), int(work))
                    if other.end < best[0].end and self._is_room_for(other, place):
                        best = other, place
        return best

    def _is_room_for(self, step: _Step, place: Place) -> bool:
        machine, after = place[1], self._next(place)
        if self._ticks.capacities[machine] == UNLIMITED:
            return True
        if not self._may_follow(machine, self._done.get(place), step):
            return False
        if after is None:
            return True
        changeover = int(self._ticks.changeovers.between(machine, step.job, after.job))
        ready = self._hours[machine].after_work(step.end, changeover)
        return ready <= after.start and self._may_follow(machine, step, after)

    def _next(self, place: Place) -> _Step | None:
        return next(reversed(self._coming[place]), None)

    def _may_follow(self, machine: int, before: _Step | None, after: _Step | None) -> bool:
        pairs = self._ticks.changeovers
        return not (
            before and after and pairs.forbidden[pairs.cells(machine, before.job, after.job)]
        )

    def _open_for(self, machine: int, start: int, end: int) -> int:
        if not (calendar := self._ticks.calendar):
            return end - start
        return int(np.diff(calendar.open_time_before(machine, np.array([start, end])))[0])

    def _pass_unused_machines(self, job: int) -> None:
        planned, used = self._planned, self.places[job] != UNUSED
        tables = zip((self.starts, self.ends, self.places), planned[1:4], strict=True)
        if all(np.array_equal(now[job], then[job]) for now, then in tables):
            return
        moment = self.starts[job, used.argmax()]
        for machine, is_used in enumerate(used):
            if not is_used:
                self.starts[job, machine] = self.ends[job, machine] = moment
            moment = self.ends[job, machine]
