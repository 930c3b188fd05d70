"""Where a scenario stands: the plant, the plan that was followed, and the jobs that stay put."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dwoa.display.wording import amount, difference
from dwoa.model.check import check
from dwoa.model.errors import BrokenRule, InputError
from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule
from dwoa.model.ticks import UNLIMITED, UNUSED, Timetable
from dwoa.scenarios.holding.search import hold
from dwoa.scenarios.plan import Plan


class Held(NamedTuple):
    """A job that has begun, and that has to wait."""

    job: str
    machine: str  # the first where it does
    delay: float  # of its end
    words: str


@dataclass(frozen=True, eq=False)
class State:
    """`instance` and `held` follow from the rest: see `settled`."""

    plant: Instance  # with no job fixed
    instance: Instance
    followed: Plan  # the baseline, or the last plan that was frozen, pinned or arranged by hand
    begun: Plan  # as planned, before any job was held
    pins: Plan
    held: tuple[Held, ...] = ()
    own_order: list[str] | None = None  # kept through later changes
    by_hand: bool = False  # whether `followed` is the answer, until the next change of the plant
    revision: int = 1  # of the timing: see `changes.REVISION`

    @classmethod
    def of(cls, schedule: Schedule) -> "State":
        instance, plan = schedule.instance, Plan.of(schedule)
        fixed = plan.only({instance.job_names[job] for job in instance.fixed})
        begun = fixed.begun_before(instance.ticks.in_units(instance.ticks.frozen_until))
        plant = instance.replace(fixed=None) if fixed.jobs else instance
        return cls(plant, instance, plan, begun, fixed.without(begun.rows))


def settled(state: State) -> tuple[State, list[str]]:
    """The state after a change, and a sentence for each job that no longer stays put."""
    plant = state.plant
    followed, planned, pins = (p.within(plant) for p in (state.followed, state.begun, state.pins))
    begun, held = _held(plant, planned, keeps_turns=state.revision == 1)
    remarks = [
        f"{job} has not begun after all, and is planned again"
        for job in planned.without(begun.rows).jobs
    ]
    pins = _timed_again(plant, pins.without(planned.rows))
    while clash := clash_of_pins(plant, begun, pins):
        loosened = [job for job in clash.jobs if job in pins.rows][-1:]
        if not loosened:
            raise clash
        pins = pins.without(loosened)
        remarks.append(f"{loosened[0]} is no longer pinned: {str(clash).removesuffix('.')}")
    fixed = begun.joined(pins).as_fixed()
    return replace(
        state,
        instance=plant.replace(fixed=fixed) if fixed else plant,
        followed=followed,
        begun=planned.only(begun.rows),
        pins=pins,
        held=held,
    ), remarks


def clash_of_pins(plant: Instance, begun: Plan, pins: Plan) -> BrokenRule | None:
    """The rule that pinned jobs would break if no other job ran between them.

    An instance excuses its fixed jobs from most rules. That suits the past, but not a pin.
    """
    if not pins.jobs:
        return None
    plan = begun.joined(pins)
    # Downtime of no length closes nothing, but makes the ticks fine enough for these moments.
    marks = [(None, moment, moment) for moment in np.unique(pins.starts).tolist()]
    alone = plant.select(plan.jobs)
    alone = alone.replace(
        fixed=begun.as_fixed(), first=(), downtime=[*alone.arguments()["downtime"], *marks]
    )
    starts, ends = (_ticks(table, alone) for table in (plan.starts, plan.ends))
    sequence = np.lexsort([*ends.T[::-1], *starts.T[::-1]])
    try:
        check(alone, Timetable(sequence, starts, ends, plan.places, plan.lines))
    except BrokenRule as clash:
        return clash
    return None


@lru_cache(maxsize=4)  # a move or a pin changes neither
def _held(plant: Instance, planned: Plan, keeps_turns: bool) -> tuple[Plan, tuple[Held, ...]]:
    if not planned.jobs:
        return planned, ()
    instance = plant.replace(fixed=planned.as_fixed())
    ticks, jobs = instance.ticks, list(instance.job_names.find_all(planned.jobs, "The plan"))
    if ((planned.places >= ticks.capacities) & (ticks.capacities != UNLIMITED)).any():
        raise InputError("The plan uses more places than the machines have.")
    work = np.zeros_like(ticks.times)
    work[jobs] = _ticks(planned.work, instance)
    holding = hold(ticks, jobs, work, may_overtake=ticks.overtaking and not keeps_turns)
    starts, ends = (ticks.in_units(table[jobs]) for table in (holding.starts, holding.ends))
    begun = replace(planned, starts=starts, ends=ends, places=holding.places[jobs])

    held = []
    for row, (job, name) in enumerate(zip(jobs, planned.jobs, strict=True)):
        if job in holding.held_at:
            machine = instance.machine_names[holding.held_at[job]]
            delay = difference(ends[row, -1], planned.ends[row, -1])
            ending = f"{amount(delay, instance.unit)} later" if delay > 0 else "no later"
            missed = ", after its deadline" * bool(holding.ends[job, -1] > ticks.deadline[job])
            words = f"{name} is held at {machine}, and ends {ending}{missed}."
            held.append(Held(name, machine, delay, words))
    return begun.without({instance.job_names[job] for job in holding.not_begun}), tuple(held)


def _timed_again(plant: Instance, pins: Plan) -> Plan:
    """A pinned job keeps its start and its waits, but takes as long as its times now say."""
    jobs = list(plant.job_names.find_all(pins.jobs, "The pins"))
    times = plant.times[jobs] * (pins.places != UNUSED)
    if np.allclose(times, pins.ends - pins.starts, rtol=0, atol=1e-10):
        return pins
    instance = plant.replace(fixed=pins.as_fixed())
    ticks = instance.ticks
    lengths = _ticks(times, instance)
    ends = ticks.fixed.ends[jobs]
    ends = ends + (lengths - (ends - ticks.fixed.starts[jobs])).cumsum(axis=1)
    return replace(
        pins, starts=ticks.in_units(ends - lengths), ends=ticks.in_units(ends), work=times
    )


def _ticks(times: np.ndarray, instance: Instance) -> np.ndarray:
    return np.rint(times * instance.ticks.scale).astype(np.int64)
