"""When each job is on each machine. Nothing here uses the solvers' delay matrix."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.ticks import read_only

if TYPE_CHECKING:
    import pandas as pd


class Schedule:
    """The earliest no-wait timetable of a job order.

    `starts` and `ends` are jobs × machines like `instance.times`, in the user's units.
    """

    def __init__(self, instance: Instance, sequence: Iterable[int | str]) -> None:
        self.instance = instance
        self.sequence = list(instance._job_indices(sequence, "The order"))
        _require_whole_order(instance, self.sequence)
        starts = _earliest_starts(instance, self.sequence)
        ends = starts + instance._ticks
        check(instance, self.sequence, starts, ends)
        self.starts: np.ndarray = read_only(instance._in_units(starts))
        self.ends: np.ndarray = read_only(instance._in_units(ends))
        self._end_ticks = ends
        self.makespan: float = instance._in_units(int(ends.max()))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each job on each machine, in running order: job, machine, start, end."""
        import pandas as pd  # slow to import, and solving does not need it

        jobs = np.array(self.instance.job_names, dtype=object)[self.sequence]
        machines = np.array(self.instance.machine_names, dtype=object)
        return pd.DataFrame(
            {
                "job": np.repeat(jobs, len(machines)),
                "machine": np.tile(machines, len(jobs)),
                "start": self.starts[self.sequence].ravel(),
                "end": self.ends[self.sequence].ravel(),
            }
        )

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.sequence)} jobs, makespan {self.makespan}>"


def evaluate(instance: Instance, sequence: Iterable[int | str]) -> Schedule:
    """The schedule of a job order, given as 0-based indices or as names."""
    return Schedule(instance, sequence)


def file_order(instance: Instance) -> list[int]:
    """The jobs as listed, after any that are pinned."""
    return list(dict.fromkeys([*instance.first, *range(instance.num_jobs)]))


def check(instance: Instance, sequence: list[int], starts: np.ndarray, ends: np.ndarray) -> None:
    """Raise unless this timetable, in ticks, obeys every rule of the shop."""
    if sorted(sequence) != list(range(instance.num_jobs)):
        raise AssertionError("A job is missing or runs twice.")
    if (ends - starts != instance._ticks).any() or starts.min() < 0:
        raise AssertionError("A job takes the wrong time or starts before zero.")
    if (starts[:, 1:] != ends[:, :-1]).any():
        raise AssertionError("A job waits between two machines.")
    if (starts[sequence[1:]] < ends[sequence[:-1]] + changeovers_along(instance, sequence)).any():
        raise AssertionError("Two jobs, or a job and a changeover, overlap on a machine.")


def _require_whole_order(instance: Instance, sequence: list[int]) -> None:
    if missing := sorted(set(range(instance.num_jobs)).difference(sequence)):
        names = ", ".join(instance.job_names[job] for job in missing[:5])
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InputError(f"The order leaves out {names}{more}. List every job once.")
    if tuple(sequence[: len(instance.first)]) != instance.first:
        names = ", ".join(instance.job_names[job] for job in instance.first)
        raise InputError(f"The order must start with the pinned jobs: {names}.")


def changeovers_along(instance: Instance, sequence: list[int]) -> np.ndarray:
    """The changeover on each machine after each job but the last."""
    rows = instance._changeover_rows[sequence]
    return instance._changeover_ticks[:, rows[:-1], rows[1:]].T


def _earliest_starts(instance: Instance, sequence: list[int]) -> np.ndarray:
    times = instance._ticks[sequence]
    arrivals = times.cumsum(axis=1) - times  # at each machine, from the job's own start
    machine_ready = (arrivals + times)[:-1] + changeovers_along(instance, sequence)
    headways = (machine_ready - arrivals[1:]).max(axis=1)
    starts = np.empty_like(times)
    starts[sequence] = np.concatenate(([0], headways.cumsum()))[:, None] + arrivals
    return starts
