"""The jobs that are most likely to come before and after each job in a good plan."""

import numpy as np

from dwoa.solvers.sequence.moves import NEIGHBOURS
from dwoa.solvers.sequence.problem import COST, Problem
from dwoa.solvers.sequence.scales import centred

_GROUP = 500  # jobs
_BALANCING_ROUNDS = 12


def find_neighbours(problem: Problem, jobs: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """`Proposals.neighbours` among `jobs`, which are listed by start time.

    A large plan is cut into groups that run at about the same time, at other places in each call.
    """
    neighbours = np.empty((2, problem.num_jobs + 1, NEIGHBOURS), np.uint32)
    neighbours[:] = random.choice(jobs, NEIGHBOURS)
    cuts = range(random.integers(_GROUP // 4, _GROUP), len(jobs) - _GROUP // 4, _GROUP)
    for group in np.split(jobs, cuts if len(jobs) > _GROUP else []):
        nodes = np.append(group, problem.num_jobs)
        regret = _regrets(problem, nodes, random)
        for side, table in enumerate((regret, regret.T)):
            nearest = np.argsort(table[:, :-1], axis=1)[:, :NEIGHBOURS]
            ranks = np.arange(NEIGHBOURS) % max(min(len(group) - 1, NEIGHBOURS), 1)
            neighbours[side, nodes] = group[nearest[:, ranks]]
    return neighbours


def _regrets(problem: Problem, nodes: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """What each succession costs beyond what its two jobs must pay anyway.

    Some jobs are quick to follow whatever comes next, so raw delays would rank them first for all.
    Sinkhorn's balancing takes out such shares, as the duals of an assignment would.
    """
    cells = np.ix_(nodes, nodes)
    cost = problem.delay[cells].astype(float)
    if problem.goal == COST and (problem.rate or problem.pair_cost[cells].any()):
        cost[:-1, :-1] *= problem.rate
        cost[:, -1] = 0
        cost += problem.pair_cost[cells]
    cost = centred(cost)
    cost /= cost.std() or 1
    cost += random.random(cost.shape) / 100  # so that jobs which are alike differ in neighbours
    cost[problem.forbidden[cells] | np.eye(len(nodes), dtype=bool)] = 20
    affinity, columns = np.exp(-5 * cost.clip(-20, 20)), np.ones(len(nodes))
    for _ in range(_BALANCING_ROUNDS):
        rows = 1 / np.einsum("ij,j->i", affinity, columns)
        columns = 1 / np.einsum("ij,i->j", affinity, rows)
    return 5 * cost - np.log(rows)[:, None] - np.log(columns)
