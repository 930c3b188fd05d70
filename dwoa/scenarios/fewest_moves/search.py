"""Rounds of annealing, from the solver's plan towards the old one and the other way round.

The work is counted and not timed, so that the same plan always gives the same answer.
"""

import itertools
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from dwoa.model.errors import BrokenRule
from dwoa.model.goals import tie_break
from dwoa.model.placing.placer import locked_first, timetable_in
from dwoa.model.placing.tables import GOAL_COLUMNS, empty_layout, no_wishes, shop_of
from dwoa.model.schedule import Schedule
from dwoa.model.ticks import Timetable
from dwoa.scenarios.comparison import out_of_order
from dwoa.scenarios.fewest_moves.annealing import Limit, Round, anneal
from dwoa.scenarios.fewest_moves.rows import NEW, Neighbourhood
from dwoa.scenarios.fewest_moves.scoring import InShop, OnLines
from dwoa.scenarios.plan import Plan
from dwoa.solvers.methods import method_name
from dwoa.solvers.rng import new_rng
from dwoa.solvers.sequence.problem import problem_of, timetable_from

_MOST_JOBS = 2000  # beyond, the tables of pairs would cost more than the search can gain
_ROUND_WORK = 1_000_000  # in jobs timed on a line
_STEP_WORK = 2  # of placing one step in a shop
_TRIALS_PER_PAIR = 20  # of free jobs, in a round
_PATIENCE = 18  # rounds without a move saved
_MOST_ROUNDS = 90
# In trials each kind of round was the best on some plants.
_AMONG_EQUALS = Round(from_old=False, temperature=0.5, penalty=1e15, firming=1.0)
_ROUNDS = (
    _AMONG_EQUALS,
    Round(from_old=True, temperature=0.2, penalty=0.3, firming=1e4),
    Round(from_old=False, temperature=0.3, penalty=3.0, firming=1e3),
    _AMONG_EQUALS,
    Round(from_old=True, temperature=0.3, penalty=3.0, firming=1e2),
    Round(from_old=False, temperature=0.3, penalty=20.0, firming=1e3),
)

Turn = tuple[int, int]  # a job and its line


def with_fewest_moves(
    schedule: Schedule,
    followed: Plan,
    baseline: Plan | None = None,
    stopped: Callable[[], bool] = lambda: False,
    seconds: float = np.inf,
) -> Schedule:
    """A plan that is no worse than `schedule`. The `seconds` do not count compilation.

    A move that is saved is not worth a later job, even where the goal is the makespan. Of plans
    that are equally far from the one `followed`, we prefer one that is near the `baseline`.
    """
    search = _Search(schedule, followed)
    if baseline is None or _same_turns(baseline, followed):
        return search.run(stopped, seconds)
    best = search.run(stopped, seconds * 2 / 3)
    if not search.moved:
        return best
    other = _Search(_Search(best, baseline).run(stopped, seconds / 3), followed)
    return other.best if len(other.moved) <= len(search.moved) else best


def _same_turns(one: Plan, other: Plan) -> bool:
    return one.jobs == other.jobs and np.array_equal(one.lines, other.lines)


