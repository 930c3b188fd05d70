"""Files that version 1 of the formats really wrote. Never write them again: migrate them."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

import dwoa
from dwoa.exports.outputs import OUTPUTS
from dwoa.exports.run_file_claims import import_run_file
from dwoa.store import runs, study_runs
from dwoa.store.database import connect, store_path
from dwoa.store.run_list import list_runs, list_scenarios
from dwoa.studies.runner import save_plan, stored_plan, stored_study
from dwoa.studies.sources import load, stored_source
from tests.oracles import optimum, simulated_makespan

FOLDER = Path(__file__).with_name("version_1")


@pytest.fixture
def old_store(data_folder):
    data_folder.mkdir()
    shutil.copyfile(FOLDER / "dwoa.sqlite", store_path())


def assert_whole(run):
    scenario, shop = run.scenario, run.result.instance
    assert (run.name, run.start) == ("Every change", datetime(2026, 3, 2, 6))
    assert run.note.startswith("For Monday") and len(scenario.changes) == 8
    assert shop.job_names == ("Rye", "Bun", "Pie", "Bun (2)", "Cake") and shop.first == (2,)
    assert shop.times[0].tolist() == [6, 8.1, 2] and shop.due_dates[2] == 30
    assert shop.family_changeovers[:, 1, 0].tolist() == [1.5, 2, 1.5]
    assert scenario.instance.fingerprint == shop.fingerprint
    for result in (run.result, scenario.baseline):
        assert result.makespan == result.lower_bound == optimum(result.instance)
        assert result.history[-1].makespan == result.makespan
    assert all(output.make(run) for output in OUTPUTS.values())


def test_a_run_file_opens_whole():
    assert_whole(import_run_file((FOLDER / "run.json").read_bytes()))


def test_stored_runs_open_whole(old_store):
    broken, own, changed, earlier, base = list_runs(earlier_steps=True)
    assert_whole(runs.load_run(changed.id))
    assert list_scenarios(base.id) == [own, changed] and earlier.latest_step == changed.id
    assert runs.load_run(base.id).settings == {"time_limit": 10}
    assert runs.load_run(own.id).scenario.solve().sequence == [2, 0, 3, 1]
    assert broken.state == "interrupted" and runs.load_request(broken.id).settings == {"seed": 3}


KILLED_WHILE_MIGRATING = """
import os
from dwoa.store import database

def statements(script, whole=database._statements):
    yield from whole(script)
    os._exit(9)

database._statements = statements
with database.connect():
    pass
"""


def test_a_kill_during_the_migration_loses_nothing(old_store):
    assert subprocess.run([sys.executable, "-c", KILLED_WHILE_MIGRATING]).returncode == 9
    with closing(sqlite3.connect(store_path())) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
        before = connection.execute("SELECT makespan FROM runs ORDER BY rowid DESC").fetchall()
    listed = list_runs(earlier_steps=True)
    assert [(run.value,) for run in listed] == before
    assert_whole(runs.load_run(listed[2].id))


def test_a_stored_study_opens_whole(old_store):
    study, shop = stored_study("small"), dwoa.benchmark("ta001")
    with connect() as connection:
        plan = stored_plan(connection, study)
        stored = study_runs.runs_on(connection, study.id, "ta001")
    assert plan.instances["ta001"].times.tolist() == shop.times.tolist()
    assert study.done == plan.size == 4
    assert len(stored) == 4
    for run in stored:
        assert simulated_makespan(shop, run.sequence) == run.value == run.history[-1].makespan
    results = load(stored_source(study))
    assert (results.objective, results.instances["reference"].item()) == ("makespan", 1486)
    assert sorted(results.runs["gap"]) == sorted(100 * (run.value - 1486) / 1486 for run in stored)
    save_plan(plan)  # as on resuming it
    assert stored_study("small").done == 4
