"""What would help most: more speed on a machine, or one more of it?"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dwoa.display.wording import difference
from dwoa.model.errors import InputError
from dwoa.model.result import Result
from dwoa.model.ticks import UNLIMITED
from dwoa.scenarios.scenario import Scenario, Solver

PERCENT = 10
_MOST_SECONDS_EACH = 3


class Gain(NamedTuple):
    machine: str
    one_more: bool  # a place more, or else `PERCENT` more speed
    saving: float  # in the goal's value
    utilisation: float  # the share of the total time in which its places work on a job
    proven: bool  # whether both values are proven optimal


def trials(baseline: Result) -> list[tuple[int, bool]]:
    """Each machine with `one_more`. Speed comes first, since it is quicker to judge."""
    capacities = baseline.instance.ticks.capacities
    faster = [(machine, False) for machine in range(len(capacities))]
    return faster + [(machine, True) for machine, _ in faster if capacities[machine] != UNLIMITED]


def gains(baseline: Result, solver: Solver, seconds: float) -> Iterator[Gain]:
    """Each of the `trials` in turn, until the `seconds` that they share are used up.

    One for which there is no plan is left out.
    """
    deadline, planned = time.monotonic() + seconds, trials(baseline)

    def solve(scenario: Scenario, still_to_do: int) -> Result:
        share = min(max(deadline - time.monotonic(), 0) / still_to_do, _MOST_SECONDS_EACH)
        return solver(scenario.instance, initial=scenario.old_plan(), time_limit=share)

    if baseline.status != "optimal":  # or the gain of a better plan would pass for a machine's
        baseline = solve(Scenario(baseline), len(planned) + 1)
    start, utilisation = Scenario(baseline), _utilisation(baseline)
    for done, (machine, one_more) in enumerate(planned):
        if time.monotonic() >= deadline:
            return
        try:
            changed = start.add_place(machine) if one_more else start.speed_up(machine, PERCENT)
            result = solve(changed, len(planned) - done)
        except InputError:
            continue
        yield Gain(
            baseline.instance.machine_names[machine],
            one_more,
            difference(baseline.value, result.value),
            float(utilisation[machine]),
            baseline.status == result.status == "optimal",
        )


def _utilisation(result: Result) -> np.ndarray:
    """A machine that holds any number of jobs counts as the most places that it fills."""
    instance, steps = result.instance, result.schedule.steps
    work = np.bincount(steps.machine, steps.end - steps.start, instance.num_machines)
    filled = np.maximum(result.schedule.places.max(axis=0) + 1, 1)
    places = np.where(instance.ticks.capacities == UNLIMITED, filled, instance.ticks.capacities)
    return work / (places * instance.lines * (result.makespan or 1))
