"""The one check of a timetable against the rules. It shares no reasoning with any solver."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.steps import NO_JOB, Steps, steps_of
from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks, Timetable


class _Fault(NamedTuple):
    """Where a rule is broken: `where` has a row for each job, and may have one column a machine."""

    rule: str
    where: np.ndarray
    words: str


def check(instance: Instance, timetable: Timetable) -> None:
    """Raise `BrokenRule`, in a planner's words, unless the timetable obeys every rule."""
    ticks, names = instance.ticks, instance.job_names
    _check_form(ticks, timetable)
    for rule, where, words in _faults_of_jobs(ticks, timetable):
        if where.any():
            job, *machine = np.argwhere(where)[0]
            at = instance.machine_names[machine[0]] if machine else ""
            raise BrokenRule(words.format(job=names[job], machine=at), False, [names[job]], [rule])
    steps = steps_of(ticks, timetable)
    for rule, where, words in _faults_of_steps(ticks, steps):
        if where.any():
            step = where.argmax()
            job, after = names[steps.job[step]], names[steps.next_job[step]]
            at = instance.machine_names[steps.machine[step]]
            jobs = [job, after] if "{after}" in words else [job]
            raise BrokenRule(words.format(job=job, after=after, machine=at), False, jobs, [rule])


def _check_form(ticks: Ticks, timetable: Timetable) -> None:
    sequence, *tables, lines = timetable
    if any(table.shape != ticks.times.shape for table in tables) or lines.shape != sequence.shape:
        raise BrokenRule("The timetable does not have a row for each job and machine.")
    if not np.array_equal(np.sort(sequence), np.arange(ticks.num_jobs)):
        raise BrokenRule("A job is missing or runs twice.")
    if (np.diff(timetable.starts[sequence, 0]) < 0).any():
        raise BrokenRule("The order is not that in which the jobs start.")


def _faults_of_jobs(ticks: Ticks, timetable: Timetable) -> Iterator[_Fault]:
    sequence, starts, ends, places, lines = timetable
    fixed, free, used = ticks.fixed, ~ticks.is_fixed, places != UNUSED

    if ticks.is_fixed.any():
        shared = ticks.capacities == UNLIMITED  # one such place is as good as another
        moved = (starts != fixed.starts) | (ends != fixed.ends) | (used != (fixed.places != UNUSED))
        moved |= ((places != fixed.places) & ~shared) | (lines != fixed.lines)[:, None]
        yield _Fault("fixed", moved & ~free[:, None], "{job} would move, but must stay put.")
    yield _Fault("lines", (lines < 0) | (lines >= ticks.lines), "{job} has no such line.")
    room = np.where(ticks.capacities == UNLIMITED, ticks.num_jobs, ticks.capacities)
    yield _Fault(
        "capacities", (places < UNUSED) | (places >= room), "{machine} has no place for {job}."
    )

    own = free[:, None]
    yield _Fault("alternatives", used & ~ticks.usable & own, "{job} cannot use {machine}.")
    if ticks.overtaking or not used.all():
        wrong = np.add.reduceat(used, ticks.first_machines, axis=1, dtype=np.int64) != ticks.visits
        words = "{job} must visit {machine}, or one alternative to it, exactly once."
        yield _Fault("alternatives", wrong[:, ticks.stages] & own, words)
    wrong = ends - starts != ticks.times * used
    yield _Fault("times", wrong & own, "{job} takes the wrong time on {machine}.")

    waits = starts[:, 1:] - ends[:, :-1]
    yield _Fault("times", waits < 0, "{job} goes on before it has left {machine}.")
    allowed = ticks.wait_allowances(used)[:, :-1] if ticks.overtaking else 0
    yield _Fault("max_waits", (waits > allowed) & own, "{job} waits too long after {machine}.")

    start, end = starts[:, 0], ends[:, -1]
    yield _Fault("times", start < 0, "{job} starts before zero.")
    yield _Fault(
        "release_times", (start < ticks.release) & free, "{job} starts before its release."
    )
    yield _Fault("frozen_until", (start < ticks.frozen_until) & free, "{job} starts in the past.")
    yield _Fault("deadlines", (end > ticks.deadline) & free, "{job} would end after its deadline.")
    pinned = np.array(ticks.pinned, np.int64)
    overtaken = np.zeros(ticks.num_jobs, bool)
    overtaken[pinned] = sequence[free[sequence]][: len(pinned)] != pinned
    yield _Fault("first", overtaken, "{job} is pinned to the front, but another job starts sooner.")


def _faults_of_steps(ticks: Ticks, steps: Steps) -> Iterator[_Fault]:
    """Here `where` has a row for each step."""
    followed, free = steps.next_job != NO_JOB, ~ticks.is_fixed[steps.job]
    next_start = np.roll(steps.start, -1)
    overlap = followed & (next_start < steps.end)
    yield _Fault("capacities", overlap, "{job} and {after} would overlap on {machine}.")

    pairs = ticks.changeovers
    if pairs.forbidden.any():
        forbidden = pairs.forbidden[pairs.cells(steps.machine, steps.job, steps.next_job)]
        forbidden &= followed & (free | ~ticks.is_fixed[steps.next_job])
        words = "{after} may not directly follow {job} on {machine}."
        yield _Fault("forbidden_changeovers", forbidden, words)

    start, end = steps.start, steps.end
    if ticks.calendar:  # on each machine's own clock, which stands still while it is closed
        start, end = start.copy(), end.copy()
        for machine in range(ticks.num_machines):
            on = steps.machine == machine
            moments = np.stack([start[on], end[on]])
            start[on], end[on] = ticks.calendar.open_time_before(machine, moments)
        rule = "shifts" if ticks.calendar.week else "downtime"
        closed = free & (end - start != steps.end - steps.start)
        yield _Fault(rule, closed, "{job} would be on {machine} while it is closed.")
    hurried = followed & (np.roll(start, -1) - end < steps.changeover)
    words = "The changeover from {job} to {after} on {machine} would overlap one of them."
    yield _Fault("changeovers", hurried, words)
