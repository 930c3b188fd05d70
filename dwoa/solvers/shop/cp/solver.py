"""Running CP-SAT so that it answers Stop, and so that its failure costs nothing but the proof."""

import logging
import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from dwoa.model.errors import BrokenRule
from dwoa.model.ticks import Timetable
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.shop.cp.scope import Scope, TooLarge, whole
from dwoa.solvers.shop.tidy import without_idle_time

if TYPE_CHECKING:
    from dwoa.solvers.shop.cp.model import ShopModel

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.4  # for which we wait for CP-SAT to stop; after that it ends on its own
_WORK_PER_SECOND = 0.1  # by CP-SAT's own count, which makes one worker repeatable
_PROVERS = ("no_lp", "max_lp", "core", "default_lp", "quick_restart_no_lp", "pseudo_costs")

_log = logging.getLogger(__name__)


class _Interrupted(Exception):
    pass


class _Failure(Exception):
    pass


class CpSat:
    """CP-SAT for one run. Under a budget of iterations it counts work in place of seconds."""

    def __init__(self, run: SolverRun, stopped: Callable[[], bool] | None = None) -> None:
        self._run, self._stopped = run, stopped or run.stopped
        self._calls = 0
        self.has_failed = self.is_too_large = False

    def prove(self, seconds: float = math.inf, workers: int = 1) -> None:
        """Look for a better plan in the whole problem, and report the bound.

        Raises `Impossible` if there is no plan at all.
        """
        run, best = self._run, self._run.best_value
        scope = whole(run.ticks, None if best == math.inf else int(best) - 1)

        def on_bound(bound: float) -> None:
            """It holds for the plans that are better than `best`."""
            if bound == best == math.inf:
                raise Impossible
            if bound > -math.inf:
                run.prove(int(min(bound, best)))

        try:
            self._solve(scope, seconds, workers, on_bound)
        except TooLarge:
            self.is_too_large = True

    def improve(self, scope: Scope, seconds: float, workers: int = 1) -> bool:
        """Look for a better plan in a part of the problem. Returns whether all of it was seen."""
        try:
            return self._solve(scope, seconds, workers, lambda bound: None)
        except TooLarge:
            return False

    def _solve(
        self, scope: Scope, seconds: float, workers: int, on_bound: Callable[[float], None]
    ) -> bool:
        if self.has_failed or self._stopped():
            return False
        try:
            return self._build_and_follow(scope, seconds, workers, on_bound)
        except _Interrupted:
            return False
        except (_Failure, BrokenRule) as error:
            self.has_failed = True
            _log.warning(
                "CP-SAT failed, so the plan may stay unproven: %r", error.__cause__ or error
            )
            return False

    def _build_and_follow(
        self, scope: Scope, seconds: float, workers: int, on_bound: Callable[[float], None]
    ) -> bool:
        with _guarded():
            from ortools.sat.python import cp_model

            from dwoa.solvers.shop.cp.model import ShopModel

            shop = ShopModel(self._run.ticks, scope, self._watch)
            solver = cp_model.CpSolver()
            bounds = [-math.inf]
            plans: list[Timetable] = []
            self._calls += 1
            _configure(solver.parameters, self._run, self._calls, seconds, workers)
            solver.best_bound_callback = lambda bound: bounds.append(_surely_below(bound))
            listener = _listener(shop, plans)

        def report() -> None:
            if found := len(plans):
                self._run.offer(without_idle_time(self._run.ticks, plans[found - 1]))
                del plans[:found]
            on_bound(max(bounds))

        outcome: Future[Any] = Future()
        worker = threading.Thread(target=_work, args=(outcome, solver, shop.model, listener))
        worker.start()
        try:
            while not wait([outcome], _POLL_SECONDS).done and not self._stopped():
                if self._run.budget.iterations is None:  # else a seed would not repeat the run
                    report()
            has_finished = outcome.done()
        finally:
            for _ in range(round(_GRACE_SECONDS / _POLL_SECONDS)):
                if outcome.done():
                    break
                solver.stop_search()  # this has no effect until the solver has begun
                wait([outcome], _POLL_SECONDS)
        with _guarded():
            # A search that was stopped has been known to report a proof (or-tools#4430).
            status = outcome.result() if has_finished else cp_model.UNKNOWN
            if status == cp_model.MODEL_INVALID:
                raise ValueError(solver.solution_info())
            if status == cp_model.OPTIMAL:
                bounds.append(solver.value(shop.objective))
            if status == cp_model.INFEASIBLE:
                bounds.append(math.inf)
        report()
        return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)

    def _watch(self) -> None:
        if self._stopped():
            raise _Interrupted


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except (_Interrupted, TooLarge):
        raise
    except Exception as error:
        raise _Failure from error


def _work(outcome: Future[Any], solver: Any, model: Any, listener: Any) -> None:
    try:
        outcome.set_result(solver.solve(model, listener))
    except BaseException as error:
        outcome.set_exception(error)


def _listener(shop: "ShopModel", plans: list[Timetable]) -> Any:
    from ortools.sat.python import cp_model

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            plans.append(shop.timetable(self.value))

    return Listener()


def _surely_below(bound: float) -> float:
    """CP-SAT reports a bound as a float, so we allow for its error before we round it up."""
    return math.ceil(bound - abs(bound) * 1e-12 - 1e-6) if math.isfinite(bound) else -math.inf


def _configure(parameters: Any, run: SolverRun, call: int, seconds: float, workers: int) -> None:
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    parameters.random_seed = (run.seed + call) % 2**31
    if run.budget.iterations is None:
        parameters.max_time_in_seconds = seconds
    else:
        parameters.max_deterministic_time = seconds * _WORK_PER_SECOND
    parameters.cp_model_probing_level = 0
    parameters.presolve_inclusion_work_limit = 0  # that step can lose the optimum (or-tools#5293)
    parameters.num_workers = workers
    if workers > 1:  # all work on the proof, since our own search finds the plans
        parameters.subsolvers.extend(_PROVERS[:workers])
        parameters.num_full_subsolvers = min(workers, len(_PROVERS))
