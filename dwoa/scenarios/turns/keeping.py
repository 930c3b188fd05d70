"""The turns of an old plan, with room in them for a job that is dragged or new."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule
from dwoa.model.steps import timetable_of
from dwoa.model.ticks import UNLIMITED, UNUSED
from dwoa.scenarios.plan import Plan
from dwoa.scenarios.turns.earliest import EarliestStarts, Queues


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
    return turns.schedule()


class _Turns:
    def __init__(
        self, instance: Instance, plan: Plan, order: Sequence[int], lines: Sequence[int]
    ) -> None:
        self._instance, self._order, self._lines = instance, list(order), list(lines)
        ticks = self._ticks = instance.ticks
        self._rank = np.argsort(order).tolist()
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
        """Give the job times among the old ones, and at each stage the place that is least full."""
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

    def schedule(self) -> Schedule:
        ticks, order, lines, places = self._ticks, self._order, self._lines, self._places
        floors = np.maximum(ticks.earliest, self._openings[lines])
        starts = EarliestStarts(ticks, order, lines, places, self._queues(), floors).table()
        timetable = timetable_of(ticks, np.array(order), starts, places, np.array(lines))
        return Schedule.of(self._instance, timetable)

    def _queues(self) -> Queues:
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
