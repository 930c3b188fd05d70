"""The default: a good order at once, then better orders and bounds until they meet."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from dwoa.solvers.delays import free_jobs
from dwoa.solvers.orders import Orders, orders_to_search
from dwoa.solvers.run import SolverRun
from dwoa.solvers.tour.pod import Whales
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.proof.duals import SolverFailure, Stopped
from dwoa.solvers.tour.proof.root import Root
from dwoa.solvers.tour.proof.tree import branch_and_cut
from dwoa.solvers.tour.whale_plus import dwoa_plus, first_order, sharpen_guide

_FIRST_POD = 20
_CROSSINGS_PER_NODE = 40  # about a fifth of one thread's time
_HEAD_START = 0.25  # seconds: most proofs end before a second thread would pay


def solve(run: SolverRun) -> None:
    if orders := orders_to_search(run):
        _search_and_prove(orders)


def search(run: SolverRun, population: int) -> None:
    if orders := orders_to_search(run):
        dwoa_plus(orders, population)


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    free = free_jobs(run.ticks)
    if len(free) < 2:
        return int(run.best_value)
    if run.delay is None:
        return None
    busiest_machine = int(run.ticks.times[free].sum(axis=0).max())
    return max(solve_assignment(run.delay, enough).bound, busiest_machine)


def _search_and_prove(search: Orders) -> None:
    """An iteration is a node of the proof. A budget of them uses one thread, to be repeatable."""
    whales = first_order(search)
    in_parallel = search.run.threads > 1 and search.run.planned_iterations is None
    with _second_thread(search, whales, in_parallel):
        root = sharpen_guide(search, whales)
        for _ in whales.pod(_FIRST_POD):
            pass
        proof, generations, owed = _proof(root), whales.swim(2 * _FIRST_POD), 0
        for _ in search.run.iterate():
            if not next(proof, False) or not in_parallel:
                owed += _CROSSINGS_PER_NODE
            while owed > 0:
                owed -= next(generations, owed)


def _proof(root: Root | None) -> Iterator[bool]:
    """Yields True after each node. If it fails, the whales have the rest of the budget."""
    with suppress(Stopped, SolverFailure):
        for _ in branch_and_cut(root) if root else ():
            yield True


@contextmanager
def _second_thread(search: Orders, leaders: Whales, wanted: bool) -> Iterator[None]:
    """Meanwhile other whales swim, by the leaders' latest guide."""
    done = threading.Event()

    def swim() -> None:
        if not done.wait(_HEAD_START):
            whales = Whales(search, leaders.guide, lambda: done.is_set() or search.stopped(), 1)
            for _ in whales.swim(2 * _FIRST_POD):
                whales.guide = leaders.guide

    with ThreadPoolExecutor(1) as pool:
        swimming = pool.submit(swim) if wanted else None
        try:
            yield
        finally:
            done.set()
        if swimming:
            swimming.result()
