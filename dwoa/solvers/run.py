"""One run of one algorithm: its budget, its best plan, its bound and its history."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from dwoa.model.check import check
from dwoa.model.errors import BrokenRule
from dwoa.model.goals import tie_break
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule, earliest_timetable
from dwoa.model.ticks import Timetable
from dwoa.solvers.delays import delay_matrix

_LEAST_PATIENCE = 2.0  # seconds


class Impossible(Exception):
    """A solver raises this once it has proven that no plan obeys the rules."""


@dataclass(frozen=True)
class Budget:
    clock: Callable[[], float]
    stop: threading.Event
    time_limit: float | None = None
    iterations: int | None = None
    is_default: bool = False  # the user set neither

    def spent(self) -> bool:
        out_of_time = self.time_limit is not None and self.clock() >= self.time_limit
        return out_of_time or self.stop.is_set()


class SolverRun:
    """Values and bounds are in the goal's whole points. Any thread may offer, prove and look."""

    def __init__(
        self,
        instance: Instance,
        algorithm: str,
        budget: Budget,
        *,
        seed: int = 0,
        threads: int = 1,
        parameters: dict[str, Any] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.instance, self.ticks, self.goal = instance, instance.ticks, instance.goal
        self.algorithm, self.parameters = algorithm, parameters or {}
        self.budget, self.seed, self.threads = budget, seed, threads
        self.best_value: float = math.inf
        self.bound: int | None = None
        self.iteration = 0
        self.planned_iterations = budget.iterations
        self.history: list[Progress] = []
        self.holds_initial = False  # the user's plan gives way only to a better value
        self._best: Callable[[], Timetable] | None = None
        self._makespan, self._improved_at = 0, 0.0
        self._on_progress = on_progress
        self._lock = threading.RLock()

    @property
    def best(self) -> Timetable | None:
        return self._best() if self._best else None

    @cached_property
    def delay(self) -> np.ndarray | None:
        """The `delay_matrix`, or None if the budget ended while it was built."""
        return delay_matrix(self.ticks, self.budget.spent)

    def iterate(self, default: int | None = None) -> Iterator[int]:
        """Count from 0 until the budget ends: `default` iterations, if there is no other limit."""
        if self.budget.time_limit is None and self.budget.iterations is None:
            self.planned_iterations = default
        planned = self.planned_iterations
        for iteration in itertools.count() if planned is None else range(planned):
            if self.stopped():
                return
            self.iteration = iteration + 1
            yield iteration

    @property
    def progress(self) -> float:
        """The share of the budget that was used before this iteration, from 0 to 1."""
        if self.planned_iterations:
            return max(self.iteration - 1, 0) / self.planned_iterations
        limit = self.budget.time_limit
        return min(self.budget.clock() / limit, 1.0) if limit else 0.0

    def stopped(self) -> bool:
        return self.bound == self.best_value or self.budget.spent()

    def stalled(self, patience: float = _LEAST_PATIENCE) -> bool:
        """Whether the user set no budget, and the plan has long stopped improving.

        Long is `patience` seconds, and twice as long as it took to find the plan.
        """
        waited = self.budget.clock() - self._improved_at
        has_plan = self._best is not None
        return self.budget.is_default and has_plan and waited > max(patience, 2 * self._improved_at)

    def offer(self, timetable: Timetable, on_tie: bool = False) -> int:
        """Keep a plan if it is the best so far, or as good if `on_tie`. Returns its value.

        Raises `BrokenRule` unless it passes the check.
        """
        timetable = Timetable(*(np.array(part, np.int64) for part in timetable))
        check(self.instance, timetable)
        value = self.goal.points(self.ticks, timetable)
        makespan = int(timetable.ends.max())
        with self._lock:
            if value == self.best_value and not self.holds_initial and (best := self.best):
                if tie_break(self.ticks, timetable) < tie_break(self.ticks, best) + on_tie:
                    self._best, self._makespan = lambda: timetable, makespan
            else:
                self.offer_lazily(value, makespan, lambda: timetable)
        return value

    def offer_order(self, order: Sequence[int], lines: Sequence[int] | None = None) -> float:
        """Offer the earliest timetable of all jobs. Its value is infinite if it breaks a rule."""
        with suppress(BrokenRule):
            return self.offer(earliest_timetable(self.instance, order, lines))
        return math.inf

    def offer_lazily(self, value: int, makespan: int, build: Callable[[], Timetable]) -> None:
        """For searches that improve very often: the plan is built and checked only if needed."""
        with self._lock:
            if value < self.best_value:
                self._best, self.best_value, self._makespan = cache(build), value, makespan
                self.holds_initial, self._improved_at = False, self.budget.clock()
                self._record()

    def prove(self, bound: int) -> None:
        """Report that no plan has a value below `bound`."""
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = int(bound)
                self._record()

    def result(self, runtime: float | None = None) -> Result | None:
        """The best so far, after the final check; None while there is no plan."""
        with self._lock:
            build, value, bound, history = self._best, self.best_value, self.bound, [*self.history]
            if build is None:
                return None
            last = self._state(self.budget.clock() if runtime is None else runtime)
        schedule = Schedule.of(self.instance, build())
        is_above = bound is not None and bound > value
        if self.goal.points(self.ticks, schedule.timetable) != value or is_above:
            raise AssertionError(f"{self.algorithm} ended on {last}, but its plan is {schedule}.")
        return Result(
            schedule=schedule,
            algorithm=self.algorithm,
            lower_bound=last.lower_bound,
            runtime=last.time,
            iterations=last.iteration,
            seed=self.seed,
            parameters=self.parameters,
            history=[*history, last],
        )

    def _record(self) -> None:
        if self._best is not None:
            self.history.append(self._state(self.budget.clock()))
            if self._on_progress:
                self._on_progress(self.history[-1])

    def _state(self, time: float) -> Progress:
        value = self.goal.in_units(self.ticks, int(self.best_value))
        bound = None if self.bound is None else self.goal.in_units(self.ticks, self.bound)
        if bound == value and self.bound != self.best_value:  # too close for a float
            bound = math.nextafter(value, 0)
        return Progress(time, self.iteration, self.ticks.in_units(self._makespan), bound, value)
