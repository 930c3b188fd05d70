"""Tables with a row for each step of each job: job, machine, time."""

from graphlib import CycleError, TopologicalSorter
from itertools import combinations

import numpy as np

from dwoa.readers.findings import Finding, Guess, job_shop_error
from dwoa.readers.grids.grid import Grid, filled_down, quote
from dwoa.readers.roles.columns import SECOND_TIME, Column
from dwoa.readers.vocabulary import (
    is_rate,
    meaning,
    mentions,
    names_job,
    names_machine,
    rule_named,
    split_number,
    unit_named,
)

LONG_FORM_NEEDS = (
    "A table with one row per step needs a column each for the job's name, the machine's name and "
    "the time. Set these three roles."
)
_MOST_COLUMNS = 30


def assign_long_roles(body: Grid, columns: list[Column], swap: bool) -> list[Finding] | None:
    """If the table is in long form, gives every column its role and returns notes."""
    chosen = {column.role: column for column in columns if column.certain}
    asked = "stage" in chosen or "time" in chosen
    if not asked and ("machine" in chosen or len(body) < 2 or body.width > _MOST_COLUMNS):
        return None
    free = [column for column in columns if not column.role]
    found = _by_words(body, columns, chosen)
    if found is None and not asked and "job" not in chosen:
        found = _by_shape(body, free)
    if found is None:
        return None
    roles, notes = found
    if swap:
        roles["job"], roles["stage"] = roles["stage"], roles["job"]
    for column in free:
        column.leave_out("not the job, the machine or the time", keep=True)
    for role, column in roles.items():
        column.role = role
    roles["time"].unit = roles["time"].unit or unit_named(roles["time"].label)  # "Hours"
    for column in free:
        is_time = column.unit or mentions(column.label, "time")
        if column.role == "ignore" and is_time and body.numeric[:, column.index].any():
            column.leave_out(SECOND_TIME, keep=True)
    jobs = filled_down(body.codes[:, roles["job"].index])
    for column in columns:
        if column.role == "ignore" and column.keepable:  # only what is the same for a whole job
            cells = body.take(body.filled[:, column.index], [column.index]).codes[:, 0]
            owners = jobs[body.filled[:, column.index]].astype(np.int64)
            column.keepable = len(np.unique(owners << 32 | cells)) == len(np.unique(owners))
    return notes


def steps_of_machines(machine: np.ndarray, step: np.ndarray | None) -> np.ndarray | None:
    """Each machine's step, if that is the same for all jobs."""
    if step is None:
        return None
    places = np.zeros(machine.max() + 1)
    places[machine] = step
    return places if (places[machine] == step).all() else None


def machine_order(
    body: Grid, job: np.ndarray, machine: np.ndarray, step: np.ndarray | None, names: list[str]
) -> tuple[list[int], list[Finding]]:
    """The one order of machines that every job's steps agree with, and notes."""
    if (places := steps_of_machines(machine, step)) is not None:
        return np.argsort(places, kind="stable").tolist(), []
    order = np.argsort(job, kind="stable") if step is None else np.lexsort((step, job))
    follows = job[order][1:] == job[order][:-1]
    if step is not None:
        follows &= step[order][1:] != step[order][:-1]
    arcs = np.unique(machine[order][:-1][follows] * len(names) + machine[order][1:][follows])
    sorter = TopologicalSorter(dict.fromkeys(range(len(names)), ()))
    for before, after in zip(*np.divmod(arcs, len(names)), strict=True):
        sorter.add(int(after), int(before))
    try:
        return list(sorter.static_order()), []
    except CycleError as cycle:
        first, second = (quote(names[at]) for at in cycle.args[1][:2])
    numbers = [split_number(name)[1] for name in names]
    shuffled = np.count_nonzero(np.diff(job)) > job.max()
    if step is None and shuffled and None not in numbers and len(set(numbers)) == len(numbers):
        note = "The rows are in no one order, so the machines were put in order of their numbers."
        return np.argsort(np.array(numbers)).tolist(), [Guess(note)]
    remedy = "" if step is not None else " (if the rows are merely unsorted, add a Step column)"
    raise job_shop_error(
        f"in {body.span()}, {first} comes before {second} for some jobs but not for all{remedy}"
    )


