"""One thread's annealing: the arrays that the kernel works on, and the course of a cooling."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from dwoa.solvers.rng import new_rng
from dwoa.solvers.sequence.annealing import NO_VALUE, STATE, anneal
from dwoa.solvers.sequence.energy import Prices
from dwoa.solvers.sequence.moves import Proposals
from dwoa.solvers.sequence.neighbours import find_neighbours
from dwoa.solvers.sequence.plan import Plan
from dwoa.solvers.sequence.problem import ANY_LINE, Problem, last_opening
from dwoa.solvers.sequence.shapes import ShapeMix

_SLICE_WORK = 1_000_000  # about 20 ms
_STAGE_PASSES = 20  # a stage's work, in passes over the plan
_LEAST_STAGES, _LEAST_CALLS = 24, 8
# Points of the cooling schedule: progress, and the temperature's logarithm. Most of a plan is
# decided within a narrow range. The steep end settles fine differences, as between like jobs.
_COURSE = [0, 0.92, 1], np.log([1, 1 / 6, 1 / 300])
# A long plan has less time for each job, and spends it best in the upper part of that range.
_LONG_COURSE = [0, 0.92, 1], np.log([1, 1 / 3, 1 / 300])
_LONG_PLAN = 150  # slots
_FIRMING = -1.5  # a line's lateness grows dearer with this power of the temperature
# The first and the highest penalty for ending one job's time too late, in first temperatures.
_HOT_PENALTY = 10, 100


class Found(NamedTuple):
    """A plan that breaks no rule. The first two fields rank it."""

    value: int
    tie_break: float
    makespan: int
    slots: np.ndarray


class Annealer:
    def __init__(
        self, problem: Problem, slots: np.ndarray, pace: float, seed: int, stream: int
    ) -> None:
        self.random, self._rng = np.random.default_rng([seed, stream]), new_rng(seed, stream)
        self.slots = slots.copy()  # the plan in hand, which may break rules
        self.work_done = 0  # in the latest cooling
        self._problem = problem._replace(earliest=problem.earliest.copy())  # pins raise it
        self._plan = Plan(self.slots, np.zeros(len(problem.line), np.uint32), problem.earliest)
        self._best, self._movable = slots.copy(), _movable(problem)
        self._mix = ShapeMix(len(slots), pace, self.random)
        self._states = np.zeros(1, STATE)
        self._state = self._states[0]
        self._state["stage_work"] = max(_STAGE_PASSES * len(slots), 300)
        self._state["last_opening"] = last_opening(problem)
        # Large tables miss the cache, and a changeover that may pause is timed machine by machine.
        slowness = 1 + len(slots) // 400 + problem.pauses * problem.arrivals.shape[1] // 8
        self._slice_work = _SLICE_WORK // slowness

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
        """Anneal this plan from the temperature `hot` down. Yields after each slice.

        With a `progress` to go by, from 0 to 1, `work` is only an estimate.
        """
        state, stage_work = self._state, int(self._state["stage_work"])
        self.slots[:] = slots
        arrays = self._proposals(), self._plan, self._best, self._states, self._rng
        stages = max(int(work / stage_work), _LEAST_STAGES)
        count = max(min(self._slice_work // stage_work, stages // _LEAST_CALLS), 1)
        first_penalty, most_penalty = np.multiply(_HOT_PENALTY, hot / prices.pace)
        state["value"], state["makespan"], self.work_done = NO_VALUE, 0, 0
        state["penalty"], state["penalty_step"] = first_penalty, 1.05 + 20 / stages
        course = _LONG_COURSE if len(slots) > _LONG_PLAN else _COURSE
        unreported, dummy = 0, prices.nodes[-1]
        softest = dummy["per_tick_late"]
        while (share := progress() if progress else self.work_done / stage_work / stages) < 1:
            if unreported >= self._slice_work // 2:
                unreported = 0
                yield
            now, then = np.exp(np.interp([share, share + count / stages], *course))
            state["temperature"], state["cooling"] = hot * now, (then / now) ** (1 / count)
            # While it is hot, broken rules must stay soft enough for the plan to move.
            state["least_penalty"] = hot * now / prices.pace
            state["most_penalty"] = most_penalty / now**3
            dummy["per_tick_late"] = softest * min(now**_FIRMING, prices.firming)
            anneal(self._problem, prices, *arrays, count)
            self._mix.adapt()
            self.work_done += count * stage_work
            unreported += count * stage_work
        yield

    def _proposals(self) -> Proposals:
        nodes = self.slots["node"][np.argsort(self.slots["start"], kind="stable")]
        jobs = nodes[self._movable[nodes]]
        neighbours = find_neighbours(self._problem, jobs.astype(np.int64), self.random)
        return Proposals(jobs, self._mix.shapes, neighbours)


def _movable(problem: Problem) -> np.ndarray:
    """By node. Pinned jobs count only where they have a choice, or no other job is left."""
    movable = np.append(problem.line[:-1] == ANY_LINE, False)
    if problem.lines == 1 and movable.sum() == problem.num_jobs > len(problem.pinned):
        movable[problem.pinned] = False
    return movable
