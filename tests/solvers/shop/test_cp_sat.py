import math
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import dwoa
from dwoa.model.schedule import file_order
from dwoa.model.steps import timetable_of
from dwoa.solvers.clock import Clock
from dwoa.solvers.run import Budget, Impossible, SolverRun
from dwoa.solvers.shop.bounds import simple_bound
from dwoa.solvers.shop.cp.scope import window
from dwoa.solvers.shop.cp.solver import CpSat
from dwoa.solvers.shop.tidy import without_idle_time
from tests.plants import (
    GOALS,
    LINE_RULES,
    Referee,
    best_over_orders,
    best_over_starts,
    random_plant,
    some_rules,
    with_fixed_jobs,
)
from tests.solvers.shop.test_method import bakery, random_shop


def new_run(instance, stop=None):
    return SolverRun(instance, "auto", Budget(Clock(), stop or threading.Event()))


def alone(instance):
    """CP-SAT's optimum, with no plan from the search to hide a model that is too strict."""
    run = new_run(instance)
    try:
        CpSat(run).prove()
    except Impossible:
        return None
    assert simple_bound(instance.ticks) <= run.bound == run.best_value
    return run.result()


@pytest.mark.parametrize("objective", GOALS)
def test_the_model_is_exact_in_shops(objective):
    first = 1000 + 100 * GOALS.index(objective)
    for seed in range(first, first + 12):
        instance = random_shop(seed, 3, objective)
        instance = with_fixed_jobs(instance, seed) if seed % 3 == 0 else instance
        result = alone(instance)
        if instance.ticks.overtaking and (not result or result.schedule.starts[:, 0].max() <= 9):
            best = best_over_starts(instance, 9, result.value if result else math.inf)
            assert best == (result and result.value), seed


@pytest.mark.parametrize("objective", GOALS)
def test_the_model_is_exact_on_lines_without_overtaking(objective):
    first = 100 * GOALS.index(objective)
    for seed in range(first, first + 8):
        instance = random_plant(seed, 4, 2, objective, some_rules(seed, (*LINE_RULES, "lines")))
        result = alone(instance)
        assert best_over_orders(instance) == (result and Referee(instance).judge(result.schedule))


def test_steps_of_no_length_follow_the_sequence_so_a_changeover_cannot_be_dodged():
    changeovers = [[[0, 0], [5, 0]], [[0, 5], [0, 0]], [[0, 0], [0, 0]]]
    instance = dwoa.Instance([[0, 0, 1]] * 2, changeovers=changeovers, capacities=[1, 1, 2])
    assert alone(instance).value == best_over_starts(instance, 8) == 6


def test_an_alternative_with_changeovers_may_stand_unused():
    """CP-SAT's presolve takes a machine that has no path through it for a contradiction."""
    instance = dwoa.Instance(
        [[2, 2]] * 3,
        alternatives=[[0, 1]],
        changeovers=[[0, 0, 9], [9, 0, 0], [0, 9, 0]],
        downtime=[(1, 0, 100)],
        deadlines=[20] * 3,
    )
    assert alone(instance).value == 6


def test_a_fixed_job_that_ends_before_its_release_lowers_the_flow_time():
    instance = dwoa.Instance(
        [[2, 2], [3, 1], [1, 1]],
        objective="flow-time",
        capacities=[1, 2],
        release_times=[50, 0, 0],
        fixed={0: {"starts": [0, 2], "ends": [2, 4]}},
    )
    assert alone(instance).value == (4 - 50) + 4 + 7


def test_a_value_near_the_limit_of_floats_is_proven_to_the_last_point():
    small = bakery(4)
    factor = 10**12 + 1
    assert alone(small.replace(times=small.times * factor)).value == alone(small).value * factor


def test_a_window_shortens_the_plan_by_letting_later_jobs_close_up():
    run = new_run(bakery(20))
    value = run.offer_order(range(20))
    CpSat(run).improve(window(run.ticks, run.best, value, 2, 6), 1)
    assert run.best_value < value and run.bound is None


def test_windows_obey_every_rule():
    for seed in range(25):
        run = new_run(random_shop(seed, 7, GOALS[seed % 5]))
        if (value := run.offer_order(file_order(run.instance))) < math.inf:
            cp_sat = CpSat(run)
            cp_sat.improve(window(run.ticks, run.best, value, seed % 4, 3), 0.1)
            assert not cp_sat.has_failed, seed


def test_idle_time_goes_unless_it_saves_running_costs():
    def tidied(instance):
        starts, nowhere = [[10, 11], [50, 51]], [[0, 0], [0, 0]]
        plan = timetable_of(instance.ticks, [0, 1], starts, nowhere, [0, 0])
        return without_idle_time(instance.ticks, plan).starts[:, 0].tolist()

    instance = dwoa.Instance([[1, 2]] * 2, capacities=[1, 2], release_times=[0, 45])
    assert tidied(instance) == [0, 45]
    assert tidied(instance.replace(objective="cost", running_costs=[1, 0])) == [5, 45]


def test_stop_ends_a_proof_that_would_take_hours():
    run = new_run(bakery(40), stop := threading.Event())
    run._on_progress = lambda _: stop.set()
    CpSat(run).prove()
    assert stop.is_set() and run.bound < run.best_value


def test_several_proofs_run_at_once_and_leave_ctrl_c_alone(monkeypatch):
    from ortools.sat.python.cp_model import CpSolver

    catches, solve = [], CpSolver.solve

    def watched(solver, *arguments):
        catches.append(solver.parameters.catch_sigint_signal)
        return solve(solver, *arguments)

    monkeypatch.setattr(CpSolver, "solve", watched)
    handler = signal.getsignal(signal.SIGINT)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(dwoa.solve, [bakery(6)] * 3))
    assert len({(result.value, result.lower_bound) for result in results}) == 1
    assert len(catches) >= 3 and not any(catches) and signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize("fails", ["on import", "while solving"])
def test_the_plan_and_the_bound_outlive_a_failure(fails, monkeypatch, caplog):
    from ortools.sat.python.cp_model import CpSolver

    best = dwoa.solve(bakery(6)).value
    if fails == "on import":
        monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    else:
        monkeypatch.setattr(CpSolver, "solve", lambda *_: 1 / 0)
    result = dwoa.solve(bakery(6), iterations=45)
    assert 0 < result.lower_bound < best <= result.value
    assert "CP-SAT failed" in caplog.text


@pytest.mark.parametrize("order", ["highs, cp_sat, highs", "cp_sat, highs, cp_sat"])
def test_or_tools_and_highs_share_a_process_in_either_order(order):
    code = f"""
import sys
import dwoa.solvers.shop.method
assert "ortools" not in sys.modules and "highspy" not in sys.modules

def highs():
    import highspy
    model = highspy.Highs()
    model.silent()
    model.maximize(model.addVariable(0, 4))
    assert model.getObjectiveValue() == 4

def cp_sat():
    from ortools.sat.python import cp_model
    model = cp_model.CpModel()
    model.maximize(model.new_int_var(0, 4, ""))
    assert cp_model.CpSolver().solve(model) == cp_model.OPTIMAL

for solve in ({order}):
    solve()
"""
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3], check=True)
