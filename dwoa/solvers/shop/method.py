"""The entry points of this method; see `dwoa.solvers.methods.Method`."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

import numpy as np

from dwoa.jit import must_compile
from dwoa.model.goals import tie_break
from dwoa.solvers.methods import edd
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.shop.annealing import anneal
from dwoa.solvers.shop.bounds import simple_bound
from dwoa.solvers.shop.cp.scope import equally_good, window
from dwoa.solvers.shop.cp.solver import CpSat
from dwoa.solvers.shop.search import ListSearch, Pool
from dwoa.solvers.shop.tidy import without_idle_time
from dwoa.solvers.threads import on_other_threads

_PROVABLE = 12  # jobs: up to here a proof is likely, and gets all the time that is left
_MOST_FOR_WINDOWS = 300  # jobs
_MOST_THREADS = 8
_HEAD_START = 25  # steps of the search before anything else, and after the best value is proven
_FIRST_SECONDS = 1.5  # of one prover beside the search, before all threads turn to the proof
_SECONDS_BEFORE_COMPILING = 4.0  # for CP-SAT alone; the search's kernels take several times as long
_DEFAULT_STEPS = 3000  # for a search that has no limit
_STEPS_PER_SECOND = 100
_SECONDS_PER_WINDOW = 0.15


def solve(run: SolverRun) -> None:
    _begin(run)
    if not (must_compile(anneal) and _is_provable(run) and _solve_without_kernels(run)):
        _Team(run, proves=True).work()


def search(run: SolverRun, population: int) -> None:
    """There is no population here: the width of the beam follows the budget."""
    _begin(run)
    _Team(run, proves=False).work()


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    return simple_bound(run.ticks)


def _begin(run: SolverRun) -> None:
    """A bound and, in a small plant, a plan. Neither waits for the compiler."""
    if (bound := simple_bound(run.ticks)) is None:
        raise Impossible
    run.prove(bound)
    if run.ticks.num_jobs <= _MOST_FOR_WINDOWS:
        edd(run)


def _is_provable(run: SolverRun) -> bool:
    return int((~run.ticks.is_fixed).sum()) <= _PROVABLE


def _solve_without_kernels(run: SolverRun) -> bool:
    """Whether CP-SAT alone proved a plan in a short time. It then breaks the ties too."""
    budget, workers = run.budget, min(run.threads, _MOST_THREADS)
    if budget.iterations is not None:  # a seed must give the same plan, whatever is in the cache
        return False
    seconds = min(_SECONDS_BEFORE_COMPILING, (budget.time_limit or math.inf) / 2)
    CpSat(run).prove(seconds, workers)
    if run.bound != run.best_value or (best := run.best) is None:
        return False
    if tie_break(run.ticks, best) and not run.holds_initial:
        scope = equally_good(run.ticks, best, int(run.best_value))
        CpSat(run, budget.spent).improve(scope, seconds, workers)
    return True


class _Team:
    """An iteration is a step of the search. A budget of them uses one thread, to be repeatable."""

    def __init__(self, run: SolverRun, proves: bool) -> None:
        self._run, self._proves, self._pool = run, proves, Pool(run)
        self._threads = min(run.threads, _MOST_THREADS) if run.budget.iterations is None else 1
        self._free_jobs = int((~run.ticks.is_fixed).sum())
        self._is_provable = proves and _is_provable(run)
        self._can_reorder = self._pool.shop.locked < run.ticks.num_jobs
        self._head_start = min(1 + self._free_jobs**2 // 4, _HEAD_START)
        self._failed = threading.Event()  # a search on another thread has raised
        self._cp_sat = CpSat(run, self._should_end)
        self._search, self._iterations = ListSearch(self._pool, 0), run.iterate(_DEFAULT_STEPS)
        self._rng = np.random.default_rng(run.seed)
        self._window_size, self._streams = 6, itertools.count(1)

    def work(self) -> None:
        run = self._run
        # The kernels compile during the head start, on the one thread whose clock allows for it.
        if self._search_for(self._head_start):
            if self._is_provable and run.budget.iterations is None:
                if self._threads > 1:
                    with self._other_searches(1):
                        self._cp_sat.prove(_FIRST_SECONDS)
                self._cp_sat.prove(workers=self._threads)
            with self._other_searches(self._threads - 1):
                self._take_turns()
        self._break_ties()

    def _search_for(self, steps: float) -> bool:
        """Returns whether the run goes on."""
        for _ in range(math.ceil(steps) if self._can_reorder else 1):
            if self._should_end() or next(self._iterations, None) is None:
                return False
            if self._can_reorder:
                self._search.step()
        return not self._should_end()

    def _should_end(self) -> bool:
        if self._failed.is_set() or self._run.stopped():
            return True
        may_prove = self._proves and not (self._cp_sat.has_failed or self._cp_sat.is_too_large)
        if self._is_provable and may_prove:
            return False
        return self._run.stalled(4.0 if may_prove else 2.0) or not (self._can_reorder or may_prove)

    def _take_turns(self) -> None:
        """The search, windows and the whole problem in turn, each for longer than the last time."""
        run, cp_sat, seconds = self._run, self._cp_sat, 0.3
        # The longer the list, the less CP-SAT can do, unless there is no plan to be found.
        patience = 1 if self._is_provable else max((self._free_jobs / 10) ** 2 / self._threads, 0.3)
        while self._search_for(
            seconds * _STEPS_PER_SECOND * (min(patience, 16) if run.best else 1)
        ):
            if self._proves and not cp_sat.has_failed:
                if run.best and _PROVABLE < self._free_jobs <= _MOST_FOR_WINDOWS:
                    self._improve_windows(seconds)
                if not cp_sat.is_too_large:
                    cp_sat.prove(seconds * (4 if self._is_provable else 1))
                if best := run.best:
                    self._pool.adopt(best)
            seconds *= 2

    def _improve_windows(self, seconds: float) -> None:
        """Windows grow while CP-SAT sees all of them in time, and shrink when it does not."""
        run, jobs = self._run, self._run.ticks.num_jobs
        for _ in range(math.ceil(seconds / _SECONDS_PER_WINDOW)):
            plan, size = run.best, min(self._window_size, jobs)
            if plan is None or self._should_end():
                return
            first = int(np.clip(self._rng.integers(-size // 2, jobs - size // 2), 0, jobs - size))
            scope = window(run.ticks, plan, run.goal.points(run.ticks, plan), first, size)
            self._window_size = max(
                size + (1 if self._cp_sat.improve(scope, _SECONDS_PER_WINDOW) else -1), 3
            )

    def _break_ties(self) -> None:
        """Another plan of the same value may be shorter or less late."""
        run = self._run
        if (best := run.best) is None or run.holds_initial:
            return
        if run.bound == run.best_value and self._can_reorder and tie_break(run.ticks, best):
            self._pool.adopt(best)
            for _ in range(self._head_start):
                if not run.budget.spent():
                    self._search.step()
        wishes = self._pool.best.wishes
        if wishes.delays.any() or wishes.opening.any() or wishes.lookback[0] < len(wishes.lines):
            run.offer(without_idle_time(run.ticks, run.best or best), on_tie=True)

    def _other_searches(self, count: int) -> AbstractContextManager[None]:
        def steps(stream: int) -> Iterator[None]:
            search = ListSearch(self._pool, stream)
            while self._can_reorder and not self._should_end():
                search.step()
                yield

        return on_other_threads([steps(next(self._streams)) for _ in range(count)], self._failed)
