"""The earliest timetable of a job order, on lines where no job overtakes another."""

from collections.abc import Sequence

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.steps import rigid_timetable
from dwoa.model.ticks import Ticks, Timetable


def time_in_order(
    instance: Instance, order: Sequence[int], lines: Sequence[int] | None = None
) -> Timetable:
    """Each job starts as soon as it can, on `lines[job]` or else on the line that is soonest.

    The result may still miss a deadline or have a forbidden changeover: that is for the check.
    """
    ticks, jobs = instance.ticks, np.array(order, np.int64)
    starts, chosen = np.zeros((2, ticks.num_jobs), np.int64)
    if ticks.lines == 1 and not ticks.calendar and not ticks.is_fixed.any():
        ahead = back_to_back(ticks, jobs)
        starts[jobs] = ahead + np.maximum.accumulate(ticks.earliest[jobs] - ahead)
        return rigid_timetable(ticks, jobs, starts, chosen if lines is None else np.array(lines))

    timer = Timer(ticks)
    last_on: dict[int, int] = {}
    floor, pinned = 0, set(ticks.pinned)
    open_lines = range(min(ticks.lines, ticks.num_jobs))
    for job in order:
        if ticks.is_fixed[job]:
            start, line = ticks.fixed.starts[job, 0], ticks.fixed.lines[job]
        else:
            offers = []
            for line in open_lines if lines is None else [lines[job]]:
                before = last_on.get(line)
                ready = 0 if before is None else timer.after(before, int(starts[before]), job)
                if (start := timer.first_start(job, max(ready, floor))) is None:
                    name = instance.job_names[job]
                    words = f"{name} would never again find its machines open for long enough."
                    raise BrokenRule(words, False, [name], ["shifts"])
                offers.append((before is not None and timer.forbids(before, job), start, line))
            _, start, line = min(offers)
            floor = start if job in pinned else floor
        starts[job], chosen[job], last_on[line] = start, line, job
    return rigid_timetable(ticks, jobs, starts, chosen)


def back_to_back(ticks: Ticks, jobs: np.ndarray) -> np.ndarray:
    """When each of these jobs starts on one line, if only machines and changeovers hold it up."""
    times = ticks.times[jobs]
    departures = times.cumsum(axis=1)
    machines = np.arange(ticks.num_machines)
    ready = departures[:-1] + ticks.changeovers.between(machines, jobs[:-1, None], jobs[1:, None])
    return np.append(0, (ready - (departures - times)[1:]).max(axis=1).cumsum())


class Timer:
    """When a job can start, as a rigid block."""

    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks
        self._arrivals, self._departures = ticks.rigid_steps()
        self._machines = np.arange(ticks.num_machines)
        machines = range(ticks.num_machines) if ticks.calendar else ()
        self._hours = [Hours(ticks.calendar, machine) for machine in machines]

    def after(self, before: int, start: int, job: int) -> int:
        """From when the machines are ready for `job`, if `before` starts at `start`."""
        changeovers = self._ticks.changeovers.between(self._machines, before, job)
        left = start + self._departures[before]
        ready = left + changeovers
        if self._hours and changeovers.any():
            work = zip(self._hours, left.tolist(), changeovers.tolist(), strict=True)
            ready = np.array([hours.after_work(at, needed) for hours, at, needed in work])
        return int((ready - self._arrivals[job]).max())

    def forbids(self, before: int, job: int) -> bool:
        pairs = self._ticks.changeovers
        return bool(pairs.forbidden[pairs.cells(self._machines, before, job)].any())

    def first_start(self, job: int, ready: int) -> int | None:
        """The first start from `ready` on that suits its release time and the calendar."""
        ticks = self._ticks
        start = max(ready, int(ticks.earliest[job]))
        last_chance = max(start, ticks.calendar.settled) + ticks.calendar.week
        steps = list(
            zip(self._hours, self._arrivals[job].tolist(), ticks.times[job].tolist(), strict=False)
        )
        while start <= last_chance:
            tried = start
            for hours, arrival, time in steps:
                if (fit := hours.first_fit(start + arrival, time)) is None:
                    return None
                start = fit - arrival
            if start == tried:
                return start
        return None
