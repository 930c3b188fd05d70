"""The arcs that branch and cut works on, and its linear programmes over them.

A node of the tree takes a few dozen pivots, and choosing its branch as many again for each arc
tried. HiGHS spends longer than that on preparing each run, so these go to our own dual simplex.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dwoa.solvers.tour.kernels.basis import Basis, Matrix, factorise
from dwoa.solvers.tour.kernels.cuts import arcs_inside
from dwoa.solvers.tour.kernels.simplex import OPTIMAL, UNFINISHED, Point, pivot, start
from dwoa.solvers.tour.proof.duals import Duals, Pricing, Stopped
from dwoa.solvers.tour.proof.graph import Graph
from dwoa.solvers.tour.proof.subtours import violated_sets

_LEAST_SLACK = 0.3  # of a cut that is dropped
_PIVOTS_PER_BASIS = 200  # then it is factorised afresh
_WORK_PER_BASIS = 30_000_000  # pivots × the size of the matrix, before we ask again whether to stop
_MOST_PIVOTS = 50_000


@dataclass(frozen=True)
class Vertex:
    """A simplex basis and its cuts, as a warm start for the next solve."""

    basic: np.ndarray  # arcs
    at_upper: np.ndarray  # non-basic arcs at their upper limit
    basic_slacks: np.ndarray  # rows whose slack is basic: exits, entries, then cuts
    cuts: np.ndarray  # the sets, as bits

    def slack_basis(self, graph: Graph) -> "Vertex":
        """The basis of all slacks. It is far from the optimum, but can never be singular."""
        every_row = np.arange(2 * graph.size + len(self.cuts))
        return Vertex(self.basic[:0], self.at_upper[:0], every_row, self.cuts)


class Core:
    """The core problem: the arcs of low reduced cost, and the root's vertex over them."""

    def __init__(
        self, graph: Graph, tails: np.ndarray, heads: np.ndarray, duals: Duals, root: Vertex
    ) -> None:
        self.graph, self.tails, self.heads, self.root = graph, tails, heads, root
        self._distances = graph.distance[tails, heads].astype(np.int64)
        # The simplex works on reduced costs, which are small. `offset` turns their sum back into
        # a length.
        self.price = duals.price / duals.scale
        costs = self._distances + self.price[heads]
        cheapest = np.full(graph.size, np.inf)
        np.minimum.at(cheapest, tails, costs)
        self.offset = (cheapest - self.price) @ graph.counts
        # Perturbing the costs breaks the ties on which the simplex would stall, and changes a
        # tour by at most a hundredth of a step. The signs keep the root's basis dual feasible.
        noise = 0.01 * graph.step / len(graph.node_of)
        shares = np.random.default_rng(0).uniform(0.2, 1, len(tails))
        shares[root.basic] = 0
        shares[root.at_upper] *= -1
        self.costs = costs - cheapest[tails] + noise * shares
        self.tolerance = max(noise / 1000, 1e-15 * graph.longest)

    def pricing(self, duals: Duals, lower: np.ndarray, upper: np.ndarray) -> Pricing:
        return duals.over_arcs(self.tails, self.heads, self._distances, lower, upper)


