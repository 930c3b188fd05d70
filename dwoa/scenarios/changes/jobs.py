"""Changes to the jobs."""

from typing import Any

import numpy as np

from dwoa.display import wording
from dwoa.display.wording import amount, listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.settings import number
from dwoa.scenarios.changes.changeovers import has_changeovers, require_room

FROM_TO_TABLES = ("changeovers", "family_changeovers", "changeover_costs")
_MOST_JOBS = 20_000


def set_times(instance: Instance, cells: list[tuple[str, str, float]]) -> tuple[Instance, str]:
    if not cells:
        raise InputError("No time was changed.")
    times = instance.times.astype(float)
    for job, machine, time in cells:
        cell = instance.job_names.find(job), instance.machine_names.find(machine)
        times[cell] = number(f"The time of {job} on {machine}", time)
    if len(cells) > 1:
        jobs = list(dict.fromkeys(job for job, _, _ in cells))
        words = f"Change {len(cells)} times, of {listing(jobs)}"
    else:
        old, new = (amount(value, instance.unit) for value in (instance.times[cell], time))
        words = f"{job} takes {new} on {machine} instead of {old}"
    changed = instance.replace(times=times)
    if changed.notes == instance.notes and not np.allclose(changed.times, times, 1e-14, 0):
        words += f" (rounded to {changed.ticks.decimals} decimal places)"  # a new note says so too
    return changed, words


def add_job(
    instance: Instance,
    name: str,
    times: list[float],
    like: str | None,
    due: Any = None,
    deadline: Any = None,
) -> tuple[Instance, str]:
    if len(times) != instance.num_machines:
        raise InputError(f"{name} needs {instance.num_machines} times, one for each machine.")
    grown = _with_copy(instance, 0 if like is None else like, name)
    old = instance.arguments()
    changes: dict[str, Any] = {"times": [*instance.times, times]}
    changes["details"] = {heading: [*texts, ""] for heading, texts in instance.details.items()}
    for key, moment in (("due_dates", due), ("deadlines", deadline), ("release_times", None)):
        if old[key] is not None or moment is not None:
            changes[key] = [*(old[key] or [None] * instance.num_jobs), moment]
    words = f"Add {name}"
    if like is not None:
        words += f", of the same kind as {like}"
    else:
        changes |= _of_no_kind(instance, name)
        words += ", with no changeovers" * has_changeovers(instance)
    changed = grown.replace(**changes)
    listed = listing([wording.number(time) for time in changed.times[-1]])
    words = f"{words}, taking {listed} {instance.unit}".rstrip()
    for label, moments in (("due", changed.due_dates), ("deadline", changed.deadlines)):
        if moments is not None and not np.isnan(moments[-1]):
            words += f", {label} {wording.when(changed, moments[-1])}"
    return changed, words


def copy_job(instance: Instance, job: str, names: list[str]) -> tuple[Instance, str]:
    return _with_copy(instance, job, *names), f"Copy {job} as {listing(names)}"


def drop_jobs(instance: Instance, jobs: list[str]) -> tuple[Instance, str]:
    dropped = set(instance.job_names.find_all(jobs, "The list of jobs to drop"))
    if not dropped:
        raise InputError("Choose the jobs to drop.")
    if len(dropped) == instance.num_jobs:
        raise InputError("That would drop every job. Keep at least one.")
    kept = [job for job in range(instance.num_jobs) if job not in dropped]
    return instance.select(kept), f"Drop {listing(jobs)}"


def pin(instance: Instance, jobs: list[str]) -> tuple[Instance, str]:
    words = f"Start with {listing(jobs)}" if jobs else "Pin no jobs to the front"
    return instance.replace(first=jobs), words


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
        require_room(instance, instance.num_machines, size)
    jobs: list[int | str] = [*range(instance.num_jobs), *[job] * len(names)]
    return instance.select(jobs, [*instance.job_names, *names])


def _of_no_kind(instance: Instance, name: str) -> dict[str, Any]:
    """The arguments for one more job, with no changeovers and a family to itself."""
    old = instance.arguments()
    changes: dict[str, Any] = {
        key: np.pad(old[key], [(0, 0)] * (old[key].ndim - 2) + [(0, 1)] * 2)
        for key in FROM_TO_TABLES
        if old[key] is not None
    }
    if instance.families:
        if name in instance.families:
            raise InputError(f"{name} is a product family. Give the job another name.")
        changes["families"] = [*instance.families, name]
    if instance.weights is not None:
        changes["weights"] = [*instance.weights, 1]
    if instance.max_waits is not None and instance.max_waits.ndim == 2:
        changes["max_waits"] = np.vstack([instance.max_waits, instance.max_waits.min(axis=0)])
    return changes
