"""The assignment relaxation: every job picks a successor, but short cycles are allowed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dwoa.solvers.tour.kernels.auction import bid
from dwoa.solvers.tour.kernels.shortlist import shortlist_all

_SHORTLIST = 12
_EFFORT = 50_000_000  # a few hundredths of a second between looks at the clock


@dataclass(frozen=True)
class Guide:
    """What a relaxation tells a search."""

    bound: int
    successor: np.ndarray  # a cheap assignment
    price: np.ndarray  # the dual price of each job as a successor
    candidates: np.ndarray  # each job's successors of least reduced cost
    reduced_costs: np.ndarray  # of the candidates


def solve_assignment(delay: np.ndarray, stopped: Callable[[], bool]) -> Guide:
    """An auction with ever smaller increments, over three or more jobs (dummy included).

    Any prices give a valid bound, so one that is stopped early is merely weaker.
    """
    size, longest = len(delay), max(int(delay.max()), 1)
    scale = min(size + 1, 2**55 // longest)  # an increment below 1 / size makes it exact
    heads = np.zeros((size, min(_SHORTLIST, size - 1)), np.int32)
    costs = np.zeros(heads.shape, np.int64)
    horizon = np.full(size, -1, np.int64)
    price = np.zeros(size, np.int64)
    successor = np.roll(np.arange(size, dtype=np.int32), -1)

    increment = scale * longest // 4
    while True:
        increment = max(increment // 5, 1)
        owner, bidders = np.full(size, -1, np.int32), np.arange(size, dtype=np.int32)
        auction = (delay, scale, increment, heads, costs, horizon, price, owner, bidders)
        waiting = bid(*auction, size, _EFFORT)
        while waiting and not stopped():
            waiting = bid(*auction, waiting, _EFFORT)
        if not waiting:
            successor[owner] = np.arange(size)
        if waiting or increment == 1 or stopped():
            break

    shortlist_all(delay, scale, price, heads, costs)
    scaled_bound = sum(costs[:, 0].tolist()) - sum(price.tolist())
    return Guide(
        bound=max(-(-scaled_bound // scale), 0),
        successor=successor,
        price=(price - price.min()) / scale,
        candidates=heads,
        reduced_costs=(costs - costs[:, :1]) / scale,
    )
