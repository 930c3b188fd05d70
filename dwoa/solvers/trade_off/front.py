"""A Pareto front of plans, and what the searches that fill it share."""

from typing import NamedTuple

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.solvers.rng import random_below, random_unit

_LONGEST_SWAPPED = 4


class Front(NamedTuple):
    """Its rows rise in the first goal, and so fall in the second. Each thread needs its own."""

    size: np.ndarray  # one number
    values: np.ndarray  # [row, goal], as floats, in which neither goal can overflow
    plans: np.ndarray  # [row, entry]: a job order, and then whatever else its search chooses


class Aim(NamedTuple):
    """One run of annealing, which minimises `score`."""

    weights: tuple[float, float]
    corner: tuple[float, float]  # of a gap in the front: a plan below it in both goals is new
    pull: float  # towards that gap, which reaches plans that no weighted sum prefers
    fault_price: float
    heat: float  # the temperature at first
    cooling: float  # its factor at each step


def empty_front(room: int, entries: int) -> Front:
    return Front(np.zeros(1, np.int64), np.zeros((room, 2)), np.zeros((room, entries), np.int64))


@part
def score(aim: Aim, one: float, two: float, faults: float) -> float:
    """An augmented Chebyshev distance. Faults are how far the plan breaks rules."""
    one, two = aim.weights[0] * (one - aim.corner[0]), aim.weights[1] * (two - aim.corner[1])
    return one + two + aim.pull * max(one, two) + aim.fault_price * faults


@part
def tolerance(heat: float, rng: np.ndarray) -> float:
    return -heat * np.log(1 - random_unit(rng))


@borrowing
def add(front: Front, one: float, two: float, plan: np.ndarray) -> bool:
    """Keep the plan unless another is as good in both goals."""
    values, size = front.values, front.size[0]
    row, after = 0, size
    while row < after:
        middle = (row + after) // 2
        row, after = (middle + 1, after) if values[middle, 0] <= one else (row, middle)
    if row and values[row - 1, 1] <= two:
        return False
    row -= row > 0 and values[row - 1, 0] == one
    beaten = row
    while beaten < size and values[beaten, 1] >= two:
        beaten += 1
    _shift(front, beaten, row + 1)
    values[row, 0], values[row, 1] = one, two
    for entry in range(len(plan)):
        front.plans[row, entry] = plan[entry]
    if front.size[0] == len(values):
        crowded = _most_crowded(values)
        _shift(front, crowded + 1, crowded)
    return True


@part
def _shift(front: Front, source: int, target: int) -> None:
    """Move the rows from `source` on, so that they begin at `target`."""
    count = front.size[0] - source
    for step in range(count if source != target else 0):
        row = step if target < source else count - 1 - step
        for goal in range(2):
            front.values[target + row, goal] = front.values[source + row, goal]
        for entry in range(front.plans.shape[1]):
            front.plans[target + row, entry] = front.plans[source + row, entry]
    front.size[0] = target + count


@part
def _most_crowded(values: np.ndarray) -> int:
    """The row that alone dominates the least area. It is never an end."""
    crowded, least = 1, np.inf
    for row in range(1, len(values) - 1):
        area = (values[row + 1, 0] - values[row, 0]) * (values[row - 1, 1] - values[row, 1])
        if area < least:
            crowded, least = row, area
    return crowded


@part
def random_exchange(rng: np.ndarray, locked: int, jobs: int) -> tuple[int, int, int, int]:
    """Two stretches of an order, as [a, b) and [c, d). Adjacent ones make a block move."""
    span = 2 + int((jobs - locked - 1) * random_unit(rng) ** 2)
    a = locked + random_below(rng, jobs - locked - span + 1)
    d, kind = a + span, random_below(rng, 4)
    short = 1 + random_below(rng, min(span // 2, _LONGEST_SWAPPED))
    if kind == 0:
        return a, a + short, d - 1 - random_below(rng, min(span // 2, _LONGEST_SWAPPED)), d
    cut = (
        a + short if kind == 1 else d - short if kind == 2 else a + 1 + random_below(rng, span - 1)
    )
    return a, cut, cut, d


@part
def exchange(order: np.ndarray, trial: np.ndarray, move: tuple[int, int, int, int]) -> None:
    a, b, c, d = move
    position = a
    for start, stop in ((c, d), (b, c), (a, b)):
        for source in range(start, stop):
            trial[position] = order[source]
            position += 1


@part
def copy(source: np.ndarray, target: np.ndarray, start: int, stop: int) -> None:
    for entry in range(start, stop):
        target[entry] = source[entry]
