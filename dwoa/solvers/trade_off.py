"""What one goal costs in another: the plans that no other plan beats on both."""

import threading

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.solvers.driver import solve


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
    one, two = (instance.replace(objective=goal) for goal in (objective, other))
    if one.objective == two.objective:
        raise InputError("A trade-off needs two different objectives.")
    limit = (10 if time_limit is None else time_limit) / 2
    best, last = (
        solve(x, time_limit=limit, seed=seed, threads=threads, stop=stop) for x in (one, two)
    )
    if best.schedule.value_of(other) <= last.value:
        return [best]
    end = Result(schedule=last.schedule.under(one), algorithm="auto", lower_bound=best.lower_bound)
    return [end] if end.value <= best.value else [best, end]
