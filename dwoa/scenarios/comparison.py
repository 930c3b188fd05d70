"""How a scenario's result differs from its baseline."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from dwoa.display.wording import count, difference, goal_amount, listing
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

Job = TypeVar("Job", int, str)


class Verdict(NamedTuple):
    difference: str
    doubt: str | None


def verdict(old: Result, new: Result, own_order: bool) -> Verdict:
    """In terms of the new result's goal."""
    instance, was = new.instance, value_under(old.schedule, new.instance.objective)
    subject, change = _subject(instance), difference(new.value, was)
    before, after = goal_amount(instance, was), goal_amount(instance, new.value)
    if change == 0:
        words = f"{subject} stays at {before}."
    else:
        share = f" ({percent(abs(change), was)})" if was else ""
        size = f"{goal_amount(instance, abs(change))}{share}"
        words = f"{subject} {'falls' if change < 0 else 'rises'} by {size}, "
        words += f"from {before} to {after}."
    same_goal = old.instance.objective == instance.objective  # or else the old bound says nothing
    return Verdict(words, _doubt(old, new, own_order) if same_goal else None)


def value_under(schedule: Schedule, objective: str) -> float:
    """Without the due dates or costs that a goal needs, nothing is late or costs anything."""
    if objective == schedule.instance.objective:
        return schedule.value
    try:
        return schedule.value_of(objective)
    except InputError:
        return 0


def percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:,.1f} %" if part >= whole / 1000 else "under 0.1 %"


def is_inside_gap(old: float, old_bound: float | None, new: float, new_bound: float | None) -> bool:
    """Whether better orders on either side could cancel the difference, or make one."""
    least, most = (new_bound or 0) - old, new - (old_bound or 0)
    return least <= 0 <= most and least != most


def _subject(instance: Instance) -> str:
    """Such as "The total lateness"."""
    label = instance.goal.label.partition(" (")[0].lower()
    return f"The number of {label}" if label.endswith("jobs") else f"The {label}"


def _doubt(old: Result, new: Result, own_order: bool) -> str | None:
    new_bound = new.value if own_order else new.lower_bound  # a given order's value is exact
    if not is_inside_gap(old.value, old.lower_bound, new.value, new_bound):
        return None
    open_sides = [
        f"the {side} (a better plan could save up to {goal_amount(old.instance, slack)})"
        for side, slack in (
            ("baseline", difference(old.value, old.lower_bound or 0)),
            ("scenario", difference(new.value, new_bound or 0)),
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
    before, after = (
        [(side.instance.job_names[job], int(side.lines[job])) for job in side.sequence]
        for side in (old, new)
    )
    return out_of_order(before, after)


def out_of_order(old: Sequence[tuple[Job, int]], new: Sequence[tuple[Job, int]]) -> list[Job]:
    """Of the jobs on both sides, all but the longest run on each line that kept its order there.

    So one job sent to the front counts as one move, although it shifts all the others. Each side
    lists its jobs in running order, with their lines.
    """
    old_place = {turn: place for place, turn in enumerate(old)}
    ends: dict[int, list[int]] = {}  # by line, the lowest last place of a rising run of each length
    lengths = {}
    for turn in new:
        if turn in old_place:
            runs = ends.setdefault(turn[1], [])
            length = lengths[turn] = bisect_left(runs, old_place[turn])
            runs[length : length + 1] = [old_place[turn]]
    wanted = {line: len(runs) - 1 for line, runs in ends.items()}
    moved, known = [], {job for job, _ in old}
    for job, line in reversed(new):
        if (job, line) in lengths and lengths[job, line] == wanted[line]:
            wanted[line] -= 1
        elif job in known:
            moved.append(job)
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
    if max(old.instance.lines, new.instance.lines) > 1:
        for heading, side in (("Old line", old), ("New line", new)):
            lines = dict(zip(side.instance.job_names, (side.lines + 1).tolist(), strict=True))
            table[heading] = [lines.get(name) for name in events]
    return table.astype(dict.fromkeys(table.columns[2:], "Int64"))


def describe_moves(old: Schedule, new: Schedule) -> str:
    if moved := moved_jobs(old, new):
        return (
            f"{count(len(moved), 'job')} moved: {listing(moved)}. "
            "The others keep their order among themselves."
        )
    return "No job moved: the old order is kept."
