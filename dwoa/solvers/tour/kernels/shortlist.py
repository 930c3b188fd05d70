"""Each job's few cheapest successors."""

import numpy as np

from dwoa.jit import kernel

INFINITY = 2**62
_BLOCK = 32


@kernel
def pick_cheapest(row: np.ndarray, start: int, heads: np.ndarray, costs: np.ndarray) -> None:
    """Put the smallest values of `row` into `costs`, ascending, and their places into `heads`.

    The scan wraps around from `start`, so that rows full of ties do not all pick the same heads.
    """
    last = len(costs) - 1
    costs[:] = INFINITY
    heads[:] = 0
    top, left = start % len(row), len(row)
    while left:
        block = row[top : top + min(_BLOCK, left)]
        least = INFINITY
        for place in range(len(block)):  # this loop vectorises, and rules out most blocks
            least = min(least, block[place])
        if least < costs[last]:
            for place in range(len(block)):
                cost, slot = block[place], last
                if cost < costs[last]:
                    while slot and costs[slot - 1] > cost:
                        costs[slot], heads[slot] = costs[slot - 1], heads[slot - 1]
                        slot -= 1
                    costs[slot], heads[slot] = cost, top + place
        left -= len(block)
        top = (top + len(block)) % len(row)


@kernel
def shortlist_job(
    distance: np.ndarray,
    scale: int,
    price: np.ndarray,
    job: int,
    row: np.ndarray,
    heads: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Pick a job's cheapest successors by `scale` × distance + price. `row` is scratch space."""
    distances = distance[job]
    for head in range(len(row)):
        row[head] = scale * distances[head] + price[head]
    row[job] = INFINITY
    pick_cheapest(row, job + 1, heads, costs)


@kernel
def shortlist_all(
    distance: np.ndarray, scale: int, price: np.ndarray, heads: np.ndarray, costs: np.ndarray
) -> None:
    row = np.empty(len(distance), np.int64)
    for job in range(len(distance)):
        shortlist_job(distance, scale, price, job, row, heads[job], costs[job])
