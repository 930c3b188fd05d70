"""Bounds that hold whatever the LP solver got wrong.

Any price per node and any non-negative penalty per subtour cut give a valid Lagrangian bound. We
round the solver's duals to whole multiples of 1 / scale and compute that bound in integers, so its
tolerances can make a bound weaker, but never false.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dwoa.solvers.tour.kernels.pricing import price_arcs, price_graph
from dwoa.solvers.tour.kernels.shortlist import FORBIDDEN
from dwoa.solvers.tour.proof.graph import Graph

_FINEST = 24  # binary digits after the point
_ROWS_PER_BATCH = 500


class SolverFailure(Exception):
    """HiGHS gave no usable answer."""


class Stopped(Exception):
    """The run's budget ended."""


@dataclass(frozen=True)
class Pricing:
    """No tour is shorter than `total`, plus the reduced cost of an arc in it, over `scale`."""

    total: int
    scale: int
    reduced_costs: np.ndarray


@dataclass(frozen=True)
class Shortlists(Pricing):
    """Its arcs go from each node to its row of `heads`, the cheapest first."""

    heads: np.ndarray
    cheapest: np.ndarray  # the Lagrangian cost of that first arc


class Duals:
    def __init__(
        self, graph: Graph, price: np.ndarray, sets: np.ndarray, penalties: np.ndarray
    ) -> None:
        self.graph, self.sets = graph, sets
        penalties = np.maximum(penalties, 0)
        # No sum below can exceed the jobs × (a delay + a price + all penalties) × the scale.
        room = FORBIDDEN / 4 / len(graph.node_of)
        largest = np.abs(price).max() + penalties.sum() + 1
        if not np.isfinite(largest) or graph.longest > room / 2:
            raise SolverFailure("the numbers are too large")
        shrink = min(room / 2 / largest, 1)
        self.scale = 2 ** int(np.log2(room / (graph.longest + shrink * largest)).clip(0, _FINEST))
        self.price = np.rint(price * shrink * self.scale).astype(np.int64)
        self.penalties = np.rint(penalties * shrink * self.scale).astype(np.int64)
        self._constant = int(self.price @ graph.counts) + int(
            self.penalties @ graph.room_inside(sets)
        )

    def over_graph(self, width: int, stopped: Callable[[], bool]) -> Shortlists:
        """Each node's `width` cheapest successors, and the bound for all tours."""
        graph = self.graph
        heads = np.empty((graph.size, min(width, graph.size)), np.int32)
        costs = np.empty(heads.shape, np.int64)
        duals = self.scale, self.price, self.sets, self.penalties
        for top in range(0, graph.size, _ROWS_PER_BATCH):
            if stopped():
                raise Stopped
            part = slice(top, top + _ROWS_PER_BATCH)
            price_graph(graph.delay, graph.counts, *duals, top, heads[part], costs[part])
        total = int(costs[:, 0] @ graph.counts) - self._constant
        reduced = np.where(costs == FORBIDDEN, FORBIDDEN, costs - costs[:, :1])
        return Shortlists(total, self.scale, reduced, heads, costs[:, :1] / self.scale)

    def over_arcs(
        self,
        tails: np.ndarray,
        heads: np.ndarray,
        delays: np.ndarray,
        lower: np.ndarray,
        upper: np.ndarray,
    ) -> Pricing:
        """The bound for tours over these arcs, each used from `lower` to `upper` times."""
        costs = delays * self.scale
        duals = self.price, self.sets, self.penalties
        total = price_arcs(tails, heads, lower, upper, self.graph.counts, *duals, costs)
        return Pricing(total - self._constant, self.scale, costs)
