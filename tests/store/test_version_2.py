"""Files that version 2 of the formats really wrote. Never write them again: migrate them."""

import shutil
from datetime import datetime
from pathlib import Path

import pytest

from dwoa.exports.outputs import OUTPUTS
from dwoa.exports.result_json import schedule_from
from dwoa.exports.run_file import parse_run_file
from dwoa.store import runs, study_runs
from dwoa.store.database import connect, store_path
from dwoa.store.run_list import list_runs
from dwoa.studies.runner import stored_plan, stored_study
from tests.plants import Referee

FOLDER = Path(__file__).with_name("version_2")


@pytest.fixture
def old_store(data_folder):
    data_folder.mkdir()
    shutil.copyfile(FOLDER / "dwoa.sqlite", store_path())


def assert_whole(run):
    result, plant, baseline = run.result, run.result.instance, run.scenario.baseline
    assert (run.name, run.start) == ("Every rule", datetime(2026, 3, 2, 6))
    assert (baseline.value, result.value, result.status) == (15, 10, "optimal")
    assert result.schedule.starts[:, 0].tolist() == [17, 15, 0, 70, 32]
    assert result.schedule.lines.tolist() == [0, 1, 0, 0, 0]
    assert plant.fingerprint == run.scenario.instance.fingerprint == "ab9bffc4d06a5162fe7b"
    assert len(run.scenario.changes) == 7 and plant.details["Customer"][3] == "Café"
    assert plant.replace(start=datetime(2026, 3, 2, 7)).due_dates[:2].tolist() == [10, 60]
    assert all(output.make(run) for output in OUTPUTS.values())


def test_a_run_file_opens_whole():
    assert_whole(parse_run_file((FOLDER / "run.json").read_bytes()))


def test_stored_runs_open_whole(old_store):
    changed, base = list_runs()
    assert (changed.baseline_id, base.objective, base.value) == (base.id, "tardiness", 15)
    assert_whole(runs.load_run(changed.id))


def test_a_stored_study_opens_whole(old_store):
    study = stored_study("small")
    with connect() as connection:
        plant = stored_plan(connection, study).instances["ta001"]
        stored = study_runs.runs_on(connection, study.id, "ta001")
    assert (plant.objective, plant.lines, len(stored)) == ("flow-time", 2, 2)
    for run in stored:
        assert Referee(plant).judge(schedule_from(plant, run.sequence, run.timetable)) == run.value
