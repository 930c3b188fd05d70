"""Simulated annealing on the number of moves, with a penalty for being worse than a given plan."""

from typing import NamedTuple

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.scenarios.fewest_moves.rows import Neighbourhood, copy, count_moves, vary
from dwoa.scenarios.fewest_moves.scoring import (
    InShop,
    OnLines,
    Score,
    score_in_shop,
    score_on_lines,
)
from dwoa.solvers.rng import random_unit

_DRAWS_PER_TRIAL = 10  # that give no row to time, and take as long as one that does


class Limit(NamedTuple):
    """What a plan must match, and the scales on which about one job's worth too much is 1."""

    value: int
    lateness: float
    per_point: float
    per_tick: float


class Round(NamedTuple):
    from_old: bool  # whether it starts from the old order, and not from the best plan so far
    temperature: float  # in moves
    penalty: float  # the moves that an excess of 1 counts for, at first
    firming: float  # its factor over a round spent above the limit. Within it, the penalty eases


@borrowing
def anneal(
    lines: OnLines | None,
    shop: InShop | None,
    around: Neighbourhood,
    limit: Limit,
    settings: Round,
    trials: int,
    rows: np.ndarray,
    rng: np.ndarray,
) -> int:
    """Go on from `rows[0]`. Returns the fewest moves of a row within the limit, or −1 if none was.

    That row is the last that the plant has timed, and is left in `rows[1]`. The other three are
    scratch. One of `lines` and `shop` is None, and numba compiles only the code for the other.
    """
    row, best, varied, position, run_ends = rows[0], rows[1], rows[2], rows[3], rows[4]
    penalty, fewest, moves, excess = settings.penalty, (len(row), 0, 0), len(row), np.inf
    copy(row, varied)
    firming, work = settings.firming ** (1 / trials), 0
    while work < trials * _DRAWS_PER_TRIAL:
        if work and not vary(around, row, position, varied, rng):
            work += 1
            continue
        work += _DRAWS_PER_TRIAL
        penalty = penalty * firming if excess else penalty / firming
        allowed = moves + penalty * excess - settings.temperature * np.log(1 - random_unit(rng))
        if shop is not None and count_moves(around, varied, run_ends) > allowed:
            continue  # which spares placing the jobs
        score = _score(lines, shop, varied)
        new_excess = _excess(limit, score)
        if penalty * new_excess > allowed:
            continue
        new_moves = count_moves(around, varied, run_ends)
        if new_moves + penalty * new_excess > allowed:
            continue
        moves, excess = new_moves, new_excess
        for at in range(len(row)):
            row[at], position[varied[at]] = varied[at], at
        if not excess and (moves, score.value, score.makespan) < fewest:
            fewest = moves, score.value, score.makespan
            copy(row, best)
    if fewest[0] == len(row):
        return -1
    _score(lines, shop, best)
    return fewest[0]


@part
def _excess(limit: Limit, score: Score) -> float:
    ticks = max(score.lateness - limit.lateness, 0) + score.overdue
    points = max(score.value - limit.value, 0)
    return limit.per_point * points + limit.per_tick * ticks + score.forbidden


@borrowing
def _score(lines: OnLines | None, shop: InShop | None, row: np.ndarray) -> Score:
    score = Score(0, 0.0, 0.0, 0, 0)
    if lines is not None:
        score = score_on_lines(lines, row)
    if shop is not None:
        score = score_in_shop(shop, row)
    return score