class _Search:
    def __init__(self, schedule: Schedule, old: Plan) -> None:
        self._instance, self._ticks = schedule.instance, schedule.instance.ticks
        indices = self._instance.job_names.indices
        turns = ((indices[job], int(old.lines[row])) for job, row in old.rows.items())
        self._old = [(job, line) for job, line in turns if 0 <= line < self._ticks.lines]
        self.best, self.moved = schedule, out_of_order(self._old, _turns(schedule.timetable))
        used = max([int(schedule.lines.max()), *dict(self._old).values()]) + 1
        self._lines = min(max(used, self._ticks.num_jobs), self._ticks.lines)
        if self.moved and self._lines > 1:
            self._offer(self._with_old_line_numbers(schedule.timetable))

    def run(self, stopped: Callable[[], bool], seconds: float) -> Schedule:
        instance = self._instance
        if self.moved and len(instance.fixed) < instance.num_jobs <= _MOST_JOBS and not stopped():
            self._anneal(stopped, seconds)
        return self.best

    def _anneal(self, stopped: Callable[[], bool], seconds: float) -> None:
        ticks, plant = self._ticks, self._plant(self.best.timetable)
        around, limit = self._neighbourhood(plant), _limit(self.best, self._lines)
        lines, shop = (plant, None) if isinstance(plant, OnLines) else (None, plant)
        rows, rng = np.zeros((5, ticks.num_jobs + self._lines), np.int64), new_rng(0)
        work = ticks.times.size * _STEP_WORK if ticks.overtaking else ticks.num_jobs
        trials = min(_ROUND_WORK // work, _TRIALS_PER_PAIR * len(around.open_nodes) ** 2) + 1
        deadline, last_gain = None, 0
        for count, settings in zip(range(_MOST_ROUNDS), itertools.cycle(_ROUNDS)):
            turns = _turns(self.best.timetable)
            rows[0] = self._row(_with_new_jobs(self._old, turns) if settings.from_old else turns)
            focus = around._replace(
                movers=self._favouring_the_moved(around),
                is_tour=around.is_tour and settings is _AMONG_EQUALS,
            )
            moves = anneal(lines, shop, focus, limit, settings, trials, rows, rng)
            if 0 <= moves < len(self.moved) and self._offer(self._timetable(plant, rows[1])):
                last_gain = count
            deadline = deadline or time.monotonic() + seconds
            is_over = count - last_gain >= _PATIENCE or time.monotonic() > deadline
            if is_over or not self.moved or stopped():
                return

    def _favouring_the_moved(self, around: Neighbourhood) -> np.ndarray:
        """Half of the draws go to the free jobs that are new or have moved."""
        jobs = around.movers
        likely = jobs[(around.old_place[jobs] == NEW) | np.isin(jobs, self.moved)]
        return np.append(jobs, np.resize(likely if len(likely) else jobs, len(jobs)))

    def _timetable(self, plant: OnLines | InShop, row: np.ndarray) -> Timetable:
        """Of the row that the plant has timed last."""
        if isinstance(plant, InShop):
            return timetable_in(self._ticks, plant.shop, plant.layout)
        return timetable_from(self._ticks, row.clip(0, self._ticks.num_jobs), plant.starts)

    def _offer(self, timetable: Timetable) -> bool:
        moved = out_of_order(self._old, _turns(timetable))
        if len(moved) < len(self.moved):
            with suppress(BrokenRule):  # the kernels do not see ties among steps of no length
                self.best, self.moved = Schedule.of(self._instance, timetable), moved
        return self.moved is moved

    def _row(self, turns: list[Turn]) -> np.ndarray:
        ends = [(self._ticks.num_jobs + line, line) for line in range(self._lines)]
        return np.array([node for node, _ in sorted(turns + ends, key=lambda turn: turn[1])])

    def _neighbourhood(self, plant: OnLines | InShop) -> Neighbourhood:
        ticks, old_row = self._ticks, self._row(self._old)
        old_place, old_line = np.full((2, ticks.num_jobs), NEW)
        for job, line in self._old:
            old_line[job] = line
        is_job = old_row < ticks.num_jobs
        old_place[old_row[is_job]] = np.flatnonzero(is_job)
        has_begun = ticks.is_fixed & (ticks.fixed.starts[:, 0] < ticks.frozen_until)
        open_nodes = np.flatnonzero(np.append(~has_begun, [True] * self._lines))
        delay = np.zeros((0, 0), np.int64)
        if isinstance(plant, OnLines):
            problem, is_cost = plant.problem, ticks.objective == "cost"
            delay = problem.pair_cost + problem.rate * problem.delay if is_cost else problem.delay
        movers, is_tour = np.flatnonzero(~ticks.is_fixed), method_name(self._instance) == "tour"
        return Neighbourhood(old_row, old_place, old_line, movers, open_nodes, delay, is_tour)

    def _plant(self, given: Timetable) -> OnLines | InShop:
        ticks, starts, first = self._ticks, given.starts[:, 0], list(self._ticks.pinned)
        openings = np.zeros(self._lines + 1, np.int64)
        if ticks.objective == "cost":  # the solver may have chosen to open a line late
            for job, line in reversed(_turns(given)):
                openings[line] = starts[job]
        if ticks.overtaking:
            shop, order = shop_of(ticks, self._lines), locked_first(ticks, given.sequence)
            is_locked = np.isin(np.arange(ticks.num_jobs), order[: shop.locked])
            layout, goal = empty_layout(ticks, shop), GOAL_COLUMNS[ticks.objective]
            return InShop(shop, openings, layout, no_wishes(ticks), order, is_locked, goal)
        problem = problem_of(ticks)
        assert problem
        if first:  # they keep their starts, and no other free job starts sooner
            free = np.flatnonzero(~ticks.is_fixed)
            problem.earliest[free] = problem.earliest[free].clip(starts[first[-1]])
            problem.earliest[first] = problem.latest[first] = starts[first]
        return OnLines(problem, openings, np.zeros(ticks.num_jobs + self._lines, np.int64))

    def _with_old_line_numbers(self, timetable: Timetable) -> Timetable:
        """Lines are alike, so a solver numbers them as it pleases, unless a fixed job is on one."""
        lines = timetable.lines.tolist()
        numbers = {lines[job]: lines[job] for job in self._instance.fixed}
        shared = Counter((lines[job], line) for job, line in self._old)
        anyhow = itertools.product(sorted(set(lines)), range(self._lines))
        for new, old in itertools.chain((pair for pair, _ in shared.most_common()), anyhow):
            if new not in numbers and old not in numbers.values():
                numbers[new] = old
        return timetable._replace(lines=np.array([numbers[line] for line in lines]))


def _limit(schedule: Schedule, lines: int) -> Limit:
    ticks, timetable = schedule.instance.ticks, schedule.timetable
    value = schedule.instance.goal.points(ticks, timetable)
    pace = max(timetable.ends.max() * lines / ticks.num_jobs, 1.0)  # from one start to the next
    weight = max(ticks.weights.mean(), 1.0)
    typical = {"makespan": pace, "late-jobs": weight, "cost": max(value / ticks.num_jobs, 1.0)}
    lateness = tie_break(ticks, timetable) if ticks.objective == "makespan" else 0
    return Limit(value, float(lateness), 1 / typical.get(ticks.objective, pace * weight), 1 / pace)


def _turns(timetable: Timetable) -> list[Turn]:
    jobs = timetable.sequence
    return list(zip(jobs.tolist(), timetable.lines[jobs].tolist(), strict=True))


def _with_new_jobs(old: list[Turn], new: list[Turn]) -> list[Turn]:
    """The old order, with each job that it lacks as far down as the new one has it."""
    turns, known = list(old), dict(old)
    for place, turn in enumerate(new):
        if turn[0] not in known:
            turns.insert(place, turn)
    return turns
