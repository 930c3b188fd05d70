"""The one move: two blocks of jobs change places, on one line or two. Either may be empty."""

from typing import Any, NamedTuple

import numpy as np

from dwoa.jit import part
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.energy import Prices, energy_of
from dwoa.solvers.sequence.plan import Plan, signed
from dwoa.solvers.sequence.problem import Problem, start_after

SHAPES = 2048
NEIGHBOURS = 32
SHAPE = np.dtype(
    [
        ("backwards", "?"),  # the blocks end at the two cuts, and do not begin there
        ("beyond", "u1"),  # the first cut is after the chosen job, and not before it
        ("partner", "i1"),  # the rank of the neighbour that is brought to the cut, or −1
        ("closer", "i1"),  # that of the neighbour which ends the block brought, or −1
        ("distance", "i4"),  # to the second cut, without a partner
        ("brought", "i4"),  # the length of the block at the second cut, without a closer
        ("displaced", "i4"),  # that of the block at the first
        ("reach", "i8"),  # the most ticks by which the partner should start sooner or later
        ("work", "i8"),  # what its moves have cost
        ("impact", "f8"),  # and how much they have changed the plan
    ],
    align=True,
)


class Proposals(NamedTuple):
    jobs: np.ndarray  # those that can move
    shapes: np.ndarray  # SHAPES of them, drawn in advance
    neighbours: np.ndarray  # [0, node] are its best successors, [1, node] its best predecessors


class Move(NamedTuple):
    """The slots from `first` to `first_end` change places with those from `second` on."""

    first: int
    first_end: int
    second: int
    second_end: int


@part
def propose(plan: Plan, proposals: Proposals, shape: Any, bits: int) -> Move:
    """A move of this shape at a random job. It may be void: see `is_move`."""
    slots, neighbours = plan.slots, proposals.neighbours
    job = proposals.jobs[((bits >> 12) & 0xFFFFFFFF) * len(proposals.jobs) >> 32]
    cut = signed(plan.position[job]) + shape.beyond
    other = cut + shape.distance
    other -= (other >= len(slots)) * (len(slots) - 1)
    if shape.backwards:
        if shape.partner >= 0:
            other = _partner(plan, neighbours[1, slots[cut].node], shape, slots[cut - 1].start) + 1
        here = max(cut - shape.displaced, slots[cut - 1].anchor_before + 1)
        there = other - shape.brought
        if shape.closer >= 0:
            there = signed(plan.position[neighbours[0, slots[here - 1].node, shape.closer]])
        there = max(there, slots[other - 1].anchor_before + 1)
        return Move(here, cut, there, other) if cut < other else Move(there, other, here, cut)
    if shape.partner >= 0:
        other = _partner(plan, neighbours[0, slots[cut - 1].node], shape, slots[cut - 1].start)
    here = min(cut + shape.displaced, signed(slots[cut].anchor_after))
    there = other + shape.brought
    if shape.closer >= 0:
        there = signed(plan.position[neighbours[1, slots[here].node, shape.closer]]) + 1
    there = min(there, signed(slots[other].anchor_after))
    return Move(cut, here, other, there) if cut < other else Move(other, there, cut, here)


@part
def _partner(plan: Plan, neighbours: np.ndarray, shape: Any, moment: int) -> int:
    """The slot of the first neighbour, from the shape's rank on, that starts within its reach."""
    at = 0
    for rank in range(shape.partner, NEIGHBOURS):
        at = signed(plan.position[neighbours[rank]])
        if abs(plan.slots[at].start - moment) <= shape.reach:
            break
    return at


@part
def is_move(move: Move) -> bool:
    first, between = move.first_end - move.first, move.second - move.first_end
    second = move.second_end - move.second
    return ((first | between | second) >= 0) & ((first > 0) + (between > 0) + (second > 0) > 1)


@part
def span_of(slots: np.ndarray, move: Move) -> int:
    """The time from the first block's place to the end of the second's, or back."""
    return abs(slots[move.second_end - 1].start - slots[move.first - 1].start)


@part
def price(
    problem: Problem,
    prices: Prices,
    penalty: float,
    slots: np.ndarray,
    move: Move,
    limit: float,
    exact: bool,
) -> tuple[float, int]:
    """The change in energy and the number of jobs timed. It may stop once it is above `limit`.

    A run of jobs that is in step again is skipped. Unless `exact`, the jobs up to a checkpoint are
    taken to shift as one and priced by their slopes, which takes constant time and errs low.
    """
    before, before_start = signed(slots[move.first - 1].node), slots[move.first - 1].start
    change, timed, missed = 0.0, 0, 0
    for piece, (at, end) in enumerate(
        (
            (move.second, move.second_end),
            (move.first_end, move.second),
            (move.first, move.first_end),
            (move.second_end, len(slots)),
        )
    ):
        shift = NEVER  # so that a piece's first job never counts as one that missed a window
        while at < end:
            slot = slots[np.uint64(at)]
            job = signed(slot.node)
            start = start_after(problem, before, before_start, job)
            change += energy_of(problem, prices, penalty, before, before_start, job, start)
            earlier_shift, shift = shift, (start - slot.start) * (job != problem.num_jobs)
            missed += shift > max(earlier_shift, 0)
            at = end if shift == 0 else at + 1 if exact else min(signed(slot.checkpoint), end)
            last = slots[np.uint64(at - 1)]
            change += shift * (last.slopes - slot.slopes) - slot.energy
            before, before_start = signed(last.node), last.start + shift
            timed += 1
            # What follows a missed window, or a delay in the last piece, hardly ever wins it back.
            if change > limit and (missed or (piece == 3 and shift >= 0)):
                return change, timed
    return change, timed


@part
def exchange(slots: np.ndarray, move: Move) -> Move:
    """Make the move, and return the one that undoes it. The plan then needs timing again."""
    first, end = move.first, move.second_end
    middle, last = first + end - move.second, end - (move.first_end - first)
    for low, high in ((first, end), (first, middle), (middle, last), (last, end)):
        for step in range((high - low) >> 1):
            one, other = slots[low + step], slots[high - 1 - step]
            one.node, other.node = other.node, one.node
            one.start, other.start = other.start, one.start
    return Move(first, middle, last, end)
