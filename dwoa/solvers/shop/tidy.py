"""Closing the idle time that a solver leaves wherever it does not change the goal's value."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dwoa.model.calendar import Hours
from dwoa.model.placing.tables import waits_after_steps
from dwoa.model.steps import NO_JOB, Steps, steps_of, timetable_of
from dwoa.model.ticks import UNUSED, Ticks, Timetable

_MOST_PUSHES = 150_000  # a third of a second, after which the plan stays as it is


def without_idle_time(ticks: Ticks, plan: Timetable) -> Timetable:
    """Each step as early as it can be, in the same turn in the same place, and at no more cost.

    Each start begins at its job's release, and is raised until all links between steps hold. They
    hold in `plan` too, so no step ends up later than it is there.
    """
    hours = [Hours(ticks.calendar, machine) for machine in range(ticks.num_machines)]
    steps, width = steps_of(ticks, plan), ticks.num_machines + 1
    # A node is a job's step or, in one more column, its start.
    given = np.column_stack([plan.starts, plan.starts[:, 0]])
    starts = np.where(ticks.is_fixed[:, None], given, ticks.earliest[:, None]).ravel().tolist()
    limits = given.ravel().tolist()
    links = defaultdict(list)
    for node, other, gap in _links(ticks, plan, steps):
        links[node].append((other, gap))
    columns = steps.machine, steps.end - steps.start, steps.next_job, steps.changeover
    nodes = (steps.job * width + steps.machine).tolist()
    visits = dict(zip(nodes, np.column_stack(columns).tolist(), strict=True))

    waiting = links.keys() | visits.keys()
    queue = sorted((limits[node], node) for node in waiting)  # the earliest settle first
    for _ in range(_MOST_PUSHES):
        if not queue:
            table = np.reshape(starts, (-1, width))
            table = np.where(plan.places == UNUSED, table[:, -1:], table[:, :-1])
            return timetable_of(ticks, plan.sequence, table, plan.places, plan.lines)
        waiting.remove(node := heapq.heappop(queue)[1])
        pushes = []
        if node in visits:
            machine, time, following, changeover = visits[node]
            if starts[node] < limits[node]:
                starts[node] = hours[machine].first_fit(starts[node], time) or 0
            if following != NO_JOB:
                ready = hours[machine].after_work(starts[node] + time, changeover)
                pushes.append((following * width + machine, ready))
        for other, start in pushes + [(other, starts[node] + gap) for other, gap in links[node]]:
            if start > starts[other]:
                starts[other] = start
                if other not in waiting:
                    waiting.add(other)
                    heapq.heappush(queue, (limits[other], other))
    return plan


def _links(ticks: Ticks, plan: Timetable, steps: Steps) -> Iterator[tuple[int, int, int]]:
    """(node, other node, gap): the other starts at least this long after it."""
    width, waits, times = ticks.num_machines + 1, waits_after_steps(ticks), plan.ends - plan.starts
    for job in np.flatnonzero(~ticks.is_fixed).tolist():
        node, time, wait = job * width + width - 1, 0, 0
        for machine in np.flatnonzero(plan.places[job] != UNUSED).tolist():
            yield node, job * width + machine, time
            yield job * width + machine, node, -time - wait
            node, time, wait = (
                job * width + machine,
                int(times[job, machine]),
                int(waits[job, machine]),
            )

    sequence, costs = plan.sequence.tolist(), ticks.changeover_costs
    has_instants = ((times == 0) & (plan.places != UNUSED)).any()
    by_entry = ticks.objective == "cost" and costs.given and not costs.per_machine
    in_turn = [*pairwise(ticks.pinned)]
    in_turn += [
        (job, o)
        for job in ticks.pinned[-1:]
        for o in sequence
        if o not in ticks.pinned and not ticks.is_fixed[o]
    ]
    if has_instants or by_entry:
        for line in np.unique(plan.lines):
            in_turn += pairwise(job for job in sequence if plan.lines[job] == line)
    for job, other in in_turn:
        yield job * width + width - 1, other * width + width - 1, 0

    turns = np.argsort(plan.sequence)
    nodes = steps.job * width + steps.machine
    instant = steps.start == steps.end
    swaps = (steps.next_job != NO_JOB) & instant & np.roll(instant, -1) & ticks.overtaking
    for at in np.flatnonzero(swaps & (turns[steps.job] > turns[steps.next_job])):
        yield int(nodes[at]), int(nodes[at + 1]), 1  # at one instant the sequence would decide
    if ticks.objective == "cost":
        stations = steps.line * width + steps.machine
        for station in np.unique(stations[ticks.running_costs[steps.machine] > 0]):
            rows = np.flatnonzero(stations == station)
            first = rows[steps.start[rows].argmin()]
            span = int(steps.end[rows].max() - steps.start[first])
            for row in rows.tolist():  # the first step stays first, and none ends later after it
                yield int(nodes[first]), int(nodes[row]), 0
                yield (
                    int(nodes[row]),
                    int(nodes[first]),
                    int(steps.end[row] - steps.start[row]) - span,
                )
