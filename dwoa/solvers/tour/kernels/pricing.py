"""Reduced costs in exact integers, from dual prices that were scaled and rounded."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.tour.kernels.shortlist import INFINITY, pick_cheapest


@kernel
def price_graph(
    distance: np.ndarray,
    counts: np.ndarray,
    scale: int,
    price: np.ndarray,
    sets: np.ndarray,
    penalties: np.ndarray,
    first: int,
    heads: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Shortlist the successors of the nodes from `first` on, by their Lagrangian cost."""
    row = np.empty(len(distance), np.int64)
    for line in range(len(heads)):
        job = first + line
        distances = distance[job]
        for head in range(len(row)):
            row[head] = scale * distances[head] + price[head]
        for cut in range(len(sets)):
            members, penalty = sets[cut], penalties[cut]
            if penalty and members[job]:
                for head in range(len(row)):
                    row[head] += penalty if members[head] else 0
        if counts[job] == 1:
            row[job] = INFINITY
        pick_cheapest(row, job + 1, heads[line], costs[line])


@kernel
def price_arcs(
    tails: np.ndarray,
    heads: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    counts: np.ndarray,
    price: np.ndarray,
    sets: np.ndarray,
    penalties: np.ndarray,
    costs: np.ndarray,
) -> int:
    """The cheapest way for every job to pick its successors within the arcs' limits.

    `costs` comes in as the scaled distances, and leaves as reduced costs: what one more use of an
    arc adds at least, or if negative, one use less. Returns INFINITY if there is no way.
    """
    size = len(counts)
    first_arc, next_arc = np.full(size, -1), np.empty(len(tails), np.int64)
    needed, total = counts.copy(), 0
    for arc in range(len(tails)):
        if upper[arc]:
            costs[arc] += price[heads[arc]]
            next_arc[arc], first_arc[tails[arc]] = first_arc[tails[arc]], arc
            needed[tails[arc]] -= lower[arc]
    for cut in range(len(sets)):
        members, penalty = sets[cut], penalties[cut]
        for job in range(size if penalty else 0):
            arc = first_arc[job] if members[job] else -1
            while arc >= 0:
                costs[arc] += penalty * members[heads[arc]]
                arc = next_arc[arc]

    for job in range(size):
        if needed[job] < 0:
            return INFINITY
        margin, left = -INFINITY, needed[job]  # margin: the cost of the dearest arc picked
        while left > 0:
            cheapest, room, arc = INFINITY, 0, first_arc[job]
            while arc >= 0:
                if upper[arc] > lower[arc] and margin < costs[arc] <= cheapest:
                    room = upper[arc] - lower[arc] + (room if costs[arc] == cheapest else 0)
                    cheapest = costs[arc]
                arc = next_arc[arc]
            if room == 0:
                return INFINITY
            total += min(room, left) * cheapest
            margin, left = cheapest, left - room
        arc = first_arc[job]
        while arc >= 0:
            total += lower[arc] * costs[arc]
            costs[arc] = costs[arc] - margin if needed[job] else INFINITY
            arc = next_arc[arc]
    return total
