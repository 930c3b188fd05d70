"""One thread's annealing: the arrays that the kernels work on, and one cooling after another."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from dwoa.solvers.rng import new_rng
from dwoa.solvers.sequence.annealing import NO_VALUE, STATE, anneal
from dwoa.solvers.sequence.energy import Prices
from dwoa.solvers.sequence.moves import Proposals
from dwoa.solvers.sequence.plan import SLOT, Plan
from dwoa.solvers.sequence.problem import ANY_LINE, Problem
from dwoa.solvers.sequence.neighbours import find_neighbours
from dwoa.solvers.sequence.shapes import ShapeMix

SLICE_WORK = 2_000_000  # jobs timed in about 15 ms
_STAGE_PASSES = 20  # a stage's work, in passes over the plan
_CURVE = [0, 0.9, 1], np.log([1, 1 / 6, 1 / 200])


class Found(NamedTuple):
    """A plan that breaks no rule. The first two fields rank it."""

    value: int
    tie_break: float
    makespan: int
    slots: np.ndarray


class Annealer:
    def __init__(self, problem: Problem, slots: np.ndarray, pace: float, seed: int, stream: int) -> None:
        self.problem = problem._replace(earliest=problem.earliest.copy())
        self.random = np.random.default_rng([seed, stream])
        self._rng = new_rng(seed, stream)
        self._plan = Plan(slots.copy(), np.zeros(len(problem.line), np.uint32), problem.earliest)
        self._best = slots.copy()
        self._states = np.zeros(1, STATE)
        self._state = self._states[0]
        self._movable = _movable(problem)
        self._mix = ShapeMix(len(slots), pace, self.random)
        self._proposals = Proposals(
            np.flatnonzero(self._movable).astype(np.uint32),
            self._mix.shapes,
            self._neighbours(),
        )
        self._state["stage_work"] = max(_STAGE_PASSES * len(slots), 500)
        self._state["last_opening"] = last_opening(problem)
        self._state["temperature"] = self._state["penalty"] = 1.0

    @property
    def slots(self) -> np.ndarray:
        """The plan in hand, which may break rules."""
        return self._plan.slots

    @property
    def found(self) -> Found | None:
        """The best plan of the latest cooling."""
        value, tie_break, makespan = self._state[["value", "tie_break", "makespan"]].item()
        return None if value == NO_VALUE else Found(value, tie_break, makespan, self._best.copy())

    def cool(
        self,
        slots: np.ndarray,
        prices: Prices,
        work: float,
        hot: float,
        progress: Callable[[], float] | None = None,
    ) -> Iterator[None]:
        """Anneal from this plan and this temperature down. Yields after each slice.

        With a `progress` to go by, from 0 to 1, `work` only sets the size of the slices.
        """
        state = self._state
        self.slots[:] = slots
        state["value"], state["makespan"] = NO_VALUE, 0
        stages = max(int(work / state["stage_work"]), 24)
        count = max(min(SLICE_WORK // state["stage_work"], stages // 6), 1)
        done = 0
        while (share := progress() if progress else done / stages) < 1:
            now, then = hot * np.exp(np.interp([share, share + count / stages], *_CURVE))
            state["temperature"], state["cooling"] = now, (then / now) ** (1 / count)
            arrays = self._proposals, self._plan, self._best, self._states, self._rng
            anneal(self.problem, prices, *arrays, count)
            self._mix.adapt()
            done += count
            yield

    def renew_neighbours(self) -> None:
        self._proposals = self._proposals._replace(neighbours=self._neighbours())

    def _neighbours(self) -> np.ndarray:
        nodes = self.slots["node"][np.argsort(self.slots["start"], kind="stable")].astype(np.int64)
        return find_neighbours(self.problem, nodes[self._movable[nodes]], self.random)


def last_opening(problem: Problem) -> int:
    """A line that costs to run may pay to open late, but later than this brings nothing new."""
    calendar = problem.calendar
    settled = max(int(problem.earliest.max()), calendar.settled) + calendar.week
    return settled if problem.rate else 0


def slots_of(problem: Problem, order: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Each job on `lines[job]`, in this order, and every line open from zero."""
    slots = np.zeros(problem.num_jobs + problem.lines + 1, SLOT)
    slots["node"] = problem.num_jobs
    order = order[np.argsort(lines[order], kind="stable")]
    slots["node"][1 + np.arange(len(order)) + lines[order]] = order
    return slots


def _movable(problem: Problem) -> np.ndarray:
    movable = problem.line == ANY_LINE
    if problem.lines == 1 and movable.all():
        movable[problem.pinned] = False
    movable[-1] = False
    return movable
