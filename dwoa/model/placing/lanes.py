"""Finding room for one step on a machine, and putting it there."""

from dwoa.jit import part
from dwoa.model.placing.hours import after_work, ever_closes, first_open
from dwoa.model.placing.tables import COST, FORBIDDEN, NO_LANE, Layout, Shop
from dwoa.model.steps import NO_JOB
from dwoa.model.ticks import NEVER, UNUSED


@part
def first_fit(
    shop: Shop,
    layout: Layout,
    line: int,
    machine: int,
    job: int,
    moment: int,
    length: int,
    job_start: int,
    strict: bool,
) -> tuple[int, int]:
    """The step's first start from `moment` on, or NEVER, and its lane.

    Of places that are free equally soon it takes the cheapest to change over, then the quickest,
    and then the one that has stood idle least. Only if `strict` are forbidden changeovers avoided.
    """
    offset, room = line * shop.first_lanes[-1], shop.room[machine]
    lanes = range(offset + shop.first_lanes[machine], offset + shop.first_lanes[machine + 1])
    in_turn = shop.changes_over[machine] or shop.cost_layers[machine] != UNUSED
    while True:
        if ever_closes(shop, machine):
            moment = first_open(shop, machine, moment, length)
        if not len(lanes) or moment >= NEVER:
            return moment, NO_LANE
        best, best_lane = (NEVER, 0, 0, 0), NO_LANE
        for lane in lanes:
            slot = _first_ending_after(layout, lane, moment)
            if in_turn:
                offer = _gap_between_jobs(
                    shop, layout, lane, slot, machine, job, moment, length, job_start, strict
                )
            else:
                start = moment
                while slot + room <= layout.lane_sizes[lane]:
                    fills = layout.lane_starts[lane, slot + room - 1]
                    if fills >= start + length:
                        break
                    if room == 1 or fills < layout.lane_ends[lane, slot]:
                        start = layout.lane_ends[lane, slot]
                    slot += 1
                offer = start, 0, 0, -layout.lane_ends[lane, slot - 1] if slot else 0
            if len(lanes) == 1 or offer < best:
                best, best_lane = offer, lane
        if best[0] == moment or not ever_closes(shop, machine):
            return best[0], best_lane
        moment = best[0]


@part
def _first_ending_after(layout: Layout, lane: int, moment: int) -> int:
    size = layout.lane_sizes[lane]
    slot = min(layout.cursors[lane], size)
    while slot < size and layout.lane_ends[lane, slot] <= moment:
        slot += 1
    while slot and layout.lane_ends[lane, slot - 1] > moment:
        slot -= 1
    layout.cursors[lane] = slot
    return slot


@part
def _gap_between_jobs(
    shop: Shop,
    layout: Layout,
    lane: int,
    slot: int,
    machine: int,
    job: int,
    moment: int,
    length: int,
    job_start: int,
    strict: bool,
) -> tuple[int, int, int, int]:
    """Steps of no length that share an instant run in the order in which their jobs started."""
    size = layout.lane_sizes[lane]
    while length == 0 and slot and layout.lane_starts[lane, slot - 1] == moment:
        slot -= 1
    for gap in range(slot, size + 1):
        before = layout.lane_jobs[lane, gap - 1] if gap else NO_JOB
        after = layout.lane_jobs[lane, gap] if gap < size else NO_JOB
        start, left = moment, 0
        needed, forbidden = _changeover(shop, machine, before, job)
        if before != NO_JOB:
            left = layout.lane_ends[lane, gap - 1]
            start = max(start, after_work(shop, machine, left, needed))
            ties = length == 0 and layout.lane_starts[lane, gap - 1] == start
            start += ties and layout.starts[before, -1] > job_start
        if after != NO_JOB:
            if start + length > layout.lane_starts[lane, gap]:
                continue
            onward, barred = _changeover(shop, machine, job, after)
            if after_work(shop, machine, start + length, onward) > layout.lane_starts[lane, gap]:
                continue
            if layout.lane_ends[lane, gap] == start and layout.starts[after, -1] <= job_start:
                continue
            forbidden |= barred
        if not (strict and forbidden):
            return start, _added_cost(shop, machine, before, job, after), needed, -left
    return NEVER, 0, 0, 0


