"""Jobs that find no open hours, or miss their deadlines, even with the plant to themselves."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from dwoa.display.wording import at
from dwoa.model.calendar import Hours, gaps
from dwoa.model.errors import NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.ticks import NEVER
from dwoa.solvers.obstacles.wording import impossible, named, span


class _Step(NamedTuple):
    choices: list[tuple[int, int]]  # (machine, time)
    reach: int  # the next step starts at most this long after this one's start


class _Miss(NamedTuple):
    job: int
    end: int | None  # the soonest, or None if the job never fits
    rules: list[str]


def lone_job_obstacles(instance: Instance, stopped: Callable[[], bool]) -> Iterator[NoSchedule]:
    """First each job alone, and then each after the pinned jobs that must start before it."""
    ticks, plant = instance.ticks, _EmptyPlant(instance)
    at_risk = ~ticks.is_fixed & ((ticks.deadline < NEVER) | bool(ticks.calendar.week))
    jobs = np.flatnonzero(at_risk).tolist()
    misses = [miss for job in jobs if not stopped() and (miss := plant.miss(job, 0))]
    if misses:
        first = misses[0]
        alike = [miss for miss in misses if (miss.end is None) == (first.end is None)]
        reason = plant.never_fits(first.job) if first.end is None else plant.late(first, "alone")
        if others := [miss.job for miss in alike[1:]]:
            reason += f" Likewise for {named(instance, others)}."
        rules = [rule for miss in alike for rule in miss.rules]
        yield impossible(instance, reason, [first.job, *others], rules)

    pins: list[int] = []
    start = 0  # of the last of those
    unpinned = [job for job in jobs if job not in ticks.pinned and ticks.deadline[job] < NEVER]
    for job in [*ticks.pinned, *unpinned] if ticks.pinned else ():
        ready = start + plant.least_delay(pins[-1], job) if pins else 0
        if stopped() or (soonest := plant.soonest(job, ready)) is None:
            return
        if miss := plant.miss(job, ready):
            reason = plant.late(miss, f"next after the pinned {named(instance, pins)}")
            rules = [rule for pin in pins for rule in plant.rules_that_hold_up(pin, 0)]
            rules += ["changeovers"] * (len(pins) + (job in ticks.pinned) > 1)
            yield impossible(instance, reason, [*pins, job], ["first", *miss.rules, *rules])
        if job in ticks.pinned:
            pins, start = [*pins, job], soonest[0]


class _EmptyPlant:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._ticks = instance, instance.ticks
        ticks = instance.ticks
        self._hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        stages = range(ticks.stages[-1] + 1)
        self._stages = [np.flatnonzero(ticks.stages == stage).tolist() for stage in stages]

    def soonest(self, job: int, ready: int) -> tuple[int, int] | None:
        """Bounds on the job's start and end, which are exact unless it has a choice of machines.

        A closed machine pushes the later steps back, and a limited wait pulls the earlier ones
        after them. None if that goes on for a whole week beyond the last downtime.
        """
        calendar, steps = self._ticks.calendar, self._steps(job)
        ready = max(ready, int(self._ticks.earliest[job]))
        last_chance = max(ready, calendar.settled) + calendar.week
        starts = [ready] * len(steps)
        while steps:
            end = ready
            for index, step in enumerate(steps):
                soonest = max(starts[index], end)
                starts[index] = end = NEVER
                for machine, time in step.choices:
                    if (fit := self._hours[machine].first_fit(soonest, time)) is not None:
                        starts[index], end = min(starts[index], fit), min(end, fit + time)
                if end == NEVER:
                    return None
            before = starts.copy()
            for index in reversed(range(len(steps) - 1)):
                starts[index] = max(starts[index], starts[index + 1] - steps[index].reach)
            if starts[0] > last_chance:
                return None
            if starts == before:
                return starts[0], end
        return ready, ready

    def miss(self, job: int, ready: int) -> _Miss | None:
        if (soonest := self.soonest(job, ready)) is None:
            return _Miss(job, None, ["shifts"])
        if soonest[1] <= self._ticks.deadline[job]:
            return None
        return _Miss(job, soonest[1], ["deadlines", *self.rules_that_hold_up(job, ready)])

    def rules_that_hold_up(self, job: int, ready: int) -> list[str]:
        ticks, soonest = self._ticks, self.soonest(job, ready)
        work = sum(min(time for _, time in step.choices) for step in self._steps(job))
        is_closed = soonest is None or soonest[1] > max(ready, ticks.earliest[job]) + work
        holds = {
            "release_times": ticks.release[job] > ready,
            "frozen_until": ticks.frozen_until > ready,
            "downtime": is_closed,
            "shifts": is_closed,
        }
        return [rule for rule, does in holds.items() if does]

    def least_delay(self, pin: int, job: int) -> int:
        """From the start of a pinned job to that of a job which must start later."""
        ticks = self._ticks
        if ticks.overtaking or ticks.lines > 1:
            return 0
        left = ticks.times[pin].cumsum()
        if job in ticks.pinned and not ticks.is_fixed.any():  # no other job can come between
            left += ticks.changeovers.between(np.arange(ticks.num_machines), pin, job)
        return int((left - ticks.times[job].cumsum() + ticks.times[job]).max())

    def late(self, miss: _Miss, how: str) -> str:
        instance, ticks = self._instance, self._ticks
        end, deadline = int(miss.end or 0), int(ticks.deadline[miss.job])
        return (
            f"Even {how}, {instance.job_names[miss.job]} ends {at(instance, ticks.in_units(end))} "
            f"at the soonest, which is {span(instance, end - deadline)} past its deadline."
        )

    def never_fits(self, job: int) -> str:
        instance, steps = self._instance, self._steps(job)
        name, ready = instance.job_names[job], int(self._ticks.earliest[job])
        choices = [choice for step in steps for choice in step.choices if choice[1]]
        stretch = {machine: self._longest_stretch(machine, ready) for machine, _ in choices}
        off_shift = {self._ticks.calendar.off_shift[machine].tobytes() for machine in stretch}
        work = sum(min(time for _, time in step.choices) for step in steps)
        is_rigid = not self._ticks.max_waits[job].any()
        if is_rigid and len(off_shift) == 1 and work > (longest := max(stretch.values())):
            return (
                f"{name} takes {span(instance, work)}, and the longest open stretch is "
                f"{span(instance, longest)}."
            )
        for step in steps:
            if all(time > stretch.get(machine, 0) for machine, time in step.choices):
                machine, time = min(step.choices, key=lambda choice: choice[1])
                return (
                    f"{name} takes {span(instance, time)} on {instance.machine_names[machine]}, "
                    f"and the longest open stretch there is {span(instance, stretch[machine])}."
                )
        waiting = "without waiting" if is_rigid else "within its allowed waits"
        return f"The machines are never open in such a way that {name} can pass them {waiting}."

    def _longest_stretch(self, machine: int, ready: int) -> int:
        calendar = self._ticks.calendar
        if not len(calendar.off_shift[machine]):
            return NEVER
        until = max(ready, calendar.settled) + calendar.week
        closed = calendar.closed(machine, until + calendar.week)
        stretches = gaps(np.vstack([(0, ready), closed]), int(closed[-1, 1]))
        return int(np.diff(stretches[stretches[:, 0] <= until]).max(initial=0))

    def _steps(self, job: int) -> list[_Step]:
        ticks = self._ticks
        times, usable, waits = (
            t[job].tolist() for t in (ticks.times, ticks.usable, ticks.max_waits)
        )
        steps: list[_Step] = []
        for machines in self._stages:
            if choices := [(machine, times[machine]) for machine in machines if usable[machine]]:
                steps.append(_Step(choices, max(time + waits[on] for on, time in choices)))
            elif steps:
                skipped = min(waits[machine] for machine in machines)
                steps[-1] = steps[-1]._replace(reach=steps[-1].reach + skipped)
        return steps
