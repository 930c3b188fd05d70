"""The subtour relaxation of the whole graph (the Held–Karp bound), by cutting and pricing."""

import itertools
from collections.abc import Iterator

import numpy as np

from dwoa.solvers.tour.kernels.shortlist import INFINITY
from dwoa.solvers.tour.problem import TourProblem
from dwoa.solvers.tour.proof.assignment import CandidateSet
from dwoa.solvers.tour.proof.core import Core, Vertex
from dwoa.solvers.tour.proof.duals import Shortlists
from dwoa.solvers.tour.proof.graph import Graph
from dwoa.solvers.tour.proof.relaxation import Relaxation

_FIRST_ARCS = 5  # at each node
_NEW_ARCS = 2  # at each node, in a round of pricing
_ROUNDS_PER_BOUND = 10  # so that the bound rises also while cuts keep coming
_CANDIDATES = 10


class Root:
    """The relaxation at the root of the tree. The problem must have a tour already."""

    def __init__(self, problem: TourProblem, assignment: CandidateSet) -> None:
        self.problem, self._assignment = problem, assignment
        self.graph = graph = Graph(problem.distance)
        price = assignment.price[[jobs[0] for jobs in graph.jobs]]
        self.relaxation = relaxation = Relaxation(graph, price, problem.stopped)
        heads = graph.node_of[assignment.heads[:, :_FIRST_ARCS]]
        relaxation.add_arcs(np.repeat(graph.node_of, heads.shape[1]), heads.ravel())
        tour = graph.node_of[np.append(np.asarray(problem.best_order), -1)]
        relaxation.add_arcs(tour, np.roll(tour, -1))  # so that there is always a solution

    def solve(self) -> Iterator[None]:
        """Add violated cuts, or else arcs of negative reduced cost, until there are neither.

        Yields before each round, and reports bounds on the way.
        """
        problem, graph, relaxation = self.problem, self.graph, self.relaxation
        for rounds in itertools.count(1):
            yield
            self.duals = relaxation.solve()
            if relaxation.add_violated_cuts():
                if rounds % _ROUNDS_PER_BOUND == 0:
                    self._price()
                continue
            self._shortlists = self._price()
            if problem.stopped() or not relaxation.add_arcs(*self._improving_arcs()):
                break
        if order := graph.order(relaxation.tails, relaxation.heads, relaxation.flow):
            problem.offer(order)

    def _price(self) -> Shortlists:
        shortlists = self.duals.over_graph(_CANDIDATES + 1, self.problem.stopped)
        self._bound = self.graph.round_up(shortlists.total, shortlists.scale)
        self.problem.prove(self._bound)
        return shortlists

    def _improving_arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """Those of least reduced cost, but few at any node, since whole families tend to tie."""
        lists, relaxation = self._shortlists, self.relaxation
        costs = lists.reduced_costs / lists.scale + lists.cheapest - relaxation.exit_price[:, None]
        tails, slots = np.nonzero(costs < -1e-4 * self.graph.step)
        ranked = np.argsort(costs[tails, slots], kind="stable")
        known = set(zip(relaxation.tails.tolist(), relaxation.heads.tolist(), strict=True))
        exits, entries = [0] * self.graph.size, [0] * self.graph.size
        arcs = []
        for tail, head in np.column_stack([tails, lists.heads[tails, slots]])[ranked].tolist():
            if max(exits[tail], entries[head]) < _NEW_ARCS and (tail, head) not in known:
                exits[tail] += 1
                entries[head] += 1
                arcs.append((tail, head))
        ends = np.array(arcs, np.int32).reshape(-1, 2)
        return ends[:, 0], ends[:, 1]

    def candidates(self) -> CandidateSet:
        graph, lists = self.graph, self._shortlists
        candidates, ranks = graph.job_candidates(lists.heads, min(_CANDIDATES, graph.size - 1))
        reduced = lists.reduced_costs[graph.node_of[:, None], ranks] / lists.scale
        price = self.duals.price[graph.node_of] / self.duals.scale
        return CandidateSet(self._bound, self._assignment.successor, price, candidates, reduced)

    def core(self, per_node: int) -> tuple[Core, int]:
        """The most promising arcs, and a bound for all other tours.

        That bound is the best length if the core has every arc that a shorter tour could use.
        """
        graph, best = self.graph, int(self.problem.best_length)
        pricing = self.duals.over_graph(4 * per_node + 1, self.problem.stopped)
        heads, costs = pricing.heads, pricing.reduced_costs
        chosen = costs <= (best - graph.step) * pricing.scale - pricing.total
        if heads.shape[1] < graph.size:
            chosen[:, -1] = False  # so that the bound below also covers the unlisted arcs
        if chosen.sum() > (most := per_node * graph.size):
            chosen &= costs <= np.partition(costs.ravel(), most)[most]
        least_left_out = int(costs.min(where=~chosen, initial=INFINITY))
        elsewhere = min(graph.round_up(pricing.total + least_left_out, pricing.scale), best)

        relaxation = self.relaxation
        basic, basic_slacks = relaxation.basic()
        at_upper = np.setdiff1d(np.flatnonzero(relaxation.flow > 0.5), basic, assume_unique=True)
        used = np.append(basic, at_upper)
        ends = relaxation.tails[used], relaxation.heads[used]
        others = graph.other_arcs(np.nonzero(chosen)[0], heads[chosen], *ends)
        tails, heads = np.append(ends[0], others[0]), np.append(ends[1], others[1])
        basic, at_upper = np.split(np.arange(len(used)), [len(basic)])
        vertex = Vertex(
            basic, at_upper, np.sort(basic_slacks), np.packbits(relaxation.sets, axis=1)
        )
        return Core(graph, tails, heads, self.duals, vertex), elsewhere
