"""Separating the subtour cuts that `duals` defines."""

import numpy as np

from dwoa.solvers.tour.kernels.cuts import find_subtours
from dwoa.solvers.tour.proof.graph import Graph

_PER_ROUND = 200


def violated_sets(
    graph: Graph, tails: np.ndarray, heads: np.ndarray, flow: np.ndarray
) -> np.ndarray:
    """The cuts that this flow breaks, a row of members each."""
    used = np.flatnonzero(flow > 1e-7)
    found = np.empty((_PER_ROUND, graph.size), np.bool_)
    found = found[: find_subtours(tails[used], heads[used], flow[used], found)]
    if not len(found):
        return found
    # A set and its complement make the same cut, and the smaller has fewer arcs.
    excess = 2 * found.sum(axis=1) - graph.size
    found ^= ((excess > 0) | ((excess == 0) & found[:, 0]))[:, None]
    return np.array(list({members.tobytes(): members for members in found}.values()))
