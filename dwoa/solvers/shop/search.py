"""The search over lists: rounds of beam search and annealing, each longer than the last."""

import math
import threading
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.placer import locked_first, timetable_in
from dwoa.model.placing.tables import (
    COST,
    FORBIDDEN,
    GOAL_COLUMNS,
    LATE_JOBS,
    MAKESPAN,
    OVERDUE,
    TARDINESS,
    Wishes,
    empty_layout,
    no_wishes,
    shop_of,
)
from dwoa.model.ticks import NEVER, Ticks, Timetable
from dwoa.solvers.rng import new_rng
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.shop.annealing import Lists, Tuning, anneal
from dwoa.solvers.shop.beam import CANDIDATES, beam_search, random_guide
from dwoa.solvers.shop.first_orders import first_orders

_VISITS_PER_STEP = 120_000  # of a job to a lane, which take about a hundredth of a second
_FULL_LOOKBACK_UP_TO = 3000  # jobs: looking for gaps from the beginning takes quadratic time
_LOOKBACKS, _SHORT_LOOKBACKS = (1, 3, 3, 5, 8), (1, 1, 1, 2, 3, 5)  # jobs, for a round of annealing
_FIRST_ROUND = 4  # steps
_FEWEST_FOR_BEAM = 13  # jobs: shorter lists are not worth compiling it for


class Found(NamedTuple):
    rank: tuple[int, ...]  # forbidden changeovers, ticks overdue, the value, the tie-break
    order: np.ndarray
    wishes: Wishes


class Pool:
    """What the searches of one run share: the tables and the best list."""

    def __init__(self, run: SolverRun) -> None:
        """Offers the first plans. Raises `Impossible` if a job fits into no shift."""
        self.run, self.shop, ticks = run, shop_of(run.ticks), run.ticks
        self.goal = GOAL_COLUMNS[ticks.objective]
        self.tie_break = TARDINESS if self.goal == MAKESPAN else MAKESPAN
        self.best = Found((NEVER,), np.zeros(0, np.int64), no_wishes(ticks))
        self.makespan = 0  # of the best list
        self._layout, self._lock = empty_layout(ticks, self.shop), threading.Lock()
        wishes = no_wishes(ticks)
        if ticks.num_jobs > _FULL_LOOKBACK_UP_TO:
            wishes.lookback[0] = 20 * self.shop.lines
        for order in first_orders(ticks):
            self.offer(locked_first(ticks, order), wishes)
            if run.budget.spent():
                return
        if run.holds_initial and (best := run.best):
            self.adopt(best)

    def offer(self, order: np.ndarray, wishes: Wishes) -> None:
        with self._lock:
            layout = self._layout
            if not place_jobs(self.shop, layout, wishes, order, 0, len(order)):
                raise Impossible
            totals = layout.totals[-1].tolist()
            rank = tuple(totals[at] for at in (FORBIDDEN, OVERDUE, self.goal, self.tie_break))
            if rank < self.best.rank:
                self.best = Found(rank, order.copy(), _copy(wishes))
                self.makespan = totals[MAKESPAN]
                if rank[:2] == (0, 0) and rank[2] <= self.run.best_value:
                    self.run.offer(timetable_in(self.run.ticks, self.shop, layout))

    def adopt(self, plan: Timetable) -> None:
        """Try the order and the lines of a plan from elsewhere."""
        order, wishes = locked_first(self.run.ticks, plan.sequence), no_wishes(self.run.ticks)
        if plan.lines.max() < self.shop.lines:
            wishes.lines[:] = plan.lines
        for lookback in (min(len(order) + 1, _FULL_LOOKBACK_UP_TO), 1):
            wishes.lookback[0] = lookback
            self.offer(order, wishes)


