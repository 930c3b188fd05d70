"""Each kind of change: what it does to the jobs table, and how to say so.

Changes refer to jobs and machines by name, so that any one can be left out and the rest replayed.
A function's name and keywords are stored in run files: they must stay as they are.
"""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from dwoa.display import wording
from dwoa.display.wording import amount, listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule
from dwoa.model.settings import number

_EXTRA_DECIMALS = 3  # enough for "12.5 % faster" to be exact; more would slow the solver
_MOST_JOBS = 20_000
_MOST_CHANGEOVERS = 10_000_000


class Change(NamedTuple):
    kind: str
    details: dict[str, Any]


class Outcome(NamedTuple):
    """What a change leaves, and its description. Only `use_order` gives an `order`."""

    instance: Instance
    words: str
    order: list[str] | None = None


def set_times(instance: Instance, cells: list[tuple[str, str, float]]) -> Outcome:
    if not cells:
        raise InputError("No time was changed.")
    times = instance.times.astype(float)
    for job, machine, time in cells:
        cell = instance.job_names.find(job), machine_index(instance, machine)
        times[cell] = number(f"The time of {job} on {machine}", time)
    if len(cells) > 1:
        jobs = list(dict.fromkeys(job for job, _, _ in cells))
        words = f"Change {len(cells)} times, of {listing(jobs)}"
    else:
        old, new = (amount(value, instance.unit) for value in (instance.times[cell], time))
        words = f"{job} takes {new} on {machine} instead of {old}"
    return Outcome(instance.replace(times=times), words)


def speed_up(instance: Instance, machine: str, percent: float) -> Outcome:
    times = instance.times.astype(float)
    column = machine_index(instance, machine)
    times[:, column], remark = _cut(instance, times[:, column], percent)
    size = wording.number(abs(percent))
    pace, length = ("faster", "shorter") if percent >= 0 else ("slower", "longer")
    words = f"{machine} is {size} % {pace}: its times are {size} % {length}{remark}"
    return Outcome(instance.replace(times=times), words)


def add_job(instance: Instance, name: str, times: list[float], like: str | None) -> Outcome:
    if len(times) != instance.num_machines:
        raise InputError(f"{name} needs {instance.num_machines} times, one for each machine.")
    grown = _with_copy(instance, 0 if like is None else like, name)
    changes: dict[str, Any] = {"times": [*instance.times, times]}
    if instance.due_dates is not None:
        changes["due_dates"] = [*instance.due_dates, None]
    words = f"Add {name}"
    if like is not None:
        words += f", of the same kind as {like}"
    else:
        changes |= _last_job_on_its_own(instance, grown)
        words += ", with no changeovers" if instance.ticks.changeovers.given else ""
    changed = grown.replace(**changes)
    listed = listing([wording.number(time) for time in changed.times[-1]])
    return Outcome(changed, f"{words}, taking {listed} {instance.unit}".rstrip())


def copy_job(instance: Instance, job: str, names: list[str]) -> Outcome:
    return Outcome(_with_copy(instance, job, *names), f"Copy {job} as {listing(names)}")


def drop_jobs(instance: Instance, jobs: list[str]) -> Outcome:
    dropped = set(instance.job_names.find_all(jobs, "The list of jobs to drop"))
    if not dropped:
        raise InputError("Choose the jobs to drop.")
    if len(dropped) == instance.num_jobs:
        raise InputError("That would drop every job. Keep at least one.")
    kept = [job for job in range(instance.num_jobs) if job not in dropped]
    return Outcome(instance.select(kept), f"Drop {listing(jobs)}")


def set_changeover(
    instance: Instance, time: float, from_: str | None, to: str | None, machine: str | None
) -> Outcome:
    labels = changeover_labels(instance)
    table, part = _changeover_table(instance, machine)
    chosen = np.outer(_matching(instance, from_), _matching(instance, to))
    if from_ is None or to is None:
        chosen &= ~np.eye(len(labels), dtype=bool)
    part[:, chosen] = number("A changeover", time)
    kind = "family" if has_families(instance) else "job"
    source = from_ if from_ is not None else f"any {kind if to is None else f'other {kind}'}"
    target = to if to is not None else f"any other {kind}"
    words = f"The changeover from {source} to {target} takes {amount(time, instance.unit)}"
    return Outcome(_with_changeovers(instance, table), f"{words} on {machine or 'every machine'}")


def cut_changeovers(instance: Instance, percent: float, machine: str | None) -> Outcome:
    if not instance.ticks.changeovers.given:
        raise InputError("These jobs have no changeovers yet. Set one first.")
    table, part = _changeover_table(instance, machine)
    part[:], remark = _cut(instance, part, percent)
    size = f"{wording.number(abs(percent))} % {'shorter' if percent >= 0 else 'longer'}"
    words = f"Changeovers on {machine or 'every machine'} are {size}{remark}"
    return Outcome(_with_changeovers(instance, table), words)


def pin(instance: Instance, jobs: list[str]) -> Outcome:
    words = f"Start with {listing(jobs)}" if jobs else "Pin no jobs to the front"
    return Outcome(instance.replace(first=jobs), words)


