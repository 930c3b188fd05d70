"""How long the rest of a study will take.

The pace since the start would mislead: workers first load and compile, and one run may take a
thousand times as long as another. So we go by the runs' own clocks, kind by kind.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dwoa.studies.task import Task

_ENOUGH_RUNS = 12  # to guess at algorithms not yet seen, or to measure the workers' pace
_USED_UP = 0.9  # a run that takes this share of its time limit was ended by it
_PATIENCE = 5.0  # seconds
_USUAL_GROWTH = 1.5  # in the shipped studies, time grows as jobs to a power of 0.6 to 1.5
_USUAL_WEIGHT = 0.5  # it counts as much as two measured sizes, one about three times the other


class Kind(NamedTuple):
    """Runs that take about as long as each other."""

    algorithm: str
    jobs: int
    time_limit: float | None

    @classmethod
    def of(cls, task: Task) -> "Kind":
        return cls(task.contender.label, task.instance.num_jobs, task.time_limit)


class Forecast:
    def __init__(self, remaining: Iterable[Kind], at_a_time: int) -> None:
        self._left, self._at_a_time = Counter(remaining), at_a_time
        self._unseen = {kind.algorithm for kind in self._left}
        self._runs: Counter[Kind] = Counter()
        self._seconds: defaultdict[Kind, float] = defaultdict(float)
        # Once every algorithm has run: when each run ended, and the seconds of all runs till then.
        self._marks: list[tuple[float, float]] = []
        self._work = self._longest = self._last_end = 0.0

    def note(self, kind: Kind, seconds: float, now: float) -> None:
        self._left[kind] -= 1
        self._runs[kind] += 1
        self._seconds[kind] += seconds
        self._work += seconds
        self._longest, self._last_end = max(self._longest, seconds), now
        self._unseen.discard(kind.algorithm)
        if not self._unseen:
            self._marks.append((now, self._work))

    def seconds_left(self, now: float) -> float | None:
        """None until there is enough to go by, and while a wait has outlasted the forecast."""
        if not self._runs or (self._unseen and self._runs.total() < _ENOUGH_RUNS):
            return None
        work = sum(count * self._expected(kind) for kind, count in self._left.items() if count)
        seconds, waited = work * self._pace(), now - self._last_end
        if waited > seconds + self._longest + _PATIENCE:
            return None
        # A wait that is longer than any run so far is no progress: workers may be compiling.
        return max(seconds - min(waited, self._longest), 0)

    def _expected(self, kind: Kind) -> float:
        """From the nearest size that has run: by the same algorithm, if there is one."""
        like = kind if kind in self._runs else min(self._runs, key=lambda k: _distance(k, kind))
        seconds = self._seconds[like] / self._runs[like]
        if like == kind:
            return seconds
        if kind.time_limit is not None and seconds >= _USED_UP * (like.time_limit or math.inf):
            return kind.time_limit
        scaled = seconds * (kind.jobs / like.jobs) ** self._growth(kind.algorithm)
        return scaled if kind.time_limit is None else min(scaled, kind.time_limit)

    def _growth(self, algorithm: str) -> float:
        """The power of the number of jobs by which its time grows: a fit, drawn to the usual."""
        means = [
            (kind.jobs, self._seconds[kind] / runs)
            for kind, runs in self._runs.items()
            if kind.algorithm == algorithm and self._seconds[kind] > 0
        ]
        if not means:
            return _USUAL_GROWTH
        sizes, times = (np.log(means) - np.log(means).mean(axis=0)).T
        usual = _USUAL_WEIGHT * _USUAL_GROWTH
        return float((sizes @ times + usual) / (sizes @ sizes + _USUAL_WEIGHT))

    def _pace(self) -> float:
        """Seconds by the clock for a second of the runs, over the later half of them."""
        if len(self._marks) >= _ENOUGH_RUNS * self._at_a_time:
            (then, before), (now, after) = self._marks[len(self._marks) // 2], self._marks[-1]
            if after > before:
                return (now - then) / (after - before)
        return 1 / max(min(self._at_a_time, self._left.total()), 1)


def _distance(one: Kind, other: Kind) -> tuple[bool, float]:
    return one.algorithm != other.algorithm, abs(math.log(one.jobs / other.jobs))


def spell_time_left(seconds: float | None) -> str:
    if seconds is None:
        return "no forecast yet (workers may be compiling)"
    if seconds < 90:
        return f"about {max(seconds, 1):.0f} s left"
    amount = f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
    return f"about {amount} left"
