"""Simulated annealing on lateness, among the tours of one length."""

import numpy as np

from dwoa.jit import kernel
from dwoa.solvers.rng import random_below, random_unit

_EFFORT_PER_MOVE = 12  # in jobs timed, which is the unit of effort


@kernel
def reduce_lateness(
    delay: np.ndarray,
    due: np.ndarray,
    weight: np.ndarray,
    tour: np.ndarray,
    heat: float,
    effort: int,
    rng: np.ndarray,
) -> None:
    """Improve `tour`, which has the dummy at both ends. A job is late if it starts after `due`.

    A move exchanges the segments [a, b) and [c, d), and is made only if the length stays the
    same. So the jobs from d on keep their times. The temperature falls from `heat` to 0.
    """
    last = len(tour) - 1
    now, moved = tour.copy(), tour.copy()
    start, lateness = np.zeros(last, np.int64), 0.0
    for place in range(1, last):
        start[place] = start[place - 1] + delay[now[place - 1], now[place]]
        lateness += weight[now[place]] * max(start[place] - due[now[place]], 0)
    least, left = lateness, effort
    while left > 0 and lateness > 0:
        left -= _EFFORT_PER_MOVE
        one, between, other = _lengths(last - 1, rng)
        if one + between + other >= last:
            continue
        a = 1 + random_below(rng, last - one - between - other)
        b, c, d = a + one, a + one + between, a + one + between + other
        length = delay[now[a - 1], now[c]] + delay[now[b - 1], now[d]]
        length -= delay[now[a - 1], now[a]] + delay[now[d - 1], now[d]] + delay[now[b - 1], now[b]]
        if between:
            length += delay[now[d - 1], now[b]] + delay[now[c - 1], now[a]]
            length -= delay[now[c - 1], now[c]]
        else:
            length += delay[now[d - 1], now[a]]
        if length:
            continue

        left -= d - a
        change, place, time, before = 0.0, a, start[a - 1], now[a - 1]
        for first, end in ((c, d), (b, c), (a, b)):
            for old in range(first, end):
                job = moved[place] = now[old]
                time += delay[before, job]
                change += weight[job] * (max(time - due[job], 0) - max(start[old] - due[job], 0))
                place, before = place + 1, job
        if change > -heat * (left / effort) ** 2 * np.log(1 - random_unit(rng)):
            continue
        if change > 0 and lateness < least:
            least, left = lateness, left - last // 8
            _copy(now, tour)
        for place in range(a, d):
            now[place] = moved[place]
            start[place] = start[place - 1] + delay[now[place - 1], now[place]]
        lateness += change
    if lateness < least:
        _copy(now, tour)


@kernel
def _lengths(jobs: int, rng: np.ndarray) -> tuple[int, int, int]:
    """Of the two segments and of what lies between: a swap, an insertion, or any exchange."""
    kind, length = random_below(rng, 6), _log_uniform(jobs, rng)
    if kind < 2:
        return 1, length - 1, 1
    if kind < 4:
        return (1, 0, length) if kind == 2 else (length, 0, 1)
    return length, 0 if kind == 4 else _log_uniform(jobs, rng), _log_uniform(jobs, rng)


@kernel
def _log_uniform(most: int, rng: np.ndarray) -> int:
    """From 1 to `most`. Short moves cost less to price, and succeed more often."""
    return 1 + random_below(rng, max(most >> random_below(rng, 6), min(most, 3)))


@kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for place in range(len(source)):  # a slice assignment takes seconds to compile
        target[place] = source[place]
