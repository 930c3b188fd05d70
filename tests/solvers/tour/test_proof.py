import csv
import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

import dwoa
from dwoa.catalogue import CATALOGUE
from dwoa.solvers.tour import pod
from dwoa.solvers.tour.proof import core, tree
from tests.oracles import optimum, random_shop, simulated_makespan


class StopAfter(threading.Event):
    """Ends a run at a repeatable moment: the so-manyth time that it asks."""

    def __init__(self, looks):
        super().__init__()
        self.looks = itertools.count(looks, -1)

    def is_set(self):
        return next(self.looks) <= 0


@pytest.fixture
def no_whales(monkeypatch):
    """The whales find most optima first, which would hide a tree that cuts them off."""
    monkeypatch.setattr(
        pod.GeneticSearch, "evolve", lambda self, population, *_: iter([population])
    )


def assert_proves(instance, value, **settings):
    result = dwoa.solve(instance, **settings)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", value, value)
    return result


def test_the_dynamic_programme_agrees_with_brute_force():
    for seed in range(16):
        instance = random_shop(seed, 5)
        free = set(range(5)) - set(instance.first)
        orders = ([*instance.first, *rest] for rest in itertools.permutations(free))
        best = min(simulated_makespan(instance, order) for order in orders)
        assert optimum(instance) == round(best, 6)


def test_small_shops_of_every_kind_are_proven_at_the_true_optimum(no_whales):
    branched = 0
    for seed in range(400):
        instance = random_shop(seed, jobs=1 + seed % 11)
        branched += assert_proves(instance, optimum(instance), threads=1).iterations > 0
    assert branched >= 10


def test_the_tree_alone_finds_what_whales_and_tree_find_together(monkeypatch):
    shops = [random_shop(seed, 30, 20) for seed in range(48)]
    expected = [dwoa.solve(shop, threads=1, seed=1).makespan for shop in shops]
    monkeypatch.setattr(
        pod.GeneticSearch, "evolve", lambda self, population, *_: iter([population])
    )
    for shop, value in zip(shops, expected, strict=True):
        assert_proves(shop, value, threads=1)


@pytest.mark.parametrize("name", [f"ta{number:03}" for number in range(1, 121, 3)])
def test_taillard_is_proven_at_the_published_optimum(name):
    assert_proves(dwoa.benchmark(name), CATALOGUE[name].optimum)


def test_factory_like_shops_are_proven(shared):
    folder = shared / "data" / "structured"
    for row in csv.DictReader((folder / "values.csv").read_text().splitlines()):
        if row["proven"] == "yes":
            assert_proves(dwoa.read(folder / row["file"]), int(row["reference"]))


@pytest.mark.parametrize(("setting", "value"), [("_FIRST_ARCS_PER_NODE", 1), ("_MOST_BYTES", 0)])
def test_a_cramped_tree_still_proves_the_optimum(monkeypatch, no_whales, setting, value):
    monkeypatch.setattr(tree, setting, value)
    for name in ("ta051", "ta052", "ta055", "ta081"):
        assert_proves(dwoa.benchmark(name), CATALOGUE[name].optimum, threads=1)


@pytest.mark.parametrize("algorithm", ["auto", "dwoa-plus", "neh"])
@pytest.mark.parametrize("name", ["ta051", "ta083"])
def test_a_run_cut_off_at_any_moment_brackets_the_optimum(name, algorithm):
    for looks in np.unique(np.geomspace(1, 1500, 25).astype(int)):
        result = dwoa.solve(dwoa.benchmark(name), algorithm, threads=1, stop=StopAfter(looks))
        for point in result.history:
            assert (point.lower_bound or 0) <= CATALOGUE[name].optimum <= point.makespan


def test_the_makespan_falls_and_the_bound_rises():
    history = dwoa.solve(dwoa.benchmark("ta101")).history
    assert len(history) > 3
    for before, after in itertools.pairwise(history):
        assert after.makespan <= before.makespan and after.lower_bound >= before.lower_bound


@pytest.mark.parametrize("run", [lambda self: None, lambda self: 1 / 0])
def test_a_failing_highs_leaves_a_good_schedule_and_a_valid_bound(monkeypatch, run):
    monkeypatch.setattr(highspy.Highs, "run", run)
    result = dwoa.solve(dwoa.benchmark("ta051"), iterations=100)
    best = CATALOGUE["ta051"].optimum
    assert 0.95 * best < result.lower_bound < best <= result.makespan < 1.005 * best


def test_wrong_duals_from_highs_never_give_a_false_bound(monkeypatch):
    honest, rng = highspy.Highs.getSolution, np.random.default_rng(0)

    def lying(self):
        solution = honest(self)
        solution.row_dual = np.array(solution.row_dual) + rng.normal(0, 5, self.getNumRow())
        return solution

    monkeypatch.setattr(highspy.Highs, "getSolution", lying)
    result = dwoa.solve(dwoa.benchmark("ta052"), iterations=200)
    assert result.lower_bound <= CATALOGUE["ta052"].optimum <= result.makespan


def test_a_sloppy_simplex_costs_nodes_but_not_the_truth(monkeypatch, no_whales):
    honest = core.Core.__init__

    def sloppy(self, *arguments):
        honest(self, *arguments)
        self.costs += np.random.default_rng(0).random(len(self.costs))

    monkeypatch.setattr(core.Core, "__init__", sloppy)
    for seed in range(0, 240, 8):
        instance = random_shop(seed, 10, 20)
        assert_proves(instance, optimum(instance), threads=1)


def test_a_basis_that_breaks_down_is_rebuilt(monkeypatch):
    honest, calls = core.factorise, itertools.count()
    monkeypatch.setattr(core, "factorise", lambda *basis: next(calls) % 9 and honest(*basis))
    assert_proves(dwoa.benchmark("ta051"), CATALOGUE["ta051"].optimum, threads=1)
    assert next(calls) > 9


def test_several_solves_run_at_once():
    names = ["ta051", "ta081", "ta101", "ta112"]
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda name: dwoa.solve(dwoa.benchmark(name)), names)
    assert [result.lower_bound for result in results] == [CATALOGUE[n].optimum for n in names]


@pytest.mark.parametrize("algorithm", ["auto", "dwoa-plus"])
def test_the_same_seed_and_iterations_give_the_same_order(algorithm):
    instance = dwoa.benchmark("ta112")
    one, other = (dwoa.solve(instance, algorithm, iterations=5, seed=3) for _ in range(2))
    assert one.sequence == other.sequence


def test_dwoa_plus_ends_near_the_optimum_on_500_jobs():
    result = dwoa.solve(dwoa.benchmark("ta114"), "dwoa-plus", iterations=80)
    assert result.makespan <= 1.0001 * CATALOGUE["ta114"].optimum


def test_later_pods_try_arcs_that_the_first_never_sees():
    result = dwoa.solve(dwoa.benchmark("ta011"), "dwoa-plus", iterations=150)
    assert result.makespan == CATALOGUE["ta011"].optimum
