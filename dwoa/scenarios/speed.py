"""Where would speed help most?"""

from collections.abc import Iterator
from typing import NamedTuple

from dwoa.display.wording import difference
from dwoa.model.result import Result
from dwoa.scenarios.scenario import Scenario, Solver

PERCENT = 10


class MachineSaving(NamedTuple):
    machine: str
    saving: float
    utilisation: float  # the share of the total time in which it works on a job
    proven: bool  # whether both total times are proven optimal


def machine_savings(baseline: Result, solver: Solver) -> Iterator[MachineSaving]:
    """What each machine in turn saves, when it alone is `PERCENT` faster."""
    if baseline.status != "optimal":  # or the gain of a better order would pass for a machine's
        baseline = Scenario(baseline).solve_with(solver)
    instance = baseline.instance
    for machine, work in zip(instance.machine_names, instance.times.sum(axis=0), strict=True):
        faster = Scenario(baseline).speed_up(machine, PERCENT).solve_with(solver)
        yield MachineSaving(
            machine,
            difference(baseline.makespan, faster.makespan),
            float(work / (baseline.makespan or 1)),
            baseline.status == faster.status == "optimal",
        )