@part
def insert(shop: Shop, layout: Layout, machine: int, job: int, row: int) -> None:
    """Put a step into its lane, and add what that costs or breaks to a row of the totals."""
    lane, start, end = (
        layout.lanes[job, machine],
        layout.starts[job, machine],
        layout.ends[job, machine],
    )
    if shop.running_costs[machine]:
        growth = _growth_of_span(shop, layout, layout.job_lines[job], machine, start, end)
        layout.totals[row, COST] += shop.running_costs[machine] * growth
    size = slot = layout.lane_sizes[lane]
    layout.lane_sizes[lane] += 1
    while slot and layout.lane_ends[lane, slot - 1] > end:
        layout.lane_ends[lane, slot] = layout.lane_ends[lane, slot - 1]
        slot -= 1
    layout.lane_ends[lane, slot] = end
    slot = size
    while slot and layout.lane_starts[lane, slot - 1] >= start:
        other = layout.lane_jobs[lane, slot - 1]
        turn = layout.starts[other, machine], layout.ends[other, machine], layout.starts[other, -1]
        if turn <= (start, end, layout.starts[job, -1]):
            break
        layout.lane_starts[lane, slot], layout.lane_jobs[lane, slot] = turn[0], other
        slot -= 1
    layout.lane_starts[lane, slot], layout.lane_jobs[lane, slot] = start, job

    if shop.changes_over[machine] or shop.cost_layers[machine] != UNUSED:
        before = layout.lane_jobs[lane, slot - 1] if slot else NO_JOB
        after = layout.lane_jobs[lane, slot + 1] if slot < size else NO_JOB
        layout.totals[row, COST] += _added_cost(shop, machine, before, job, after)
        layout.totals[row, FORBIDDEN] += _changeover(shop, machine, before, job)[1]
        layout.totals[row, FORBIDDEN] += _changeover(shop, machine, job, after)[1]
        layout.totals[row, FORBIDDEN] -= _changeover(shop, machine, before, after)[1]


@part
def remove(layout: Layout, machine: int, job: int) -> None:
    lane = layout.lanes[job, machine]
    layout.lane_sizes[lane] -= 1
    size = slot = layout.lane_sizes[lane]
    while layout.lane_jobs[lane, slot] != job:
        slot -= 1
    for later in range(slot, size):
        layout.lane_jobs[lane, later] = layout.lane_jobs[lane, later + 1]
        layout.lane_starts[lane, later] = layout.lane_starts[lane, later + 1]
    slot = size
    while layout.lane_ends[lane, slot] != layout.ends[job, machine]:
        slot -= 1
    for later in range(slot, size):
        layout.lane_ends[lane, later] = layout.lane_ends[lane, later + 1]


@part
def _growth_of_span(
    shop: Shop, layout: Layout, line: int, machine: int, start: int, end: int
) -> int:
    first, last, offset = NEVER, 0, line * shop.first_lanes[-1]
    for lane in range(offset + shop.first_lanes[machine], offset + shop.first_lanes[machine + 1]):
        size = layout.lane_sizes[lane]
        if size:
            first = min(first, layout.lane_starts[lane, 0])
            last = max(last, layout.lane_ends[lane, size - 1])
    return max(last, end) - min(first, start) - max(last - first, 0)


@part
def _changeover(shop: Shop, machine: int, before: int, after: int) -> tuple[int, bool]:
    """Its time, and whether it is forbidden."""
    if before == NO_JOB or after == NO_JOB or not shop.changes_over[machine]:
        return 0, False
    if shop.is_fixed[before] and shop.is_fixed[after]:
        return 0, False
    layer = min(machine, len(shop.changeovers) - 1)
    cell = layer, shop.changeover_rows[before], shop.changeover_rows[after]
    return shop.changeovers[cell], shop.forbidden[cell]


@part
def _added_cost(shop: Shop, machine: int, before: int, job: int, after: int) -> int:
    layer, rows, added = shop.cost_layers[machine], shop.cost_rows, 0
    if layer != UNUSED:
        if before != NO_JOB:
            added += shop.costs[layer, rows[before], rows[job]]
        if after != NO_JOB:
            added += shop.costs[layer, rows[job], rows[after]]
        if before != NO_JOB and after != NO_JOB:
            added -= shop.costs[layer, rows[before], rows[after]]
    return added
