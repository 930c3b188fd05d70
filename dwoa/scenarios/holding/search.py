"""The turns in which jobs that have begun wait least.

Each keeps its turn, unless other turns or places for the steps still to come let the jobs end
sooner in sum. We seek those by changing one or two at a time, with a fixed amount of work.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dwoa.model.ticks import UNUSED, Ticks
from dwoa.scenarios.holding.floor import Floor
from dwoa.scenarios.holding.machines import Machines, Queues

_MOST_WORK = 6000  # steps settled


class Holding(NamedTuple):
    starts: np.ndarray  # these three are like the tables of `ticks.fixed`
    ends: np.ndarray
    places: np.ndarray
    held_at: dict[int, int]  # for each job that waits longer than planned, the first such machine
    not_begun: set[int]


def hold(ticks: Ticks, jobs: list[int], work: np.ndarray, may_overtake: bool) -> Holding:
    """Make the steps of `jobs`, which are fixed in `ticks`, fit `work` and the calendar."""
    machines = Machines(ticks, jobs, work)
    floor = Floor(machines).settle(machines.planned)
    if may_overtake and (floor.held or floor.forbidden):
        floor = _with_better_turns(machines, floor)
    planned = ticks.fixed[1:4]
    starts, ends, places = map(np.array, planned)
    for (job, stage), step in floor.steps.items():
        cell = job, step.place.machine
        places[job, ticks.stages == stage] = UNUSED
        starts[cell], ends[cell], places[cell] = step.start, step.end, step.place.number
    changes = np.hstack([starts, ends, places]) != np.hstack(planned)
    for job in np.flatnonzero(changes.any(axis=1)).tolist():
        _pass_unused_machines(starts[job], ends[job], places[job] != UNUSED)
    held_at = {job: machine for (job, _), machine in sorted(floor.held.items(), reverse=True)}
    return Holding(starts, ends, places, held_at, floor.not_begun)


def _with_better_turns(machines: Machines, best: Floor) -> Floor:
    past, work = Floor(machines, best), 0
    to_come = best.steps.keys() - past.steps.keys()
    queues = [
        [step for step in queue if (step.job, stage) in to_come]
        for stage, queue in enumerate(machines.planned)
    ]
    variations = _one_or_two_changes(machines, queues)
    while work < _MOST_WORK and (variation := next(variations, None)):
        floor = Floor(machines, past).settle(*variation)
        work += len(to_come) + 1
        if floor.harm() < best.harm():
            best, variations = floor, _one_or_two_changes(machines, floor.turns)
    return best


def _one_or_two_changes(machines: Machines, queues: Queues) -> Iterator[tuple[Queues, int | None]]:
    """Arguments for `Floor.settle`, the likeliest first."""
    for stage in range(len(queues)):
        yield queues, stage
    for changed, stage in _changes(machines, queues):
        yield changed, stage + 1
        yield changed, None
    for changed, _ in _changes(machines, queues):
        yield from ((twice, None) for twice, _ in _changes(machines, changed))


def _changes(machines: Machines, queues: Queues) -> Iterator[tuple[Queues, int]]:
    """The queues with one step in another turn or place, and that step's stage."""
    for stage, queue in enumerate(queues):
        for step in queue:
            others = [other for other in queue if other is not step]
            for place in machines.places_for(step):
                turns = [turn for turn, other in enumerate(others) if other.place == place]
                for turn in [*turns, len(others)]:
                    changed = [*others[:turn], step._replace(place=place), *others[turn:]]
                    if changed != queue:
                        yield [*queues[:stage], changed, *queues[stage + 1 :]], stage


def _pass_unused_machines(starts: np.ndarray, ends: np.ndarray, used: np.ndarray) -> None:
    moment = starts[used.argmax()]
    for machine, is_used in enumerate(used):
        if not is_used:
            starts[machine] = ends[machine] = moment
        moment = ends[machine]
