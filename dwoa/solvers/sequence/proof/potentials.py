"""The duals of the assignment relaxation, which give each job its share of a line's length."""

from collections.abc import Generator
from itertools import count
from typing import NamedTuple

import numpy as np

from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import Problem
from dwoa.solvers.tour.proof.assignment import solve_assignment

_CELLS_PER_BATCH = 2_000_000
_MOST_ASSIGNED, _AUCTION_CALLS = 2048, 20
_FEW_JOBS = 13  # these are not worth compiling an auction for


class Potentials(NamedTuple):
    """By node. No succession takes, or costs, less than `leaving[before] + entering[after]`."""

    leaving: np.ndarray
    entering: np.ndarray

    @property
    def shares(self) -> np.ndarray:
        """A line takes at least its jobs' shares and the dummy's."""
        return self.leaving + self.entering


def arc_lengths(
    problem: Problem, rows: np.ndarray | slice = slice(None), costs: bool = False
) -> np.ndarray:
    """The delays, or else the least costs, of successions."""
    if not costs:
        return problem.delay[rows]
    is_job = np.arange(problem.num_jobs + 1) < problem.num_jobs
    return problem.pair_cost[rows] + problem.rate * problem.delay[rows] * is_job


def potentials(
    problem: Problem, passes: int, costs: bool = False
) -> Generator[int, None, Potentials]:
    """From an assignment in which the dummy is passed that often. Any prices would be valid.

    Of very many jobs only a sample is assigned, and the others get the most that it leaves them.
    """
    nodes = np.arange(problem.num_jobs + 1)
    sample = nodes[:: -(len(nodes) // _MOST_ASSIGNED + 1)][::-1]
    entering = np.full(len(nodes), -NEVER // 2)
    entering[sample] = 0
    if problem.num_jobs > _FEW_JOBS:
        dummies = min(passes * len(sample) // len(nodes), len(sample) // 3)
        copies = np.append(sample, np.full(max(dummies - 1, 0), problem.num_jobs))
        lengths = arc_lengths(problem, copies, costs)[:, copies]
        lengths -= lengths.min()
        shift = max(int(lengths.max()).bit_length() - 22, 0)
        lengths = (lengths >> shift).astype(np.int32, order="C")
        lengths[_barred(problem, copies)[:, copies]] = 4 * lengths.max() + 4
        yield 10 * len(copies) * len(nodes)
        calls = count()
        price = solve_assignment(lengths, lambda: next(calls) > _AUCTION_CALLS).price
        entering[sample] = -np.rint(price[: len(sample)]).astype(np.int64) << shift
        yield 50 * lengths.size
    leaving, highest = np.zeros(len(nodes), np.int64), np.full(len(nodes), NEVER)
    for rows in np.array_split(nodes, len(nodes) ** 2 // _CELLS_PER_BATCH + 1):
        lengths = np.where(_barred(problem, rows), NEVER, arc_lengths(problem, rows, costs))
        least = (lengths - entering).min(axis=1)
        leaving[rows] = least * (least < NEVER // 4)
        highest = np.minimum(highest, (lengths - leaving[rows, None]).min(axis=0))
        yield 8 * lengths.size
    return Potentials(leaving, highest * (highest < NEVER // 4))


def _barred(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """Whatever the pins say, any job may begin or end a stretch of open time."""
    nodes, rows, dummy = np.arange(problem.num_jobs + 1), rows[:, None], problem.num_jobs
    return (problem.forbidden[rows[:, 0]] & (rows != dummy) & (nodes != dummy)) | (nodes == rows)
