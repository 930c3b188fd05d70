"""Bertsekas's auction for the assignment problem, over shortlists."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.tour.kernels.shortlist import INFINITY, shortlist_job


@kernel
def bid(
    distance: np.ndarray,
    scale: int,
    increment: int,
    heads: np.ndarray,
    costs: np.ndarray,
    threshold: np.ndarray,
    price: np.ndarray,
    owner: np.ndarray,
    bidders: np.ndarray,
    waiting: int,
    effort: int,
) -> int:
    """Let the first `waiting` bidders bid for successors; returns how many wait after `effort`.

    Prices only rise, so no successor off a job's shortlist costs less than its `threshold`, the
    dearest on the list when it was made. The whole row is read only once that is passed.
    """
    row = np.empty(len(distance), np.int64)
    while waiting and effort > 0:
        job = bidders[waiting - 1]
        best, second, choice = INFINITY, INFINITY, 0
        for slot in range(heads.shape[1]):
            head = heads[job, slot]
            cost = costs[job, slot] + price[head]
            second = min(second, max(best, cost))
            choice = head if cost < best else choice
            best = min(best, cost)
        effort -= 64
        if best > threshold[job]:
            shortlist_job(distance, scale, price, job, row, heads[job], costs[job])
            threshold[job] = costs[job, -1]
            for slot in range(heads.shape[1]):
                costs[job, slot] -= price[heads[job, slot]]
            effort -= len(row)
            continue
        price[choice] += min(second, threshold[job]) - best + increment
        if owner[choice] < 0:
            waiting -= 1
        else:
            bidders[waiting - 1] = owner[choice]
        owner[choice] = job
    return waiting
