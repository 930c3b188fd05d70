"""A no-wait flow shop: jobs, machines and times."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.model.errors import InputError
from dwoa.model.ticks import as_times, choose_decimals, read_only, to_ticks


class Instance:
    """Jobs that visit the same machines in the same order, and never wait between them.

    `times` is jobs × machines: nested lists, an array or a DataFrame. `changeovers` is
    `[machine][from_job][to_job]`, or one `[from_job][to_job]` table for every machine.
    `family_changeovers` is the same by product family, in the order in which `families` first
    names them. `first` pins jobs, by index or name, to the front of the order.

    An instance does not change: `replace` and `select` make new ones.
    """

    def __init__(
        self,
        times: Any,
        *,
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
        name: str = "",
        unit: str = "",
        changeovers: Any = None,
        families: Iterable[object] | None = None,
        family_changeovers: Any = None,
        due_dates: Any = None,
        first: Iterable[int | str] = (),
        notes: Iterable[str] = (),
    ) -> None:
        if hasattr(times, "columns") and hasattr(times, "index"):
            job_names = _labels(times.index) if job_names is None else job_names
            machine_names = _labels(times.columns) if machine_names is None else machine_names
            times = times.to_numpy()
        self.num_jobs, self.num_machines = _table_shape(times)
        self.name, self.unit, self.notes = str(name), str(unit), tuple(notes)
        self.job_names = _names(job_names, self.num_jobs, "job")
        self.machine_names = _names(machine_names, self.num_machines, "machine")
        self.families = None if families is None else tuple(map(str, families))
        if self.families is not None and len(self.families) != self.num_jobs:
            raise InputError(f"There are {len(self.families)} families for {self.num_jobs} jobs.")
        self.due_dates = None if due_dates is None else self._checked_due_dates(due_dates)
        self.first = self._job_indices(first, "The list of pinned jobs")

        durations = as_times(
            times,
            lambda job, machine: (
                f"The time of job {self.job_names[job]} on machine {self.machine_names[machine]}"
            ),
        )
        self._by_family = family_changeovers is not None
        if self._by_family and changeovers is not None:
            raise InputError("Give changeovers by job or by family, not both.")
        table, self._changeover_rows = self._checked_changeovers(
            family_changeovers if self._by_family else changeovers
        )
        with np.errstate(over="ignore"):
            longest = durations.sum() + self.num_jobs * table.max()
        decimals, exact = choose_decimals([durations, table], longest)
        if not exact:
            self.notes += (f"Times were rounded to {decimals} decimal places.",)

        # The package computes in whole ticks, `_scale` to the user's unit.
        self._scale: int = 10**decimals
        self._ticks = to_ticks(durations, self._scale)
        self._changeover_ticks = np.broadcast_to(
            to_ticks(table, self._scale), (self.num_machines, *table.shape[1:])
        )
        self._has_changeovers = self._by_family or changeovers is not None
        self.times: np.ndarray = read_only(self._in_units(self._ticks))

    @property
    def changeovers(self) -> np.ndarray | None:
        """`[machine][from_job][to_job]`, also where they were given by family."""
        if not self._has_changeovers:
            return None
        rows = self._changeover_rows
        return self._in_units(self._changeover_ticks[:, rows[:, None], rows])

    @property
    def family_changeovers(self) -> np.ndarray | None:
        """`[machine][from_family][to_family]`, where changeovers were given by family."""
        return self._in_units(self._changeover_ticks.copy()) if self._by_family else None

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        arguments = self._arguments()
        if changes.keys() & {"changeovers", "family_changeovers"}:
            arguments |= {"changeovers": None, "family_changeovers": None}
        return Instance(**arguments | changes)

    def select(
        self, jobs: Iterable[int | str], job_names: Iterable[object] | None = None
    ) -> "Instance":
        """A copy with just these jobs. To list a job twice, give new `job_names`."""
        kept = [self._job_index(job) for job in jobs]
        changes: dict[str, Any] = {
            "times": self.times[kept],
            "job_names": [self.job_names[job] for job in kept] if job_names is None else job_names,
            "families": self.families and [self.families[job] for job in kept],
            "due_dates": None if self.due_dates is None else self.due_dates[kept],
            "first": [kept.index(job) for job in self.first if job in kept],
        }
        if self._has_changeovers and kept:
            rows = self._changeover_rows[kept].tolist()
            rows = np.array(list(dict.fromkeys(rows)) if self._by_family else rows)
            table = self._in_units(self._changeover_ticks[:, rows[:, None], rows])
            changes["family_changeovers" if self._by_family else "changeovers"] = table
        return self.replace(**changes)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.num_jobs} jobs × {self.num_machines} machines>"

    @cached_property
    def _fingerprint(self) -> str:
        """Equal for instances that pose the same problem, whatever things are called."""
        digest = hashlib.sha256(repr((self._ticks.shape, self._scale, self.first)).encode())
        digest.update(self._ticks.astype("<i8").tobytes())
        if self._changeover_ticks.any():
            digest.update(self._changeover_ticks.astype("<i8").tobytes())
            digest.update(self._changeover_rows.astype("<i8").tobytes())
        return digest.hexdigest()[:20]

    def _arguments(self) -> dict[str, Any]:
        """The constructor's arguments that make this instance again."""
        table = self._changeover_ticks
        table = self._in_units(table[0] if table.strides[0] == 0 else table)
        return {
            "times": self.times,
            "job_names": self.job_names,
            "machine_names": self.machine_names,
            "name": self.name,
            "unit": self.unit,
            "changeovers": table if self._has_changeovers and not self._by_family else None,
            "families": self.families,
            "family_changeovers": table if self._by_family else None,
            "due_dates": self.due_dates,
            "first": self.first,
            "notes": self.notes,
        }

    def _in_units(self, ticks: Any) -> Any:
        """Ticks in the user's units: whole numbers if all times are, else floats."""
        return ticks if self._scale == 1 else ticks / self._scale

    def _job_index(self, job: object) -> int:
        if isinstance(job, str):
            if job not in self._index_of_name:
                raise InputError(f"There is no job named {job!r}.")
            return self._index_of_name[job]
        if isinstance(job, bool) or not isinstance(job, int | np.integer):
            raise InputError(f"{job!r} is neither a job's name nor its index.")
        if not 0 <= job < self.num_jobs:
            raise InputError(f"There is no job {job}: indices run from 0 to {self.num_jobs - 1}.")
        return int(job)

    @cached_property
    def _index_of_name(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.job_names)}

    def _job_indices(self, jobs: Iterable[int | str], what: str) -> tuple[int, ...]:
        if isinstance(jobs, str) or not isinstance(jobs, Iterable):
            raise InputError(f"{what} must be a list of jobs, not {jobs!r}.")
        indices = tuple(map(self._job_index, jobs))
        for job, count in Counter(indices).items():
            if count > 1:
                raise InputError(f"{what} has job {self.job_names[job]} more than once.")
        return indices

    def _checked_due_dates(self, due_dates: Any) -> np.ndarray:
        try:
            dates = np.array(due_dates, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            raise InputError("Due dates must be numbers: the time from the start.") from None
        if dates.shape != (self.num_jobs,) or np.isinf(dates).any():
            raise InputError(f"Give {self.num_jobs} due dates, with None for a job that has none.")
        return read_only(dates)

    def _checked_changeovers(self, given: Any) -> tuple[np.ndarray, np.ndarray]:
        """The tables (one, or one per machine), and each job's row in them."""
        if given is None:
            return np.zeros((1, 1, 1)), np.zeros(self.num_jobs, np.int64)
        owners = self.families if self._by_family else self.job_names
        if owners is None:
            raise InputError("Changeovers by family need the family of each job.")
        row_of = {label: row for row, label in enumerate(dict.fromkeys(owners))}
        labels, size = list(row_of), len(row_of)
        try:
            shape = np.shape(given)
        except ValueError:
            shape = ()
        if shape not in ((size, size), (self.num_machines, size, size)):
            raise InputError(
                f"Changeovers must be a {size} × {size} from/to table, "
                f"or one for each of the {self.num_machines} machines."
            )
        table = as_times(
            given, lambda *cell: f"The changeover from {labels[cell[-2]]} to {labels[cell[-1]]}"
        )
        return table.reshape(-1, size, size), np.array([row_of[owner] for owner in owners])


def _labels(axis: Any) -> list[object] | None:
    """A DataFrame's labels, unless they are merely its default numbering."""
    labels = list(axis)
    return None if labels == list(range(len(labels))) else labels


def _table_shape(times: Any) -> tuple[int, int]:
    if not _is_row(times) or not all(map(_is_row, times)):
        raise InputError("The times must be a table: a row for each job, a column per machine.")
    if len(times) == 0 or len(times[0]) == 0:
        raise InputError("The table of times is empty: it needs at least one job and one machine.")
    for number, row in enumerate(times, 1):
        if len(row) != len(times[0]):
            raise InputError(
                f"Row {number} has {len(row)} times, but row 1 has {len(times[0])}. "
                "Every job needs a time on every machine."
            )
        if not (isinstance(row, np.ndarray) and row.ndim == 1) and any(map(_is_row, row)):
            raise InputError(f"Row {number} holds lists where single times belong.")
    return len(times), len(times[0])


def _is_row(value: Any) -> bool:
    if isinstance(value, int | float | str | bytes):
        return False
    return value.ndim > 0 if isinstance(value, np.ndarray) else isinstance(value, Sequence)


def _names(given: Iterable[object] | None, count: int, kind: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{kind[0].upper()}{number}" for number in range(1, count + 1))
    names = tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"There are {len(names)} {kind} names for {count} {kind}s.")
    for name, uses in Counter(names).items():
        if uses > 1:
            raise InputError(f"{uses} {kind}s are named {name!r}. Give each its own name.")
    return names
