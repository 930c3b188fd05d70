"""The assignment relaxation: every job picks a successor, but subtours are allowed.

Its bound is that of `duals` with no cuts: Σᵢ minⱼ (distance[i, j] + price[j]) − Σⱼ price[j].
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dwoa.solvers.tour.kernels.auction import bid
from dwoa.solvers.tour.kernels.shortlist import shortlist_all

_SHORTLIST = 12
_EFFORT = 50_000_000  # for a batch of bids, which then takes a few hundredths of a second


@dataclass(frozen=True)
class CandidateSet:
    """The arcs that a relaxation finds promising, to which a search keeps."""

    bound: int
    successor: np.ndarray  # a cheap assignment
    price: np.ndarray  # the dual price of each job as a successor
    heads: np.ndarray  # each job's successors of least reduced cost
    reduced_costs: np.ndarray  # of the arcs to those


def solve_assignment(distance: np.ndarray, stopped: Callable[[], bool]) -> CandidateSet:
    """An auction with ε-scaling, over three or more nodes.

    Any prices give a valid bound, so one that is stopped early is merely weaker.
    """
    size, longest = len(distance), max(int(distance.max()), 1)
    scale = min(size + 1, 2**55 // longest)  # the result is exact once ε < 1 / size
    heads = np.zeros((size, min(_SHORTLIST, size - 1)), np.int32)
    costs = np.zeros(heads.shape, np.int64)
    threshold = np.full(size, -1, np.int64)
    price = np.zeros(size, np.int64)
    successor = np.roll(np.arange(size, dtype=np.int32), -1)

    increment = scale * longest // 4
    while True:
        increment = max(increment // 5, 1)
        owner, bidders = np.full(size, -1, np.int32), np.arange(size, dtype=np.int32)
        auction = (distance, scale, increment, heads, costs, threshold, price, owner, bidders)
        waiting = bid(*auction, size, _EFFORT)
        while waiting and not stopped():
            waiting = bid(*auction, waiting, _EFFORT)
        if not waiting:
            successor[owner] = np.arange(size)
        if waiting or increment == 1 or stopped():
            break

    shortlist_all(distance, scale, price, heads, costs)
    scaled_bound = sum(costs[:, 0].tolist()) - sum(price.tolist())
    return CandidateSet(
        bound=max(-(-scaled_bound // scale), 0),
        successor=successor,
        price=(price - price.min()) / scale,
        heads=heads,
        reduced_costs=(costs - costs[:, :1]) / scale,
    )
