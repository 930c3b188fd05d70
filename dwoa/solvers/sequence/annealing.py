"""Simulated annealing with a thermostat: it is told how often to go uphill, not how hot to be.

That rate means the same for every goal and unit, which a temperature does not.
"""

from typing import Any

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.solvers.rng import random_below, random_bits, random_unit
from dwoa.solvers.sequence.energy import Prices
from dwoa.solvers.sequence.moves import SHAPES, Move, Proposals, exchange, is_move, price, propose, span_of
from dwoa.solvers.sequence.plan import Plan, Score, retime
from dwoa.solvers.sequence.problem import Problem

STATE = np.dtype(
    [
        ("temperature", "f8"),
        ("penalty", "f8"),
        ("uphill_rate", "f8"),  # the share of moves that should be accepted though they are worse
        ("cooling", "f8"),  # that rate's factor from one stage to the next
        ("response", "f8"),  # the most by which a stage changes the temperature's logarithm
        ("stage_work", "i8"),
        ("last_opening", "i8"),  # the latest at which a line may pay to open, or 0
        ("value", "i8"),  # this and the next two are the best plan's
        ("tie_break", "f8"),
        ("makespan", "i8"),
        ("flux", "f8"),
        ("stats", "i8", 4),
    ]
)
NO_VALUE = np.iinfo(np.int64).max
_ALLOWANCES = -np.log((np.arange(1024) + 0.5) / 1024)  # of an exponential distribution
_PROPOSAL_WORK = 2
_PENALTY_STEP = 1.1
_PENALTY_RANGE = 1e6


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
        stir, work, broken = _stage(problem, prices, proposals, plan, best, state, rng)
        state.stats[3] += work
        state.flux += stir
        state.temperature *= state.cooling
        mildest = state.temperature / prices.pace
        penalty = state.penalty * (_PENALTY_STEP if broken else _PENALTY_STEP**-0.25)
        state.penalty = min(max(penalty, mildest), mildest * _PENALTY_RANGE)


@part
def _stage(
    problem: Problem,
    prices: Prices,
    proposals: Proposals,
    plan: Plan,
    best: np.ndarray,
    state: Any,
    rng: np.ndarray,
) -> tuple[float, int, int]:
    """Returns how much uphill moves stirred the plan, the work done, and the rules left broken."""
    slots, temperature, penalty = plan.slots, state.temperature, state.penalty
    score = retime(problem, prices, penalty, plan)
    _keep_if_best(state, score, slots, best)
    uphill, work, turn = 0.0, 0, random_below(rng, SHAPES)
    while work < state.stage_work:
        turn = (turn + 1) & (SHAPES - 1)
        shape, bits = proposals.shapes[turn], np.int64(random_bits(rng) >> np.uint64(1))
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
                state.stats[0] += 1
                for exact in (False, True):
                    change, timed = price(problem, prices, penalty, slots, move, limit, exact)
                    spent, promising = spent + timed, change <= limit
                    if not promising:
                        break
                    state.stats[2] += not exact
        if promising:
            undo, spent = exchange(slots, move), spent + len(slots) // 2
            tried = retime(problem, prices, penalty, plan)
            if tried.energy - score.energy > limit:
                exchange(slots, undo)
                slots[dummy].start, spent = opening, spent + len(slots) // 2
                retime(problem, prices, penalty, plan)
            else:
                stir = min(abs(tried.energy - score.energy) / temperature, 1.0) ** 2
                stir *= (span / prices.pace + 1) ** prices.gamma
                shape.stir += stir
                uphill, score = uphill + stir * (tried.energy > score.energy), tried
                _keep_if_best(state, score, slots, best)
                state.stats[1] += 1
        shape.work += spent
        work += spent
    return uphill, work, score.broken


@part
def _keep_if_best(state: np.void, score: Score, slots: np.ndarray, best: np.ndarray) -> None:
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
    old, step = slots[at].start, np.int64(np.exp(random_unit(rng) * np.log(latest + 1.0)))
    moment = slots[at + 1].start + (step if random_unit(rng) < 0.5 else -step)
    slots[at].start = min(max(moment, 0), latest)
    return at, old
