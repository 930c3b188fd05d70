"""Edge assembly crossover for directed tours (Nagata and Soler 2012)."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.rng import random_below
from dwoa.solvers.tour.kernels.subtours import invert, join_cycles

_CHILDREN = 20


@kernel
def cross(
    distance: np.ndarray,
    candidates: np.ndarray,
    whale: np.ndarray,
    mate: np.ndarray,
    arc_counts: np.ndarray,
    entropy: np.ndarray,
    rng: np.ndarray,
) -> int:
    """Replace `whale` by its best child with `mate`, if one is shorter. Returns the gain.

    A child takes one alternating cycle of arcs from the mate. The best child gains most for the
    diversity that the pod loses: `entropy[k]` is that of an arc which k whales use.
    """
    size = len(whale)
    space = np.empty((8, size), np.int32)
    predecessor, starts, child, child_predecessor = space[0], space[1], space[2], space[3]
    best_child, scratch = space[4], space[5:]
    invert(whale, predecessor)

    cycles, seen = 0, child
    seen[:] = 0
    for first in range(size):
        if whale[first] != mate[first] and not seen[first]:
            starts[cycles], job = first, first
            cycles += 1
            while not seen[job]:
                seen[job], job = 1, predecessor[mate[job]]

    best_score, best_gain = 0.0, 0
    for left in range(cycles, max(cycles - _CHILDREN, 0), -1):
        pick = random_below(rng, left)
        job, starts[pick] = starts[pick], starts[left - 1]
        for other in range(size):
            child[other], child_predecessor[other] = whale[other], predecessor[other]
        gain = 0
        while child[job] != mate[job]:
            gain += distance[job, whale[job]] - distance[job, mate[job]]
            child[job], child_predecessor[mate[job]] = mate[job], job
            job = predecessor[mate[job]]
        gain -= join_cycles(distance, candidates, child, child_predecessor, scratch)
        if gain > 0:
            score = gain / max(_diversity_lost(whale, child, arc_counts, entropy), 1e-9)
            if score > best_score:
                best_score, best_gain = score, gain
                child, best_child = best_child, child

    if best_gain:
        for job in range(size):
            if whale[job] != best_child[job]:
                arc_counts[job, whale[job]] -= 1
                arc_counts[job, best_child[job]] += 1
                whale[job] = best_child[job]
    return best_gain


@kernel
def _diversity_lost(
    whale: np.ndarray, child: np.ndarray, arc_counts: np.ndarray, entropy: np.ndarray
) -> float:
    lost = 0.0
    for job in range(len(whale)):
        if whale[job] != child[job]:
            old, new = arc_counts[job, whale[job]], arc_counts[job, child[job]]
            lost += entropy[old] - entropy[old - 1] + entropy[new] - entropy[new + 1]
    return lost
