"""When and where each step runs, checked against the instance's rules."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dwoa.model.check import check
from dwoa.model.decimals import read_only
from dwoa.model.errors import BrokenRule, InputError
from dwoa.model.instance import Instance
from dwoa.model.names import listing
from dwoa.model.placing.places import number_places
from dwoa.model.settings import whole_number
from dwoa.model.steps import NO_JOB, Steps, steps_of, timetable_of
from dwoa.model.ticks import UNLIMITED, Ticks, Timetable
from dwoa.model.timing import time_in_order

if TYPE_CHECKING:
    import pandas as pd


class Schedule:
    """A timetable that obeys every rule of its instance. Made from an order, as by `evaluate`.

    Args:
        instance: The jobs and the plant.
        sequence: Every job once, as 0-based indices or as names.
        lines: The line of each job of the instance, from 0; by default the soonest.

    Attributes:
        sequence: The jobs' indices, by start time.
        starts, ends: Jobs × machines like `instance.times`, in the user's units. A machine that a
            job does not use has both at the moment when the job passes it.
        lines: Each job's line, from 0.
        places: Jobs × machines: which of the machine's places a job takes, or −1 for none.
        makespan: When the last job ends.
        value: That of the instance's objective.
    """

    def __init__(
        self, instance: Instance, sequence: Iterable[int | str], lines: Iterable[int] | None = None
    ) -> None:
        order = list(instance.job_names.find_all(sequence, "The order"))
        _require_whole_order(instance, order)
        chosen = None
        if lines is not None:
            given = instance.job_names.one_each(lines, "lines", 0)
            chosen = [whole_number("A job's line", line, 0, instance.lines - 1) for line in given]
        self._adopt(instance, earliest_timetable(instance, order, chosen))

    @classmethod
    def of(cls, instance: Instance, timetable: Timetable) -> "Schedule":
        """For the package: the schedule of a timetable in ticks."""
        schedule = cls.__new__(cls)
        cls._adopt(schedule, instance, timetable)
        return schedule

    def _adopt(self, instance: Instance, timetable: Timetable) -> None:
        check(instance, timetable)
        ticks = instance.ticks
        timetable = timetable._replace(places=_spread_over_places(ticks, timetable))
        self.instance = instance
        self.timetable = Timetable(*(read_only(np.array(part, np.int64)) for part in timetable))
        self.sequence: list[int] = timetable.sequence.tolist()
        self.starts: np.ndarray = read_only(ticks.in_units(self.timetable.starts))
        self.ends: np.ndarray = read_only(ticks.in_units(self.timetable.ends))
        self.places, self.lines = self.timetable.places, self.timetable.lines
        self.makespan: float = ticks.in_units(int(timetable.ends.max()))
        self.value = instance.goal.value(ticks, timetable)

    def under(self, instance: Instance) -> "Schedule":
        """For the package: the same starts in a changed instance, if they obey its rules."""
        ticks, (sequence, _, _, places, lines) = instance.ticks, self.timetable
        starts = np.rint(self.starts * ticks.scale)
        return Schedule.of(instance, timetable_of(ticks, sequence, starts, places, lines))

    def value_of(self, objective: str) -> float:
        """This schedule's value under another goal.

        Args:
            objective: Any that the instance has the data for, such as "tardiness".
        """
        instance = self.instance.replace(objective=objective)
        try:
            return self.under(instance).value
        except BrokenRule:  # that goal rounds the times more coarsely
            return instance.goal.value(self.instance.ticks, self.timetable)

    @cached_property
    def steps(self) -> Steps:
        """For the package: the table of steps, in the user's units."""
        ticks = self.instance.ticks
        steps = steps_of(ticks, self.timetable)
        if ticks.is_fixed.any():  # the rules waive their changeovers, but the floor still does them
            needed = ticks.changeovers.between(steps.machine, steps.job, steps.next_job)
            fits = (steps.next_job != NO_JOB) & (steps.end + needed <= np.roll(steps.start, -1))
            steps = steps._replace(changeover=needed * fits)
        times = ("start", "end", "changeover")
        return steps._replace(**{name: ticks.in_units(getattr(steps, name)) for name in times})

    def to_frame(self) -> "pd.DataFrame":
        """A row for each step, job by job in running order: job, machine, start, end.

        Where there are several lines or places, the columns line and place follow.
        """
        import pandas as pd  # slow to import, and solving does not need it

        instance, steps = self.instance, self.steps
        columns = {
            "job": np.array(instance.job_names, dtype=object)[steps.job],
            "machine": np.array(instance.machine_names, dtype=object)[steps.machine],
            "start": steps.start,
            "end": steps.end,
        }
        if instance.lines > 1:
            columns["line"] = steps.line
        if "capacities" in instance.rules:
            columns["place"] = steps.place
        order = np.lexsort([steps.machine, np.argsort(self.sequence)[steps.job]])
        return pd.DataFrame({name: column[order] for name, column in columns.items()})

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.sequence)} jobs, makespan {self.makespan}>"


def evaluate(
    instance: Instance, sequence: Iterable[int | str], lines: Iterable[int] | None = None
) -> Schedule:
    """The schedule in which each job of an order, in turn, starts as early as it can.

    Args:
        instance: The jobs and the plant.
        sequence: Every job once, as 0-based indices or as names.
        lines: The line of each job of the instance, from 0. By default a job takes the line
            that can run it soonest.

    Raises:
        NoSchedule: If that order breaks a rule, such as a deadline.
    """
    return Schedule(instance, sequence, lines)


def earliest_timetable(
    instance: Instance, order: Sequence[int], lines: Sequence[int] | None = None
) -> Timetable:
    """The timetable of `evaluate`, not yet checked."""
    if instance.ticks.overtaking:
        from dwoa.model.placing.placer import place_in_order  # only shops need its kernels

        return place_in_order(instance, order, lines)
    return time_in_order(instance, order, lines)


def file_order(instance: Instance) -> list[int]:
    """The jobs as listed, after any that are fixed or pinned. It may break a rule."""
    return with_pins_first(instance, range(instance.num_jobs), fixed_first=True)


def with_pins_first(
    instance: Instance, order: Iterable[int], fixed_first: bool = False
) -> list[int]:
    ticks = instance.ticks
    order = list(dict.fromkeys([*ticks.fixed.sequence.tolist() * fixed_first, *order]))
    free = (job for job in order if not ticks.is_fixed[job])
    turns = list(dict.fromkeys([*ticks.pinned, *free]))[::-1]
    return [job if ticks.is_fixed[job] else turns.pop() for job in order] + turns[::-1]


def _require_whole_order(instance: Instance, order: list[int]) -> None:
    if missing := sorted(set(range(instance.num_jobs)).difference(order)):
        names = listing([instance.job_names[job] for job in missing], 5)
        raise InputError(f"The order leaves out {names}. List every job once.")
    if instance.first and order != with_pins_first(instance, order):
        names = ", ".join(instance.job_names[job] for job in instance.ticks.pinned)
        raise InputError(f"The order must start with the pinned jobs: {names}.")


def _spread_over_places(ticks: Ticks, timetable: Timetable) -> np.ndarray:
    """Solvers need not say where a job sits on an unlimited machine: we use the fewest places."""
    places = np.array(timetable.places)
    for machine in np.flatnonzero(ticks.capacities == UNLIMITED):
        starts, ends = timetable.starts[:, machine], timetable.ends[:, machine]
        number_places(starts, ends, timetable.lines, places[:, machine])
    return places
