"""Dynamic programming, a job at a time, that keeps only the labels with the lowest bounds.

Whatever it drops is worth at least its bound, so every width gives a bound, and often a plan.
"""

from collections.abc import Callable, Generator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dwoa.jit import interpreted
from dwoa.model.errors import BrokenRule
from dwoa.model.ticks import NEVER
from dwoa.solvers.run import SolverRun
from dwoa.solvers.sequence.problem import (
    ANY_LINE,
    Problem,
    last_opening,
    start_after,
    timetable_from,
)
from dwoa.solvers.sequence.proof import labels as label
from dwoa.solvers.sequence.proof.labels import INFINITE, CompletionBounds, Limits, expand_layer
from dwoa.solvers.sequence.proof.potentials import arc_lengths
from dwoa.solvers.sequence.proof.starts import (
    around_overtaken_pin,
    first_starts,
    forerunners,
)

_BATCH = 10_000_000
_MOST_BRANCHES = 300
_LAYER_BYTES = 60_000_000  # a layer has room for twice this while it is built
_TRAIL_BYTES = 150_000_000


class _Layer(NamedTuple):
    """What is kept of each label, to read the best plan backwards."""

    parents: np.ndarray
    turns: np.ndarray  # line × jobs + job
    openings: np.ndarray | None


class _Plan(NamedTuple):
    value: int
    lines: list[list[int]]
    starts: np.ndarray


