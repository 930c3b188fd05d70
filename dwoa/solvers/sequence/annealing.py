"""Simulated annealing with a thermostat: it is told how often to go uphill, not how hot to be.

That rate means the same for every goal and unit, which a temperature does not.
"""

import numpy as np

from dwoa.jit import borrowing, part
from dwoa.solvers.rng import random_below, random_bits, random_unit
from dwoa.solvers.sequence.energy import Prices
from dwoa.solvers.sequence.moves import Move, Proposals, exchange, is_move, price, propose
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
        ("stats", "i8", 4),
    ]
)
NO_VALUE = np.iinfo(np.int64).max
_ALLOWANCES = -np.log((np.arange(1024) + 0.5) / 1024)  # of an exponential distribution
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
    state, slots = states[0], plan.slots
    for _ in range(stages):
        penalty, temperature = state.penalty, state.temperature
        prices.nodes[problem.num_jobs].due = state.makespan - prices.beat_by
        work, moves, uphill = 0, 0, 0.0
        # `retime` is large, so it is pasted in once: a stage and an undoing begin with it too.
        energy = limit = np.inf
        undo, line, opening, broken = Move(0, 0, 0, 0), 0, slots[0].start, 0
        while True:
            score = retime(problem, prices, penalty, plan)
            work += len(slots)
            if score.energy - energy > limit:
                exchange(slots, undo)
                slots[line].start, limit = opening, np.inf
                continue
            uphill += min(max(score.energy - energy, 0.0) / temperature, 1.0)
            energy, broken = score.energy, score.broken
            _keep_if_best(state, score, slots, best)
            state.stats[1] += 1

            found = False
            while not found and work < state.stage_work:
                bits = np.int64(random_bits(rng) >> np.uint64(1))
                limit = temperature * _ALLOWANCES[bits >> 53]
                move = propose(plan, proposals, bits)
                work += 1
                rarely = ((bits >> 44) & 511) * len(slots) < 1024
                if state.last_opening and rarely and random_below(rng, 2):
                    line, opening = _reopen(problem, slots, state.last_opening, rng)
                    undo, found = Move(0, 0, 0, 0), True
                elif is_move(move):
                    moves += 1
                    if slots[move.first].in_head or slots[move.second].in_head:
                        found = rarely  # pins tie the lines together, so only `retime` can tell
                    else:
                        for exact in (False, True):
                            change, timed = price(
                                problem, prices, penalty, slots, move, limit, exact
                            )
                            work, found = work + timed, change <= limit
                            if not found:
                                break
                            state.stats[2] += not exact
                    if found:
                        undo, line, opening = exchange(slots, move), 0, slots[0].start
            if not found:
                break

        state.stats[0] += moves
        state.stats[3] += work
        wanted = state.uphill_rate * moves + 1e-9
        response = min(state.response, wanted / 20)
        heating = max(response * (1 - uphill / wanted), -0.5)
        state.temperature = min(max(temperature * np.exp(heating), 1e-9), 1e18)
        state.uphill_rate *= state.cooling
        usual = temperature / prices.pace
        penalty = penalty * _PENALTY_STEP if broken else penalty / _PENALTY_STEP**0.25
        state.penalty = min(max(penalty, usual), usual * _PENALTY_RANGE)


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
