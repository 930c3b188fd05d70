import subprocess
import sys

import numpy as np
import pytest

import dwoa
from benchmarks.steel import steel_cases
from tests.plants import Referee, best_over_orders, random_plant, some_rules
from tests.solvers.tour.test_proof import StopAfter

TOUR_RULES = ("changeovers", "forbidden", "first")


def tiny_plant(seed):
    goal = ("cost", "cost", "makespan")[seed % 3]
    return random_plant(seed, 1 + seed % 6, 1 + seed % 4, goal, some_rules(seed, TOUR_RULES, 0.6))


def hidden_path(seed, jobs, share):
    """Changeovers that forbid all but one random order, and a share of the other successions."""
    rng = np.random.default_rng(seed)
    table = np.where(rng.random((jobs, jobs)) < share, rng.integers(0, 30, (jobs, jobs)), np.inf)
    path = rng.permutation(jobs)
    table[path[:-1], path[1:]] = 30
    return dwoa.Instance(rng.integers(1, 100, (jobs, 5)), changeovers=table)


def test_tiny_plants_are_proven_at_their_optimum_or_impossible():
    impossible = 0
    for seed in range(240):
        instance = tiny_plant(seed)
        if (best := best_over_orders(instance)) is None:
            impossible += 1
            with pytest.raises(dwoa.NoSchedule) as caught:
                dwoa.solve(instance, threads=1)
            assert caught.value.proven, seed
            continue
        result = dwoa.solve(instance, threads=1)
        assert (result.value, result.lower_bound) == (best, best), seed
        assert Referee(instance).judge(result.schedule) == best
        searched = dwoa.solve(instance, "dwoa-plus", iterations=2)
        assert searched.lower_bound <= best <= searched.value, seed
    assert impossible > 5


def test_the_cheap_bound_holds_under_costs_pins_and_forbidden_changeovers():
    tight = 0
    for seed in range(150):
        instance = tiny_plant(seed)
        if (best := best_over_orders(instance)) is not None:
            plan = dwoa.solve(instance.replace(objective="makespan"), threads=1).sequence
            bound = dwoa.solve(instance, "edd", initial=plan).lower_bound
            assert bound <= best, seed
            tight += bound == best
    assert tight > 50


def test_decimal_costs_by_hand():
    """B then A costs 0.25, and keeps the first machine on for 4 h and the second for 4.5 h."""
    instance = dwoa.Instance(
        [[2.5, 0.5], [1.5, 4]],
        objective="cost",
        changeover_costs=[[0, 0.125], [0.25, 0]],
        running_costs=[0.1, 0.01],
    )
    assert dwoa.evaluate(instance, [1, 0]).value == pytest.approx(0.25 + 0.55 + 0.045)
    result = dwoa.solve(instance)
    assert (result.sequence, result.status) == ([0, 1], "optimal")
    assert result.value == pytest.approx(0.125 + 0.4 + 0.055)


@pytest.mark.parametrize("share", [0, 0.03, 0.3])
def test_a_needle_among_forbidden_changeovers_is_found_and_proven(share):
    assert dwoa.solve(hidden_path(1, 60, share), threads=1).status == "optimal"


@pytest.mark.parametrize("algorithm", ["auto", "dwoa-plus"])
def test_too_few_jobs_to_keep_a_family_apart_is_proven_impossible(algorithm):
    def plant(nuts):
        times = np.random.default_rng(0).integers(1, 100, (41, 3))
        families = ["nut"] * nuts + ["plain"] * (41 - nuts)
        return dwoa.Instance(times, families=families, family_changeovers=[[np.inf, 0], [0, 0]])

    assert dwoa.solve(plant(21), algorithm, iterations=5).sequence[0] < 21
    with pytest.raises(dwoa.NoSchedule) as caught:
        dwoa.solve(plant(22), algorithm)
    assert caught.value.proven


def test_a_run_with_forbidden_changeovers_cut_off_at_any_moment_claims_nothing_false():
    instance = hidden_path(2, 40, 0.1)
    best, outcomes = dwoa.solve(instance).value, set()
    for looks in np.unique(np.geomspace(1, 1000, 20).astype(int)):
        try:
            result = dwoa.solve(instance, threads=1, stop=StopAfter(looks))
            assert (result.lower_bound or 0) <= best <= result.value
            outcomes.add(result.status)
        except dwoa.NoSchedule as error:
            assert not error.proven
    assert outcomes == {"feasible", "optimal"}


def test_every_least_cost_of_the_steel_line_is_proven(shared):
    for case in steel_cases(shared / "data" / "steel"):
        result = dwoa.solve(case.instance.replace(objective="cost"), threads=1)
        assert result.status == "optimal"
        assert result.value + case.base_cost <= case.cost + 0.01


def run_python(code):
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_papers_algorithms_get_their_bound_without_highs():
    run_python(
        "import sys, dwoa\n"
        "assert dwoa.solve(dwoa.benchmark('ta001'), 'neh').lower_bound > 1400\n"
        "assert 'highspy' not in sys.modules"
    )


def test_the_callers_own_highs_models_work_before_and_after_ours():
    run_python(
        "import dwoa, highspy\n"
        "def theirs():\n"
        "    model = highspy.Highs()\n"
        "    model.silent(); model.setOptionValue('threads', 2)\n"
        "    model.minimize(model.addVariable(lb=3))\n"
        "    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal\n"
        "def ours():\n"
        "    result = dwoa.solve(dwoa.benchmark('ta052'), threads=1)\n"
        "    assert result.status == 'optimal'\n"
        "    return result.sequence\n"
        "first = ours(); theirs(); assert ours() == first; theirs()"
    )
