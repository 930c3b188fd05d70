"""Simulated annealing, in stages at one temperature and one penalty for broken rules."""

from typing import Any

import numpy as np

from dwoa.jit import borrowing, inlined, part
from dwoa.solvers.rng import random_below, random_bits, random_unit
from dwoa.solvers.sequence.energy import Prices
from dwoa.solvers.sequence.moves import (
    SHAPES,
    Move,
    Proposals,
    exchange,
    is_move,
    price,
    propose,
    span_of,
)
from dwoa.solvers.sequence.plan import Plan, Score, retime, signed
from dwoa.solvers.sequence.problem import Problem

STATE = np.dtype(
    [
        ("temperature", "f8"),
        ("cooling", "f8"),  # the temperature's factor from one stage to the next
        ("penalty", "f8"),  # for each tick past a deadline
        ("penalty_step", "f8"),  # its factor after a stage that ends with a rule broken
        ("least_penalty", "f8"),
        ("most_penalty", "f8"),
        ("stage_work", "i8"),
        ("last_opening", "i8"),  # the latest at which a line may pay to open, or 0
        ("value", "i8"),  # this and the next two are the best plan's
        ("tie_break", "f8"),
        ("makespan", "i8"),
    ]
)
NO_VALUE = np.iinfo(np.int64).max
_ALLOWANCES = -np.log((np.arange(1024) + 0.5) / 1024)  # of an exponential distribution
_PROPOSAL_WORK = 2
_EASING = -0.5  # the penalty falls by this power of its step, so most stages end within the rules


@borrowing
def anneal(
    problem: Problem,
    prices: Prices,
    proposals: Proposals,
    plan: Plan,
    best: np.ndarray,
    states: np.ndarray,
    rng: np.ndarray,
    stages: int,
) -> None:
    """Go on for some stages, and keep in `best` the slots of the best plan that breaks no rule.

    Work is counted in jobs timed, so that a stage takes about as long whatever the problem.
    """
    state = states[0]
    for _ in range(stages):
        prices.nodes[problem.num_jobs].due = state.makespan - prices.beat_by
        broken = _stage(problem, prices, proposals, plan, best, state, rng)
        state.temperature *= state.cooling
        penalty = state.penalty * state.penalty_step ** (1.0 if broken else _EASING)
        state.penalty = min(max(penalty, state.least_penalty), state.most_penalty)


@inlined  # as a `part`, all of it would be optimised twice, which takes seconds
def _stage(
    problem: Problem,
    prices: Prices,
    proposals: Proposals,
    plan: Plan,
    best: np.ndarray,
    state: Any,
    rng: np.ndarray,
) -> int:
    """Returns the number of rules that are broken at its end."""
    slots, temperature, penalty = plan.slots, state.temperature, state.penalty
    score = retime(problem, prices, penalty, plan)
    _keep_if_best(state, score, slots, best)
    work, turn = 0, random_below(rng, SHAPES)
    while work < state.stage_work:
        turn = (turn + 1) & (SHAPES - 1)
        shape, bits = proposals.shapes[turn], signed(random_bits(rng) >> np.uint64(1))
        # From the top, the bits give the allowance, the draw for `rarely`, and the job to move.
        limit = temperature * _ALLOWANCES[bits >> 53]
        move, spent = propose(plan, proposals, shape, bits), _PROPOSAL_WORK
        # What only `retime` can price is tried so rarely that it takes a small share of the time.
        rarely = ((bits >> 44) & 511) * len(slots) < 1024
        promising, span, dummy, opening = False, 0, 0, slots[0].start
        if state.last_opening and rarely and bits & 1:
            dummy, opening = _reopen(problem, slots, state.last_opening, rng)
            move, promising = Move(0, 0, 0, 0), True
        elif is_move(move):
            span = span_of(slots, move)
            if slots[move.first].in_head or slots[move.second].in_head:
                promising = rarely
            else:
                for exact in (False, True):
                    change, timed = price(problem, prices, penalty, slots, move, limit, exact)
                    spent, promising = spent + timed, change <= limit
                    if not promising:
                        break
        if promising:
            undo, spent = exchange(slots, move), spent + len(slots) // 2
            tried = retime(problem, prices, penalty, plan)
            if tried.energy - score.energy > limit:
                exchange(slots, undo)
                slots[dummy].start, spent = opening, spent + len(slots) // 2
                retime(problem, prices, penalty, plan)
            else:
                impact = min(abs(tried.energy - score.energy) / temperature, 1.0) ** 2
                shape.impact += impact * (span / prices.pace + 1) / 4
                score = tried
                _keep_if_best(state, score, slots, best)
        shape.work += spent
        work += spent
    return score.broken


@part
def _keep_if_best(state: Any, score: Score, slots: np.ndarray, best: np.ndarray) -> None:
    if score.broken or score.value > state["value"]:
        return
    if score.value < state["value"] or score.tie_break < state["tie_break"]:
        state["value"], state["tie_break"] = score.value, score.tie_break
        state["makespan"] = score.makespan
        for at in range(len(slots)):
            best[at].node, best[at].start = slots[at].node, slots[at].start


@part
def _reopen(problem: Problem, slots: np.ndarray, latest: int, rng: np.ndarray) -> tuple[int, int]:
    """Let a line open at another time, near or far. Returns its dummy's slot and the old time."""
    at = random_below(rng, len(slots) - 1)
    while slots[at].node != problem.num_jobs:
        at -= 1
    old, step = slots[at].start, signed(np.exp(random_unit(rng) * np.log(latest + 1.0)))
    moment = slots[at + 1].start + (step if random_unit(rng) < 0.5 else -step)
    slots[at].start = min(max(moment, 0), latest)
    return at, old
