"""Filling the gaps of a front, by annealing from one of its plans after another."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

import numpy as np

from dwoa.model.ticks import Ticks, Timetable
from dwoa.solvers.rng import new_rng
from dwoa.solvers.trade_off.front import Aim, Front, add, empty_front

_MOST_PLANS, _FEWEST_PLANS = 200, 12
_STEPS_IN_PLANS = 1_000_000  # of all plans together, each of which is built and checked
_POSITIONS_PER_CALL = 4_000_000  # some hundredths of a second
_STEPS_PER_PAIR = 2  # of jobs, in one run of annealing
_MOST_CALLS = 8
_HEATS = 0.003, 1.5  # the range of first temperatures, in the front's extent for each job
_CROSSED = 0.5  # the share of runs that start from two plans
_PULLS = 0, 2, 20
_COOLED = 0.05
_FRUITLESS_RUNS_PER_JOB = 60


class Searcher(Protocol):
    effort: int
    locked: int  # jobs at the head of every order

    def plan_of(self, timetable: Timetable) -> np.ndarray: ...

    def timetable_of(self, plan: np.ndarray) -> Timetable: ...

    def anneal(
        self, plan: np.ndarray, aim: Aim, steps: int, front: Front, rng: np.ndarray
    ) -> int: ...


def explore(
    ticks: Ticks,
    goals: tuple[str, str],
    ends: list[Timetable],
    seed: int,
    threads: int,
    stopped: Callable[[], bool],
) -> list[Timetable]:
    """The timetables of a front, not yet checked. It ends early if it long finds nothing new."""
    searcher = _searcher(ticks, goals)
    if ticks.num_jobs - searcher.locked < 2:
        return []
    explorer = _Explorer(searcher, ticks, [searcher.plan_of(end) for end in ends], stopped)
    with ThreadPoolExecutor(threads) as pool:
        try:
            list(pool.map(lambda stream: explorer.work(seed, stream), range(threads)))
        finally:
            explorer.patience = 0  # on Ctrl+C too
    return [searcher.timetable_of(plan) for plan in explorer.front.plans[: explorer.front.size[0]]]


def _searcher(ticks: Ticks, goals: tuple[str, str]) -> Searcher:
    """Only the one in use is imported."""
    if ticks.overtaking or ticks.lines > 1 or (ticks.first and ticks.is_fixed.any()):
        from dwoa.solvers.trade_off.any_plant import AnyPlant

        return AnyPlant(ticks, goals)
    from dwoa.solvers.trade_off.one_line import OneLine

    return OneLine(ticks, goals)


class _Explorer:
    def __init__(
        self, searcher: Searcher, ticks: Ticks, ends: list[np.ndarray], stopped: Callable[[], bool]
    ) -> None:
        self._searcher, self._jobs, self._stopped = searcher, ticks.num_jobs, stopped
        room = int(np.clip(_STEPS_IN_PLANS // ticks.times.size, _FEWEST_PLANS, _MOST_PLANS))
        self.front = empty_front(room + 1, len(ends[0]))
        self.patience, self._fruitless = _FRUITLESS_RUNS_PER_JOB * self._jobs, 0
        self._lock = threading.Lock()
        nowhere = Aim((1.0, 1.0), (0.0, 0.0), 0.0, 0.0, 0.0, 1.0)
        for plan in ends:  # this also compiles, on the thread whose clock then stands still
            searcher.anneal(plan, nowhere, 0, self.front, new_rng(0))
        self._merge(self.front)

    def work(self, seed: int, stream: int) -> None:
        random, rng = np.random.default_rng([seed, stream]), new_rng(seed, stream)
        effort = self._searcher.effort
        per_call = max(_POSITIONS_PER_CALL // (self._jobs * effort), 1)
        steps = min(max(int(_STEPS_PER_PAIR * self._jobs**2 / effort), 200), _MOST_CALLS * per_call)
        while self.front.size[0] and self._fruitless < self.patience and not self._stopped():
            with self._lock:
                own = Front(*(part.copy() for part in self.front))
            plan, aim = self._choose(own, random, steps)
            found = 0
            for done in range(0, steps, per_call):
                if not self._stopped():
                    cooler = aim._replace(heat=aim.heat * aim.cooling**done)
                    found += self._searcher.anneal(
                        plan, cooler, min(per_call, steps - done), own, rng
                    )
            with self._lock:
                self._fruitless = 0 if found and self._merge(own) else self._fruitless + 1

    def _merge(self, other: Front) -> bool:
        rows = zip(other.values[: other.size[0]], other.plans, strict=False)
        return sum(add(self.front, one, two, plan) for (one, two), plan in rows) > 0

    def _choose(
        self, front: Front, random: np.random.Generator, steps: int
    ) -> tuple[np.ndarray, Aim]:
        """A plan to start from, and the slope of the front around it."""
        size = int(front.size[0])
        values = front.values[:size]
        extent = np.maximum(np.ptp(values, axis=0), np.maximum(values[0] / 100, 1))
        # Half the time by length along the front, so that wide gaps get their share.
        along = (np.abs(values - values[0]) / extent).sum(axis=1)
        by_length = np.searchsorted(along, random.uniform(-0.1, along[-1] + 0.1))
        gap = int(by_length if random.random() < 0.5 else random.integers(size + 1))
        left, right = max(gap - 1, 0), min(gap, size - 1)
        reach = int(random.integers(3))
        sides = np.abs(values[max(left - reach, 0)] - values[min(right + reach, size - 1)]) / extent
        weights = (sides[::-1] + 1e-9) * np.exp(random.normal(0, 0.5, 2))
        if left == right:  # beyond an end
            weights = np.roll([1, 10 ** random.uniform(-2, 0)], gap > 0)
        heat = np.exp(random.uniform(*np.log(_HEATS))) / self._jobs
        one, two = weights / weights.sum() / extent
        aim = Aim(
            weights=(float(one), float(two)),
            corner=(float(values[right, 0]), float(values[left, 1])),
            pull=float(random.choice(_PULLS) * (left != right)),
            fault_price=float(heat * random.choice([3, 100])),
            heat=float(heat),
            cooling=_COOLED ** (1 / steps),
        )
        plan = front.plans[random.choice([left, right])].copy()
        if random.random() < _CROSSED:
            self._cross(
                plan, front.plans[np.clip(gap + int(random.normal(0, 4)), 0, size - 1)], random
            )
        return plan, aim

    def _cross(self, plan: np.ndarray, other: np.ndarray, random: np.random.Generator) -> None:
        """Take over a stretch of another order, so that what one plan learns reaches the rest."""
        jobs = self._jobs
        start, stop = np.sort(random.integers(-jobs // 2, 3 * jobs // 2, 2)).clip(0, jobs)
        rest = plan[:jobs][~np.isin(plan[:jobs], other[start:stop])]
        plan[:jobs] = np.insert(rest, start, other[start:stop])
