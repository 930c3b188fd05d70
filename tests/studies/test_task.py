"""One run, as a worker carries it out."""

import pickle
import time

import numpy as np

import dwoa
from dwoa.studies import task
from dwoa.studies.plan import Contender, RunBudget
from dwoa.studies.task import Task, carry_out


def task_of(instance, algorithm):
    return Task("shop", instance, Contender("a", algorithm, budget=RunBudget(5)), 0, ())


def test_a_changeover_table_that_all_machines_share_travels_once():
    table = np.random.default_rng(0).integers(1, 50, (300, 300))
    instance = dwoa.Instance(np.ones((300, 20)), changeovers=table)
    assert instance.changeovers.shape == (20, 300, 300) and instance.fingerprint
    content = pickle.dumps(task_of(instance, "neh"))
    assert len(content) < 2 * table.nbytes
    assert pickle.loads(content).instance.changeovers[19].tolist() == table.tolist()


def test_a_refusal_is_recorded_in_its_own_words():
    run = carry_out(task_of(dwoa.Instance([[1, 2], [2, 1]], lines=2), "dwoa"))
    assert run.value is None and run.error.startswith("dwoa cannot plan with several lines")


def test_a_run_without_a_plan_is_recorded_in_its_own_words():
    run = carry_out(task_of(dwoa.Instance([[2], [2]], deadlines=[2, 2]), "edd"))
    assert run.value is None and run.error.startswith("No plan") and "deadline" in run.error


def test_a_run_shorter_than_a_tick_of_a_coarse_cpu_clock_gets_its_time_by_the_clock(monkeypatch):
    readings = iter([0.0, 0.0, 1000.0])
    monkeypatch.setattr(time, "thread_time", lambda: next(readings, 1000.0))
    monkeypatch.setattr(task, "_cpu_tick", task._cpu_tick.__wrapped__)
    run = carry_out(task_of(dwoa.benchmark("ta001"), "neh"))
    assert run.time == run.cpu_time == run.wall_time > 0