def use_order(instance: Instance, jobs: list[str]) -> Outcome:
    Schedule(instance, jobs)  # says what is missing, doubled or ahead of a pinned job
    return Outcome(instance, f"Use your own order: {listing(jobs)}", jobs)


KINDS: dict[str, Callable[..., Outcome]] = {
    function.__name__: function
    for function in (
        *(set_times, speed_up, add_job, copy_job, drop_jobs),
        *(set_changeover, cut_changeovers, pin, use_order),
    )
}


def machine_index(instance: Instance, machine: int | str) -> int:
    if isinstance(machine, str) and machine in instance.machine_names:
        return instance.machine_names.index(machine)
    is_index = isinstance(machine, int | np.integer) and not isinstance(machine, bool)
    if is_index and 0 <= int(machine) < instance.num_machines:
        return int(machine)
    known = listing(instance.machine_names)
    raise InputError(f"There is no machine {machine!r}. The machines are {known}.")


def has_families(instance: Instance) -> bool:
    """Whether changeovers go, or would go, by product family."""
    return instance.ticks.changeovers.by_family or (
        bool(instance.families) and not instance.ticks.changeovers.given
    )


def changeover_labels(instance: Instance) -> list[str]:
    """The families or jobs between which there are changeovers."""
    families = instance.families if has_families(instance) else None
    return list(dict.fromkeys(families or instance.job_names))


def _cut(instance: Instance, times: np.ndarray, percent: float) -> tuple[np.ndarray, str]:
    """The times less a percentage, and a remark if they had to be rounded."""
    percent = number("The percentage", percent, -10_000, 100)
    exact = times * float(1 - Decimal(repr(percent)) / 100)  # 1 - 0.999 is not 0.001 in floats
    decimals = min(instance.ticks.decimals + _EXTRA_DECIMALS, 9)
    rounded = exact.round(decimals)
    unchanged = np.allclose(rounded, exact, rtol=1e-14, atol=0)
    return rounded, "" if unchanged else f" (rounded to {decimals} decimal places)"


def _with_copy(instance: Instance, job: int | str, *names: str) -> Instance:
    if not names:
        raise InputError("Make at least one copy.")
    for name in names:
        if not isinstance(name, str) or not name.strip():
            raise InputError("Give the new job a name.")
        if name in instance.job_names.indices:
            raise InputError(f"There is already a job named {name}. Choose another name.")
    size = instance.num_jobs + len(names)
    if size > _MOST_JOBS:
        raise InputError(f"A scenario can grow to {_MOST_JOBS:,} jobs at most.")
    if instance.ticks.changeovers.given and not instance.ticks.changeovers.by_family:
        _require_room(instance, instance.num_machines, size)
    jobs: list[int | str] = [*range(instance.num_jobs), *[job] * len(names)]
    return instance.select(jobs, [*instance.job_names, *names])


def _last_job_on_its_own(instance: Instance, grown: Instance) -> dict[str, Any]:
    """The arguments that give `grown`'s last job no changeovers, and a family to itself."""
    changes: dict[str, Any] = {}
    if instance.families:
        family = grown.job_names[-1]
        if family in instance.families:
            raise InputError(f"{family} is a product family. Give the job another name.")
        changes["families"] = [*instance.families, family]
    if instance.ticks.changeovers.given:
        table = np.pad(_changeover_table(instance, None)[0], ((0, 0), (0, 1), (0, 1)))
        changes |= _changeover_argument(instance, table)
    return changes


def _changeover_table(instance: Instance, machine: str | None) -> tuple[np.ndarray, np.ndarray]:
    """A copy to edit, as one table while all machines share it, and a view of `machine`'s part."""
    ticks, size = instance.ticks.changeovers.tables, len(changeover_labels(instance))
    layers = 1 if machine is None and len(ticks) == 1 else instance.num_machines
    _require_room(instance, layers, size)
    table = np.array(
        np.broadcast_to(instance.ticks.in_units(ticks[:layers]), (layers, size, size)), float
    )
    if machine is None:
        return table, table
    layer = machine_index(instance, machine)
    return table, table[layer : layer + 1]


def _require_room(instance: Instance, layers: int, size: int) -> None:
    """A table as large as the instance's own is known to fit in memory."""
    if layers * size**2 > max(
        _MOST_CHANGEOVERS, instance.num_machines * len(instance.ticks.changeovers.tables[0]) ** 2
    ):
        raise InputError(
            f"A changeover for each pair of {size:,} jobs is too large a table. "
            "Give the jobs a product family, and set changeovers between families."
        )


def _changeover_argument(instance: Instance, table: np.ndarray) -> dict[str, np.ndarray]:
    keyword = "family_changeovers" if has_families(instance) else "changeovers"
    return {keyword: table[0] if len(table) == 1 else table}


def _with_changeovers(instance: Instance, table: np.ndarray) -> Instance:
    return instance.replace(**_changeover_argument(instance, table))


def _matching(instance: Instance, label: str | None) -> list[bool]:
    labels = changeover_labels(instance)
    if label is not None and label not in labels:
        kind = "product family" if has_families(instance) else "job"
        raise InputError(f"There is no {kind} named {label!r}. Choose from {listing(labels)}.")
    return [label in (None, other) for other in labels]
