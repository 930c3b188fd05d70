"""The subtour relaxation of the whole graph (the Held–Karp bound), by cutting and pricing."""

import itertools

import numpy as np

from dwoa.exact.assignment import Guide
from dwoa.exact.core import Core, Vertex
from dwoa.exact.graph import Graph
from dwoa.exact.incumbent import Incumbent
from dwoa.exact.relaxation import Relaxation
from dwoa.kernels.tours.shortlist import FORBIDDEN

_ARCS_PER_ROUND = 5  # for each node
_ROUNDS_PER_PRICING = 8  # so that the bound rises also while cuts keep coming
_CANDIDATES = 10


class Root:
    """Solves the relaxation, and reports each bound on the way."""

    def __init__(self, run: Incumbent, assignment: Guide) -> None:
        self.run, self._assignment = run, assignment
        self.graph = graph = Graph(run.delay)
        price = assignment.price[[jobs[0] for jobs in graph.jobs]]
        self.relaxation = relaxation = Relaxation(graph, price, run.stopped)
        heads = graph.node_of[assignment.candidates[:, :_ARCS_PER_ROUND]]
        relaxation.add_arcs(np.repeat(graph.node_of, heads.shape[1]), heads.ravel())
        tour = graph.node_of[np.append(np.asarray(run.best_order), -1)]
        relaxation.add_arcs(tour, np.roll(tour, -1))  # so that there is always a solution

        for rounds in itertools.count(1):
            self.duals = relaxation.solve()
            cuts = relaxation.add_violated_cuts()
            if cuts and rounds % _ROUNDS_PER_PRICING:
                continue
            if not self._price_in_arcs() and not cuts:
                break
        if order := graph.order(relaxation.tails, relaxation.heads, relaxation.flow):
            run.offer(order)

    def _price_in_arcs(self) -> int:
        """Prove the duals' bound on the whole graph, and add the arcs that hold it down."""
        graph, relaxation = self.graph, self.relaxation
        self._heads, self._pricing = self.duals.over_graph(_CANDIDATES + 1, self.run.stopped)
        total, scale = self._pricing.total, self._pricing.scale
        self._bound = graph.round_up(total, scale)
        self.run._prove(self._bound)
        if total / scale > relaxation.value() - graph.step / 100:
            return 0
        cheap = self._pricing.reduced_costs[:, :_ARCS_PER_ROUND] <= scale * graph.step
        tails, slots = np.nonzero(cheap)
        return relaxation.add_arcs(tails, self._heads[tails, slots])

    def guide(self) -> Guide:
        graph = self.graph
        width = min(_CANDIDATES, graph.size - 1)
        candidates, ranks = graph.job_candidates(self._heads, width)
        reduced = self._pricing.reduced_costs[graph.node_of[:, None], ranks] / self._pricing.scale
        price = self.duals.price[graph.node_of] / self.duals.scale
        return Guide(self._bound, self._assignment.successor, price, candidates, reduced)

    def core(self, per_node: int) -> tuple[Core, Vertex, int]:
        """The most promising arcs, our solution among them, and a bound for all other tours.

        That bound is the best makespan if the core has every arc that a shorter tour could use.
        """
        graph, best = self.graph, int(self.run.best_makespan)
        heads, pricing = self.duals.over_graph(4 * per_node + 1, self.run.stopped)
        costs = pricing.reduced_costs
        chosen = costs <= (best - graph.step) * pricing.scale - pricing.total
        if heads.shape[1] < graph.size:
            chosen[:, -1] = False  # it stands for all the arcs that are not listed
        if chosen.sum() > (most := per_node * graph.size):
            chosen &= costs <= np.partition(costs.ravel(), most)[most]
        least_left_out = int(costs.min(where=~chosen, initial=FORBIDDEN))
        elsewhere = min(graph.round_up(pricing.total + least_left_out, pricing.scale), best)

        relaxation = self.relaxation
        basic, loose = relaxation.basic()
        full = np.setdiff1d(np.flatnonzero(relaxation.flow > 0.5), basic, assume_unique=True)
        used = np.append(basic, full)
        ends = relaxation.tails[used], relaxation.heads[used]
        others = graph.other_arcs(np.nonzero(chosen)[0], heads[chosen], *ends)
        core = Core(graph, np.append(ends[0], others[0]), np.append(ends[1], others[1]), self.duals)
        arcs = np.arange(len(used))
        cuts = np.packbits(relaxation.sets, axis=1)
        return core, Vertex(arcs[: len(basic)], arcs[len(basic) :], np.sort(loose), cuts), elsewhere
