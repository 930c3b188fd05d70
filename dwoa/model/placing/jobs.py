"""Placing whole jobs, and taking them out again."""

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.model.placing.lanes import first_fit, insert, remove
from dwoa.model.placing.tables import (
    ANY_LINE,
    FLOW_TIME,
    LATE_JOBS,
    MACHINE,
    MAKESPAN,
    NEXT_STAGE,
    NO_LANE,
    OVERDUE,
    TARDINESS,
    TIME,
    WAIT,
    Layout,
    Shop,
    Wishes,
)
from dwoa.model.ticks import NEVER, UNUSED

# The columns of `Layout.trail`, which has a row for each step of the route that is being tried.
# A step may start from _FROM to _UNTIL. If it cannot, _LATER is the soonest that might work.
_OPTION, _START, _LANE, _FROM, _UNTIL, _LATER = range(6)


@borrowing
def place_jobs(
    shop: Shop, layout: Layout, wishes: Wishes, order: np.ndarray, keep: int, until: int
) -> bool:
    """Leave the first `keep` jobs where they are, and place `order[keep:until]` after them.

    `layout.totals[until]` then has every goal's value and the faults, and `layout.job_ends` each
    job's end. Returns False, with fewer jobs placed, if one can never find its machines open.
    """
    while layout.placed[0] > keep:
        layout.placed[0] -= 1
        job = layout.order[layout.placed[0]]
        for machine in range(layout.lanes.shape[1]):
            if layout.lanes[job, machine] >= 0:
                remove(layout, machine, job)
    for position in range(layout.placed[0], until):
        job = layout.order[position] = order[position]
        if not shop.is_fixed[job] and not _choose_route(shop, layout, wishes, job, position):
            return False
        _enter(shop, layout, job, position + 1)
        floor = layout.floors[position]
        leader = position if position < shop.locked else position + 1 - wishes.lookback[0]
        if leader >= 0 and not shop.is_fixed[layout.order[leader]]:
            floor = max(floor, layout.starts[layout.order[leader], -1])
        layout.floors[position + 1] = floor
        layout.placed[0] = position + 1
    return True


@part
def _enter(shop: Shop, layout: Layout, job: int, row: int) -> None:
    totals, end, weight = layout.totals, layout.job_ends[job], shop.weights[job]
    for column in range(totals.shape[1]):
        totals[row, column] = totals[row - 1, column]
    totals[row, MAKESPAN] = max(totals[row, MAKESPAN], end)
    totals[row, FLOW_TIME] += weight * (end - shop.release[job])
    if end > shop.due[job]:
        totals[row, TARDINESS] += weight * (end - shop.due[job])
        totals[row, LATE_JOBS] += weight
    if end > shop.deadline[job] and not shop.is_fixed[job]:
        totals[row, OVERDUE] += end - shop.deadline[job]
    for machine in range(layout.lanes.shape[1]):
        if layout.lanes[job, machine] >= 0:
            insert(shop, layout, machine, job, row)


@part
def _choose_route(shop: Shop, layout: Layout, wishes: Wishes, job: int, position: int) -> bool:
    """Write down the job's steps. It takes a forbidden changeover only if it has no other way."""
    earliest = max(shop.earliest[job], layout.floors[position], wishes.opening[0])
    all_idle = max(layout.totals[position, MAKESPAN], shop.settled) + shop.longest_pause + 1
    wish = wishes.lines[job]
    lines = range(shop.lines) if wish == ANY_LINE else range(wish, wish + 1)
    layout.job_ends[job] = NEVER
    for attempt in range(2):
        for line in lines:
            start, delay = earliest, wishes.delays[job]
            while True:
                latest = min(max(start, all_idle) + shop.week, layout.job_ends[job])
                steps = _find_route(shop, layout, wishes, job, line, start, latest, attempt == 0)
                if steps < 0 or not delay:
                    break
                start, delay = layout.trail[0, _START] + delay, 0
            if steps >= 0:
                _keep_if_sooner(shop, layout, job, line, steps)
        if layout.job_ends[job] < NEVER:
            return True
    return False


