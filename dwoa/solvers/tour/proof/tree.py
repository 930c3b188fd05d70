"""Branch and cut over the arcs that the root relaxation leaves in play."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dwoa.solvers.tour.proof.branching import Branching
from dwoa.solvers.tour.proof.core import NodeLP, Vertex
from dwoa.solvers.tour.proof.duals import Pricing, SolverFailure
from dwoa.solvers.tour.proof.root import Root

_FIRST_ARCS_PER_NODE = 16
_MOST_ARCS = 400_000
_MOST_BYTES = 400e6  # in waiting nodes; past this the search goes depth first
_DIVE_WITHIN = 0.5  # of the way from the lowest bound to the best tour's length
_NO_ARCS = np.empty(0, np.int32)


@dataclass(frozen=True)
class _Limits:
    """The parent's limits on the use of arcs, and these tighter ones."""

    parent: "_Limits | None"
    arcs: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


@dataclass(frozen=True)
class _Node:
    limits: _Limits
    vertex: Vertex
    bound: float
    moved: float = 0.0  # how far the branch pushed its arc's flow


def branch_and_cut(root: Root) -> Iterator[None]:
    """Raise the bound until it meets the best tour, yielding after each node."""
    per_node = _FIRST_ARCS_PER_NODE
    while per_node * root.graph.size <= _MOST_ARCS and not root.problem.stopped():
        yield from _Tree(root, per_node).explore()
        per_node *= 4


