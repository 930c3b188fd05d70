"""The subtour relaxation (see `duals`) over a growing set of arcs, warm-started in HiGHS."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from dwoa.solvers.tour.kernels.cuts import arcs_inside
from dwoa.solvers.tour.proof.duals import Duals, SolverFailure, Stopped
from dwoa.solvers.tour.proof.graph import Graph
from dwoa.solvers.tour.proof.subtours import violated_sets

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # all coefficients are 1
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge starts anew after each cut
}
_DUAL, _PRIMAL = 1, 4  # the simplex method that suits new cuts, and new arcs
_IDLE_SOLVES = 5
_WORK_PER_RUN = 100_000_000  # pivots × the size of the matrix, before we ask again whether to stop


@contextmanager
def _may_fail() -> Iterator[None]:
    """Whatever goes wrong in HiGHS costs the proof, not the schedule."""
    try:
        yield
    except (Stopped, SolverFailure):
        raise
    except Exception as error:
        raise SolverFailure(str(error)) from error


class Relaxation:
    """Rows: each node's exits, each node's entries, then a cut for each row of `sets`."""

    @_may_fail()
    def __init__(self, graph: Graph, price: np.ndarray, stopped: Callable[[], bool]) -> None:
        import highspy  # only now, since the paper's algorithms use this folder's cheap bound

        self.graph, self._stopped = graph, stopped
        self.tails, self.heads = np.empty(0, np.int32), np.empty(0, np.int32)
        self.sets = np.empty((0, graph.size), np.bool_)
        self.flow = np.empty(0)
        # An arc whose Lagrangian cost is less than this would lower the optimum.
        self.exit_price = np.empty(0)
        self._idle_solves = np.empty(0)
        # HiGHS is accurate only on small costs. So we add the assignment's prices, subtract the
        # cheapest arc from each node and divide by a unit, none of which changes the optimal flow.
        self._price = price
        self._cheapest = np.full(graph.size, np.inf)
        self._unit = max(graph.longest / 10_000, graph.step)

        self._highs, self._shares_scheduler = highspy.Highs(), False
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        visits = np.tile(graph.counts, 2).astype(float)
        nothing = np.zeros(len(visits), np.int32)
        self._highs.addRows(len(visits), visits, visits, 0, nothing, nothing, visits)

    @_may_fail()
    def add_arcs(self, tails: np.ndarray, heads: np.ndarray) -> int:
        """Add those that are new, and return how many. The first call needs one from each node."""
        graph = self.graph
        tails, heads = graph.other_arcs(tails, heads, self.tails, self.heads)
        costs = graph.distance[tails, heads] + self._price[heads]
        if not len(self.tails):
            np.minimum.at(self._cheapest, tails, costs)
        if len(self.flow):
            self._highs.setOptionValue("simplex_strategy", _PRIMAL)
        costs = (costs - self._cheapest[tails]) / self._unit

        starts, cuts = arcs_inside(self.sets, tails, heads, True)
        degrees = np.column_stack([tails, heads + graph.size]).ravel()
        rows = np.insert(cuts + 2 * graph.size, np.repeat(starts[:-1], 2), degrees)
        starts = starts + 2 * np.arange(len(starts), dtype=np.int32)
        limits = np.zeros(len(tails)), graph.counts[tails]
        self._highs.addCols(len(tails), costs, *limits, len(rows), starts, rows, np.ones(len(rows)))
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        return len(tails)

    @_may_fail()
    def add_violated_cuts(self) -> int:
        """Returns how many. They take the place of cuts that have long been slack."""
        sets = violated_sets(self.graph, self.tails, self.heads, self.flow)
        if len(sets):
            kept = self._idle_solves < _IDLE_SOLVES
            dropped = np.flatnonzero(~kept).astype(np.int32) + 2 * self.graph.size
            self._highs.deleteRows(len(dropped), dropped)
            limits = np.full(len(sets), -np.inf), self.graph.max_arcs_inside(sets)
            starts, arcs = arcs_inside(sets, self.tails, self.heads, False)
            self._highs.addRows(len(sets), *limits, len(arcs), starts, arcs, np.ones(len(arcs)))
            self._highs.setOptionValue("simplex_strategy", _DUAL)
            self.sets = np.vstack([self.sets[kept], sets])
            self._idle_solves = np.append(self._idle_solves[kept], np.zeros(len(sets)))
        return len(sets)

    @_may_fail()
    def basic(self) -> tuple[np.ndarray, np.ndarray]:
        """The basic arcs, and the rows whose slack is basic."""
        variables = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        return variables[variables >= 0], -1 - variables[variables < 0]

    @_may_fail()
    def solve(self) -> Duals:
        """Find the optimal `flow`. The arcs must hold a tour."""
        self._run()
        solution, size = self._highs.getSolution(), self.graph.size
        self.flow = np.array(solution.col_value)
        duals = -self._unit * np.array(solution.row_dual)
        self.exit_price = self._cheapest - duals[:size]
        slack = self.graph.max_arcs_inside(self.sets) - solution.row_value[2 * size :] > 1e-6
        self._idle_solves = (self._idle_solves + 1) * slack
        return Duals(self.graph, self._price + duals[size : 2 * size], self.sets, duals[2 * size :])

    def value(self) -> float:
        return float(self.graph.distance[self.tails, self.heads] @ self.flow)

    def _run(self) -> None:
        highs, failures = self._highs, 0
        # Slices of time would make the path, and so the order found, differ from run to run.
        pivots = _WORK_PER_RUN // (highs.getNumNz() + 20 * highs.getNumRow())
        highs.setOptionValue("simplex_iteration_limit", max(pivots, 20))
        while not self._stopped():
            status = self._run_once()
            if status == "kOptimal":
                return
            if status != "kIterationLimit":
                if failures:
                    raise SolverFailure(status)
                failures += 1
                highs.clearSolver()
        raise Stopped

    def _run_once(self) -> str:
        """Run HiGHS, and leave its scheduler as the caller's own models need it.

        Each thread has one scheduler. The first model to run fixes its number of workers, and
        a model that asks for another number is refused.
        """
        highs = self._highs
        if not self._shares_scheduler:
            if highs.run().name == "kError" and highs.getModelStatus().name == "kNotset":
                highs.setOptionValue("threads", 0)  # accepts whichever scheduler there is
                self._shares_scheduler = True
            else:  # older releases have the same function under the second name
                getattr(highs, "resetThreadScheduler", highs.resetGlobalScheduler)(False)
        if self._shares_scheduler:
            highs.run()
        return highs.getModelStatus().name
