"""No bound is above the optimum, no pruning loses it, and "impossible" is never said wrongly."""

import itertools
import math
import threading
from datetime import datetime
from functools import cache

import numpy as np
import pytest

import dwoa
from dwoa.solvers.clock import Clock
from dwoa.solvers.run import Budget, Impossible, SolverRun
from dwoa.solvers.sequence.problem import COST, problem_of
from dwoa.solvers.sequence.proof import capacity, potentials, prove, quick_bound, relaxation, rounds
from dwoa.solvers.sequence.proof.beam import Beam, simple_completion
from dwoa.solvers.sequence.proof.starts import forerunners, tightened
from tests import plants


def new_run(instance):
    return SolverRun(instance, "auto", Budget(Clock(), threading.Event()))


def finish(steps):
    while True:
        try:
            next(steps)
        except StopIteration as finished:
            return finished.value


def proven(instance, optimum=None):
    """The run after the proof alone, or None if no plan exists. It may be cut off at any slice."""
    run = new_run(instance)
    try:
        for _ in prove(run, problem_of(instance.ticks)):
            assert optimum is None or (run.bound or 0) <= optimum <= run.best_value
    except Impossible:
        return None
    assert run.bound == run.best_value
    return run


def plant(seed, jobs):
    rules = plants.some_rules(seed, (*plants.LINE_RULES, "lines"))
    goal = plants.GOALS[seed % 5]
    return plants.random_plant(seed, jobs, 1 + seed % 3, goal, rules)