class NodeLP:
    """The relaxation at a node of the tree. Columns are the arcs not fixed at 0, then slacks."""

    def __init__(
        self,
        core: Core,
        vertex: Vertex,
        lower: np.ndarray,
        upper: np.ndarray,
        stopped: Callable[[], bool],
    ) -> None:
        self._core, self._stopped, graph = core, stopped, core.graph
        ground = self._ground = 2 * graph.size
        self._cuts = vertex.cuts
        self._sets = np.unpackbits(vertex.cuts, axis=1, count=graph.size).view(np.bool_)
        cuts, room = len(self._sets), graph.max_arcs_inside(self._sets)

        open_arcs = upper > 0
        open_arcs[vertex.basic] = True
        arcs = self._arcs = np.flatnonzero(open_arcs)
        self._column_of = open_arcs.cumsum() - 1
        nodes = vertex.basic_slacks[vertex.basic_slacks < ground]
        self._slack_rows = np.concatenate([nodes, ground + np.arange(cuts)])
        loops = ground + 1 + np.arange(cuts)
        tails = np.concatenate([core.tails[arcs], nodes, loops]).astype(np.uint32)
        heads = np.concatenate([core.heads[arcs] + graph.size, np.full(len(nodes), ground), loops])
        heads = heads.astype(np.uint32)
        inside = np.hstack([self._sets, self._sets, np.eye(cuts, cuts + 1, 1, np.bool_)])
        starts, columns = arcs_inside(inside, tails.view(np.int32), heads.view(np.int32), False)
        self._matrix = Matrix(tails, heads, inside.T.copy(), starts, columns.view(np.uint32))

        slacks, rows = np.zeros(len(self._slack_rows)), ground + 1 + cuts
        self._costs = np.append(core.costs[arcs], slacks)
        self._supply = np.concatenate([graph.counts, -graph.counts, [0.0], room])
        self._point = Point(
            lower=np.append(lower[arcs], slacks),
            upper=np.concatenate([upper[arcs], slacks[: len(nodes)], room + 1]),
            value=np.zeros(len(tails)),
            reduced_cost=np.empty(len(tails)),
            may_move=np.empty(len(tails)),
            weight=np.ones(len(tails)),
            dual=np.empty(rows),
        )
        at_upper = vertex.at_upper[open_arcs[vertex.at_upper]]
        self._point.value[self._column_of[at_upper]] = upper[at_upper]
        basic_slacks = len(arcs) + np.searchsorted(self._slack_rows, vertex.basic_slacks)
        basic = np.append(self._column_of[vertex.basic], basic_slacks)
        self._basis = Basis(
            column=np.insert(basic, min(ground, len(basic)), 0).astype(np.uint32),
            order=np.empty(ground + 1, np.uint32),
            parent=np.empty(ground + 1, np.uint32),
            sign=np.empty(ground + 1),
            inverse=np.empty((cuts, cuts)),
        )

    def solve(self, cutoff: float) -> bool:
        """Pivot to the optimum, or past `cutoff`. False if that fails."""
        matrix, basis, point = self._matrix, self._basis, self._point
        work = len(matrix.tails) + len(matrix.cut_columns)
        pivots = min(max(_WORK_PER_BASIS // work, 30), _PIVOTS_PER_BASIS)
        for _ in range(_MOST_PIVOTS // pivots):
            if not factorise(matrix, self._basic(), basis):
                break
            total = start(matrix, basis, point, self._costs, self._supply, self._core.tolerance)
            status, self._total = self._pivot(basis, point, total, cutoff, pivots)
            if status != UNFINISHED:
                self.optimal = status == OPTIMAL
                return True
        return False

    def probe(self, arc: int, lower: int, upper: int, cutoff: float, pivots: int) -> float:
        """Strong branching: an estimate, not a bound, of what new limits on a basic arc add."""
        point = Point(*map(np.ndarray.copy, self._point))
        basis = Basis(*map(np.ndarray.copy, self._basis))
        point.lower[self._column_of[arc]], point.upper[self._column_of[arc]] = lower, upper
        _, total = self._pivot(basis, point, self._total, cutoff, pivots)
        return min(total, cutoff - self._core.offset) - self._total

    def flow(self) -> np.ndarray:
        flow = np.zeros(len(self._column_of))
        flow[self._arcs] = self._point.value[: len(self._arcs)]
        return flow

    def duals(self) -> Duals:
        core, dual, ground = self._core, self._point.dual, self._ground
        price = core.price + dual[ground // 2 : ground]
        return Duals(core.graph, price, self._sets, -dual[ground + 1 :])

    def violated_sets(self) -> np.ndarray:
        return violated_sets(self._core.graph, self._core.tails, self._core.heads, self.flow())

    def vertex(self, new_sets: np.ndarray, kept: np.ndarray | slice = slice(None)) -> Vertex:
        """Where the solve ended, with the cuts that are `kept` and some new ones."""
        basic, ground, count = self._basic(), self._ground, len(self._arcs)
        basic_slacks = np.zeros(ground + len(self._cuts), np.bool_)
        basic_slacks[self._slack_rows[basic[basic >= count] - count]] = True
        basic_slacks = np.concatenate(
            [basic_slacks[:ground], basic_slacks[ground:][kept], np.ones(len(new_sets))]
        )
        return Vertex(
            basic=self._arcs[basic[basic < count]].astype(np.int32),
            at_upper=self._arcs[self._point.may_move[:count] < 0].astype(np.int32),
            basic_slacks=np.flatnonzero(basic_slacks),
            cuts=np.vstack([self._cuts[kept], np.packbits(new_sets, axis=1)]),
        )

    def pruned_vertex(self) -> Vertex:
        """Without the cuts that are slack. They are found again when needed."""
        slacks = slice(len(self._costs) - len(self._cuts), None)
        tight = (self._point.value[slacks] < _LEAST_SLACK) | (self._point.may_move[slacks] != 0)
        return self.vertex(self._sets[:0], tight)

    def _pivot(
        self, basis: Basis, point: Point, total: float, cutoff: float, pivots: int
    ) -> tuple[int, float]:
        if self._stopped():
            raise Stopped
        core = self._core
        return pivot(
            self._matrix, basis, point, total, cutoff - core.offset, core.tolerance, pivots
        )

    def _basic(self) -> np.ndarray:
        return np.delete(self._basis.column, self._ground)
