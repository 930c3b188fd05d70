import numpy as np
import pytest

from dwoa.jit import borrowing
from dwoa.solvers.sequence.energy import search_prices
from dwoa.solvers.sequence.moves import Move, exchange, price
from dwoa.solvers.sequence.plan import SLOT, Plan, retime
from dwoa.solvers.sequence.problem import problem_of
from tests.plants import GOALS, random_plant, some_rules

RULES = ("changeovers", "forbidden", "release_times", "deadlines", "downtime", "shifts", "lines")


@borrowing
def priced_and_made(problem, prices, slots, move, exact):
    change = price(problem, prices, 7.0, slots, move, np.inf, exact)[0]
    exchange(slots, move)
    return change


@pytest.mark.parametrize("seed", range(30))
def test_a_moves_price_is_what_timing_the_whole_plan_again_gives(seed):
    instance = random_plant(seed, 14, 3, GOALS[seed % 5], some_rules(seed, RULES, 0.5))
    problem, rng = problem_of(instance.ticks), np.random.default_rng(seed)
    slots = np.zeros(14 + problem.lines + 1, SLOT)
    slots["node"] = [14, *rng.permutation([*range(14), *[14] * (problem.lines - 1)]), 14]
    plan = Plan(slots, np.zeros(15, np.uint32), problem.earliest)
    prices = search_prices(problem, 3.0, 1.0)
    prices.nodes["due"][-1] = 20  # the makespan to beat
    for _ in range(100):
        move = Move(*np.sort(rng.integers(1, len(slots), 4)).tolist())
        moved = np.r_[move.first : move.first_end, move.second : move.second_end]
        if (slots["node"][moved] != 14).all():
            before = retime(problem, prices, 7.0, plan).energy
            change = priced_and_made(problem, prices, slots, move, True)
            truth = retime(problem, prices, 7.0, plan).energy - before
            assert change == pytest.approx(truth, abs=1e-6)
