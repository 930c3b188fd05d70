"""A plan as a row of nodes: each line's jobs in running order, and then that line's end.

Jobs are their indices, and the end of line k is node `num_jobs + k`.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import part
from dwoa.solvers.rng import random_below

NEW = -1  # the old place and line of a job that the old plan does not have


class Neighbourhood(NamedTuple):
    """What it takes to count a row's moves, and to vary it."""

    old_row: np.ndarray
    old_place: np.ndarray  # by job: its position in `old_row`
    old_line: np.ndarray  # by job
    movers: np.ndarray  # the jobs to take up; one that is listed more often is taken more often
    open_nodes: np.ndarray  # those before which a job may go
    delay: np.ndarray  # between two jobs, with any line's end last; or empty if there is none
    is_tour: bool  # whether an exchange that adds delay can be passed over untimed


@part
def count_moves(around: Neighbourhood, row: np.ndarray, run_ends: np.ndarray) -> int:
    """The length of `comparison.out_of_order`, by patience sorting in `run_ends`."""
    moves = line = longest = 0
    for node in row:
        if node >= len(around.old_place):
            moves, line, longest = moves - longest, line + 1, 0
            continue
        place = around.old_place[node]
        moves += place != NEW
        if around.old_line[node] == line:
            length = longest
            while length and run_ends[length - 1] > place:
                length -= 1
            run_ends[length], longest = place, max(longest, length + 1)
    return moves


@part
def vary(
    around: Neighbourhood,
    row: np.ndarray,
    position: np.ndarray,
    varied: np.ndarray,
    rng: np.ndarray,
) -> bool:
    """Write a neighbour of `row` to `varied`. False if this draw gave none.

    A block of jobs is sorted into its old order, or goes to a cut: near its old place, where it
    fits best, or anywhere. Sometimes the block at that cut takes its place.
    """
    job = around.movers[random_below(rng, len(around.movers))]
    first, kind = position[job], random_below(rng, 8)
    is_long = kind == 0 or random_below(rng, 2) == 0
    last = _block_end(around, row, first, _log_uniform(len(row), rng) if is_long else 1)
    if kind == 0:
        return _restore_order(around, row, varied, first, last)
    if kind < 4 and around.old_place[job] != NEW:
        cut = _near_old_place(around, position, job, rng)
    elif kind < 6 and len(around.delay):
        cut = _best_fit(around, row, position, first, last, rng)
    else:
        cut = position[around.open_nodes[random_below(rng, len(around.open_nodes))]]
    length = 0  # of the block that goes the other way
    if kind in (1, 7):
        length = last - first if random_below(rng, 2) else _log_uniform(len(row), rng)
    cut_end = _block_end(around, row, cut, length)
    a, b, c, d = (cut, cut_end, first, last) if cut < first else (first, last, cut, cut_end)
    if b > c or (b == c and (a == b or c == d)):
        return False
    if around.is_tour and _added_delay(around, row, a, b, c, d) > 0:
        return False
    at = 0
    for begin, end in ((0, a), (c, d), (b, c), (a, b), (d, len(row))):
        for source in range(begin, end):
            varied[at], at = row[source], at + 1
    return True


@part
def _log_uniform(most: int, rng: np.ndarray) -> int:
    return 1 + random_below(rng, max(most >> random_below(rng, 5), 3))


@part
def _block_end(around: Neighbourhood, row: np.ndarray, first: int, length: int) -> int:
    """A block stops at the end of its line."""
    last = first
    while last - first < length and row[last] < len(around.old_place):
        last += 1
    return last


@part
def _near_old_place(around: Neighbourhood, position: np.ndarray, job: int, rng: np.ndarray) -> int:
    """After a job that was just ahead of it, or before one that was just behind it."""
    step, place = 1 + random_below(rng, 1 + random_below(rng, 4)), around.old_place[job]
    if random_below(rng, 2):
        return position[around.old_row[min(place + step, len(around.old_row) - 1)]]
    return position[around.old_row[place - step]] + 1 if step <= place else 0


@part
def _best_fit(
    around: Neighbourhood,
    row: np.ndarray,
    position: np.ndarray,
    first: int,
    last: int,
    rng: np.ndarray,
) -> int:
    """The other place at which the block adds the least delay; of several, one at random."""
    delay, end = around.delay, len(around.old_place)
    head, tail, cut, least, ties = row[first], row[last - 1], first, np.inf, 0
    for node in around.open_nodes:
        at = position[node]
        before, after = min(row[at - 1], end), min(node, end)
        added = delay[before, head] + delay[tail, after] - delay[before, after]
        if added <= least and not first <= at <= last:
            least, ties = added, ties * (added == least) + 1
            cut = at if random_below(rng, ties) == 0 else cut
    return cut


@part
def _restore_order(
    around: Neighbourhood, row: np.ndarray, varied: np.ndarray, first: int, last: int
) -> bool:
    """Sort a block into its old order."""
    copy(row, varied)
    is_changed = False
    for at in range(first + 1, last):
        job, hole = row[at], at
        while hole > first and around.old_place[varied[hole - 1]] > around.old_place[job] != NEW:
            varied[hole], hole, is_changed = varied[hole - 1], hole - 1, True
        varied[hole] = job
    return is_changed


@part
def _added_delay(around: Neighbourhood, row: np.ndarray, a: int, b: int, c: int, d: int) -> int:
    """If the blocks [a, b) and [c, d) change places. Either may be empty."""
    delay, end = around.delay, len(around.old_place)
    added, before = 0, min(row[a - 1], end)
    for first, last in ((c, d), (b, c), (a, b), (d, d + 1)):
        if first < last:
            head = min(row[first], end)
            added += delay[before, head] - delay[min(row[first - 1], end), head]
            before = min(row[last - 1], end)
    return added


@part
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(len(source)):  # a slice assignment takes seconds to compile
        target[at] = source[at]
