"""The entry points of this method; see `dwoa.solvers.methods.Method`."""

import math
import threading
from collections.abc import Callable, Iterator
from itertools import takewhile

from dwoa.solvers.methods import edd
from dwoa.solvers.run import Impossible, SolverRun
from dwoa.solvers.sequence import proof
from dwoa.solvers.sequence.coolings import Coolings
from dwoa.solvers.sequence.first_plan import offer_dispatched
from dwoa.solvers.sequence.problem import Problem, problem_of
from dwoa.solvers.threads import on_other_threads
from dwoa.solvers.tour import lines

_POPULATION = 30
_PLAIN_RULE_UP_TO = 5000  # jobs × lines: beyond that, Python takes too long over one timetable
_DISPATCH_FROM = 100  # jobs
_HEAD_START = 0.03  # seconds: small plans are proven before another thread would pay
_SLICES_WITHOUT_BUDGET = 2000


def solve(run: SolverRun) -> None:
    _carry_out(run, _POPULATION, _proofs)


def search(run: SolverRun, population: int) -> None:
    _carry_out(run, population, lambda run, problem: iter(()))


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    if lines.fits(run.instance):
        return lines.quick_bound(run, enough)
    problem = problem_of(run.ticks, enough)
    return None if problem is None else proof.quick_bound(run, problem, enough)


def _proofs(run: SolverRun, problem: Problem) -> Iterator[bool | None]:
    """Yields after each slice whether a proof is plainly close."""
    if lines.fits(run.instance):
        yield from lines.prove(run)
    yield from proof.prove(run, problem)


def _carry_out(
    run: SolverRun, population: int, proofs: Callable[[SolverRun, Problem], Iterator[bool | None]]
) -> None:
    """An iteration is a slice of the proof or the search; a budget of them uses one thread.

    The proof stays on the run's own thread, because only there does compiling stop the clock.
    """
    if run.ticks.num_jobs * run.ticks.lines <= _PLAIN_RULE_UP_TO:
        edd(run)  # a plan before anything compiles
    problem = problem_of(run.ticks, run.budget.spent)
    if problem is None:
        return
    if run.ticks.is_fixed.all():
        if run.offer_order(run.ticks.fixed.sequence.tolist()) == math.inf:
            raise Impossible
        run.prove(int(run.best_value))
        return
    if problem.num_jobs >= _DISPATCH_FROM:
        offer_dispatched(run, problem)
    coolings = Coolings(run, problem, population)
    own, proving = coolings.stream(0), proofs(run, problem)
    iterations = run.iterate(_SLICES_WITHOUT_BUDGET)
    for _ in iterations:
        if next(own):
            break
    threads, failed = run.threads if run.budget.iterations is None else 1, threading.Event()
    others = [takewhile(lambda _: not run.stopped(), coolings.stream(k)) for k in range(1, threads)]
    with on_other_threads(others, failed, _HEAD_START):
        for _ in iterations:
            is_close = next(proving, NotImplemented)
            if is_close is NotImplemented or not (others or run.stopped()):
                next(own)
            if failed.is_set() or (is_close is not True and run.stalled()):
                break
    ties = coolings.break_ties()
    while not run.budget.spent() and next(ties, None) is not None:
        pass