class Beam:
    def __init__(self, run: SolverRun, problem: Problem) -> None:
        self._run, self._needs = run, forerunners(problem)
        # Lines with fixed jobs go first, so that those that are left empty are the last.
        has_fixed = np.isin(np.arange(problem.lines), problem.line)
        self._line_names = np.argsort(~has_fixed, kind="stable")
        rank = np.append(np.argsort(self._line_names), ANY_LINE)
        self.problem = problem._replace(line=rank[problem.line])
        self._columns = label.SET + _words(problem)
        trail = problem.num_jobs * (16 if problem.rate else 8)
        layer = 8 * self._columns * (1 if problem.lines == 1 else 4)  # closing lines takes a sort
        self.widest = min(_LAYER_BYTES // layer, _TRAIL_BYTES // trail)

    def search(
        self, completion: CompletionBounds, width: int, cutoff: Callable[[], float]
    ) -> Generator[int, None, float]:
        """Offer the best plan found. Returns a bound on the plans below `cutoff`, maybe infinite.

        Lines are filled one after another, so a pin may be overtaken on another line. Then we
        branch on its start.
        """
        branches, bound = [(self.problem, -np.inf)], np.inf
        for _ in range(_MOST_BRANCHES):
            problem, _ = branches.pop()
            dropped, plan = yield from self._layers(problem, completion, width, cutoff)
            value = plan.value if plan else np.inf
            is_broken = plan and not self._offer(plan)
            if (
                plan
                and is_broken
                and value < dropped
                and (parts := around_overtaken_pin(problem, plan.starts))
            ):
                branches += [(part, value) for part in parts]
            else:
                bound = min(bound, dropped, value)
            branches = [(part, least) for part, least in branches if least < cutoff()]
            if not branches:
                break
        return min([bound, *(least for _, least in branches)])

    def _layers(
        self,
        problem: Problem,
        completion: CompletionBounds,
        width: int,
        cutoff: Callable[[], float],
    ) -> Generator[int, None, tuple[float, _Plan | None]]:
        """The least bound among the labels that were dropped, and the best plan."""
        limits, dummy = _limits(problem, self._needs), problem.num_jobs
        parents = np.zeros((1, self._columns), np.int64)
        parents[0, [label.JOB, label.LATE]] = dummy, limits.last_opening
        parents[0, label.OWED] = completion.prices.sum()
        labels = np.empty((2 * width + 2 * dummy, self._columns), np.int64)
        trail: list[_Layer] = []
        dropped = INFINITE
        for _ in range(dummy):
            origins = np.arange(len(parents), dtype=np.int32)
            if trail and problem.lines > 1:
                closers, closed = _with_next_line(problem, limits, parents)
                origins, parents = np.append(origins, closers), np.vstack([parents, closed])
                yield 300 * len(parents)
            heads = np.full(1 << min(len(labels), 64 * len(parents)).bit_length(), -1, np.int32)
            state, shed = np.zeros(3, np.int64), INFINITE
            while state[0] < len(parents):
                ceiling = int(min(shed, (cutoff() - 1) * completion.unit + 1, INFINITE // 2))
                yield 30_000 + expand_layer(
                    problem, limits, completion, parents, labels, heads, state, ceiling, _BATCH
                )
                if state[2] == len(labels):
                    state[2], least = yield from _keep_best(labels, width)
                    shed, state[1], heads[:] = min(shed, least), 0, -1
            size, least = yield from _keep_best(labels[: state[2]], width)
            dropped = min(dropped, shed, least)
            if not size:
                break
            parents = labels[:size].copy()
            turns = parents[:, label.LINE] * dummy + parents[:, label.JOB]
            openings = parents[:, label.OPENING].copy() if problem.rate else None
            trail.append(
                _Layer(origins[parents[:, label.PARENT]], turns.astype(np.int32), openings)
            )
        bound = np.inf if dropped == INFINITE else -(-dropped // completion.unit)
        return bound, _best_plan(problem, parents, trail) if len(trail) == dummy else None

    def _offer(self, plan: _Plan) -> bool:
        dummy, nodes = self.problem.num_jobs, []
        for rank in np.argsort(self._line_names):
            nodes += [*plan.lines[rank], dummy]
        # Only a pin on several lines can be broken here.
        with suppress(BrokenRule):
            self._run.offer(timetable_from(self._run.ticks, np.array(nodes), plan.starts[nodes]))
            return True
        return False


def simple_completion(problem: Problem) -> CompletionBounds:
    """With no network: a job costs at least its points at its earliest and its cheapest arc."""
    zeros = np.zeros(problem.num_jobs, np.int64)
    costs = arc_lengths(problem, costs=True)
    leaving = costs.min(axis=1, where=~problem.forbidden, initial=costs.max())
    return CompletionBounds(
        unit=1,
        prices=first_starts(problem)[1] + leaving[:-1],
        spare_line=min(int(leaving[-1]), 0),
        beyond=0,
        grain=NEVER,
        buckets=0,
        offset=zeros,
        skips=zeros,
        slope=zeros,
        rounding=zeros,
        least=np.zeros((1, 1), np.int64),
        spans=np.zeros((1, 1, 2), np.int32),
        paths=np.zeros((1, 3), np.int64),
        memory=np.zeros((problem.num_jobs, _words(problem)), np.int64),
    )


def _words(problem: Problem) -> int:
    return -(-problem.num_jobs // 64)


def _limits(problem: Problem, needs: np.ndarray) -> Limits:
    delays = np.where(problem.forbidden, NEVER, problem.delay)[:-1, :-1]
    latest = problem.latest[:-1]
    # The horizon alone makes no job urgent.
    ends = latest + problem.length[:-1]
    urgent = (ends < problem.latest[-1]) | (problem.line[:-1] != ANY_LINE)
    return Limits(needs, np.flatnonzero(urgent), latest - delays.min(axis=0), last_opening(problem))


def _with_next_line(
    problem: Problem, limits: Limits, labels: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Open the next line after the cheapest label of each set. Returns old rows and new labels."""
    lines, sets = labels[:, label.LINE], labels[:, label.SET :]
    fixed = np.zeros((problem.lines, 64 * sets.shape[1]), bool)
    fixed[:, : problem.num_jobs] = problem.line[:-1] == np.arange(problem.lines)[:, None]
    missing = np.packbits(fixed, axis=1, bitorder="little").view("<i8")[lines] & ~sets
    closers = np.flatnonzero((lines < problem.lines - 1) & ~missing.any(axis=1))
    closed = labels[closers]
    closed[:, label.COST] += problem.pair_cost[closed[:, label.JOB], -1]
    order = np.lexsort([closed[:, label.COST], *closed[:, label.LINE :].T])
    order = order[np.diff(closed[order, label.LINE :], axis=0, prepend=-1).any(axis=1)]
    closed = closed[order]
    closed[:, [label.JOB, label.EARLY, label.LATE]] = problem.num_jobs, 0, limits.last_opening
    closed[:, label.LINE] += 1
    return closers[order].astype(np.int32), closed


def _keep_best(labels: np.ndarray, width: int) -> Generator[int, None, tuple[int, int]]:
    """Move the best labels to the top. Returns how many, and the least bound among the rest."""
    bounds = labels[:, label.BOUND].copy()
    keep, least = bounds < INFINITE, INFINITE
    if len(labels) > width and (least := int(np.partition(bounds, width)[width])) < INFINITE:
        keep = bounds < least
        keep[np.flatnonzero(bounds == least)[: width - keep.sum()]] = True
    yield 30_000 + 20 * len(labels)
    size = int(keep.sum())
    holes = np.flatnonzero(~keep[:size])
    labels[holes] = labels[size + np.flatnonzero(keep[size:])]
    yield 50 * size
    return size, least


def _best_plan(problem: Problem, finals: np.ndarray, trail: list[_Layer]) -> _Plan:
    dummy = problem.num_jobs
    values = finals[:, label.COST] + problem.pair_cost[finals[:, label.JOB], dummy]
    index = int(np.lexsort([finals[:, label.EARLY], values])[0])
    plan = _Plan(int(values[index]), [[] for _ in range(problem.lines)], np.zeros(dummy + 1, int))
    opens = [0] * problem.lines
    for parents, turns, openings in reversed(trail):
        line, job = divmod(int(turns[index]), dummy)
        if openings is not None and not plan.lines[line]:
            opens[line] = int(openings[index])
        plan.lines[line].insert(0, job)
        index = parents[index]
    for jobs, start in zip(plan.lines, opens, strict=True):
        for before, job in zip([dummy, *jobs], jobs, strict=False):
            plan.starts[job] = start = interpreted(start_after)(problem, before, start, job)
    return plan
