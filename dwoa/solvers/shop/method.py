"""The entry points of this method; see `dwoa.solvers.methods.Method`."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from dwoa.model.goals import tie_break
from dwoa.solvers.methods import edd
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.shop.bounds import simple_bound
from dwoa.solvers.shop.cp.scope import window
from dwoa.solvers.shop.cp.solver import CpSat
from dwoa.solvers.shop.search import ListSearch, Pool

_PROVABLE = 12  # jobs: up to here a proof is likely, and gets all the time that is left
_MOST_FOR_WINDOWS = 300  # jobs
_MOST_THREADS = 8
_HEAD_START = 25  # steps of the search before anything else, and after the best value is proven
_DEFAULT_STEPS = 3000  # for a search that has no limit and finds no plan
_STEPS_PER_EFFORT = 300  # about as long as a unit of CP-SAT's effort takes


def solve(run: SolverRun) -> None:
    _Team(run, proves=True).work()


def search(run: SolverRun, population: int) -> None:
    """There is no population here: the width of the beam follows the budget."""
    _Team(run, proves=False).work()


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    return simple_bound(run.ticks)


class _Team:
    """An iteration is a step of the search. A budget of them uses one thread, to be repeatable."""

    def __init__(self, run: SolverRun, proves: bool) -> None:
        if (bound := simple_bound(run.ticks)) is None:
            raise Impossible
        run.prove(bound)
        edd(run)  # a small plant has this plan before anything compiles
        self._run, self._proves, self._pool = run, proves, Pool(run)
        self._threads = min(run.threads, _MOST_THREADS) if run.budget.iterations is None else 1
        self._free_jobs = int((~run.ticks.is_fixed).sum())
        self._is_provable = proves and self._free_jobs <= _PROVABLE
        self._over = threading.Event()
        self._cp_sat = CpSat(run, self._should_end)
        self._rng = np.random.default_rng(run.seed)
        self._window_size = 6

    def work(self) -> None:
        run, search = self._run, ListSearch(self._pool, 0)
        can_change = self._pool.shop.locked < run.ticks.num_jobs
        iterations = run.iterate(None)

        def steps(count: float) -> bool:
            """Search for so many steps. Returns whether the run goes on."""
            while count > 0 and not self._should_end() and next(iterations, None) is not None:
                count -= 1
                if can_change:
                    search.step()
            return count <= 0 and not self._should_end()

        if steps(_HEAD_START):  # it compiles the kernels on the thread whose clock allows for that
            if self._is_provable and run.budget.iterations is None:
                steps(0 if run.best else 4 * _HEAD_START)
                self._cp_sat.prove(workers=self._threads)
            with self._helpers(self._threads - 1 if can_change else 0):
                self._take_turns(steps)
        if can_change and run.bound == run.best_value:
            self._break_ties(search)

    def _should_end(self) -> bool:
        run, cp_sat = self._run, self._cp_sat
        if self._over.is_set() or run.stopped():
            return True
        if self._is_provable and not (cp_sat.has_failed or cp_sat.is_too_large):
            return False
        if run.budget.time_limit is None and run.budget.is_default and run.best_value == math.inf:
            return run.iteration >= _DEFAULT_STEPS
        return run.stalled(4.0 if self._proves else 2.0)

    def _take_turns(self, steps: Callable[[float], bool]) -> None:
        """The search, windows and the whole problem in turn, each for longer than the last time."""
        run, cp_sat, effort = self._run, self._cp_sat, 0.1
        # The longer the list, the less CP-SAT can do, unless there is no plan to be found.
        patience = 1 if self._is_provable else max((self._free_jobs / 15) ** 2 / self._threads, 0.3)
        while steps(effort * _STEPS_PER_EFFORT * (min(patience, 12) if run.best else 1)):
            if self._proves and not cp_sat.has_failed:
                if run.best and _PROVABLE < self._free_jobs <= _MOST_FOR_WINDOWS:
                    self._improve_windows(effort)
                if not cp_sat.is_too_large:
                    cp_sat.prove(effort * (4 if self._is_provable else 1))
                if best := run.best:
                    self._pool.adopt(best)
            effort *= 2

    def _improve_windows(self, effort: float) -> None:
        """Windows grow while CP-SAT sees all of them in time, and shrink when it does not."""
        run, jobs = self._run, self._run.ticks.num_jobs
        for _ in range(math.ceil(effort / 0.03)):
            plan, size = run.best, min(self._window_size, jobs)
            if plan is None or self._should_end():
                return
            first = int(np.clip(self._rng.integers(-size // 2, jobs - size // 2), 0, jobs - size))
            scope = window(run.ticks, plan, run.goal.points(run.ticks, plan), first, size)
            self._window_size = max(size + (1 if self._cp_sat.improve(scope, 0.05) else -1), 3)

    def _break_ties(self, search: ListSearch) -> None:
        """The value is the best, but another plan may be shorter or less late."""
        run, best = self._run, self._run.best
        assert best is not None
        if tie_break(run.ticks, best) == 0 or run.holds_initial:
            return
        self._pool.adopt(best)
        for _ in range(_HEAD_START):
            if not run.budget.spent():
                search.step()

    @contextmanager
    def _helpers(self, count: int) -> Iterator[None]:
        def help_out(stream: int) -> None:
            try:
                search = ListSearch(self._pool, stream)
                while not self._should_end():
                    search.step()
            finally:
                self._over.set()

        with ThreadPoolExecutor(max(count, 1)) as executor:
            try:
                helpers = [executor.submit(help_out, stream + 1) for stream in range(count)]
                yield
            finally:
                self._over.set()
        for helper in helpers:
            helper.result()
