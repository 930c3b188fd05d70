"""The earliest start of each step in given turns: a longest path, found by pushing steps later."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.errors import BrokenRule
from dwoa.model.placing.tables import waits_after_steps
from dwoa.model.ticks import UNUSED, Ticks

_ENTRY = -1  # stands for a machine in the step, of no length, with which each job starts
_MOST_PUSHES_EACH = 100

Step = tuple[int, int]  # a job and a machine
Queues = dict[tuple[int, int, int], list[int]]  # the jobs in turn, by line, machine and place


class EarliestStarts:
    """The jobs of each line start in `order`, and no free job starts before its `floors`.

    Turns that cannot be kept change in `queues`: a job goes behind a fixed one that it would
    push, and stops overtaking one that it would push round in a circle.
    """

    def __init__(
        self,
        ticks: Ticks,
        order: list[int],
        lines: list[int],
        places: np.ndarray,
        queues: Queues,
        floors: np.ndarray,
    ) -> None:
        self._ticks, self._rank = ticks, np.argsort(order).tolist()
        self._is_fixed = ticks.is_fixed.tolist()
        self._hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        self._queue_of = {(job, at): jobs for (_, at, _), jobs in queues.items() for job in jobs}
        self._links: dict[Step, list[tuple[Step, int]]] = defaultdict(list)
        for step, other, gap in _links(ticks, order, lines, places):
            self._links[step].append((other, gap))
        is_fixed, fixed = ticks.is_fixed[:, None], ticks.fixed
        self._times = np.where(is_fixed, fixed.ends - fixed.starts, ticks.times).tolist()
        least = np.where(is_fixed, fixed.starts, floors[:, None]).tolist()
        self._least = {(job, _ENTRY): least[job][0] for job in order}
        for job, machine in np.argwhere(places != UNUSED).tolist():
            self._least[job, machine] = least[job][machine]

    def table(self) -> np.ndarray:
        """Jobs × machines. A machine that a job does not use has the job's own start."""
        self._begin()
        for _ in range(_MOST_PUSHES_EACH * len(self._least)):
            if not self._waiting:
                table = np.zeros(self._ticks.times.shape, np.int64)
                for (job, machine), start in sorted(self._starts.items()):
                    table[job, slice(None) if machine == _ENTRY else machine] = start
                return table
            entry = heapq.heappop(self._waiting)
            if not self._waiting or self._waiting[0] != entry:
                self._push_from(entry[1])
        raise BrokenRule("The jobs cannot keep their turns.")

    def _begin(self) -> None:
        self._starts = dict(self._least)
        self._causes: dict[Step, Step] = {}  # what pushed each step last
        self._waiting = sorted((self._rank[step[0]], step) for step in self._least)

    def _push_from(self, step: Step) -> None:
        job, machine = step
        if machine != _ENTRY and not self._is_fixed[job]:
            fit = self._hours[machine].first_fit(self._starts[step], self._times[job][machine])
            if fit is None:
                raise BrokenRule("A job would never again find its machines open for long enough.")
            self._starts[step] = fit
        for other, gap in self._links[step]:
            self._push(other, self._starts[step] + gap, step)
        if (queue := self._queue_of.get(step)) and queue[-1] != job:
            self._push_next_in(queue, step)

    def _push_next_in(self, queue: list[int], step: Step) -> None:
        (job, machine), turn = step, queue.index(step[0])
        other = queue[turn + 1]
        following, end = (other, machine), self._starts[step] + self._times[job][machine]
        changeover = int(self._ticks.changeovers.between(machine, job, other))
        ready = self._hours[machine].after_work(end, changeover)
        if ready <= self._starts[following] or (self._is_fixed[job] and self._is_fixed[other]):
            return
        if self._is_fixed[other]:
            queue[turn : turn + 2] = other, job
            for near in queue[max(turn - 1, 0) : turn + 2]:
                heapq.heappush(self._waiting, (self._rank[near], (near, machine)))
        elif self._rank[other] < self._rank[job] and self._was_pushed_by(step, following):
            queue[turn : turn + 2] = other, job
            self._begin()
        else:
            self._push(following, ready, step)

    def _push(self, step: Step, start: int, cause: Step) -> None:
        if start > self._starts[step]:
            self._starts[step], self._causes[step] = start, cause
            heapq.heappush(self._waiting, (self._rank[step[0]], step))

    def _was_pushed_by(self, step: Step, origin: Step) -> bool:
        for _ in self._causes:  # no path is longer, unless it has entered another circle
            if step == origin or step not in self._causes:
                break
            step = self._causes[step]
        return step == origin


def _links(
    ticks: Ticks, order: list[int], lines: list[int], places: np.ndarray
) -> Iterator[tuple[Step, Step, int]]:
    """(step, other step, gap): the other starts at least this long after it."""
    waits, times = waits_after_steps(ticks).tolist(), ticks.times.tolist()
    ahead: dict[int, list[int]] = defaultdict(
        list
    )  # by line: its last free job, and fixed ones since
    for job in order:
        leaders = ahead[lines[job]]
        if ticks.is_fixed[job]:
            leaders.append(job)
            continue
        for leader in leaders if job in ticks.pinned else [*leaders, *ticks.pinned[-1:]]:
            yield (leader, _ENTRY), (job, _ENTRY), 0
        leaders[:] = [job]
        step, time, wait = (job, _ENTRY), 0, 0
        for machine in np.flatnonzero(places[job] != UNUSED).tolist():
            yield step, (job, machine), time
            yield (job, machine), step, -time - wait
            step, time, wait = (job, machine), times[job][machine], waits[job][machine]
    for job, other in pairwise(ticks.pinned):
        yield (job, _ENTRY), (other, _ENTRY), 0
