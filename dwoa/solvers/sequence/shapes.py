"""Which shapes of move to try. The search learns that as it goes, since it differs so widely.

Tight dates let jobs move only a little way, a plain makespan lets them go anywhere, and families
move in long blocks. A shape is a way to find the second cut and a pair of block lengths, and each
of those gets a share of the work that grows with how much its moves have changed the plan.
"""

import itertools

import numpy as np

from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.moves import NEIGHBOURS, SHAPE, SHAPES

_GREED = 3  # an option's share of the work grows with this power of its merit
_EVEN_SHARE = 0.08  # of the work goes to all options alike
_DECAY = 0.9  # of the record so far, at each update
_PRIOR = 3  # the impact, at the usual rate, that every option is credited with
_WORK_PER_UPDATE = 200_000  # the work after which the shares are set anew
_RUN = 256  # shapes of one kind come together, so that the processor can predict the branches
_ANY = 2**30

# Ranges, from and to: of a neighbour's rank, where −1 is a cut at a distance; of that distance, or
# a neighbour's reach, in jobs; and of the blocks' lengths, where −1 is up to a second neighbour.
_RANKS = (-1, 0), (0, 2), (2, 7), (7, NEIGHBOURS)
_DISTANCES = (1, 4), (4, 12), (12, 40), (40, _ANY)
_BROUGHT = (1, 2), (2, 4), (4, 10), (10, _ANY), (-1, 0)
_DISPLACED = (0, 1), (1, 2), (2, 5), (5, _ANY)
_CUTS = np.array(
    [pair for pair in itertools.product(_RANKS, _DISTANCES) if pair[0][0] < 0 or pair[1][0] > 1]
)
_BLOCKS = np.array(list(itertools.product(_BROUGHT, _DISPLACED)))


class _Choice:
    """Some options, with the work that each has had of late and its impact on the plan."""

    def __init__(self, options: np.ndarray, random: np.random.Generator) -> None:
        self._options, self._random = options, random
        self._work, self._impact = np.zeros((2, len(options)))
        self._uses = np.zeros(len(options))
        self._drawn = np.zeros(0, np.int64)

    def draw(self) -> np.ndarray:
        """[attribute, from or to, shape]"""
        usual = (self._impact.sum() + 1) / (self._work.sum() + 1)
        merit = (self._impact + _PRIOR) / (self._work + _PRIOR / usual)
        merit **= _GREED
        share = merit / merit.sum() + _EVEN_SHARE / len(merit)
        often = share * (self._uses + 1) / (self._work + 1) if self._work.all() else share
        self._drawn = self._random.choice(len(often), SHAPES, p=often / often.sum())
        return self._options[self._drawn].transpose(1, 2, 0)

    def learn(self, work: np.ndarray, impact: np.ndarray, order: np.ndarray) -> None:
        drawn, count = self._drawn[order], len(self._options)
        for total, amounts in ((self._work, work), (self._impact, impact), (self._uses, None)):
            total *= _DECAY
            total += np.bincount(drawn, amounts, count)


class ShapeMix:
    def __init__(self, slots: int, pace: float, random: np.random.Generator) -> None:
        self.shapes = np.zeros(SHAPES, SHAPE)
        self._slots, self._pace, self._random = slots, pace, random
        self._cuts, self._blocks = _Choice(_CUTS, random), _Choice(_BLOCKS, random)
        self._draw()

    def adapt(self) -> None:
        if self.shapes["work"].sum() >= _WORK_PER_UPDATE:
            for choice in (self._cuts, self._blocks):
                choice.learn(self.shapes["work"], self.shapes["impact"], self._order)
            self._draw()

    def _draw(self) -> None:
        (rank, distance), (brought, displaced) = self._cuts.draw(), self._blocks.draw()
        shapes = np.zeros(SHAPES, SHAPE)
        shapes["backwards"], shapes["beyond"], sign = self._random.integers(0, 2, (3, SHAPES))
        shapes["partner"] = self._random.integers(*rank)
        shapes["distance"] = self._within(distance) * (2 * sign - 1) % (self._slots - 1)
        near = (rank[0] >= 0) & (distance[1] < _ANY)
        shapes["reach"] = np.where(near, np.minimum(distance[1] * self._pace, NEVER), NEVER)
        shapes["closer"] = np.where(brought[0] < 0, self._random.integers(0, 6, SHAPES), -1)
        shapes["brought"], shapes["displaced"] = self._within(brought), self._within(displaced)
        kind = [shapes["backwards"], rank[0] < 0, brought[0] < 0, displaced[0] > 0]
        self._order = np.lexsort([*kind, np.arange(SHAPES) // _RUN])
        self.shapes[:] = shapes[self._order]

    def _within(self, ranges: np.ndarray) -> np.ndarray:
        """Even on a logarithmic scale. A range beyond the plan's size becomes all of it."""
        low, high = ranges.clip(0)
        low, high = np.where(low < self._slots, low, 1) + 1, np.minimum(high, self._slots) + 1
        return (low * (high / low) ** self._random.random(SHAPES)).astype(np.int64) - 1
