"""A timetable as one table of steps, which the check, the goals, pages and exports all read."""

from typing import NamedTuple

import numpy as np

from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks, Timetable

NO_JOB = -1


class Steps(NamedTuple):
    """A row for each visit of a job to a machine, by line, machine, place and then time."""

    job: np.ndarray
    machine: np.ndarray
    line: np.ndarray
    place: np.ndarray
    start: np.ndarray
    end: np.ndarray
    next_job: np.ndarray  # in the same place; NO_JOB after the last, or where places are unlimited
    changeover: np.ndarray  # the working time that the place needs before its next job


def steps_of(ticks: Ticks, timetable: Timetable) -> Steps:
    sequence = timetable.sequence
    job = np.tile(sequence, ticks.num_machines)
    machine = np.repeat(np.arange(ticks.num_machines), len(sequence))
    start, end, place = (
        table[sequence].T.ravel() for table in (timetable.starts, timetable.ends, timetable.places)
    )
    columns = [job, machine, timetable.lines[job], place, start, end]
    if ticks.overtaking or ticks.lines > 1:
        # Without overtaking, the sequence is the order on each machine, whatever the times say.
        by_time = [end, start] if ticks.overtaking else []
        order = np.lexsort([*by_time, place, machine, columns[2]])
        order = order[place[order] != UNUSED]
        columns = [column[order] for column in columns]
    job, machine, line, place, start, end = columns

    followed = np.zeros(len(job), bool)
    followed[:-1] = (np.diff(machine) == 0) & (np.diff(line) == 0) & (np.diff(place) == 0)
    followed &= ticks.capacities[machine] != UNLIMITED
    next_job = np.where(followed, np.roll(job, -1), NO_JOB)
    needed = followed & ~(ticks.is_fixed[job] & ticks.is_fixed[next_job])
    changeover = ticks.changeovers.between(machine, job, next_job) * needed
    return Steps(job, machine, line, place, start, end, next_job, changeover)


def timetable_of(
    ticks: Ticks, order: np.ndarray, starts: np.ndarray, places: np.ndarray, lines: np.ndarray
) -> Timetable:
    """A whole timetable from the starts of the steps in use, and `order` to break ties.

    A machine that a job does not use gets the moment at which the job passes it. A job that uses
    none is taken to pass at `starts[job, 0]`. Fixed jobs' rows are filled in.
    """
    starts, places, lines = (np.array(table, np.int64) for table in (starts, places, lines))
    used = places != UNUSED
    ends = starts + ticks.times * used
    if not used.all():
        coming = np.where(used, starts, np.iinfo(np.int64).max)
        coming = np.minimum.accumulate(coming[:, ::-1], axis=1)[:, ::-1]
        still_to_go = np.logical_or.accumulate(used[:, ::-1], axis=1)[:, ::-1]
        allowances = ticks.wait_allowances(used)
        moment = np.where(still_to_go[:, 0], coming[:, 0], starts[:, 0])
        spare = np.zeros_like(moment)
        for machine in range(ticks.num_machines):
            passes = np.minimum(moment + spare * still_to_go[:, machine], coming[:, machine])
            for table in (starts, ends):
                table[:, machine] = np.where(used[:, machine], table[:, machine], passes)
            moment, spare = ends[:, machine], allowances[:, machine]
    jobs = ticks.fixed.sequence
    for table, given in zip((starts, ends, places, lines), ticks.fixed[1:], strict=True):
        table[jobs] = given[jobs]
    order = np.asarray(order, np.int64)
    return Timetable(
        order[np.argsort(starts[order, 0], kind="stable")], starts, ends, places, lines
    )


def rigid_timetable(
    ticks: Ticks, order: np.ndarray, job_starts: np.ndarray, lines: np.ndarray | None = None
) -> Timetable:
    """The timetable, without overtaking, in which each job starts at `job_starts[job]`."""
    starts = np.asarray(job_starts)[:, None] + ticks.rigid_steps()[0]
    lines = np.zeros(ticks.num_jobs, np.int64) if lines is None else lines
    return timetable_of(ticks, order, starts, np.zeros_like(starts), lines)