@cache
def tiny_plant(seed):
    instance = plant(seed, 1 + seed // 5 % 5)
    if instance.objective == "cost" and instance.lines > 1:  # there the referee tries every hour
        instance = plant(seed, min(instance.num_jobs, 3))
    return instance, plants.best_over_orders(instance)


def with_decimals(instance, seed):
    jitter = np.random.default_rng(seed).random(instance.times.shape)
    return instance.replace(times=np.round(instance.times * (1 - jitter / 3), 6))


def with_fixed_jobs(instance, seed):
    """Two jobs keep their places in some plan, and one of them is then held up."""
    run = proven(instance.replace(objective="makespan"))
    if run is None:
        return instance
    plan, rng = run.result().schedule, np.random.default_rng(seed)
    jobs = sorted(rng.permutation(instance.num_jobs)[:2].tolist(), key=plan.sequence.index)
    fixed = {
        job: {
            "starts": plan.starts[job] + late,
            "ends": plan.ends[job] + late,
            "line": instance.lines - 1 - plan.lines[job],
        }
        for job, late in zip(jobs, (0, 2), strict=True)
    }
    return instance.replace(fixed=fixed)


@pytest.mark.parametrize("few_jobs", [0, 13])
def test_any_mix_of_rules_is_proven_at_the_optimum_or_impossible(monkeypatch, few_jobs):
    monkeypatch.setattr(rounds, "_FEW_JOBS", few_jobs)
    monkeypatch.setattr(rounds, "_SLICE", 0)
    impossible = 0
    for seed in range(200):
        instance, optimum = tiny_plant(seed)
        run = proven(instance, optimum)
        assert (run and plants.Referee(instance).judge(run.result().schedule)) == optimum, seed
        impossible += optimum is None
    assert 10 < impossible < 100


@pytest.mark.parametrize("seed", range(30))
def test_a_line_opens_late_where_that_saves_running_costs(seed):
    rules = ["changeovers", "downtime", "release_times", *["first", "lines"] * (seed % 3 == 0)]
    instance = plants.random_plant(seed, 4, 2, "cost", rules + ["shifts"] * (seed % 3 == 1))
    instance = instance.replace(running_costs=[3, 2])
    assert proven(instance).best_value == plants.best_over_orders(instance)


def test_a_changeover_may_use_the_end_of_the_day():
    """Both jobs cannot fit one day. The first should end just in time for the changeover."""
    instance = dwoa.Instance(
        [[4.000001], [4.5]],
        unit="h",
        objective="cost",
        running_costs=[1],
        changeovers=[[0, 1.25], [2, 0]],
        shifts=[dwoa.Shift("Mon-Sun", "08:00", "16:00")],
        start=datetime(2026, 3, 2),
    )
    assert proven(instance).result().value == pytest.approx(4.000001 + 1.25 + 16 + 4.5, abs=1e-9)


@pytest.mark.parametrize("change", [with_decimals, with_fixed_jobs])
def test_decimals_and_fixed_jobs_agree_with_trying_every_order(change):
    for seed in range(40):
        jobs = 4 if plant(seed, 4).lines == 1 else 3
        instance = change(plant(seed, jobs), seed).replace(running_costs=None)
        tried, lines = new_run(instance), itertools.product(range(instance.lines), repeat=jobs)
        for order, on in itertools.product(itertools.permutations(range(jobs)), lines):
            tried.offer_order(order, on)
        run = proven(instance)
        assert (run.best_value if run else math.inf) == tried.best_value, seed


def capacity_bound_of(instance):
    ticks = instance.ticks
    problem = tightened(problem_of(ticks), ticks.horizon)
    times = finish(capacity.time_potentials(problem, ticks))
    return finish(capacity.capacity_bound(problem, ticks, times))


def assert_survives_pruning(instance, plan, optimum, passes):
    """With a cutoff just above the optimum, whatever is unsound would lose it."""
    run, ticks = new_run(instance), instance.ticks
    run.offer(plan)
    run.best_value = optimum + 1
    problem = tightened(problem_of(ticks), ticks.horizon)
    times = finish(capacity.time_potentials(problem, ticks))
    assert capacity_bound_of(instance) <= optimum
    levels = finish(potentials.potentials(problem, problem.lines, problem.goal == COST))
    lagrangian = relaxation.Relaxation(run, problem, times, levels)
    while lagrangian.passes < passes and not lagrangian.exhausted:
        finish(lagrangian.improve())
    completion = finish(lagrangian.completion())
    assert lagrangian.bound <= optimum
    beam = Beam(run, problem)
    assert finish(beam.search(completion, 1, lambda: optimum + 1)) <= optimum
    assert finish(beam.search(completion, 20_000, lambda: optimum + 1)) == optimum == run.best_value
    return lagrangian.bound


def check_pruning(monkeypatch, seed):
    instance = plant(seed, 7)
    instance = with_fixed_jobs(instance, seed) if seed % 7 < 2 else instance
    instance = with_decimals(instance, seed) if seed % 7 > 4 else instance
    grain = max(instance.ticks.scale * [1, 2, 3, 8][seed % 4] // (1 + 7 * (seed % 7 == 6)), 1)
    monkeypatch.setattr(relaxation, "grains", lambda *_: [grain])
    monkeypatch.setattr(potentials, "_FEW_JOBS", 2)
    if not (run := proven(instance)):
        return False
    other = proven(instance.replace(objective="makespan")) if seed % 2 else run
    return assert_survives_pruning(instance, other.best, run.best_value, 40) == run.best_value


def test_no_network_loses_the_optimum_however_coarse_its_buckets(monkeypatch):
    tight = sum(check_pruning(monkeypatch, seed) for seed in range(140))
    assert tight > 20


def test_the_capacity_bound_holds_when_a_pinned_plan_spans_many_days(monkeypatch):
    monkeypatch.setattr(potentials, "_FEW_JOBS", 2)
    for seed in range(60):
        rules = ["first", "shifts", *plants.some_rules(seed, ["changeovers", "downtime", "lines"])]
        instance = plants.random_plant(seed, 7, 1 + seed % 2, plants.GOALS[seed % 5], rules, 7)
        if run := proven(instance):
            assert capacity_bound_of(instance) <= run.best_value, seed


def test_the_capacity_bound_counts_the_nights_that_a_line_must_run():
    shifts = [dwoa.Shift("Mon-Fri", "08:00", "16:00")]
    instance = dwoa.Instance(
        [[4]] * 6,
        unit="h",
        objective="cost",
        running_costs=[1],
        shifts=shifts,
        start=datetime(2026, 3, 6),  # a Friday, so it pays to wait for Monday
    )
    assert capacity_bound_of(instance) == proven(instance).best_value == 3 * 8 + 2 * 16


def test_sets_of_more_than_64_jobs_find_smiths_order():
    rng = np.random.default_rng(0)
    times, weights = rng.integers(1, 9, 70), rng.integers(1, 50, 70)
    order = np.argsort(times / weights)
    optimum = int(weights[order] @ times[order].cumsum())
    instance = dwoa.Instance(times[:, None], weights=weights, objective="flow-time")
    plan = dwoa.evaluate(instance, order.tolist()).timetable
    assert assert_survives_pruning(instance, plan, optimum, 10) > 0.98 * optimum
    assert 0.98 * optimum < quick_bound(new_run(instance), problem_of(instance.ticks), bool)


@pytest.mark.parametrize("goal", plants.GOALS)
def test_jobs_that_are_alike_go_in_order_of_their_dates_at_no_loss(goal):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        kinds = rng.integers(0, 2, 5)
        changeovers = rng.integers(0, 4, (2, 2))[kinds][:, kinds]
        changeovers[tuple(rng.integers(0, 5, 2))] += 3 * (seed % 2)
        instance = dwoa.Instance(
            rng.integers(1, 5, (2, 2))[kinds],
            objective=goal,
            changeovers=changeovers,
            changeover_costs=changeovers.T,
            due_dates=rng.choice([6, 14], 5),
            lines=1 + (seed > 5),
        )
        assert seed % 2 or (forerunners(problem_of(instance.ticks)) >= 0).any()
        assert proven(instance).best_value == plants.best_over_orders(instance)


def test_a_beam_that_is_too_narrow_still_gives_a_bound():
    for seed in range(60):
        instance, optimum = tiny_plant(seed)
        problem = tightened(problem_of(instance.ticks), instance.ticks.horizon)
        beam = Beam(new_run(instance), problem)
        bound = finish(beam.search(simple_completion(problem), 2, lambda: math.inf))
        assert optimum is None or bound <= optimum


def test_too_much_work_for_the_deadlines_is_impossible_at_any_size():
    times = np.random.default_rng(0).integers(5, 20, (700, 2))
    instance = dwoa.Instance(times, deadlines=[times[:, 0].sum()] * 700)
    assert proven(instance) is None


def test_taillards_first_flow_time_is_proven_the_same_way_each_time():
    instance = dwoa.benchmark("ta001").replace(objective="flow-time")
    one, other = proven(instance), proven(instance)
    assert one.best_value == 15674
    assert [step.lower_bound for step in one.history] == [s.lower_bound for s in other.history]
