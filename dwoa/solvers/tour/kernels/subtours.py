"""Joining the cycles of an assignment into one tour (Karp's patching)."""

import numpy as np

from dwoa.jit import inlined, kernel
from dwoa.solvers.tour.kernels.shortlist import INFINITY

_SAMPLE = 8  # jobs tried against all others when no candidate leaves a cycle


@kernel
def tour_length(distance: np.ndarray, successor: np.ndarray) -> int:
    length = 0
    for job in range(len(successor)):
        length += distance[job, successor[job]]
    return length


@kernel
def invert(successor: np.ndarray, predecessor: np.ndarray) -> None:
    for job in range(len(successor)):
        predecessor[successor[job]] = job


@kernel
def tour_order(successor: np.ndarray) -> np.ndarray:
    """The jobs in running order, and the dummy last."""
    order = np.empty(len(successor), np.int32)
    job = len(successor) - 1
    for place in range(len(order)):
        job = order[place] = successor[job]
    return order


@inlined
def exchange_successors(
    successor: np.ndarray, predecessor: np.ndarray, one: int, other: int
) -> None:
    """Joins the two jobs' cycles, or splits the one that they share."""
    successor[one], successor[other] = successor[other], successor[one]
    predecessor[successor[one]], predecessor[successor[other]] = one, other


@kernel
def join_cycles(
    distance: np.ndarray,
    candidates: np.ndarray,
    successor: np.ndarray,
    predecessor: np.ndarray,
    scratch: np.ndarray,
) -> int:
    """Join the smallest cycle to another until one is left. Returns the added length."""
    cycle_of, sizes, members = scratch[0], scratch[1], scratch[2]
    cycle_of[:] = -1
    cycles = 0
    for first in range(len(successor)):
        if cycle_of[first] < 0:
            job, size = first, 0
            while cycle_of[job] < 0:
                cycle_of[job] = cycles
                job, size = successor[job], size + 1
            sizes[cycles], members[cycles] = size, first
            cycles += 1

    added = 0
    for _ in range(cycles - 1):
        small = 0
        for cycle in range(cycles):
            if sizes[cycle] < sizes[small]:
                small = cycle
        best, inside, outside = INFINITY, 0, 0
        for everywhere in range(2):
            job = members[small]
            for _ in range(min(sizes[small], _SAMPLE) if everywhere else sizes[small]):
                after = successor[job]
                for slot in range(len(successor) if everywhere else candidates.shape[1]):
                    head = slot if everywhere else candidates[job, slot]
                    if cycle_of[head] != small:
                        tail = predecessor[head]
                        cost = distance[job, head] + distance[tail, after]
                        cost -= distance[job, after] + distance[tail, head]
                        if cost < best:
                            best, inside, outside = cost, job, tail
                job = after
            if best < INFINITY:
                break
        job = inside
        for _ in range(sizes[small]):
            cycle_of[job], job = cycle_of[outside], successor[job]
        sizes[cycle_of[outside]] += sizes[small]
        sizes[small] = len(successor) + 1
        exchange_successors(successor, predecessor, inside, outside)
        added += best
    return added
