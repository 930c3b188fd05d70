"""Our improved whale search."""

import itertools
from collections.abc import Callable

from dwoa.solvers.orders import Orders
from dwoa.solvers.tour.pod import Whales
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.proof.duals import SolverFailure, Stopped
from dwoa.solvers.tour.proof.root import Root

_GENERATIONS = 300
_MANY_JOBS = 2000  # the whole auction then takes seconds, so a hasty one goes first
_HASTY_LOOKS = 8


def dwoa_plus(search: Orders, population: int) -> None:
    """`population` is the size of the first pod. An iteration is a generation."""
    whales = first_order(search)
    sharpen_guide(search, whales)
    for _ in zip(search.run.iterate(_GENERATIONS), whales.swim(population), strict=False):
        pass


def first_order(search: Orders) -> Whales:
    """Offer the patched assignment and its bound, and return whales that it guides."""
    if search.num_jobs > _MANY_JOBS:
        looks = itertools.count()
        whales = _patch_assignment(search, lambda: next(looks) >= _HASTY_LOOKS or search.stopped())
        if search.stopped():
            return whales
    return _patch_assignment(search, search.stopped)


def _patch_assignment(search: Orders, enough: Callable[[], bool]) -> Whales:
    whales = Whales(search, solve_assignment(search.delay, enough), search.stopped)
    search.prove(whales.guide.bound)
    whales.patch(whales.guide.successor.copy())
    return whales


def sharpen_guide(search: Orders, whales: Whales) -> Root | None:
    """Rank candidates by the subtour relaxation, which sees the arcs that join distant jobs."""
    if search.stopped():
        return None
    try:
        root = Root(search, whales.guide)
    except (Stopped, SolverFailure):
        return None
    whales.guide = root.guide()
    return root
