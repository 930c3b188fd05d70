"""The search: ever longer coolings, so that there is a good plan whenever the run ends.

Once more length would bring little, plans from a population of the best are heated again, each
time to another temperature and with another price on busy time.
"""

import math
import threading
from collections.abc import Callable, Iterator
from functools import partial

from dwoa.model.goals import tie_break
from dwoa.model.ticks import NEVER, Timetable
from dwoa.solvers.run import SolverRun
from dwoa.solvers.sequence.annealer import Annealer, Found
from dwoa.solvers.sequence.energy import search_prices, tie_break_prices, tie_break_problem
from dwoa.solvers.sequence.first_plan import first_slots, slots_like
from dwoa.solvers.sequence.problem import LATE_JOBS, MAKESPAN, TARDINESS, Problem, timetable_from
from dwoa.solvers.sequence.scales import Scales

# The work of a cooling: so much for each pair of slots, but no more than the second number.
_FIRST_WORK = 60, 4e6
_TIE_BREAK_WORK = 400, 1.5e7
_LONGEST_WORK = 3500, math.inf
_AMPLE_WORK = 2e5  # for each slot. A shorter cooling starts cooler, or it would lose its plan
_LAST_COOLING_ENDS = 0.96  # of the time limit, which leaves a little for the tie-break


class Coolings:
    """Each thread takes slices from a `stream` of its own. They share the best plans."""

    def __init__(self, run: SolverRun, problem: Problem, population: int) -> None:
        self._run, self._problem, self._population = run, problem, population
        self._first = first_slots(run, problem)
        self._scales = Scales(problem, self._first)
        self._elite: list[Found] = []
        self._lock = threading.Lock()
        self._ties_broken_at: float | None = None

    def stream(self, number: int) -> Iterator[bool]:
        """Endless. Yields after each slice whether a cooling has ended."""
        budget, pace = self._run.budget, self._scales.pace
        annealer = Annealer(self._problem, self._first, pace, self._run.seed, number)
        work, longest = self._work(_FIRST_WORK), self._work(_LONGEST_WORK)
        growth = 2 if budget.is_default or budget.time_limit is None else 4
        progress, repeats = None, False
        while True:
            began, random = budget.clock(), annealer.random
            self._adopt_best()
            heat = min(max(work / len(self._first) / _AMPLE_WORK, 0.01), 1) ** 0.2
            guidance, parent = 1.0, 0
            if repeats:
                heat, guidance = 2 ** random.normal(-0.4, 0.45), random.choice([0.3, 1, 2])
                parent = int(len(self._elite) * random.random() ** 3)
            prices = search_prices(self._problem, pace, guidance)
            slots = self._elite[parent].slots if self._elite else annealer.slots
            hot = heat * self._scales.melting_point(prices, slots)
            for _ in annealer.cool(slots, prices, work, hot, progress):
                self._offer(annealer.found)
                yield False
            self._keep(annealer.found)
            speed = annealer.work_done / max(budget.clock() - began, 1e-6)
            yield True
            if work / 16 >= self._work(_FIRST_WORK):
                yield from self.break_ties(work / 32)
            repeats = repeats or work >= longest
            work, progress = self._fitted(min(work * growth, longest), speed)

    def break_ties(self, most_work: float = math.inf) -> Iterator[bool]:
        """Look for a plan as good as the run's best that is shorter, or less late."""
        run, problem, pace = self._run, self._problem, self._scales.pace
        undated = problem.goal == MAKESPAN and problem.due.min() > NEVER // 2
        if undated or run.holds_initial or run.best_value in (math.inf, self._ties_broken_at):
            return
        self._ties_broken_at, slots = run.best_value, first_slots(run, problem)
        annealer = Annealer(problem, slots, pace, run.seed, 0)
        second = tie_break_problem(problem)
        hot = self._scales.melting_point(search_prices(second, pace, 1.0), slots) / 2
        work, least = min(self._work(_TIE_BREAK_WORK), most_work), math.inf
        for _ in annealer.cool(slots, tie_break_prices(problem, pace), work, hot):
            self._offer(found := annealer.found)
            if found and found.value == run.best_value and found.tie_break < least:
                least = found.tie_break
                run.offer(self._timetable(found))
            yield False

    def _adopt_best(self) -> None:
        """The user's plan, or one that the proof found, joins the population if it is better."""
        run, elite = self._run, self._elite
        if run.best_value < (elite[0].value if elite else math.inf) and (best := run.best):
            rank = run.goal.points(run.ticks, best), float(tie_break(run.ticks, best))
            self._admit(Found(*rank, int(best.ends.max()), slots_like(self._problem, best)))

    def _work(self, rule: tuple[float, float]) -> float:
        return min(rule[0] * len(self._first) ** 2, rule[1])

    def _fitted(self, work: float, speed: float) -> tuple[float, Callable[[], float] | None]:
        """The last cooling takes all the time that is left, and goes by the clock to end in it."""
        budget = self._run.budget
        if budget.time_limit is None or budget.iterations is not None:
            return work, None
        now = budget.clock()
        left = budget.time_limit * _LAST_COOLING_ENDS - now
        if left <= 0:
            return self._work(_FIRST_WORK), None
        room = 2 if budget.is_default or work >= self._work(_LONGEST_WORK) else 4
        if room * work < speed * left:
            return work, None
        return speed * left, lambda: (budget.clock() - now) / left

    def _offer(self, found: Found | None) -> None:
        run = self._run
        if found and found.value < run.best_value:
            run.offer_lazily(found.value, found.makespan, partial(self._timetable, found))
            if found.value == 0 and self._problem.goal in (TARDINESS, LATE_JOBS):
                run.prove(0)

    def _keep(self, found: Found | None) -> None:
        if found and self._admit(found) and found.value == self._run.best_value:
            self._run.offer(self._timetable(found))  # it may win the tie

    def _admit(self, found: Found) -> bool:
        """Whether the population had no plan of this rank."""
        with self._lock:
            others = [other for other in self._elite if other[:2] != found[:2]]
            is_new = len(others) == len(self._elite)
            self._elite = sorted([*others, found], key=lambda plan: plan[:2])[: self._population]
        return is_new

    def _timetable(self, found: Found) -> Timetable:
        return timetable_from(self._run.ticks, found.slots["node"][1:], found.slots["start"][1:])
