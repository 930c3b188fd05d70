"""The exact makespan of a few jobs on several lines, by asking which limits can be met."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from dwoa.solvers.run import SolverRun
from dwoa.solvers.tour.kernels.packing import pack
from dwoa.solvers.tour.lines.plant import Plant

_MOST_JOBS = 20  # the table then takes 84 MB, or twice that for long times
_MOST_PLACINGS = 5000
_MOST_SUBSETS = 2**25  # over all placings
_SUBSETS_PER_STEP = 2**14


class _Placing(NamedTuple):
    """One way to put the pinned jobs on lines."""

    lines: tuple[int, ...]  # of each pinned job
    last: tuple[tuple[int, int], ...]  # for each line in use, its last pinned job and that start


def can_prove(plant: Plant) -> bool:
    pins = len(plant.ticks.first)
    jobs = plant.ticks.num_jobs - pins + min(pins, plant.lines)
    if jobs > _MOST_JOBS or (placings := _placings(plant)) is None:
        return False
    return len(placings) << jobs <= _MOST_SUBSETS


def prove(run: SolverRun, plant: Plant) -> Iterator[None]:
    """The run must have a plan. It is often the best already, so we first ask for one tick less."""
    placings, bisect = _placings(plant) or [], False
    while (bound := run.bound or 0) < run.best_value:
        limit = int(run.best_value) - 1
        limit = (bound + limit) // 2 if bisect else limit
        for placing in placings:
            if (yield from _offer_plan_within(run, plant, placing, limit)):
                break
        else:
            run.prove(limit + 1)
        bisect = not bisect


def _placings(plant: Plant) -> list[_Placing] | None:
    """All that differ in what they leave to the free jobs; None if those are too many."""
    placings = [_Placing((), ())]
    for job in plant.ticks.first:
        extended = {}
        for lines, last in placings:
            floor = max((start for _, start in last), default=0)
            starts = {len(last): floor} if len(last) < plant.lines else {}
            for line, (before, start) in enumerate(last):
                if not plant.forbidden[before, job]:
                    starts[line] = max(floor, start + int(plant.delay[before, job]))
            for line, start in starts.items():
                placing = _Placing((*lines, line), (*last[:line], (job, start), *last[line + 1 :]))
                extended[frozenset(placing.last)] = placing
        if len(placings := list(extended.values())) > _MOST_PLACINGS:
            return None
    return placings


def _offer_plan_within(
    run: SolverRun, plant: Plant, placing: _Placing, limit: int
) -> Generator[None, None, bool]:
    """Whether a plan ends by `limit`. A line's last pinned job is one that can only open a line."""
    ticks, heads = plant.ticks, len(placing.last)
    free = [job for job in range(ticks.num_jobs) if job not in ticks.first]
    jobs = [job for job, _ in placing.last] + free
    starts = [start for _, start in placing.last]
    floor = max(starts, default=0)  # no free job starts before the last pinned one
    opening = np.array(starts + [floor] * len(free))
    latest = limit - plant.delay[jobs, -1].astype(np.int64)
    if (opening > latest).any():
        return False
    delay = plant.delay[np.ix_(jobs, jobs)].astype(np.int64)
    delay[:heads] = np.maximum(delay[:heads], floor - opening[:heads, None])
    delay[plant.forbidden[np.ix_(jobs, jobs)]] = delay[:, :heads] = limit + 1

    bits = (limit + 1).bit_length()
    whole = np.int32 if (plant.lines + 1) << bits < 2**31 else np.int64
    label = np.empty((1 << len(jobs), len(jobs)), whole)
    delay = np.ascontiguousarray(delay.clip(0, limit + 1), whole)
    arrays = label, delay, opening.astype(whole), latest.astype(whole)
    for first in range(0, len(label), _SUBSETS_PER_STEP):
        pack(*arrays, plant.lines, bits, first, min(first + _SUBSETS_PER_STEP, len(label)))
        yield
    if (queues := _trace_back(label, delay, plant.lines, bits)) is None:
        return False

    lines = np.empty(ticks.num_jobs, np.int64)
    for line, queue in enumerate(queues):
        lines[[jobs[node] for node in queue]] = line
    lines[list(ticks.first)] = lines[[placing.last[line][0] for line in placing.lines]]
    order = [*ticks.first, *(jobs[node] for queue in queues for node in queue if node >= heads)]
    value = run.offer_order(order, lines.tolist())
    assert value <= limit, "the dynamic programme and the timetable disagree"
    return True


def _trace_back(
    label: np.ndarray, delay: np.ndarray, lines: int, bits: int
) -> list[list[int]] | None:
    """The jobs of each line, or None if the labels hold no whole plan."""
    queues: list[list[int]] = []
    done, wanted = len(label) - 1, -1  # the label of the job after `done`; −1 is on no line
    while done:
        jobs = [job for job in range(len(delay)) if done >> job & 1]
        reached = {job: int(label[done ^ (1 << job), job]) for job in jobs}
        on_line = [
            job
            for job in jobs
            if reached[job] >> bits == wanted >> bits
            and reached[job] + int(delay[job, queues[-1][0]]) == wanted
        ]
        job = min(on_line or jobs, key=reached.__getitem__)
        if reached[job] >> bits == lines:
            return None
        if not on_line:
            queues.append([])
        queues[-1].insert(0, job)
        done, wanted = done ^ (1 << job), reached[job]
    return queues
