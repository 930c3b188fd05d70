"""A timetable by the names of jobs and machines, so that it outlives changes to the instance."""

from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule
from dwoa.model.ticks import UNLIMITED, UNUSED

_TABLES = ("starts", "ends", "places", "work")


@dataclass(frozen=True, eq=False)
class Plan:
    """A row for each of `jobs`, which are in running order. Times are in the user's units."""

    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    lines: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    places: np.ndarray
    work: np.ndarray  # a step's length less any pause in it, and with any overrun

    @classmethod
    def of(cls, schedule: Schedule) -> "Plan":
        instance, order = schedule.instance, schedule.sequence
        ticks, moments = instance.ticks, np.stack(schedule.timetable[1:3])
        if ticks.calendar and ticks.is_fixed.any():  # only a fixed job can pause
            for machine in range(ticks.num_machines):
                on_it = moments[..., machine]
                on_it[:] = ticks.calendar.open_time_before(machine, on_it)
        work = ticks.in_units(moments[1] - moments[0])
        # On a machine that holds any number of jobs, one place is as good as another.
        places = np.where(
            ticks.capacities == UNLIMITED, schedule.places.clip(max=0), schedule.places
        )
        tables = schedule.lines, schedule.starts, schedule.ends, places, work
        jobs = tuple(instance.job_names[job] for job in order)
        return cls(jobs, tuple(instance.machine_names), *(table[order] for table in tables))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Plan":
        jobs, machines = (tuple(map(str, data[key])) for key in ("jobs", "machines"))
        lines = np.array(data["lines"], np.int64).reshape(len(jobs))
        starts, ends, places, work = (
            np.array(data[key], float).reshape(len(jobs), len(machines)) for key in _TABLES
        )
        if not all(((table >= 0) & np.isfinite(table)).all() for table in (starts, ends, work)):
            raise InputError("The times of a plan must be numbers of 0 or more.")
        return cls(jobs, machines, lines, starts, ends, places.astype(np.int64), work)

    def to_dict(self) -> dict[str, Any]:
        tables = {key: getattr(self, key).tolist() for key in ("lines", *_TABLES)}
        return {"jobs": list(self.jobs), "machines": list(self.machines), **tables}

    @cached_property
    def rows(self) -> dict[str, int]:
        return {job: row for row, job in enumerate(self.jobs)}

    def same_as(self, other: "Plan") -> bool:
        return (self.jobs, self.machines) == (other.jobs, other.machines) and all(
            np.array_equal(getattr(self, key), getattr(other, key)) for key in ("lines", *_TABLES)
        )

    def only(self, jobs: Container[str]) -> "Plan":
        rows = [row for row, job in enumerate(self.jobs) if job in jobs]
        if len(rows) == len(self.jobs):
            return self
        tables = {key: getattr(self, key)[rows] for key in ("lines", *_TABLES)}
        return replace(self, jobs=tuple(self.jobs[row] for row in rows), **tables)

    def without(self, jobs: Container[str]) -> "Plan":
        return self.only({job for job in self.jobs if job not in jobs})

    def begun_before(self, time: float) -> "Plan":
        return self.only({self.jobs[row] for row in np.flatnonzero(self.starts[:, 0] < time)})

    def joined(self, other: "Plan") -> "Plan":
        """With the jobs that only `other` has, listed last."""
        other = other.without(self.rows)
        tables: dict[str, Any] = {
            key: np.concatenate([getattr(self, key), getattr(other, key)])
            for key in ("lines", *_TABLES)
        }
        return replace(self, jobs=self.jobs + other.jobs, **tables)

    def within(self, instance: Instance) -> "Plan":
        """Only that instance's jobs, and with its machines. Jobs pass a new machine by."""
        plan, machines = self.only(instance.job_names.indices), tuple(instance.machine_names)
        if machines == self.machines:
            return plan
        for column, machine in enumerate(self.machines):
            if machine not in machines and (plan.places[:, column] != UNUSED).any():
                raise InputError(f"The plan uses {machine}, and there is no such machine.")
        known = np.array([machine in self.machines for machine in machines])
        columns = np.maximum.accumulate(
            [
                self.machines.index(machine) if machine in self.machines else 0
                for machine in machines
            ]
        )
        ends = plan.ends[:, columns]
        return replace(
            plan,
            machines=machines,
            starts=np.where(known, plan.starts[:, columns], ends),
            ends=ends,
            places=np.where(known, plan.places[:, columns], UNUSED),
            work=plan.work[:, columns] * known,
        )

    def with_overrun(self, job: str, machine: str, extra: float) -> "Plan":
        work = self.work.astype(float)
        if job in self.rows:
            cell = self.rows[job], self.machines.index(machine)
            work[cell] += extra * (self.places[cell] != UNUSED)
        return replace(self, work=work)

    def as_fixed(self) -> dict[str, dict[str, Any]]:
        """For the argument `fixed` of `Instance`."""
        return {
            job: {key: getattr(self, key)[row] for key in _TABLES[:3]}
            | {"line": int(self.lines[row])}
            for job, row in self.rows.items()
        }
