"""The calendar as windows: when each job may start, and when each machine is open.

Shifts are kept for one week and downtime apart from them, so no plan is too long for the tables.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from dwoa.jit import part
from dwoa.model.calendar import gaps, merged
from dwoa.model.ticks import NEVER, Ticks

_BUCKETS_PER_WINDOW = 4
_MOST_BUCKETS = 4_000_000
_STEPS_PER_BATCH = 3_000_000


class Layer(NamedTuple):
    """Rows of windows. Each row ends with a window that never closes, and may never open."""

    windows: np.ndarray  # (opens, closes): the first moment inside, and the first one after
    buckets: np.ndarray  # [row, moment >> shift]: the first window that may still be open then
    shift: int


class Windows(NamedTuple):
    """A row for each job's starts, one for the whole plant's hours, then one for each machine's."""

    week: int  # 0 without shifts
    settled: int  # when the last downtime ends, or 0
    shifts: Layer
    downtime: Layer


@part
def next_window(calendar: Windows, row: int, moment: int) -> tuple[int, int]:
    """The row's first allowed moment from `moment` on, or NEVER, and until when all are allowed.

    That end is a safe guess, since another window may begin just there.
    """
    while True:
        closes = NEVER
        if calendar.week:
            monday = moment - moment % calendar.week
            opens, closes = _look_up(calendar.shifts, row, moment - monday)
            if opens >= NEVER:
                return NEVER, NEVER
            moment, closes = monday + opens, monday + closes
        if moment >= calendar.settled:
            return moment, closes
        opens, until = _look_up(calendar.downtime, row, moment)
        if opens < closes:
            return opens, min(closes, until)
        moment = opens


@part
def _look_up(layer: Layer, row: int, moment: int) -> tuple[int, int]:
    buckets, bucket = layer.buckets[np.uint64(row)], np.uint64(moment >> layer.shift)
    low, high = np.int64(buckets[bucket]), np.int64(buckets[bucket + np.uint64(1)])
    low += layer.windows[low, 1] <= moment  # nearly always enough, and needs no branch
    while layer.windows[low, 1] <= moment and low < high:
        middle = (low + high) >> 1
        if layer.windows[middle, 1] <= moment:
            low = middle + 1
        else:
            low, high = low + 1, middle
    return max(layer.windows[low, 0], moment), layer.windows[low, 1]


def windows_of(ticks: Ticks, stopped: Callable[[], bool]) -> Windows | None:
    """None if stopped. A fixed job's row allows every start."""
    calendar, machines = ticks.calendar, ticks.num_machines
    # The plant and each machine count as jobs that take one tick.
    hours = np.vstack([np.ones(machines, np.int64), np.eye(machines, dtype=np.int64)])
    times = np.vstack([ticks.times * ~ticks.is_fixed[:, None], hours])
    arrivals = np.vstack([ticks.rigid_steps()[0], 0 * hours])
    shifts = _layer(calendar.off_shift, calendar.week, True, arrivals, times, stopped)
    downtime = _layer(calendar.downtime, calendar.settled, False, arrivals, times, stopped)
    return shifts and downtime and Windows(calendar.week, calendar.settled, shifts, downtime)


def _layer(
    closed: Sequence[np.ndarray],
    span: int,
    weekly: bool,
    arrivals: np.ndarray,
    times: np.ndarray,
    stopped: Callable[[], bool],
) -> Layer | None:
    """The starts from 0 to `span` at which no step of a row meets a closed interval."""
    if not span:
        return Layer(np.zeros((1, 2), np.int64), np.zeros((1, 2), np.uint32), 0)
    machine = np.repeat(np.arange(len(closed)), [len(intervals) for intervals in closed])
    closes, opens = np.vstack(closed).T
    buckets = min(_BUCKETS_PER_WINDOW * len(merged(np.vstack(closed))), _MOST_BUCKETS // len(times))
    shift = (span // max(buckets, 16)).bit_length()
    moments = np.arange((span >> shift) + 2) << shift
    rows, index, count = [], np.empty((len(times), len(moments)), np.uint32), 0
    for row, (arrival, time) in enumerate(zip(arrivals, times, strict=True)):
        if row % (_STEPS_PER_BATCH // (len(machine) + 1000) + 1) == 0 and row and stopped():
            return None
        barred = np.column_stack([closes - (arrival + time - 1)[machine], opens - arrival[machine]])
        barred = barred[time[machine] > 0]
        windows = _weekly(barred, span) if weekly else gaps(barred.clip(0), NEVER)
        index[row] = count + np.searchsorted(windows[:, 1], moments, side="right")
        rows.append(windows)
        count += len(windows)
    return Layer(np.vstack(rows), index, shift)


def _weekly(barred: np.ndarray, week: int) -> np.ndarray:
    """One week's windows, and then the next week's first."""
    barred = barred - barred[:, :1] // week * week
    windows = gaps(np.vstack([barred, barred - week]).clip(0, week), week)
    return np.vstack([windows, windows[:1] + week, (NEVER, NEVER)])