@part
def _find_route(
    shop: Shop,
    layout: Layout,
    wishes: Wishes,
    job: int,
    line: int,
    earliest: int,
    latest: int,
    strict: bool,
) -> int:
    """Put the route that starts soonest on the trail. Returns its number of steps, or −1.

    The search is depth first. A step that cannot start in time says when it might, and the step
    before it moves on by at least the difference. `dead_ends` keeps, for each option, a stretch of
    starts that lead nowhere, or the search would try every combination of alternatives.
    """
    trail, dead_ends, options = layout.trail, layout.dead_ends, shop.options
    trail[0, _START] = earliest
    if shop.option_counts[job] == 0:
        return 0
    for option in range(shop.option_counts[job]):
        dead_ends[option, 0] = dead_ends[option, 1] = NEVER
    step, option, start = 0, 0, earliest
    trail[0, _FROM], trail[0, _LATER] = earliest, NEVER
    trail[0, _UNTIL] = latest if options[job, 0, NEXT_STAGE] == 1 else earliest
    while True:
        machine, time = options[job, option, MACHINE], options[job, option, TIME]
        next_stage, lane = options[job, option, NEXT_STAGE], NO_LANE
        if wishes.barred[job, machine]:
            start = NEVER
        elif dead_ends[option, 0] <= start < dead_ends[option, 1]:
            start = dead_ends[option, 1]
        if start <= trail[step, _UNTIL]:
            job_start = trail[0, _START] if step else NEVER
            start, lane = first_fit(
                shop, layout, line, machine, job, start, time, job_start, strict
            )
        if start <= trail[step, _UNTIL]:
            trail[step, _OPTION], trail[step, _START], trail[step, _LANE] = option, start, lane
            step += 1
            if next_stage == shop.option_counts[job]:
                return step
            start += time
            trail[step, _FROM], trail[step, _LATER] = start, NEVER
            trail[step, _UNTIL] = start + options[job, option, WAIT]
            option = next_stage
            continue
        dead_ends[option, 0], dead_ends[option, 1] = trail[step, _FROM], start
        later = trail[step, _LATER] = min(trail[step, _LATER], start)
        if option + 1 < next_stage:
            option, start = option + 1, trail[step, _FROM]
        elif step:
            step -= 1
            option = trail[step, _OPTION]
            start = later - options[job, option, TIME] - options[job, option, WAIT]
        elif later <= latest:
            option, start = 0, later
            trail[0, _FROM], trail[0, _UNTIL], trail[0, _LATER] = later, later, NEVER
        else:
            return -1


@part
def _keep_if_sooner(shop: Shop, layout: Layout, job: int, line: int, steps: int) -> None:
    trail, entry = layout.trail, layout.lanes.shape[1] - 1
    end = trail[0, _START]
    if steps:
        end = trail[steps - 1, _START] + shop.options[job, trail[steps - 1, _OPTION], TIME]
    if end >= layout.job_ends[job]:
        return
    layout.job_ends[job], layout.job_lines[job] = end, line
    for machine in range(entry):
        layout.lanes[job, machine] = UNUSED
    for step in range(steps):
        option, start = trail[step, _OPTION], trail[step, _START]
        machine = shop.options[job, option, MACHINE]
        layout.lanes[job, machine], layout.starts[job, machine] = trail[step, _LANE], start
        layout.ends[job, machine] = start + shop.options[job, option, TIME]
    layout.starts[job, entry] = layout.ends[job, entry] = trail[0, _START]
    lane = line * shop.first_lanes[-1] + shop.first_lanes[entry]
    layout.lanes[job, entry] = NO_LANE if shop.cost_layers[entry] == UNUSED else lane
