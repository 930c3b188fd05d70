"""The arrays that the placing kernels read and write.

A lane holds the steps of one place, in time order. Where nothing tells a machine's places apart,
they share one lane with room for several steps at once, and get their numbers afterwards.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import kernel_array
from dwoa.model.decimals import MAX_TICKS, read_only
from dwoa.model.goals import GOALS
from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks

ANY_LINE = -1
NO_LANE = -2  # for a step on an unlimited machine that costs nothing to run

# The columns of `Layout.totals`. Faults are ticks past deadlines, and forbidden changeovers.
MAKESPAN, TARDINESS, LATE_JOBS, FLOW_TIME, COST, OVERDUE, FORBIDDEN = range(7)
GOAL_COLUMNS = dict(zip(GOALS, (MAKESPAN, TARDINESS, LATE_JOBS, FLOW_TIME, COST), strict=True))

# The columns of `Shop.options`. WAIT is the longest before the job's next step, and NEXT_STAGE is
# the first option for that step.
MACHINE, TIME, WAIT, NEXT_STAGE = range(4)


class Shop(NamedTuple):
    """What never changes. One extra machine, the entry, sees the jobs in the order of starting."""

    options: np.ndarray  # [job, option]: the machines that it can use, by stage, fastest first
    option_counts: np.ndarray
    earliest: np.ndarray
    release: np.ndarray
    deadline: np.ndarray
    due: np.ndarray
    weights: np.ndarray
    is_fixed: np.ndarray
    locked: int  # every list begins with this many fixed and then pinned jobs
    lines: int
    first_lanes: np.ndarray  # by machine, on line 0; the last is the number of lanes on a line
    room: np.ndarray  # by machine: how many steps one of its lanes holds at once
    changes_over: np.ndarray  # by machine: whether it matters which job follows which
    changeovers: np.ndarray
    forbidden: np.ndarray
    changeover_rows: np.ndarray
    costs: np.ndarray
    cost_rows: np.ndarray
    cost_layers: np.ndarray  # by machine: the table that is paid there, or UNUSED
    running_costs: np.ndarray
    closures: np.ndarray  # rows of (from, to), machine after machine
    first_closures: np.ndarray
    week: int
    settled: int  # a whole number of weeks, from which each is like the last
    longest_pause: int  # that a changeover can take from then on, closed time included


class Wishes(NamedTuple):
    """What a search may choose besides the list. After changing a job's, place it again."""

    lines: np.ndarray  # by job, or ANY_LINE for the one on which it ends soonest
    barred: np.ndarray  # jobs × machines: alternatives that it is not to use
    delays: np.ndarray  # by job: it takes the first fit that is this much after its earliest
    lookback: np.ndarray  # one number: no job starts before the one this far up the list
    opening: np.ndarray  # one number: no job starts sooner, which can save running costs


class Layout(NamedTuple):
    """The jobs that are placed so far. Each thread needs its own."""

    placed: np.ndarray  # one number: how many
    order: np.ndarray
    totals: np.ndarray  # row i is for the first i jobs. Only the instance's goal cannot overflow
    floors: np.ndarray  # by position: before when the job there may not start
    starts: np.ndarray  # jobs × machines and the entry
    ends: np.ndarray
    lanes: np.ndarray  # or UNUSED, or NO_LANE
    job_ends: np.ndarray
    job_lines: np.ndarray
    lane_sizes: np.ndarray
    lane_starts: np.ndarray  # sorted
    lane_ends: np.ndarray  # sorted apart from the starts
    lane_jobs: np.ndarray  # in the order of the starts
    cursors: np.ndarray  # by lane: where the last look-up ended
    trail: np.ndarray  # scratch for the search of one job's route
    dead_ends: np.ndarray


