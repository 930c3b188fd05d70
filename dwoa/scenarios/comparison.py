"""How a scenario's result differs from its baseline."""

from bisect import bisect_left
from typing import TYPE_CHECKING, NamedTuple

from dwoa.display.wording import amount, count, difference, listing
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd


class Verdict(NamedTuple):
    difference: str
    doubt: str | None


def verdict(old: Result, new: Result, own_order: bool) -> Verdict:
    unit = old.instance.unit
    change = difference(new.makespan, old.makespan)
    before, after = amount(old.makespan, unit), amount(new.makespan, unit)
    if change == 0:
        words = f"The total time stays at {before}."
    else:
        share = f" ({percent(abs(change), old.makespan)})" if old.makespan else ""
        size = f"{amount(abs(change), unit)}{share}"
        words = f"The total time {'falls' if change < 0 else 'rises'} by {size}, "
        words += f"from {before} to {after}."
    return Verdict(words, _doubt(old, new, own_order))


def percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:,.1f} %" if part >= whole / 1000 else "under 0.1 %"


def is_inside_gap(old: float, old_bound: float | None, new: float, new_bound: float | None) -> bool:
    """Whether better orders on either side could cancel the difference, or make one."""
    least, most = (new_bound or 0) - old, new - (old_bound or 0)
    return least <= 0 <= most and least != most


def _doubt(old: Result, new: Result, own_order: bool) -> str | None:
    new_bound = new.makespan if own_order else new.lower_bound  # a given order's time is exact
    if not is_inside_gap(old.makespan, old.lower_bound, new.makespan, new_bound):
        return None
    open_sides = [
        f"the {side} (a better order could save up to {amount(slack, old.instance.unit)})"
        for side, slack in (
            ("baseline", difference(old.makespan, old.lower_bound or 0)),
            ("scenario", difference(new.makespan, new_bound or 0)),
        )
        if slack
    ]
    return (
        f"Not proven optimal: {' and '.join(open_sides)}. The difference lies inside that gap, "
        "so it may come from the search and not from your changes."
    )


def job_order(schedule: Schedule) -> list[str]:
    return [schedule.instance.job_names[job] for job in schedule.sequence]


def moved_jobs(old: Schedule, new: Schedule) -> list[str]:
    """Of the jobs on both sides, all but the longest run that kept its relative order.

    So one job sent to the front counts as one move, although it shifts all the others.
    """
    old_place = {name: place for place, name in enumerate(job_order(old))}
    common = [name for name in job_order(new) if name in old_place]
    ends: list[int] = []  # the lowest last place of a rising run of each length
    lengths = []
    for name in common:
        length = bisect_left(ends, old_place[name])
        ends[length : length + 1] = [old_place[name]]
        lengths.append(length)
    wanted, moved = len(ends) - 1, []
    for name, length in zip(reversed(common), reversed(lengths), strict=True):
        if length == wanted:
            wanted -= 1
        else:
            moved.append(name)
    return moved[::-1]


def moves_table(old: Schedule, new: Schedule) -> "pd.DataFrame":
    """A row for each job that was moved, added or dropped, with its positions from 1."""
    import pandas as pd  # slow to import, and solving does not need it

    before, after = (
        {name: position for position, name in enumerate(job_order(schedule), 1)}
        for schedule in (old, new)
    )
    events = dict.fromkeys(moved_jobs(old, new), "Moved")
    events |= {name: "Added" for name in after if name not in before}
    events |= {name: "Dropped" for name in before if name not in after}
    rows = [(name, event, before.get(name), after.get(name)) for name, event in events.items()]
    positions = ["Old position", "New position"]
    table = pd.DataFrame(rows, columns=["Job", "Change", *positions])
    return table.astype(dict.fromkeys(positions, "Int64"))


def describe_moves(old: Schedule, new: Schedule) -> str:
    if moved := moved_jobs(old, new):
        return (
            f"{count(len(moved), 'job')} moved: {listing(moved)}. "
            "The others keep their order among themselves."
        )
    return "No job moved: the old order is kept."
