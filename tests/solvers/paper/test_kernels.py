"""Each compiled move against a plain enumeration of lists."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest

from dwoa.solvers.paper.kernels import moves
from dwoa.solvers.paper.kernels.chains import JOBS, chain_length, chain_lengths
from dwoa.solvers.paper.kernels.crossovers import JBX, MPX, TPX, breed, cross
from dwoa.solvers.paper.kernels.moves import DOUBLE_INSERT, INSERT, SWAP, UNBEATEN
from dwoa.solvers.paper.rivals.dgwo import elect
from dwoa.solvers.paper.rivals.dpso_vnd import cross_ptl
from dwoa.solvers.paper.rivals.iiga import rebuild_and_reinsert
from dwoa.solvers.paper.rivals.iwoa import encode
from dwoa.solvers.paper.rivals.tmiig import rebuild_with_tabu

CASES = list(product([2, 3, 4, 9], range(8)))


def order_of(chain):
    return chain[JOBS, 1:-1].tolist()


def length(bench, order):
    tour = [bench.size, *order, bench.size]
    return sum(int(bench.search.delay[arc]) for arc in pairwise(tour))


def checked_length(bench, chain):
    assert sorted(order_of(chain)) == list(range(bench.size))
    assert chain_length(chain) == length(bench, order_of(chain))
    return chain_length(chain)


def relocations(order, start, width):
    block, rest = order[start : start + width], order[:start] + order[start + width :]
    return [rest[:gap] + block + rest[gap:] for gap in range(len(rest) + 1)]


def swaps(order, one):
    others = [other for other in range(len(order)) if abs(other - one) != 1]
    trades = [{one: other, other: one} for other in others]
    return [[order[trade.get(k, k)] for k in range(len(order))] for trade in trades]


def child(keeper, filler, kept):
    rest = (job for job in filler if job not in kept)
    return [job if job in kept else next(rest) for job in keeper]


@pytest.mark.parametrize("width", [1, 2])
def test_a_block_moves_to_its_best_place(random_bench, width):
    for jobs, seed in CASES:
        bench, chain = random_bench(jobs, seed)
        for start in range(jobs + 1 - width):
            before = chain_length(chain)
            best = min(length(bench, order) for order in relocations(order_of(chain), start, width))
            moved = moves.move_block(bench.delays, chain, jobs, start + 1, start + width)
            assert (checked_length(bench, chain), moved) == (best, best < before)


def test_a_job_swaps_with_its_best_partner(random_bench):
    for jobs, seed in CASES:
        bench, chain = random_bench(jobs, seed)
        for one in range(jobs):
            best = min(length(bench, order) for order in swaps(order_of(chain), one))
            moves.swap_job(bench.delays, chain, one + 1)
            assert checked_length(bench, chain) == best


@pytest.mark.parametrize(
    "neighbourhoods", [INSERT, SWAP, DOUBLE_INSERT, INSERT + SWAP + DOUBLE_INSERT]
)
def test_descent_ends_in_a_true_local_optimum_after_every_change(random_bench, neighbourhoods):
    for jobs, seed in [*CASES, (25, 0), (25, 1)]:
        bench, chain = random_bench(jobs, seed)
        for _ in range(6):
            bench.descend(chain, neighbourhoods)
            order, neighbours = order_of(chain), []
            for start in range(jobs):
                neighbours += relocations(order, start, 1) if neighbourhoods & INSERT else []
                neighbours += swaps(order, start) if neighbourhoods & SWAP else []
                if neighbourhoods & DOUBLE_INSERT and start < jobs - 1:
                    neighbours += relocations(order, start, 2)
            assert checked_length(bench, chain) == min(length(bench, n) for n in neighbours)
            moves.shake(bench.delays, chain, 2, bench.rng)


def test_rebuilding_puts_each_removed_job_where_it_adds_least(random_bench):
    for jobs, seed in CASES:
        bench, chain = random_bench(jobs, seed)
        count = 1 + seed % jobs
        removed = moves.destroy(bench.delays, chain.copy(), count, bench.rng.copy()).tolist()
        order = [job for job in order_of(chain) if job not in removed]
        for job in removed:
            order = min(relocations([job, *order], 0, 1), key=lambda o: length(bench, o))
        moves.rebuild(bench.delays, chain, count, bench.rng)
        assert order_of(chain) == order
        checked_length(bench, chain)


@pytest.mark.parametrize("jobs", [2, 31, 32, 33, 150])
@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.9, 1])
def test_a_child_keeps_some_jobs_in_place_and_takes_the_rest_in_order(random_bench, jobs, share):
    bench, keeper = random_bench(jobs, 0)
    filler = bench.chain(np.random.default_rng(1).permutation(jobs))
    kept = (np.random.default_rng(2).random(jobs + 2) < share).astype(np.int32)
    found = breed(bench.delays, keeper, filler, kept, UNBEATEN, kept.copy(), bench.trial)
    assert order_of(bench.trial) == child(order_of(keeper), order_of(filler), kept.nonzero()[0])
    assert found == checked_length(bench, bench.trial)


@pytest.mark.parametrize("crossover", [TPX, MPX, JBX])
def test_a_crossover_gives_the_better_of_its_two_children(random_bench, crossover):
    bench, chain = random_bench(5, 0, longest=10**6)
    one = order_of(chain)
    other = [one[k] for k in (3, 0, 4, 2, 1)]
    if crossover == TPX:
        choices = [range(start, stop) for start, stop in combinations(range(6), 2)]
    else:
        choices = [choice for count in range(6) for choice in combinations(range(5), count)]
    expected = set()
    for choice in choices:
        if crossover == JBX:
            kept = set(choice), set(one) - set(choice)
        else:
            kept = {one[k] for k in choice}, {other[k] for k in choice}
        children = child(one, other, kept[0]), child(other, one, kept[1])
        expected.add(tuple(min(children, key=lambda order: length(bench, order))))

    seen, mate = set(), bench.chain(other)
    for _ in range(600):
        free, greedy = chain.copy(), chain.copy()
        cross(bench.delays, free, mate, crossover, UNBEATEN, bench.spare, bench.rng.copy())
        cross(bench.delays, greedy, mate, crossover, chain_length(chain), bench.spare, bench.rng)
        assert chain_length(greedy) == min(checked_length(bench, free), chain_length(chain))
        seen.add(tuple(order_of(free)))
    assert seen == expected


def test_ptl_puts_a_block_of_the_mate_at_either_end(random_bench):
    bench, chain = random_bench(5, 0)
    other = [4, 2, 0, 1, 3]
    expected, seen = set(), set()
    for start, stop in combinations(range(6), 2):
        block = other[start:stop]
        rest = [job for job in order_of(chain) if job not in block]
        expected |= {(*block, *rest), (*rest, *block)}
    for _ in range(500):
        particle = chain.copy()
        cross_ptl(particle, bench.chain(other), np.zeros(5, bool), bench.rng)
        seen.add(tuple(order_of(particle)))
    assert seen == expected


def test_a_tabu_job_goes_to_the_best_place_but_its_old_one(random_bench):
    for jobs, seed in CASES:
        bench, chain = random_bench(jobs, seed)
        bench.descend(chain, INSERT)
        order, tabu = order_of(chain), np.full((jobs, 1), -1)
        rebuild_with_tabu(bench.delays, chain, 1, tabu, bench.rng)
        others = [o for o in relocations(order, order.index(tabu.argmax()), 1) if o != order]
        assert order_of(chain) in others
        assert checked_length(bench, chain) == min(length(bench, o) for o in others)


def test_the_improved_rebuild_beats_the_plain_one_on_the_same_removal(random_bench):
    gains = []
    for jobs, seed in CASES:
        bench, improved = random_bench(jobs, seed)
        plain = improved.copy()
        moves.rebuild(bench.delays, plain, 1, bench.rng.copy())
        rebuild_and_reinsert(bench.delays, improved, 1, bench.rng)
        gains.append(chain_length(plain) - checked_length(bench, improved))
    assert min(gains) == 0 < max(gains)


def test_a_point_decodes_to_the_order_that_it_encodes(random_bench):
    _, chain = random_bench(9, 0)
    assert encode(chain).argsort().tolist() == order_of(chain)


def test_the_leaders_are_the_three_best_that_differ(random_bench):
    bench, _ = random_bench(9, 0, longest=10**6)
    wolves = np.stack([bench.chain(bench.random.permutation(9)) for _ in range(8)])
    pack = np.concatenate([wolves, wolves])[2:]
    leaders = elect(pack, chain_lengths(pack), wolves[:3])
    assert chain_lengths(leaders).tolist() == sorted(chain_lengths(wolves))[:3]
