import itertools

import highspy
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog

import dwoa
from dwoa.solvers.delays import delay_matrix
from dwoa.solvers.tour.proof import relaxation
from dwoa.solvers.tour.proof.assignment import solve_assignment
from dwoa.solvers.tour.proof.core import Core, NodeLP, Vertex
from dwoa.solvers.tour.proof.duals import Duals
from dwoa.solvers.tour.proof.graph import Graph
from dwoa.solvers.tour.proof.subtours import violated_sets
from tests.oracles import random_shop


def delays(instance):
    return delay_matrix(instance.ticks)


def never():
    return False


@pytest.mark.parametrize("seed", range(24))
def test_the_auction_reaches_the_optimal_assignment(seed):
    delay = delays(random_shop(seed, 5 + 4 * seed))
    costs = np.where(np.eye(len(delay)), np.inf, delay)
    expected = costs[linear_sum_assignment(costs)].sum()
    found = solve_assignment(delay, never)
    assert found.bound == expected == costs[np.arange(len(delay)), found.successor].sum()


def test_a_cut_is_found_exactly_when_one_is_violated():
    rng, size, outcomes = np.random.default_rng(0), 9, set()
    graph = Graph(rng.integers(1, 1000, (size, size)))
    every_set = np.array(list(itertools.product([False, True], repeat=size)))[1:-1]
    for _ in range(300):
        tails = np.tile(np.arange(size, dtype=np.int32), 3)
        heads = np.concatenate([rng.permutation(size) for _ in range(3)]).astype(np.int32)
        if (tails == heads).sum() > 1:
            continue
        flow = np.repeat(rng.permutation([0.5, 0.3, 0.2]), size)
        found = violated_sets(graph, tails, heads, flow)
        leaving, leaving_found = ((s[:, tails] & ~s[:, heads]) @ flow for s in (every_set, found))
        assert (leaving_found < 0.999).all()
        assert bool(len(found)) == (leaving.min() < 0.999)
        outcomes.add(bool(len(found)))
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(16))
def test_our_simplex_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    graph = Graph(delays(random_shop(seed, 18, 12, ["uniform", "repeated"][seed % 2])))
    allowed = ~np.eye(graph.size, dtype=bool) | (graph.counts > 1)
    tails, heads = (ends.astype(np.int32) for ends in np.nonzero(allowed))
    sets = rng.random((8, graph.size)) < 0.3
    sets[:, 0], sets[:, 1] = True, False
    upper = graph.counts[tails] * (rng.random(len(tails)) < [0.9, 0.9, 0.9, 0.15][seed % 4])
    lower = np.zeros_like(upper)
    nodes = np.arange(graph.size)[:, None]
    expected = linprog(
        graph.distance[tails, heads],
        A_ub=sets[:, tails] & sets[:, heads],
        b_ub=graph.max_arcs_inside(sets),
        A_eq=np.vstack([tails == nodes, heads == nodes]),
        b_eq=np.tile(graph.counts, 2),
        bounds=np.column_stack([lower, upper]),
    )

    vertex = Vertex(tails, tails, tails, np.packbits(sets, axis=1)).slack_basis(graph)
    duals = Duals(graph, np.zeros(graph.size), sets, np.zeros(8))
    core = Core(graph, tails, heads, duals, vertex)
    lp = NodeLP(core, vertex, lower, upper, never)
    assert lp.solve(1e6)
    pricing = core.pricing(lp.duals(), lower, upper)
    assert lp.optimal == expected.success
    if expected.success:
        assert expected.fun - 0.02 < pricing.total / pricing.scale <= expected.fun + 1e-6
    else:
        assert pricing.total / pricing.scale > 0.99e6


def test_identical_jobs_become_one_node_unless_a_changeover_tells_them_apart():
    times = [[4, 2], [1, 7], [4, 2], [4, 2]]
    assert Graph(delays(dwoa.Instance(times))).jobs == [[0, 2, 3], [1], [4]]
    changeovers = np.zeros((4, 4))
    changeovers[1, 3] = 9
    graph = Graph(delays(dwoa.Instance(times, changeovers=changeovers)))
    assert graph.jobs == [[0, 2], [1], [3], [4]]


def test_highs_accepts_our_options():
    """It reports a bad one by a status that nobody else looks at."""
    highs = highspy.Highs()
    for option, value in relaxation._OPTIONS.items():
        assert highs.setOptionValue(option, value) == highspy.HighsStatus.kOk, option
