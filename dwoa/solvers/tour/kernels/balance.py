"""Simulated annealing that evens out the lines of a tour with several dummies."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.rng import random_below, random_unit

_COLDEST_MOVE = 8  # in temperatures; a move that costs more would hardly ever be accepted


@kernel
def balance(
    delay: np.ndarray,
    candidates: np.ndarray,
    lines: int,
    tour: np.ndarray,
    best: np.ndarray,
    makespan: int,
    heat: float,
    pressure: float,
    moves: int,
    rng: np.ndarray,
) -> int:
    """Move `tour` on. One that beats `makespan` goes into `best`; returns the makespan to beat.

    The tour begins with a dummy, and the last `lines` nodes are dummies. A move exchanges two
    adjacent segments, which may hold dummies. The energy is the tour's length, plus `pressure`
    times the sum of what the lines run over the mean.
    """
    size, width = len(tour), candidates.shape[1]
    place, moved = np.empty(size, np.int64), np.empty(size, np.int64)
    elapsed, dummies = np.zeros(size + 1, np.int64), np.empty(lines, np.int64)
    _index(delay, tour, place, elapsed, dummies)
    overrun = _overrun(elapsed, dummies, 0, 0, 0, 0, 0, 0)[0]
    for _ in range(moves):
        # Each of the places a, b and c gets the successor of the next one.
        a = random_below(rng, size)
        after_b = candidates[tour[a], random_below(rng, width)]
        b = (place[after_b] or size) - 1
        after_c = candidates[tour[b], random_below(rng, width)]
        c = (place[after_c] or size) - 1
        if (a < b) + (b < c) + (c < a) != 2:
            continue
        while a > b or b > c:
            a, b, c = b, c, a
        after_a, after_b, after_c = tour[a + 1], tour[b + 1], tour[c + 1 if c + 1 < size else 0]
        second = elapsed[a] + delay[tour[a], after_b] - elapsed[b + 1]  # how far each part shifts
        first = elapsed[c] + second + delay[tour[c], after_a] - elapsed[a + 1]
        rest = elapsed[b] + first + delay[tour[b], after_c] - elapsed[c + 1]
        if rest - pressure * overrun > _COLDEST_MOVE * heat:
            continue
        new_overrun, longest = _overrun(elapsed, dummies, a, b, c, first, second, rest)
        change = rest + pressure * (new_overrun - overrun)
        if longest >= makespan and change > -heat * np.log(1 - random_unit(rng)):
            continue

        for old in range(a + 1, c + 1):
            moved[old + (c - b if old <= b else a - b)] = tour[old]
        for new in range(a + 1, c + 1):
            tour[new] = moved[new]
        _index(delay, tour, place, elapsed, dummies)
        overrun = new_overrun
        if longest < makespan:
            makespan = longest
            for new in range(size):
                best[new] = tour[new]
    return makespan


@kernel
def _index(
    delay: np.ndarray, tour: np.ndarray, place: np.ndarray, elapsed: np.ndarray, dummies: np.ndarray
) -> None:
    """Find each node's place, the length up to each place, and the dummies' places in order."""
    size, line = len(tour), 0
    for at in range(size):
        place[tour[at]] = at
        elapsed[at + 1] = elapsed[at] + delay[tour[at], tour[at + 1 if at + 1 < size else 0]]
        if tour[at] >= size - len(dummies):
            dummies[line] = at
            line += 1


@kernel
def _overrun(
    elapsed: np.ndarray,
    dummies: np.ndarray,
    a: int,
    b: int,
    c: int,
    first: int,
    second: int,
    rest: int,
) -> tuple[float, int]:
    """The overrun and the longest line, once the places (a, b] and (b, c] have been exchanged."""
    size = len(elapsed) - 1
    total = elapsed[size] + rest
    mean, overrun, longest, opened = total / len(dummies), 0.0, 0, 0
    for low, high, shift in ((0, a, 0), (b, c, second), (a, b, first), (c, size, rest)):
        for line in range(len(dummies)):
            if low < dummies[line] <= high:
                length = elapsed[dummies[line]] + shift - opened
                overrun, longest = overrun + max(length - mean, 0), max(longest, length)
                opened += length
    return overrun + max(total - opened - mean, 0), max(longest, total - opened)