class ListSearch:
    """One thread's search. It is repeatable, unless a time limit alone cuts its rounds to size."""

    def __init__(self, pool: Pool, stream: int) -> None:
        self._pool, self._run, self._shop = pool, pool.run, pool.shop
        self._ticks, self._jobs = pool.run.ticks, pool.run.ticks.num_jobs
        self._layout = empty_layout(self._ticks, self._shop)
        self._rng = np.random.default_rng([self._run.seed, stream])
        self._kernel_rng = new_rng(self._run.seed, stream)
        self._steps_done, self._began = 0, self._run.budget.clock()
        lanes = max(int(self._shop.first_lanes[-1]), self._ticks.num_machines, 4) * self._shop.lines
        self._jobs_per_step = max(_VISITS_PER_STEP // lanes, 1)
        self._steps = self._rounds()

    def step(self) -> None:
        next(self._steps)
        self._steps_done += 1

    def _rounds(self) -> Iterator[None]:
        """Whichever of the two last found the best list gets most of the next round."""
        has_beam = self._jobs - self._shop.locked >= _FEWEST_FOR_BEAM
        length, beam_share = float(_FIRST_ROUND), 0.5
        while True:
            steps, start = min(length, self._steps_left() * 0.8), self._pool.best
            if has_beam:
                before = self._pool.best.rank
                grown = yield from self._grow(steps * beam_share)
                beam_leads = self._pool.best.rank < before
                start = grown if self._rng.random() < 0.5 else self._pool.best
                beam_share = 0.85 if beam_leads else max(beam_share * 0.93, 0.15)
            before = self._pool.best.rank
            yield from self._anneal(start, math.ceil(steps * (1 - beam_share * has_beam)))
            if self._pool.best.rank[:3] < before[:3]:
                beam_share = max(beam_share * 0.7, 0.15)
            length = min(length * 1.4, self._jobs**2 / 6 + _FIRST_ROUND)

    def _steps_left(self) -> float:
        budget = self._run.budget
        if budget.iterations is not None:
            return max(budget.iterations - self._run.iteration, 1)
        if budget.time_limit is None or self._steps_done < _FIRST_ROUND:
            return math.inf
        now = budget.clock()
        return max((budget.time_limit - now) * self._steps_done / (now - self._began), 1)

    def _grow(self, steps: float) -> Generator[None, None, Found]:
        pool, jobs = self._pool, self._jobs - self._shop.locked
        children = sum(min(left + 1, CANDIDATES) for left in range(jobs))
        stretch = max(self._jobs_per_step // (1 + jobs // 400), 1)  # judging a list takes time too
        wishes = no_wishes(self._ticks)
        wishes.lookback[0] = self._rng.choice([1, 2, 2, 3]) * self._shop.lines
        wishes.opening[0] = self._opening()
        guide = random_guide(self._ticks, self._tuning().blend, pool.makespan, self._rng)
        width = int(steps * stretch / children)
        search = beam_search(
            self._shop, self._layout, wishes, guide, pool.best.order, width, stretch, self._rng
        )
        order = yield from search
        pool.offer(order, wishes)
        return Found((), order, wishes)

    def _anneal(self, start: Found, steps: int) -> Iterator[None]:
        jobs, rng, tuning, wishes = self._jobs, self._rng, self._tuning(), _copy(start.wishes)
        is_short = jobs - self._shop.locked < 30
        if is_short and rng.random() < 0.7:
            wishes = no_wishes(self._ticks)
            wishes.opening[0] = self._opening()
        if wishes.lookback[0] > jobs and (is_short or self._steps_done):
            wishes.lookback[0] = rng.choice(_SHORT_LOOKBACKS if is_short else _LOOKBACKS)
            wishes.lookback[0] *= self._shop.lines
        lists = Lists(
            current=start.order.copy(),
            trial=start.order.copy(),
            energies=np.zeros(jobs + 1),
            ends=np.zeros(jobs, np.int64),
            makespans=np.zeros(jobs, np.int64),
            pressures=np.zeros(jobs),
            spare_barred=np.zeros(self._ticks.num_machines, bool),
            best=start.order.copy(),
            best_wishes=_copy(wishes),
            best_rank=np.full(4, NEVER, np.int64),
            temperature=np.array([0.1 * _step_of_goal(self._ticks, tuning.spacing)]),
            rng=self._kernel_rng,
        )
        warmest = min(0.2, 10 / jobs**2 * 10 ** rng.uniform(-0.4, 0.4))
        for step in range(steps):
            acceptance = warmest * 0.1 ** (step / steps)
            anneal(self._shop, self._layout, wishes, lists, tuning, acceptance, self._jobs_per_step)
            if tuple(lists.best_rank.tolist()) < self._pool.best.rank:
                self._pool.offer(lists.best, lists.best_wishes)
            yield

    def _opening(self) -> int:
        """Machines that cost to run may do best to wait for late jobs, or until after a closure."""
        ticks, rng = self._ticks, self._rng
        if self._pool.goal != COST or not ticks.running_costs.any() or rng.random() < 0.4:
            return int(self._pool.best.wishes.opening[0])
        reopenings = self._shop.closures[:, 1]
        reopenings = reopenings[reopenings <= self._shop.settled + self._shop.week]
        kinds = [np.zeros(1), np.array([ticks.earliest.max()]), ticks.earliest, reopenings]
        return int(rng.choice(kinds[rng.integers(3 + bool(len(reopenings)))]))

    def _tuning(self) -> Tuning:
        """The energy is the goal, a little of what leads towards it, and a price on faults."""
        ticks, pool, jobs = self._ticks, self._pool, self._jobs
        spacing = max(min(pool.makespan // jobs, int(ticks.least_times.max(axis=1).mean())), 1)
        step, weight = _step_of_goal(ticks, spacing), max(float(ticks.weights.sum()), 1)
        blend = np.zeros(FORBIDDEN + 1)
        blend[pool.tie_break] = 0.01 * step / spacing / (weight if pool.goal == MAKESPAN else 1)
        if pool.goal == LATE_JOBS:
            blend[TARDINESS] = 0.1 / spacing / jobs
        if pool.best.rank[2] <= (self._run.bound or 0):
            blend *= 20  # only the tie-break is left to improve
        blend[pool.goal] = 1
        strictness = step * 10 ** self._rng.uniform(0, 1.3)
        blend[OVERDUE], blend[FORBIDDEN] = strictness / spacing * 2, strictness * 2
        has_choices = ticks.lines > 1 or ticks.stages[-1] + 1 < ticks.num_machines
        wish_share = self._rng.choice([0.03, 0.1, 0.3]) if has_choices or jobs < 30 else 0.02
        return Tuning(blend, pool.goal, pool.tie_break, spacing, float(wish_share))


def _step_of_goal(ticks: Ticks, spacing: int) -> float:
    """About how much one poor move costs."""
    weight, costs = max(float(ticks.weights.mean()), 1), ticks.changeover_costs.tables
    if ticks.objective == "cost":
        changeover = costs[:, :50, :50].mean(axis=(1, 2)).sum()
        return max(float(changeover + spacing * ticks.running_costs.sum()), 1)
    sums = spacing * weight * ticks.num_jobs**0.5
    return {"makespan": spacing, "late-jobs": weight}.get(ticks.objective, sums)


def _copy(wishes: Wishes) -> Wishes:
    return Wishes(*(table.copy() for table in wishes))
