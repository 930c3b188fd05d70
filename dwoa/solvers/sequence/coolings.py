"""The search: ever longer coolings, so that there is a good plan whenever the run ends."""

import itertools
import threading
from collections.abc import Iterator
from functools import partial

import numpy as np

from dwoa.model.ticks import NEVER, Timetable
from dwoa.solvers.run import SolverRun
from dwoa.solvers.sequence.annealer import SLICE_WORK, Annealer, Found, slots_of
from dwoa.solvers.sequence.energy import search_prices, tie_break_prices
from dwoa.solvers.sequence.problem import LATE_JOBS, MAKESPAN, TARDINESS, Problem, timetable_from

_RATES = 0.02, 2e-4
_TIE_BREAK_RATES = 0.005, 2e-4


class Coolings:
    """Each thread takes slices from a `stream` of its own. They share the best plans."""

    def __init__(self, run: SolverRun, problem: Problem, population: int) -> None:
        self._run, self._problem, self._population = run, problem, population
        self._first = _first_slots(run, problem)
        nodes = self._first["node"]
        self._pace = max(float(problem.delay[nodes[:-1], nodes[1:]].mean()), 1.0)
        self._elite: list[Found] = []
        self._lock = threading.Lock()
        self._tidied: tuple[int, float] | None = None
        self.first_work = min(60 * len(nodes) ** 2, 4 * SLICE_WORK)

    def stream(self, number: int) -> Iterator[bool]:
        """Endless. Yields after each slice whether a cooling has ended."""
        run = self._run
        annealer = Annealer(self._problem, self._first, run.seed, number)
        work = self.first_work
        for _ in itertools.count():
            prices = search_prices(self._problem, self._pace, 1.0)
            slots = self._elite[0].slots if self._elite else annealer.slots
            for _ in annealer.cool(slots, prices, work, _RATES):
                self._offer(annealer.found)
                yield False
            self._keep(annealer.found)
            yield True
            annealer.renew_neighbours()
            work *= 2

    def break_ties(self) -> Iterator[None]:
        """Look for a plan as good as the run's best that is shorter, or less late."""
        run, problem = self._run, self._problem
        undated = problem.goal == MAKESPAN and problem.due.min() > NEVER // 2
        if undated or run.holds_initial or run.best is None:
            return
        annealer = Annealer(problem, _first_slots(run, problem), run.seed, 0)
        prices = tie_break_prices(problem, self._pace)
        for _ in annealer.cool(annealer.slots, prices, 2 * self.first_work, _TIE_BREAK_RATES):
            self._offer(annealer.found)
            yield
        self._keep(annealer.found)

    def _offer(self, found: Found | None) -> None:
        run = self._run
        if found and found.value < run.best_value:
            run.offer_lazily(found.value, found.makespan, partial(self._timetable, found))
            if found.value == 0 and self._problem.goal in (TARDINESS, LATE_JOBS):
                run.prove(0)

    def _keep(self, found: Found | None) -> None:
        if found is None:
            return
        if found.value == self._run.best_value:
            self._run.offer(self._timetable(found))
        with self._lock:
            others = [other for other in self._elite if other[:2] != found[:2]]
            self._elite = sorted([*others, found], key=lambda plan: plan[:2])[: self._population]

    def _timetable(self, found: Found) -> Timetable:
        return timetable_from(self._run.ticks, found.slots["node"][1:], found.slots["start"][1:])


def _first_slots(run: SolverRun, problem: Problem) -> np.ndarray:
    """The run's best plan, or else the jobs by date, dealt out to the lines in turn."""
    ticks = run.ticks
    if best := run.best:
        # Lines beyond the problem's can only be in use while others stand empty.
        lines = best.lines
        if lines.max() >= problem.lines:
            spare = np.setdiff1d(np.arange(problem.lines), lines)
            beyond = np.unique(lines[lines >= problem.lines])
            moved = spare[np.searchsorted(beyond, lines)]
            lines = np.where(lines < problem.lines, lines, moved)
        slots = slots_of(problem, best.sequence, lines)
        if problem.rate:
            dummies = np.flatnonzero(slots["node"][:-1] == problem.num_jobs)
            slots["start"][dummies] = np.append(best.starts[:, 0], 0)[slots["node"][dummies + 1]]
        return slots
    placed = np.array([*ticks.fixed.sequence, *ticks.pinned], np.int64)
    by_date = np.lexsort([ticks.release, np.minimum(ticks.due, ticks.deadline)])
    order = np.append(placed, by_date[~np.isin(by_date, placed)])
    lines = np.where(ticks.is_fixed, ticks.fixed.lines, np.argsort(order) % problem.lines)
    return slots_of(problem, order, lines)
