"""The subtour relaxation, and bounds from it that hold whatever the LP solver got wrong.

Node i stands for n[i] identical jobs, and x[i, j] counts the uses of an arc. The relaxation is

    minimise    Σ distance[i, j] x[i, j]
    subject to  Σⱼ x[i, j] = n[i]                       for each node i   (exits)
                Σᵢ x[i, j] = n[j]                       for each node j   (entries)
                Σ x[i, j] over i, j in S ≤ n(S) − 1     for each set S    (subtour cuts)

Give the entries any prices, and some cuts any penalties of 0 or more. An arc's Lagrangian cost is

    c[i, j] = distance[i, j] + price[j] + Σ penalty[S] over the sets that hold both i and j.

Then only the exits remain, each node takes its cheapest arc, and no tour is shorter than

    Σᵢ n[i] minⱼ c[i, j] − Σⱼ n[j] price[j] − Σ (n(S) − 1) penalty[S].

A tour that uses an arc is longer by at least its reduced cost, c[i, j] − minₖ c[i, k].

We round an LP solver's duals to whole multiples of 1 / scale and compute all this in integers, so
the solver's tolerances can make a bound weaker, but never false.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dwoa.solvers.tour.kernels.pricing import price_arcs, price_graph
from dwoa.solvers.tour.kernels.shortlist import INFINITY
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
        # No sum below can exceed the jobs × (a distance + a price + all penalties) × the scale.
        room = INFINITY / 4 / len(graph.node_of)
        largest = np.abs(price).max() + penalties.sum() + 1
        if not np.isfinite(largest) or graph.longest > room / 2:
            raise SolverFailure("the numbers are too large")
        shrink = min(room / 2 / largest, 1)
        self.scale = 2 ** int(np.log2(room / (graph.longest + shrink * largest)).clip(0, _FINEST))
        self.price = np.rint(price * shrink * self.scale).astype(np.int64)
        self.penalties = np.rint(penalties * shrink * self.scale).astype(np.int64)
        self._constant = int(self.price @ graph.counts) + int(
            self.penalties @ graph.max_arcs_inside(sets)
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
            price_graph(graph.distance, graph.counts, *duals, top, heads[part], costs[part])
        total = int(costs[:, 0] @ graph.counts) - self._constant
        reduced = np.where(costs == INFINITY, INFINITY, costs - costs[:, :1])
        return Shortlists(total, self.scale, reduced, heads, costs[:, :1] / self.scale)

    def over_arcs(
        self,
        tails: np.ndarray,
        heads: np.ndarray,
        distances: np.ndarray,
        lower: np.ndarray,
        upper: np.ndarray,
    ) -> Pricing:
        """The bound for tours over these arcs, each used from `lower` to `upper` times."""
        costs = distances * self.scale
        duals = self.price, self.sets, self.penalties
        total = price_arcs(tails, heads, lower, upper, self.graph.counts, *duals, costs)
        return Pricing(total - self._constant, self.scale, costs)