class _Tree:
    def __init__(self, root: Root, arcs_per_node: int) -> None:
        self._problem, self._graph = root.problem, root.graph
        self._core, self._bound_elsewhere = root.core(arcs_per_node)
        self._branching = Branching(len(self._core.tails))
        self._upper = self._graph.counts[self._core.tails]
        self._lower = np.zeros_like(self._upper)
        self._root_pricing = self._core.pricing(root.duals, self._lower, self._upper)

    def explore(self) -> Iterator[None]:
        """Best-first search, which dives into a child while its bound is nearly the lowest."""
        problem = self._problem
        queue: list[tuple[float, int, _Node]] = []
        stack = [_Node(_Limits(None, _NO_ARCS, _NO_ARCS, _NO_ARCS), self._core.root, 0)]
        newest_first = itertools.count(0, -1)
        best = math.inf
        while (stack or queue) and not problem.stopped():
            if best > problem.best_length:
                best = problem.best_length
                self._tighten(self._root_pricing, self._lower, self._upper)
            node = stack.pop() if stack else heapq.heappop(queue)[2]
            children = self._split(node)
            stack += children
            bounds = [entry[0] for entry in queue[:1]] + [waiting.bound for waiting in stack]
            lowest = min([*bounds, problem.best_length])
            problem.prove(min(self._graph.round_up(math.ceil(lowest), 1), self._bound_elsewhere))
            if lowest > self._bound_elsewhere:
                return
            node_bytes = 2 * node.vertex.basic.nbytes + node.vertex.cuts.nbytes + 2000
            if len(queue) * node_bytes < _MOST_BYTES:
                dive = children and children[-1].bound - lowest <= _DIVE_WITHIN * (best - lowest)
                while len(stack) > bool(dive):
                    heapq.heappush(queue, (stack[0].bound, next(newest_first), stack.pop(0)))
            yield

    def _split(self, node: _Node) -> list[_Node]:
        """The node's two children, the more promising last; none if it holds no better tour."""
        inherited = self._limits_at(node)
        lower, upper = (limits.copy() for limits in inherited)
        if node.bound > self._problem.best_length - self._graph.step or (lower > upper).any():
            return []
        lp, pricing = self._relax(node, lower, upper)
        if self._slack(pricing) < 0:
            return []
        flow = lp.flow()
        fractional = lp.optimal & (np.abs(flow - np.rint(flow)) > 1e-4)
        if not fractional.any():
            self._offer(flow)
            if self._slack(pricing) < 0:
                return []

        self._tighten(pricing, lower, upper)
        bound = max(_float_below(pricing), node.bound)
        if len(arcs := np.flatnonzero(fractional & (lower < flow) & (flow < upper))):
            arc, up_first = self._branching.choose(lp, arcs, bound, self._cutoff())
            below = int(flow[arc])
            moves = below - flow[arc], below + 1 - flow[arc]
        elif len(arcs := np.flatnonzero(lower < upper)):
            # The flow is whole, but rounding errors keep the exact bound too low to prune the
            # node. Branching on any arc is still valid.
            arc, up_first = int(arcs[flow[arcs].argmax()]), True
            below, moves = lower[arc], (0.0, 0.0)
        else:
            self._offer(lower)
            return []

        changed = np.flatnonzero((lower != inherited[0]) | (upper != inherited[1]))
        shared = _Limits(node.limits, changed, lower[changed], upper[changed])
        vertex, sides = lp.pruned_vertex(), [(lower[arc], below), (below + 1, upper[arc])]
        children = [
            _Node(_Limits(shared, *np.array([[arc], [least], [most]])), vertex, bound, moved)
            for (least, most), moved in zip(sides, moves, strict=True)
        ]
        return children if up_first else children[::-1]

    def _relax(self, node: _Node, lower: np.ndarray, upper: np.ndarray) -> tuple[NodeLP, Pricing]:
        """Solve and cut, until no cut is violated or no better tour is left."""
        vertex, margin = node.vertex, 0
        while True:
            lp = NodeLP(self._core, vertex, lower, upper, self._problem.stopped)
            if not lp.solve(self._cutoff() + margin):
                if not len(vertex.basic):
                    raise SolverFailure("the simplex broke down")
                vertex = vertex.slack_basis(self._graph)
                continue
            pricing = self._core.pricing(lp.duals(), lower, upper)
            if vertex is node.vertex and node.moved:
                gain = min(_float_below(pricing), self._cutoff()) - node.bound
                self._branching.learn(node.limits.arcs[0], node.moved, gain)
            if self._slack(pricing) < 0:
                break
            if lp.optimal and len(sets := lp.violated_sets()):
                vertex = lp.vertex(sets)
            elif lp.optimal or margin:
                break
            else:  # the simplex passed the cutoff but the exact bound did not, so pivot on
                margin = self._graph.longest
        return lp, pricing

    def _offer(self, flow: np.ndarray) -> None:
        if order := self._graph.order(self._core.tails, self._core.heads, flow):
            self._problem.offer(order)

    def _limits_at(self, node: _Node) -> tuple[np.ndarray, np.ndarray]:
        lower, upper = self._lower.copy(), self._upper.copy()
        limits: _Limits | None = node.limits
        while limits:
            lower[limits.arcs] = np.maximum(lower[limits.arcs], limits.lower)
            upper[limits.arcs] = np.minimum(upper[limits.arcs], limits.upper)
            limits = limits.parent
        return lower, upper

    def _cutoff(self) -> float:
        """A bound above this leaves no room for a better tour."""
        return self._problem.best_length - 0.97 * self._graph.step

    def _slack(self, pricing: Pricing) -> int:
        """How much reduced cost a better tour can afford."""
        return (int(self._problem.best_length) - self._graph.step) * pricing.scale - pricing.total

    def _tighten(self, pricing: Pricing, lower: np.ndarray, upper: np.ndarray) -> None:
        """Reduced-cost fixing: limit each arc, in place, to the uses that a better tour affords."""
        costs = pricing.reduced_costs
        affordable = max(self._slack(pricing), 0) // np.maximum(np.abs(costs), 1)
        np.minimum(upper, lower + affordable, out=upper, where=costs > 0)
        np.maximum(lower, upper - affordable, out=lower, where=costs < 0)


def _float_below(pricing: Pricing) -> float:
    """The bound, as a float that is surely not above it."""
    return math.nextafter(pricing.total / pricing.scale, -math.inf)
