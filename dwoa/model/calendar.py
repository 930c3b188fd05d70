"""When each machine is closed, in ticks. An interval includes its beginning but not its end."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Calendar:
    """For each machine, sorted rows of (from, to) that do not touch."""

    downtime: tuple[np.ndarray, ...]
    off_shift: tuple[np.ndarray, ...]  # in the first week, and so in every week
    week: int  # 0 if no machine is ever off shift

    @cached_property
    def settled(self) -> int:
        """From this time on there is no downtime, and each week is like the last."""
        return max((int(closed[-1, 1]) for closed in self.downtime if len(closed)), default=0)

    def __bool__(self) -> bool:
        return bool(self.week or self.settled)

    def closed(self, machine: int, until: int) -> np.ndarray:
        """Sorted rows of (from, to), which are complete up to `until` and a week beyond it."""
        if not len(self.off_shift[machine]):
            return self.downtime[machine]
        weeks = self.week * np.arange(max(until, self.settled) // self.week + 3)
        repeated = (weeks[:, None, None] + self.off_shift[machine]).reshape(-1, 2)
        return merged(np.vstack([repeated, self.downtime[machine]]))

    def open_time_before(self, machine: int, moments: np.ndarray) -> np.ndarray:
        """For how long the machine has been open at each of these moments."""
        closed = np.vstack([(0, 0), self.closed(machine, int(moments.max(initial=0)))])
        latest = np.searchsorted(closed[:, 0], moments, side="right") - 1
        shut = np.cumsum(closed[:, 1] - closed[:, 0])[latest]
        return moments - shut + np.maximum(closed[latest, 1] - moments, 0)


class Hours:
    """One machine's calendar, for asking about one moment after another."""

    def __init__(self, calendar: Calendar, machine: int) -> None:
        self._calendar, self._machine = calendar, machine
        self._known = -1
        self._closes: list[int] = []
        self._opens: list[int] = []

    def first_fit(self, earliest: int, length: int) -> int | None:
        """The first moment from which the machine stays open for `length`, if one ever comes."""
        last_chance = max(earliest, self._calendar.settled) + self._calendar.week
        while length and earliest <= last_chance:
            closes, opens = self._next_closure(earliest)
            if closes is None or earliest + length <= closes:
                break
            earliest = opens
        return earliest if earliest <= last_chance else None

    def after_work(self, moment: int, work: int) -> int:
        """When work that may pause, such as a changeover, is done if it begins at `moment`."""
        while work:
            closes, opens = self._next_closure(moment)
            if closes is None or moment + work <= closes:
                break
            moment, work = opens, work - max(closes - moment, 0)
        return moment + work

    def _next_closure(self, moment: int) -> tuple[int | None, int]:
        """The first closed interval that ends after `moment`."""
        if moment > self._known:
            self._known = 2 * moment
            self._closes, self._opens = self._calendar.closed(self._machine, self._known).T.tolist()
        index = bisect_right(self._opens, moment)
        return (self._closes[index], self._opens[index]) if index < len(self._opens) else (None, 0)


def merged(intervals: np.ndarray) -> np.ndarray:
    """The same time as sorted rows of (from, to), none of which is empty or touches another."""
    intervals = np.asarray(intervals, np.int64).reshape(-1, 2)
    intervals = intervals[intervals[:, 0] < intervals[:, 1]]
    if not len(intervals):
        return intervals
    intervals = intervals[np.argsort(intervals[:, 0], kind="stable")]
    begins, reach = intervals[:, 0], np.maximum.accumulate(intervals[:, 1])
    apart = begins[1:] > reach[:-1]
    return np.column_stack([begins[np.append(True, apart)], reach[np.append(apart, True)]])


def gaps(intervals: np.ndarray, until: int) -> np.ndarray:
    """The time from zero to `until` that these intervals leave free."""
    return merged(np.concatenate([[0], merged(intervals).ravel(), [until]]))
