"""A plan timed again so that the jobs keep their places, and their turns in them.

Where jobs overtake, an order says too little: a solver lets one job wait so that another can pass.
The turns hold those choices. Every step starts as early as the turns and the order of starting let
it, so only what a change pushes comes later.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.placing.tables import waits_after_steps
from dwoa.model.schedule import Schedule
from dwoa.model.steps import timetable_of
from dwoa.model.ticks import UNLIMITED, UNUSED
from dwoa.scenarios.plan import Plan

_ENTRY = -1  # stands for a machine in the step, of no length, with which each job starts
_MOST_PUSHES_EACH = 100

Step = tuple[int, int]  # a job and a machine
Place = tuple[int, int, int]  # a line, a machine and one of its places


def in_old_turns(
    instance: Instance,
    plan: Plan,
    order: Sequence[str],
    lines: Mapping[str, int],
    dragged: str | None = None,
    room: float = 1,
) -> Schedule:
    """The jobs of each line start in `order`. Raises `BrokenRule` if that cannot be.

    The `dragged` job, and any that the plan lacks, takes the turns that suit it if all later jobs
    make way by `room` times the usual interval between two starts.
    """
    names = instance.job_names
    jobs = [names.indices[name] for name in order]
    turns = _Turns(instance, plan, jobs, [lines[name] for name in names])
    for job, name in zip(jobs, order, strict=True):
        if name == dragged or name not in plan.rows:
            turns.fit_in(job, room)
    return turns.earliest()


class _Turns:
    def __init__(
        self, instance: Instance, plan: Plan, order: Sequence[int], lines: Sequence[int]
    ) -> None:
        self._instance, self._order, self._lines = instance, list(order), list(lines)
        ticks = self._ticks = instance.ticks
        self._rank = np.argsort(order).tolist()
        self._hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
        # The old times, which say who is ahead of whom.
        self._starts, self._ends = np.zeros((2, *ticks.times.shape))
        self._places = np.full(ticks.times.shape, UNUSED)
        jobs, fixed = [instance.job_names.indices[job] for job in plan.jobs], ticks.fixed.sequence
        old = plan.starts * ticks.scale, plan.ends * ticks.scale, plan.places
        tables = self._starts, self._ends, self._places
        for table, planned, kept in zip(tables, old, ticks.fixed[1:4], strict=True):
            table[jobs], table[fixed] = np.rint(planned), kept[fixed]
        # Under running costs a solver may have chosen to open a line late.
        self._openings = np.zeros(ticks.lines, np.int64)
        for line in range(ticks.lines) if ticks.objective == "cost" else ():
            self._openings[line] = min(np.rint(old[0][plan.lines == line, 0]), default=0)

    def fit_in(self, job: int, room: float) -> None:
        ticks, line, rank = self._ticks, self._lines[job], self._rank[job]
        self._places[job] = UNUSED
        others = [o for o in self._order if self._lines[o] == line and self._places[o].max() >= 0]
        later = [other for other in others if self._rank[other] > rank]
        way = room * np.ptp(self._starts[others or [job], 0]) / max(len(others) - 1, 1)
        start = self._starts[others or [job], 0].max() + way
        start = self._starts[later[0], 0] + way / 2 if later else start
        for table in (self._starts, self._ends):
            table[[other for other in later if not ticks.is_fixed[other]]] += way
        self._starts[job] = start
        queues = self._queues()
        for stage in np.unique(ticks.stages[ticks.usable[job]]):
            options = np.flatnonzero(ticks.usable[job] & (ticks.stages == stage)).tolist()
            *_, machine, place = min(
                (*self._squeeze(job, machine, start, queues[line, machine, place]), machine, place)
                for machine in options
                for place in range(min(ticks.capacities[machine], ticks.num_jobs) or 1)
            )
            self._places[job, machine], self._starts[job, machine] = place, start
            start = self._ends[job, machine] = start + ticks.times[job, machine]

    def earliest(self) -> Schedule:
        ticks, queues = self._ticks, self._queues()
        links = defaultdict(list)
        for step, other, gap in self._links():
            links[step].append((other, gap))
        while (starts := self._push(queues, links)) is None:
            pass
        table = np.zeros(ticks.times.shape, np.int64)
        for (job, machine), start in sorted(starts.items()):
            table[job, slice(None) if machine == _ENTRY else machine] = start
        tables = np.array(self._order), table, self._places, np.array(self._lines)
        return Schedule.of(self._instance, timetable_of(ticks, *tables))

    def _queues(self) -> dict[Place, list[int]]:
        queues = defaultdict(list)
        jobs, machines = np.nonzero(
            (self._places != UNUSED) & (self._ticks.capacities != UNLIMITED)
        )
        middles = (self._starts + self._ends)[jobs, machines]
        for at in np.lexsort([np.take(self._rank, jobs), middles]):
            job, machine = int(jobs[at]), int(machines[at])
            queues[self._lines[job], machine, int(self._places[job, machine])].append(job)
        return queues

    def _squeeze(self, job: int, machine: int, start: float, queue: list[int]) -> tuple[int, float]:
        """The forbidden changeovers in that place, and the step's time plus what it overlaps."""
        pairs, time = self._ticks.changeovers, self._ticks.times[job, machine]
        starts, ends = self._starts[:, machine], self._ends[:, machine]
        turn = int(np.searchsorted((starts + ends)[queue], 2 * start + time))
        gaps = [(other, job, start - ends[other]) for other in queue[:turn][-1:]]
        gaps += [(job, other, starts[other] - start - time) for other in queue[turn : turn + 1]]
        forbidden = sum(pairs.forbidden[pairs.cells(machine, a, b)] for a, b, _ in gaps)
        return forbidden, time + sum(
            max(pairs.between(machine, a, b) - gap, 0) for a, b, gap in gaps
        )

    def _links(self) -> Iterator[tuple[Step, Step, int]]:
        """(step, other step, gap): the other starts at least this long after it."""
        ticks, waits = self._ticks, waits_after_steps(self._ticks).tolist()
        ahead: dict[int, list[int]] = defaultdict(list)  # by line: since its last free job
        for job in self._order:
            leaders = ahead[self._lines[job]]
            if ticks.is_fixed[job]:
                leaders.append(job)
                continue
            for leader in leaders if job in ticks.pinned else [*leaders, *ticks.pinned[-1:]]:
                yield (leader, _ENTRY), (job, _ENTRY), 0
            leaders[:] = [job]
            step, time, wait = (job, _ENTRY), 0, 0
            for machine in np.flatnonzero(self._places[job] != UNUSED).tolist():
                yield step, (job, machine), time
                yield (job, machine), step, -time - wait
                step, time, wait = (
                    (job, machine),
                    int(ticks.times[job, machine]),
                    waits[job][machine],
                )
        for job, other in pairwise(ticks.pinned):
            yield (job, _ENTRY), (other, _ENTRY), 0

    def _push(
        self, queues: dict[Place, list[int]], links: dict[Step, list[tuple[Step, int]]]
    ) -> dict[Step, int] | None:
        """Each step's earliest start; or None if two jobs had to trade turns, to begin again."""
        ticks, rank, is_fixed = self._ticks, self._rank, self._ticks.is_fixed.tolist()
        times = np.where(
            ticks.is_fixed[:, None], ticks.fixed.ends - ticks.fixed.starts, ticks.times
        )
        floors = np.maximum(ticks.earliest, self._openings[self._lines])
        steps = [(job, _ENTRY) for job in self._order]
        steps += map(tuple, np.argwhere(self._places != UNUSED).tolist())
        starts = {
            (job, at): int(ticks.fixed.starts[job, max(at, 0)] if is_fixed[job] else floors[job])
            for job, at in steps
        }
        causes: dict[Step, Step] = {}
        waiting = sorted((rank[job], job, machine) for job, machine in steps)

        def wake(*woken: Step) -> None:
            for job, machine in woken:
                heapq.heappush(waiting, (rank[job], job, machine))

        for _ in range(_MOST_PUSHES_EACH * len(steps)):
            if not waiting:
                return starts
            entry = heapq.heappop(waiting)
            if waiting and waiting[0] == entry:
                continue
            job, machine = step = entry[1:]
            if machine != _ENTRY:
                time, hours = int(times[job, machine]), self._hours[machine]
                fit = starts[step] if is_fixed[job] else hours.first_fit(starts[step], time)
                if fit is None:
                    break
                starts[step] = fit
                queue = queues.get((self._lines[job], machine, self._places[job, machine]), [job])
                turn = queue.index(job)
                for other in queue[turn + 1 : turn + 2]:
                    following = other, machine
                    changeover = int(ticks.changeovers.between(machine, job, other))
                    ready = hours.after_work(fit + time, changeover)
                    if ready <= starts[following] or (is_fixed[job] and is_fixed[other]):
                        continue
                    if is_fixed[other]:  # it cannot give way, so the job goes behind it
                        queue[turn : turn + 2] = other, job
                        wake(*((near, machine) for near in queue[max(turn - 1, 0) : turn + 2]))
                    elif rank[other] < rank[job] and _follows_from(step, following, causes):
                        queue[turn : turn + 2] = other, job  # or they push each other for ever
                        return None
                    else:
                        starts[following], causes[following] = ready, step
                        wake(following)
            for linked, gap in links[step]:
                if starts[step] + gap > starts[linked]:
                    starts[linked], causes[linked] = starts[step] + gap, step
                    wake(linked)
        raise BrokenRule("The jobs cannot keep their turns.")


def _follows_from(step: Step, origin: Step, causes: dict[Step, Step]) -> bool:
    for _ in causes:
        if step == origin or step not in causes:
            break
        step = causes[step]
    return step == origin
