"""What a plan can aim for. Each goal is a whole number of points, and fewer is better."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dwoa.model.decimals import unscaled
from dwoa.model.errors import InputError
from dwoa.model.steps import NO_JOB, steps_of
from dwoa.model.ticks import Ticks, Timetable


@dataclass(frozen=True)
class Goal:
    name: str  # the `objective`
    aim: str  # as a planner would choose it
    label: str  # of its value
    unit_pattern: str
    points: Callable[[Ticks, Timetable], int]
    scale: Callable[[Ticks], int]  # points in one unit of its value
    reads: tuple[str, ...] = ()  # the arguments of `Instance` that matter to this goal alone
    needs: tuple[str, ...] = ()  # at least one of these must be given

    def unit(self, time_unit: str) -> str:
        return self.unit_pattern.format(time=time_unit)

    def in_units(self, ticks: Ticks, points: int) -> float:
        return unscaled(int(points), self.scale(ticks))

    def value(self, ticks: Ticks, timetable: Timetable) -> float:
        return self.in_units(ticks, self.points(ticks, timetable))


def _makespan(_: Ticks, timetable: Timetable) -> int:
    return int(timetable.ends[:, -1].max())


def _tardiness(ticks: Ticks, timetable: Timetable) -> int:
    return _weighted(ticks.weights, np.maximum(timetable.ends[:, -1] - ticks.due, 0))


def _late_jobs(ticks: Ticks, timetable: Timetable) -> int:
    return _weighted(ticks.weights, timetable.ends[:, -1] > ticks.due)


def _flow_time(ticks: Ticks, timetable: Timetable) -> int:
    return _weighted(ticks.weights, timetable.ends[:, -1] - ticks.release)


def _cost(ticks: Ticks, timetable: Timetable) -> int:
    steps, costs = steps_of(ticks, timetable), ticks.changeover_costs
    if costs.per_machine:
        paid = costs.between(steps.machine, steps.job, steps.next_job)[steps.next_job != NO_JOB]
    else:
        jobs = timetable.sequence[np.argsort(timetable.lines[timetable.sequence], kind="stable")]
        paid = costs.between(0, jobs[:-1], jobs[1:])[np.diff(timetable.lines[jobs]) == 0]
    firsts = np.flatnonzero(np.diff(steps.line * ticks.num_machines + steps.machine, prepend=-1))
    spans = np.maximum.reduceat(steps.end, firsts) - np.minimum.reduceat(steps.start, firsts)
    return sum(paid.tolist()) + _weighted(ticks.running_costs[steps.machine[firsts]], spans)


def _weighted(weights: np.ndarray, amounts: np.ndarray) -> int:
    """In Python's integers, since only the instance's own goal is sure to fit in 64 bits."""
    return sum(map(int.__mul__, weights.tolist(), amounts.tolist()))


def _weighted_ticks(ticks: Ticks) -> int:
    return ticks.scale * ticks.weight_scale


_COSTS = ("changeover_costs", "running_costs")
GOALS = {
    goal.name: goal
    for goal in (
        Goal(
            "makespan",
            "Finish soonest",
            "Total time (makespan)",
            "{time}",
            _makespan,
            lambda ticks: ticks.scale,
        ),
        Goal(
            "tardiness",
            "Be on time",
            "Total lateness",
            "{time}",
            _tardiness,
            _weighted_ticks,
            reads=("due_dates", "weights"),
            needs=("due_dates",),
        ),
        Goal(
            "late-jobs",
            "Fewest late jobs",
            "Late jobs",
            "",
            _late_jobs,
            lambda ticks: ticks.weight_scale,
            reads=("due_dates", "weights"),
            needs=("due_dates",),
        ),
        Goal(
            "flow-time",
            "Shortest lead time",
            "Total lead time",
            "{time}",
            _flow_time,
            _weighted_ticks,
            reads=("weights", "release_times"),
        ),
        Goal(
            "cost",
            "Lowest cost",
            "Cost",
            "",
            _cost,
            lambda ticks: ticks.cost_scale,
            reads=_COSTS,
            needs=_COSTS,
        ),
    )
}


def find_goal(name: object) -> Goal:
    goal = GOALS.get(str(name).strip().lower().replace("_", "-"))
    if goal is None:
        raise InputError(f"There is no objective {name!r}. Choose from: {', '.join(GOALS)}.")
    return goal


def tie_break(ticks: Ticks, timetable: Timetable) -> int:
    """Of equally good plans we prefer the shorter, and of equally short ones the less late."""
    return (_tardiness if ticks.objective == "makespan" else _makespan)(ticks, timetable)
