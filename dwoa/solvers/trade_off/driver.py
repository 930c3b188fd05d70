"""Solve for each goal alone, search between the two, and keep the plans that are unbeaten."""

import math
import threading
from contextlib import suppress
from dataclasses import replace

from dwoa.machine import usable_cores
from dwoa.model.errors import BrokenRule, InputError, NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.model.settings import number, whole_number
from dwoa.solvers.clock import Clock
from dwoa.solvers.driver import solve
from dwoa.solvers.run import Budget
from dwoa.solvers.trade_off.exploring import explore

_DEFAULT_SECONDS = 10
_SHARE_OF_AN_END = 0.15


def trade_off(
    instance: Instance,
    objective: str,
    other: str,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    stop: threading.Event | None = None,
) -> list[Result]:
    """Plans that trade one objective against another, none of them beaten on both by another.

    They are sorted from the best under `objective` to the best under `other`. A result's `value`
    and bound are those of `objective`; `result.schedule.value_of(other)` gives the second. The
    list is the best that was found, and is not proven complete.

    Args:
        instance: The jobs and the plant's rules. Its own objective plays no part.
        objective: The first objective, such as "tardiness".
        other: The second, such as "cost".
        time_limit: Seconds for the whole search, not counting compilation; 10 by default. It
            ends sooner if it has long found nothing new.
        seed: For the random choices.
        threads: The most that it may use; by default all cores.
        stop: Set this event to get the plans found so far.

    Raises:
        NoSchedule: If no plan obeys the rules, or none was found in time.
    """
    if not isinstance(instance, Instance):
        raise InputError("trade_off needs an Instance: see dwoa.Instance and dwoa.read.")
    one, two = (instance.replace(objective=goal) for goal in (objective, other))
    if one.objective == two.objective:
        raise InputError("A trade-off needs two different objectives.")
    seconds = _DEFAULT_SECONDS if time_limit is None else number("time_limit", time_limit)
    threads = usable_cores() if threads is None else whole_number("threads", threads, 1)
    budget = Budget(Clock(), stop or threading.Event(), seconds)

    def end(goal: Instance, share: float, initial: Schedule | None = None) -> Result:
        settings = {"seed": seed, "threads": threads, "stop": budget.stop, "initial": initial}
        return solve(goal, time_limit=share * seconds, **settings)  # type: ignore[arg-type]

    try:
        best = end(one, _SHARE_OF_AN_END)
    except NoSchedule as error:
        if error.proven:
            raise
        best = end(one, 1 - 2 * _SHARE_OF_AN_END)
    plans = [best.schedule, end(two, _SHARE_OF_AN_END, best.schedule).schedule]

    # Only a goal that reads due dates has them exactly.
    exact = two if "due_dates" in two.goal.reads else one
    if not budget.spent():
        goals, ends = (one.objective, two.objective), [plan.timetable for plan in plans]
        for timetable in explore(exact.ticks, goals, ends, seed, min(threads, 4), budget.spent):
            with suppress(BrokenRule):
                plans.append(Schedule.of(exact, timetable))
    shared = replace(best, runtime=budget.clock(), history=[])
    return [replace(shared, schedule=plan) for plan in _unbeaten(plans, one, two)]


def _unbeaten(plans: list[Schedule], one: Instance, two: Instance) -> list[Schedule]:
    rated: list[tuple[float, float, float, int, Schedule]] = []
    for plan in plans:
        first = _under(plan, one)
        if first and (second := _under(first, two)):
            rated.append((first.value, second.value, first.makespan, len(rated), first))
    kept, least = [], math.inf
    for _, value, *_, plan in sorted(rated):
        if value < least:
            kept.append(plan)
            least = value
    return kept or plans[:1]


def _under(plan: Schedule, instance: Instance) -> Schedule | None:
    """Goals may round endless decimals differently, and the order is then timed again."""
    with suppress(BrokenRule):
        return plan if plan.instance is instance else plan.under(instance)
    with suppress(BrokenRule):
        return Schedule(instance, plan.sequence, plan.lines.tolist())
    return None