def shop_of(ticks: Ticks, lines: int = 0) -> Shop:
    """Lines beyond the number of jobs are left out, unless `lines` or a fixed job asks for them."""
    jobs, machines, costs = ticks.num_jobs, ticks.num_machines, ticks.changeover_costs
    cost_layers = np.full(machines + 1, UNUSED)
    if costs.per_machine:
        paid = costs.tables.any(axis=(1, 2)) & (ticks.capacities != UNLIMITED)
        cost_layers[:-1] = np.where(paid, np.arange(machines), UNUSED)
    elif costs.tables.any():
        cost_layers[-1] = 0

    unlimited, changes_over = ticks.capacities == UNLIMITED, machines_with_changeovers(ticks)
    fixed_places = ticks.fixed.places[ticks.fixed.sequence].max(axis=0, initial=UNUSED)
    places = np.maximum(np.minimum(ticks.capacities, jobs), fixed_places + 1)
    has_instants = (ticks.usable & (ticks.times == 0)).any(axis=0)
    apart = changes_over | (cost_layers[:-1] != UNUSED) | has_instants | (fixed_places != UNUSED)
    lanes = np.where(unlimited, ticks.running_costs > 0, np.where(apart, places, 1))
    room = np.where(unlimited, jobs + 1, np.where(apart, 1, places))

    calendar = ticks.calendar
    closures = [calendar.closed(machine, 0) for machine in range(machines)]
    week, pause = calendar.week, int(ticks.changeovers.tables.max())
    if week:
        least_open = week - max(int(np.diff(closed).sum()) for closed in calendar.off_shift)
        pause = (pause // least_open + 1) * week
    return Shop(
        *_options(ticks),
        earliest=kernel_array(ticks.earliest),
        release=kernel_array(ticks.release),
        deadline=kernel_array(ticks.deadline),
        due=kernel_array(ticks.due),
        weights=kernel_array(ticks.weights),
        is_fixed=np.array(ticks.is_fixed),
        locked=len(ticks.fixed.sequence) + len(ticks.pinned),
        lines=max(min(ticks.lines, jobs), int(ticks.fixed.lines.max()) + 1, lines),
        first_lanes=kernel_array(np.cumsum([0, *lanes, cost_layers[-1] != UNUSED])),
        room=kernel_array([*room, 1]),
        changes_over=np.append(changes_over, False),
        changeovers=_shared(ticks.changeovers.tables),
        forbidden=_shared(ticks.changeovers.forbidden),
        changeover_rows=kernel_array(ticks.changeovers.rows),
        costs=_shared(costs.tables),
        cost_rows=kernel_array(costs.rows),
        cost_layers=kernel_array(cost_layers),
        running_costs=kernel_array([*ticks.running_costs, 0]),
        closures=kernel_array(np.vstack(closures)),
        first_closures=kernel_array(np.cumsum([0, *map(len, closures)])),
        week=week,
        settled=(calendar.settled // week + 1) * week if week else calendar.settled,
        longest_pause=pause,
    )


def machines_with_changeovers(ticks: Ticks) -> np.ndarray:
    """For each machine, whether some succession takes time there or is forbidden."""
    pairs = ticks.changeovers
    has_any = pairs.tables.any(axis=(1, 2)) | pairs.forbidden.any(axis=(1, 2))
    return has_any & (ticks.capacities != UNLIMITED)


def no_wishes(ticks: Ticks) -> Wishes:
    jobs = ticks.num_jobs
    return Wishes(
        lines=np.full(jobs, ANY_LINE, np.int64),
        barred=np.zeros(ticks.times.shape, bool),
        delays=np.zeros(jobs, np.int64),
        lookback=kernel_array([jobs + 1]),
        opening=kernel_array([0]),
    )


def empty_layout(ticks: Ticks, shop: Shop) -> Layout:
    def zeros(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    jobs, machines = ticks.times.shape
    lanes = shop.lines * int(shop.first_lanes[-1])
    layout = Layout(
        placed=zeros(1),
        order=zeros(jobs),
        totals=zeros(jobs + 1, FORBIDDEN + 1),
        floors=zeros(jobs + 1),
        starts=zeros(jobs, machines + 1),
        ends=zeros(jobs, machines + 1),
        lanes=zeros(jobs, machines + 1),
        job_ends=zeros(jobs),
        job_lines=zeros(jobs),
        lane_sizes=zeros(lanes),
        lane_starts=zeros(lanes, jobs),
        lane_ends=zeros(lanes, jobs),
        lane_jobs=zeros(lanes, jobs),
        cursors=zeros(lanes),
        trail=zeros(machines + 1, 6),
        dead_ends=zeros(machines, 2),
    )
    for job in ticks.fixed.sequence:
        starts, ends, places, line = (table[job] for table in ticks.fixed[1:])
        places = np.append(places, 0)
        own = line * shop.first_lanes[-1] + shop.first_lanes[:-1] + places * (shop.room == 1)
        own[np.diff(shop.first_lanes) == 0] = NO_LANE
        layout.lanes[job] = np.where(places == UNUSED, UNUSED, own)
        layout.starts[job], layout.ends[job] = [*starts, starts[0]], [*ends, starts[0]]
        layout.job_ends[job], layout.job_lines[job] = ends[-1], line
    return layout


def waits_after_steps(ticks: Ticks) -> np.ndarray:
    """Jobs × machines: the longest wait from there to the job's next step, past any it skips."""
    waits = np.array(ticks.max_waits)
    carried = np.zeros(ticks.num_jobs, np.int64)
    for stage in range(ticks.stages[-1], -1, -1):
        machines = ticks.stages == stage
        waits[:, machines] = np.minimum(waits[:, machines] + carried[:, None], MAX_TICKS)
        carried = waits[:, machines].min(axis=1) * ~ticks.usable[:, machines].any(axis=1)
    return waits


def _options(ticks: Ticks) -> tuple[np.ndarray, np.ndarray]:
    stages = np.where(ticks.usable, ticks.stages, ticks.num_machines)
    machines = np.lexsort([ticks.times, stages])
    stages, times, waits = (
        np.take_along_axis(table, machines, axis=1)
        for table in (stages, ticks.times, waits_after_steps(ticks))
    )
    next_stages = np.full(stages.shape, ticks.num_machines)
    for option in range(ticks.num_machines - 2, -1, -1):
        same = stages[:, option] == stages[:, option + 1]
        next_stages[:, option] = np.where(same, next_stages[:, option + 1], option + 1)
    options = np.stack([machines, times, waits, next_stages], axis=2)
    return kernel_array(options), kernel_array(ticks.usable.sum(axis=1))


def _shared(table: np.ndarray) -> np.ndarray:
    """Like `kernel_array`, but always read-only, for tables that are too large to copy."""
    return read_only(np.ascontiguousarray(table))
