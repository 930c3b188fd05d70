"""Local search that exchanges two adjacent segments: the 3-opt move that reverses nothing."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.tour.kernels.subtours import exchange_successors, invert, join_cycles, tour_order


@kernel
def make_tour(
    distance: np.ndarray, candidates: np.ndarray, price: np.ndarray, successor: np.ndarray
) -> None:
    """Turn an assignment into a tour that no exchange of segments improves."""
    size = len(successor)
    predecessor, scratch = np.empty(size, np.int32), np.empty((3, size), np.int32)
    invert(successor, predecessor)
    join_cycles(distance, candidates, successor, predecessor, scratch)

    place, stack, stacked = scratch[0], tour_order(successor), np.ones(size, np.bool_)
    invert(stack, place)
    waiting = size
    while waiting:
        waiting -= 1
        a = stack[waiting]
        stacked[a] = False
        b, c = _best_exchange(distance, candidates, price, successor, predecessor, place, a)
        if b < 0:
            continue
        exchange_successors(successor, predecessor, a, b)
        exchange_successors(successor, predecessor, b, c)
        job = a
        while job != b:
            place[successor[job]] = place[job] + 1 if place[job] + 1 < size else 0
            job = successor[job]
        for job in (a, np.int32(b), np.int32(c)):
            if not stacked[job]:
                stack[waiting], stacked[job] = job, True
                waiting += 1


@kernel
def _best_exchange(
    distance: np.ndarray,
    candidates: np.ndarray,
    price: np.ndarray,
    successor: np.ndarray,
    predecessor: np.ndarray,
    place: np.ndarray,
    a: int,
) -> tuple[int, int]:
    """The jobs b and c at which a → a′…b → b′…c → c′ best becomes a → b′…c → a′…b → c′."""
    size, after_a = len(successor), successor[a]
    best, best_b, best_c = 0, -1, -1
    for slot in range(candidates.shape[1]):
        after_b = candidates[a, slot]
        gain_a = distance[a, after_a] - distance[a, after_b]
        # Some rotation of each improving move gains at every step, also in reduced costs.
        if gain_a + price[after_a] - price[after_b] <= 0 or after_b == a:
            continue
        b = predecessor[after_b]
        b_place = (place[b] - place[a]) % size
        for next_slot in range(candidates.shape[1]):
            after_c = candidates[b, next_slot]
            gain_b = gain_a + distance[b, after_b] - distance[b, after_c]
            c = predecessor[after_c]
            if gain_b + price[after_a] - price[after_c] > 0:
                gain = gain_b + distance[c, after_c] - distance[c, after_a]
                if gain > best and (place[c] - place[a]) % size > b_place:
                    best, best_b, best_c = gain, b, c
    return best_b, best_c
