"""An instance in whole numbers: what the solvers, the check and the goals compute with."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dwoa.model.calendar import Calendar
from dwoa.model.decimals import read_only, unscaled

NEVER = 2**60  # the due date or deadline of a job that has none
UNLIMITED = 0  # the capacity of a machine that holds any number of jobs, without changeovers
UNUSED = -1  # a job's place on a machine that it does not visit


class Timetable(NamedTuple):
    """When and where each step runs. Rows are job indices, and columns are machines."""

    sequence: np.ndarray  # the jobs by start time; it also orders steps that share one instant
    starts: np.ndarray
    ends: np.ndarray
    places: np.ndarray  # which of a machine's places, from 0, or UNUSED
    lines: np.ndarray  # one for each job, from 0


@dataclass(frozen=True, eq=False)
class Pairs:
    """From/to tables, such as changeovers. One that was not given is a single zero."""

    tables: np.ndarray  # [layer, from_row, to_row]: one layer, or one for each machine
    forbidden: np.ndarray  # of the same shape. Where it is true, `tables` has 0
    rows: np.ndarray  # each job's row: its index, or that of its family
    given: bool
    by_family: bool
    per_machine: bool

    def cells(self, machine: Any, before: Any, after: Any) -> tuple[Any, Any, Any]:
        """The index in `tables` and `forbidden` for two jobs on a machine, or arrays of them."""
        return machine * self.per_machine, self.rows[before], self.rows[after]

    def between(self, machine: Any, before: Any, after: Any) -> Any:
        return self.tables[self.cells(machine, before, after)]


@dataclass(frozen=True, eq=False)
class Ticks:
    """All arrays are read-only, and present whether or not the user gave their rule."""

    objective: str
    scale: int  # ticks in one of the user's units of time
    decimals: int  # that the user's times need
    horizon: int  # if there is any plan, a best one ends by then
    times: np.ndarray  # jobs × machines
    changeovers: Pairs
    first: tuple[int, ...]

    release: np.ndarray  # negative for a date before the start
    frozen_until: int
    deadline: np.ndarray
    due: np.ndarray  # rounded, under a goal that does not read them
    calendar: Calendar

    weights: np.ndarray
    weight_scale: int
    changeover_costs: Pairs  # a single table is paid once as one job follows another into a line
    running_costs: np.ndarray  # for each tick, by machine
    cost_scale: int

    lines: int
    capacities: np.ndarray  # by machine, or UNLIMITED
    stages: np.ndarray  # by machine, from 0; alternatives share one
    usable: np.ndarray  # jobs × machines. A job uses exactly one in each stage that has any
    max_waits: np.ndarray  # jobs × machines

    # A fixed job keeps its timetable, whatever its times, waits, dates and the calendar say.
    # Two fixed jobs need no changeover between them.
    is_fixed: np.ndarray
    fixed: Timetable  # its sequence has only the fixed jobs, and other jobs' rows are zero

    @property
    def num_jobs(self) -> int:
        return self.times.shape[0]

    @property
    def num_machines(self) -> int:
        return self.times.shape[1]

    def in_units(self, ticks: Any) -> Any:
        return unscaled(ticks, self.scale)

    @cached_property
    def pinned(self) -> tuple[int, ...]:
        """The jobs that start before all others, fixed ones aside, in this order."""
        return tuple(job for job in self.first if not self.is_fixed[job])

    @cached_property
    def earliest(self) -> np.ndarray:
        """Before when each job may not start."""
        return np.maximum(self.release, self.frozen_until)

    @cached_property
    def first_machines(self) -> np.ndarray:
        """Of each stage, whose machines are neighbours."""
        return np.flatnonzero(np.diff(self.stages, prepend=-1))

    @cached_property
    def visits(self) -> np.ndarray:
        """Jobs × stages: whether the job has a step there."""
        return read_only(np.logical_or.reduceat(self.usable, self.first_machines, axis=1))

    @cached_property
    def least_times(self) -> np.ndarray:
        """Jobs × stages: the time on the quickest alternative, or 0 where the job has no step."""
        times = np.where(self.usable, self.times, NEVER)
        return read_only(np.minimum.reduceat(times, self.first_machines, axis=1) * self.visits)

    @cached_property
    def overtaking(self) -> bool:
        """Whether the machines of one line can see the jobs in different orders."""
        return bool(
            (self.capacities != 1).any()
            or self.stages[-1] + 1 < self.num_machines
            or not self.usable.all()
            or self.max_waits.any()
            or (self.fixed.places == UNUSED).any()
        )

    def rigid_steps(self) -> tuple[np.ndarray, np.ndarray]:
        """Without overtaking: when each job reaches and leaves each machine, from its start."""
        departures = self.times.cumsum(axis=1)
        arrivals = departures - self.times
        jobs = self.fixed.sequence
        arrivals[jobs] = self.fixed.starts[jobs] - self.fixed.starts[jobs, :1]
        departures[jobs] = self.fixed.ends[jobs] - self.fixed.starts[jobs, :1]
        return arrivals, departures

    def wait_allowances(self, used: np.ndarray) -> np.ndarray:
        """Jobs × machines: the wait that each machine adds, if the jobs use these machines.

        Of alternatives only the one in use counts. A stage that is skipped adds its least.
        """
        firsts = self.first_machines
        skipped = ~np.logical_or.reduceat(used, firsts, axis=1)
        allowances = self.max_waits * used
        allowances[:, firsts] += skipped * np.minimum.reduceat(self.max_waits, firsts, axis=1)
        return allowances
