"""What the annealing minimises: the goal, a penalty for broken rules, and a guide over plateaus.

The guide is a small price on busy time, which ranks plans that the goal cannot tell apart.
Every goal is a choice of `Prices`, so the kernels know none of them.
"""

from typing import NamedTuple

import numpy as np

from dwoa.jit import part
from dwoa.model.ticks import NEVER
from dwoa.solvers.sequence.problem import (
    COST,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    TARDINESS,
    Problem,
)

_NODE = np.dtype([("due", "i8"), ("per_tick", "f8"), ("if_late", "f8"), ("per_tick_late", "f8")])
_FORBIDDEN_PACES = 3  # a forbidden changeover counts as missing a deadline by this many jobs
_SOFTEST_BALANCE = 0.02  # for a tick by which one of several lines ends too late
_LEVELLING = 0.007  # keeps the lines roughly level while that price is so low
_GOAL_OVER_TIE_BREAK = 100.0


class Prices(NamedTuple):
    nodes: np.ndarray  # the dummy's due date is the makespan to beat, which the annealing lowers
    beat_by: int  # how far below the best makespan that date lies
    pace: float  # the typical time from one start to the next
    per_busy_tick: float  # rewards slack before a wait, which the goal sees only once a job fits
    empty_line: float  # or the guide would shorten the busy time by leaving lines unused
    per_point: float  # of changeover and running costs
    has_forbidden: bool
    levelling: float = 0.0  # for the square of how far a line ends from the makespan to beat
    firming: float = 1.0  # how many times dearer the dummy's lateness may grow as the plan cools


@part
def energy_of(
    problem: Problem,
    prices: Prices,
    penalty: float,
    before: int,
    before_start: int,
    job: int,
    start: int,
) -> float:
    """The share of one job, or of the dummy that ends a line. `penalty` is for a tick too late."""
    price, dummy = prices.nodes[job], problem.num_jobs
    energy = price.per_tick * start
    energy += (start > price.due) * (price.if_late + price.per_tick_late * (start - price.due))
    if start > problem.latest[job]:
        energy += penalty * (start - problem.latest[job] + prices.pace / 4)
    if prices.has_forbidden and problem.forbidden[before, job]:
        energy += penalty * prices.pace * _FORBIDDEN_PACES
    if prices.per_busy_tick:
        busy = max(problem.delay[before, job], problem.length[before])
        energy += prices.per_busy_tick * min(start - before_start, busy)
        energy += prices.empty_line * (before == job)
    if prices.levelling and job == dummy:
        energy += prices.levelling * float(start - price.due) ** 2
    if prices.per_point:
        # The dummy pays for running from zero to the line's end; these are the refunds.
        idle = start if before == dummy else problem.length[before] if job == dummy else 0
        energy += prices.per_point * (problem.pair_cost[before, job] - problem.rate * float(idle))
    return energy


@part
def slope_of(problem: Problem, prices: Prices, penalty: float, job: int, start: int) -> float:
    """What each tick of delay adds to the job's energy."""
    price = prices.nodes[job]
    slope = price.per_tick + (start > price.due) * price.per_tick_late
    return slope + (start > problem.latest[job]) * penalty


def search_prices(problem: Problem, pace: float, guidance: float) -> Prices:
    """The goal with its guide, whose usual strength is 1. The guides' shares come from trials."""
    nodes, weight = _goal(problem, 1.0), problem.weight[:-1]
    if problem.goal == MAKESPAN:
        busy = 1.0
        if problem.lines > 1:
            return _prices_of_lines(problem, nodes, pace, guidance)
    elif problem.goal == LATE_JOBS:
        # Jobs that are on time press forward, and late ones give way to them.
        jobs, dated = nodes[:-1], problem.due[:-1] < NEVER // 2
        span = max(jobs["due"][dated].max(initial=0), pace)
        jobs["per_tick"] = dated * weight * guidance * 0.04 / span
        jobs["per_tick_late"] = -jobs["per_tick"]
        jobs["if_late"] -= jobs["per_tick"] * jobs["due"].clip(0)
        busy = 0.4 * weight.mean() / pace
    elif problem.goal == COST:
        busy = problem.rate * problem.has_calendar
    else:
        has_plateaus = problem.has_calendar or problem.goal == TARDINESS
        busy = 0.004 * has_plateaus * weight.sum() / problem.lines
    return _prices(problem, nodes, 1, pace, guidance * busy, 1.0)


def _prices_of_lines(problem: Problem, nodes: np.ndarray, pace: float, guidance: float) -> Prices:
    """Lines that must stay level cannot trade long blocks, so at first only their sum counts much.

    That will not do where waits, and not the work, can decide when a line ends.
    """
    if problem.has_calendar or np.ptp(problem.earliest[:-1]) > problem.length.max():
        return _prices(problem, nodes, 1, pace, 0.4 * guidance, 1.0)
    nodes["per_tick_late"][-1] = _SOFTEST_BALANCE / guidance
    prices = _prices(problem, nodes, 1, pace, 1.0, 1.0)
    return prices._replace(levelling=_LEVELLING / pace, firming=3 / _SOFTEST_BALANCE)


def tie_break_problem(problem: Problem) -> Problem:
    """With `model.goals.tie_break` as its goal."""
    return problem._replace(goal=TARDINESS if problem.goal == MAKESPAN else MAKESPAN)


def tie_break_prices(problem: Problem, pace: float) -> Prices:
    """The goal, so heavy that it will hardly give way, and `model.goals.tie_break` below it."""
    weight = problem.weight[:-1]
    if problem.goal == MAKESPAN:
        nodes = _goal(problem, _GOAL_OVER_TIE_BREAK * max(weight.sum(), 1))
        nodes["due"][:-1], nodes["per_tick_late"][:-1] = problem.due[:-1], weight
        return _prices(problem, nodes, 0, pace, 0.0, 0.0)
    per_point = _GOAL_OVER_TIE_BREAK * (pace if problem.goal in (LATE_JOBS, COST) else 1)
    nodes = _goal(problem, per_point)
    nodes["per_tick_late"][-1] = 1
    return _prices(problem, nodes, 1, pace, 0.5, per_point)


def _prices(
    problem: Problem, nodes: np.ndarray, beat_by: int, pace: float, busy: float, per_point: float
) -> Prices:
    is_cost = problem.goal == COST  # the only goal under which an unused line can pay
    return Prices(
        nodes=nodes,
        beat_by=beat_by,
        pace=pace,
        per_busy_tick=float(busy),
        empty_line=0.0 if is_cost else float(busy * problem.length.max()),
        per_point=float(per_point * is_cost),
        has_forbidden=bool(problem.forbidden.any()),
    )


def _goal(problem: Problem, per_point: float) -> np.ndarray:
    nodes = np.zeros(problem.num_jobs + 1, _NODE)
    weight = problem.weight * per_point
    nodes["due"] = problem.due if problem.goal in (TARDINESS, LATE_JOBS) else NEVER
    if problem.goal == MAKESPAN:
        nodes["per_tick_late"][-1] = per_point
    elif problem.goal == COST:
        nodes["per_tick"][-1] = per_point * problem.rate
    else:
        field = {TARDINESS: "per_tick_late", LATE_JOBS: "if_late", FLOW_TIME: "per_tick"}
        nodes[field[problem.goal]] = weight
    return nodes
