"""Changes to the machines, the lines and the goal."""

from dataclasses import replace
from typing import Any

import numpy as np

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.settings import number
from dwoa.scenarios.changes.jobs import FROM_TO_TABLES
from dwoa.scenarios.changes.percentages import cut


def speed_up(instance: Instance, machine: str, percent: float) -> tuple[Instance, str]:
    times = instance.times.astype(float)
    column = instance.machine_names.find(machine)
    times[:, column], remark = cut(instance, times[:, column], percent)
    if len(_group_of(instance, column)) > 1:
        _require_usable(machine, instance.times[:, column], times[:, column])
    size = wording.number(abs(percent))
    pace, length = ("faster", "shorter") if percent >= 0 else ("slower", "longer")
    words = f"{machine} is {size} % {pace}: its times are {size} % {length}{remark}"
    return instance.replace(times=times), words


def add_place(instance: Instance, machine: str) -> tuple[Instance, str]:
    capacities = list(instance.capacities or [1] * instance.num_machines)
    column = instance.machine_names.find(machine)
    if (places := capacities[column]) is None:
        raise InputError(f"{machine} holds any number of jobs already.")
    capacities[column] = places + 1
    words = f"{machine} holds {places + 1} jobs at once instead of {places}"
    return instance.replace(capacities=capacities), words


def add_alternative(
    instance: Instance, machine: str, name: str, percent: float
) -> tuple[Instance, str]:
    """The new machine is like `machine` in all but its speed and its downtime."""
    if not isinstance(name, str) or not name.strip():
        raise InputError("Give the new machine a name.")
    if name in instance.machine_names:
        raise InputError(f"There is already a machine named {name}. Choose another name.")
    model = instance.machine_names.find(machine)
    group = _group_of(instance, model)
    new = group[-1] + 1
    models = [*range(new), model, *range(new, instance.num_machines)]
    times = instance.times[:, models].astype(float)
    times[:, new], remark = cut(instance, times[:, new], percent)
    _require_usable(name, instance.times[:, model], times[:, new])

    def moved(column: Any) -> int:
        return column + (column >= new)

    old = instance.arguments()
    names = instance.machine_names
    changes: dict[str, Any] = {
        "times": times,
        "machine_names": [*names[:new], name, *names[new:]],
        "alternatives": [
            [*group, new],
            *(list(map(moved, other)) for other in instance.alternatives if other != group),
        ],
        "downtime": [(at if at is None else moved(at), *span) for at, *span in old["downtime"]],
        "shifts": [
            replace(
                shift, machines=[at for at, like in enumerate(models) if like in shift.machines]
            )
            if shift.machines
            else shift
            for shift in instance.shifts
        ],
    }
    for key in ("capacities", "running_costs", *FROM_TO_TABLES):
        if old[key] is not None and np.ndim(old[key]) != 2:  # one table serves every machine
            changes[key] = [old[key][like] for like in models]
    if instance.max_waits is not None:
        after_last = np.zeros_like(instance.max_waits, shape=(*instance.max_waits.shape[:-1], 1))
        changes["max_waits"] = np.append(instance.max_waits, after_last, axis=-1)[..., models[:-1]]
    pace = f", {wording.number(abs(percent))} % {'faster' if percent > 0 else 'slower'}{remark}"
    words = f"Add {name} as an alternative to {machine}{pace if percent else ''}"
    return instance.replace(**changes), words


def add_line(instance: Instance) -> tuple[Instance, str]:
    lines = instance.lines + 1
    return instance.replace(lines=lines), f"There are {lines} lines instead of {lines - 1}"


def allow_wait(instance: Instance, time: float, machine: str | None) -> tuple[Instance, str]:
    stages = instance.ticks.stages
    followed = np.flatnonzero(stages < stages[-1])
    columns = followed if machine is None else [instance.machine_names.find(machine)]
    if not len(followed) or columns[0] not in followed:
        raise InputError(f"No job waits after {machine or 'the last machine'}: it is done by then.")
    given = instance.max_waits
    waits = np.zeros(instance.num_machines - 1) if given is None else given.astype(float)
    waits[..., columns] = number("A wait", time)
    longest = wording.amount(time, instance.unit)
    words = f"Jobs may wait up to {longest} after {machine or 'every machine'}"
    return instance.replace(max_waits=waits), words


def set_goal(instance: Instance, objective: str) -> tuple[Instance, str]:
    changed = instance.replace(objective=objective)
    return changed, f"The goal is “{changed.goal.aim}” instead of “{instance.goal.aim}”"


def _group_of(instance: Instance, machine: int) -> tuple[int, ...]:
    return next((group for group in instance.alternatives if machine in group), (machine,))


def _require_usable(machine: str, old: np.ndarray, new: np.ndarray) -> None:
    if ((old > 0) & (new == 0)).any():
        raise InputError(
            f"Some jobs would take no time on {machine}, and on an alternative machine that "
            "means that they cannot use it. Choose a smaller percentage."
        )
