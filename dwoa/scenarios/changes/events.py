"""What happens while a plan is carried out: time passes, and things go wrong."""

from dataclasses import replace
from typing import Any

from dwoa.display.wording import amount, count, when
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.settings import number
from dwoa.model.ticks import UNUSED
from dwoa.scenarios.changes.by_hand import following
from dwoa.scenarios.state import State


def freeze(state: State, at: Any, plan: dict[str, Any] | None) -> tuple[State, str]:
    plant, earlier = state.plant.replace(frozen_until=at), state.plant.frozen_until or 0
    if at is None:
        raise InputError("Say from what time to plan again.")
    now = plant.frozen_until or 0
    if now < earlier:
        raise InputError(f"All before {when(plant, earlier)} is past. Choose a time from then on.")
    state = following(state, plan)
    begun = state.followed.begun_before(now).joined(state.begun)
    stay = (
        f"{count(len(begun.jobs), 'job')} begun by then" if begun.jobs else "no job begun by then"
    )
    state = replace(state, plant=plant, begun=begun, own_order=None, by_hand=False)
    return state, f"Plan again from {when(plant, now)}, with {stay}"


def breakdown(
    instance: Instance, machine: str | None, start: Any, end: Any
) -> tuple[Instance, str]:
    changed = instance.replace(downtime=[*instance.arguments()["downtime"], (machine, start, end)])
    begins, ends = (when(changed, moment) for moment in changed.downtime[-1][1:])
    has_places = machine and instance.ticks.capacities[instance.machine_names.find(machine)] > 1
    where = " in all its places" * bool(has_places) + " on every line" * (instance.lines > 1)
    return changed, f"{machine or 'Every machine'} is down{where} from {begins} to {ends}"


def late_delivery(instance: Instance, job: str, until: Any) -> tuple[Instance, str]:
    if until is None:
        raise InputError(f"Say when {job} can start.")
    index = instance.job_names.find(job)
    releases = list(instance.arguments()["release_times"] or [None] * instance.num_jobs)
    releases[index] = until
    changed = instance.replace(release_times=releases)
    assert changed.release_times is not None
    return changed, f"{job} cannot start before {when(changed, changed.release_times[index])}"


def overrun(state: State, job: str, machine: str, extra: float) -> tuple[State, str]:
    """Unlike a change of its times, this also bears on a job that has begun."""
    plant, begun, extra = state.plant, state.begun, number("An overrun", extra)
    cell = plant.job_names.find(job), plant.machine_names.find(machine)
    passes_by = job in begun.rows and begun.places[begun.rows[job], cell[1]] == UNUSED
    if passes_by or not plant.ticks.usable[cell]:
        raise InputError(f"{job} does not use {machine}.")
    times = plant.times.astype(float)
    times[cell] += extra
    state = replace(
        state,
        plant=plant.replace(times=times),
        followed=state.followed.with_overrun(job, machine, extra),
        begun=begun.with_overrun(job, machine, extra),
        by_hand=False,
    )
    return state, f"{job} takes {amount(extra, plant.unit)} longer on {machine}"


def set_start(state: State, start: str) -> tuple[State, str]:
    if state.instance.fixed and state.plant.start:
        raise InputError("The start cannot change while jobs have begun or are pinned.")
    plant = state.plant.replace(start=start)
    if plant.start is None:
        raise InputError("Give the date and time at which the plan starts.")
    words = f"The plan starts on {plant.start:%a %d %b %Y at %H:%M}"
    return replace(state, plant=plant, by_hand=False), words