def _by_words(
    body: Grid, columns: list[Column], chosen: dict[str, Column]
) -> tuple[dict[str, Column], list[Finding]] | None:
    free = [column for column in columns if not column.role]

    def named(*kinds: str) -> list[Column]:
        return [column for kind in kinds for column in free if meaning(column.label) == kind]

    def repeats(column: Column) -> bool:
        codes = filled_down(body.codes[:, column.index])
        return len(np.unique(codes)) < len(codes)

    stages = named("machine") + sorted(
        named("step"), key=lambda column: not body.wordy[0, column.index]
    )
    if len(named("machine")) > 1:  # "Stage" and "Machine", or an id and a name
        stages.sort(key=lambda column: not body.wordy[0, column.index])
    jobs = list(filter(repeats, named("job", "id")))
    if not jobs:  # a routing may be kept by product type
        jobs = [c for c in columns if c.role == "family" and not c.by_hand and repeats(c)]
    if jobs and len(named("machine")) > 1:  # a stage may have several machines
        stages.sort(
            key=lambda c: (meaning(c.label) != "machine", -_distinct_pairs(body, jobs[0], c))
        )
    stage = chosen.get("stage") or next(iter(stages), None)
    numeric = [
        column
        for column in free
        if body.numeric[:, column.index].any() and meaning(column.label) in (None, "time")
    ]
    timed = [column for column in numeric if mentions(column.label, "time") or column.unit]
    timed = timed or [
        column
        for column in columns
        if (is_rate(column.unit) or mentions(column.label, "speed"))
        and body.numeric[:, column.index].any()
        and not (column.by_hand or rule_named(column.heading) == "running_cost")
    ]
    timed.sort(key=lambda column: mentions(column.label, "waiting"))
    time = chosen.get("time") or next(iter(timed or numeric), None)
    if not stage or not time or not (jobs or "job" in chosen):
        return None
    by_hand = "stage" in chosen or "time" in chosen
    jobs.sort(key=lambda column: -_distinct_pairs(body, column, stage))
    job = chosen.get("job") or jobs[0]
    # An ERP routing has several kinds of time, and names the machine in words.
    is_routing = (
        meaning(stage.label) == "machine"
        and body.wordy[:, stage.index].all()
        and _distinct_pairs(body, job, stage) == len(body)
        and bool(named("step"))
        and time in timed
    )
    if (
        not (by_hand or is_routing)
        and len(numeric) > 1
        and len(timed) != 1
        and (
            meaning(time.label) != "time" or any(names_machine(column.label) for column in numeric)
        )
    ):
        return None
    roles = {"job": job, "stage": stage, "time": time}
    machines = _distinct_pairs(body, stage, stage)
    for column in named("step", "machine", "job") if "step" not in chosen else ():
        counts_steps = body.numeric[:, column.index].all() and _distinct_pairs(
            body, job, column
        ) == len(body)
        groups_machines = (
            meaning(column.label) != "job"
            and 1 < _distinct_pairs(body, column, column) < machines
            and _distinct_pairs(body, stage, column) == machines
            and body.filled[:, column.index].all()
        )
        if column not in roles.values() and (counts_steps or groups_machines):
            return roles | {"step": column}, []
    return roles, []


def _by_shape(body: Grid, free: list[Column]) -> tuple[dict[str, Column], list[Finding]] | None:
    """Two columns in which each combination of values comes once, and one column of times."""
    keys = {}
    for column in free[:6]:
        values, count = body.values[:, column.index], len(np.unique(body.codes[:, column.index]))
        counted = values.min() in (0, 1) and values.max() - values.min() == count - 1
        is_key = body.wordy[:, column.index].all() or (counted and not names_machine(column.label))
        if is_key and 1 < count < len(body):
            keys[column.index] = count
    named_rows = body.wordy[:, 0].all() and len(np.unique(body.codes[:, 0])) == len(body)
    for first, second in combinations([column for column in free if column.index in keys], 2):
        by_words = body.wordy[0, [first.index, second.index]].any()
        share = len(body) / (keys[first.index] * keys[second.index])
        if share < (0.6 if by_words and not named_rows else 1) or _distinct_pairs(
            body, first, second
        ) < len(body):
            continue
        rest = [
            column
            for column in free
            if column not in (first, second) and body.numeric[:, column.index].mean() > 0.5
        ]
        if (
            len(rest) == 2
            and rest[0].index in keys
            and _distinct_pairs(body, first, rest[0]) == len(body)
        ):
            roles = {"job": first, "step": second, "stage": rest[0], "time": rest[1]}
        elif len(rest) == 1:
            leaning = _job_likeness(body, first) - _job_likeness(body, second)
            if (leaning or keys[first.index] - keys[second.index]) < 0:
                first, second = second, first
            roles = {"job": first, "stage": second, "time": rest[0]}
        else:
            continue
        job, stage, time = (
            body.column_name(roles[role].index, roles[role].label)
            for role in ("job", "stage", "time")
        )
        note = (
            f"Guessed that each row is one step, with the job in {job}, the machine in {stage} and "
            f"the time in {time}. Set the roles if that is wrong."
        )
        return roles, [Guess(note)]
    return None


def _job_likeness(body: Grid, column: Column) -> int:
    cell, kind = body.text(0, column.index), meaning(column.label)
    as_job = kind == "job" or names_job(cell)
    return as_job - (
        kind in ("machine", "step") or names_machine(cell) or mentions(cell, "process")
    )


def _distinct_pairs(body: Grid, first: Column, second: Column) -> int:
    left, right = (filled_down(body.codes[:, column.index]) for column in (first, second))
    return len(np.unique(left.astype(np.int64) << 32 | right))
