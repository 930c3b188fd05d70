"""Steps that take given turns, each as soon as it can."""

from collections import defaultdict

from dwoa.scenarios.holding.machines import Machines, Place, Queues, Step


class Floor:
    """What happens on the shop floor. A job only moves forward, so we settle stage after stage.

    Attributes:
        steps: By job and stage. None starts sooner than it was planned to.
        held: Of those keys, the ones where the job waits longer than planned, with the machine.
        not_begun: The jobs that could not have started by the time of freezing after all.
        forbidden: How many of the changeovers that are still to come are forbidden ones.
        turns: The queues that were settled.
    """

    def __init__(self, machines: Machines, past_of: "Floor | None" = None) -> None:
        """With `past_of`, all that has started there by the time of freezing stays as it is."""
        self._machines, self._now = machines, machines.ticks.frozen_until
        self.steps: dict[tuple[int, int], Step] = {}
        self.held: dict[tuple[int, int], int] = {}
        self.not_begun: set[int] = set()
        self.forbidden = 0
        self.turns: Queues = []
        self._soonest = self._now if past_of else 0
        self._arrival: dict[int, int] = {}  # of the jobs that have been on some machine
        self._last: dict[Place, Step] = {}
        self._coming: dict[Place, list[Step]] = defaultdict(list)  # the next one last
        if past_of:
            self.not_begun = past_of.not_begun
            for (_, stage), step in past_of.steps.items():
                if step.start < self._now:
                    self._enter(step, stage)
            self.held = {key: at for key, at in past_of.held.items() if key in self.steps}

    def settle(self, queues: Queues, first_come_from: int | None = None) -> "Floor":
        """From the stage `first_come_from` on, the job that comes first is served first."""
        for stage, queue in enumerate(queues):
            if first_come_from is not None and stage >= first_come_from:
                queue = sorted(queue, key=self._ready)
            self.turns.append(queue)
            for step in reversed(queue):
                self._coming[step.place].append(step)
            for step in queue:
                self._coming[step.place].pop()
                if step.job not in self.not_begun:
                    self._settle(step, stage)
        return self

    def harm(self) -> tuple[int, int]:
        """The forbidden changeovers, and then by how much the jobs end later than planned."""
        ends = self._machines.ticks.fixed.ends
        delays = (max(end - int(ends[job, -1]), 0) for job, end in self._arrival.items())
        return self.forbidden, sum(delays)

    def _ready(self, planned: Step) -> int:
        release = int(self._machines.ticks.release[planned.job])
        return max(planned.start, self._arrival.get(planned.job, release))

    def _settle(self, planned: Step, stage: int) -> None:
        machines, job, ready = self._machines, planned.job, self._ready(planned)
        step = machines.fit(planned, self._last.get(planned.place), max(ready, self._soonest))
        if step.start > max(ready, self._now - 1):
            step = self._soonest_elsewhere(planned, step, max(ready, self._now))
        if job not in self._arrival and step.start >= max(self._now, planned.start + 1):
            self.not_begun.add(job)
            return
        machine, length = planned.place.machine, step.end - step.start
        is_paused = length > max(machines.work(step), planned.end - planned.start)
        if step.start > ready or (is_paused and step.place.machine == machine):
            self.held[job, stage] = machine
        if step.start >= self._now:
            self.forbidden += machines.is_forbidden(self._last.get(step.place), step)
        self._enter(step, stage)

    def _enter(self, step: Step, stage: int) -> None:
        self.steps[step.job, stage] = self._last[step.place] = step
        self._arrival[step.job] = step.end

    def _soonest_elsewhere(self, planned: Step, best: Step, ready: int) -> Step:
        """Another place or an alternative machine, if it is sooner and holds up no other job."""
        machines, own = self._machines, planned.place
        if machines.is_forbidden(self._last.get(own), self._next(own)):
            return best
        for place in machines.places_for(planned):
            if place != own:
                before = self._last.get(place)
                step = machines.fit(planned._replace(place=place), before, ready)
                if step.end < best.end and machines.has_room(before, step, self._next(place)):
                    best = step
        return best

    def _next(self, place: Place) -> Step | None:
        return next(reversed(self._coming[place]), None)
