"""The examples of studies in the manual run."""

import re
import subprocess
import sys
from pathlib import Path

from dwoa.studies.plan_file import read_plan
from dwoa.studies.plugins import plugin_folder
from dwoa.studies.results_file import read_runs
from dwoa.studies.runner import stored_study
from dwoa.studies.sources import load, stored_source
from dwoa.ui.studies.algorithms import EXAMPLE

DOCS = Path(__file__).parents[2] / "docs"


def examples(language, page="studies.md"):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_first_plan_is_valid(tmp_path):
    (tmp_path / "trial.toml").write_text(examples("toml")[0])
    assert read_plan(tmp_path / "trial.toml").size == 4 * 3 * 3


def test_the_plan_with_a_goal_and_a_rule_is_valid(tmp_path):
    (tmp_path / "trial.toml").write_text(examples("toml")[1])
    plan = read_plan(tmp_path / "trial.toml")
    assert (plan.objective, plan.instances["ta010"].lines) == ("flow-time", 3)


def test_own_algorithms_run_in_a_study_from_a_plans_imports_and_from_the_data_folder(tmp_path):
    source = examples("python", "own-algorithm.md")[0]
    (tmp_path / "hill_climb.py").write_text(source.partition("result =")[0])
    plugin_folder().mkdir(parents=True)
    (plugin_folder() / "shuffle.py").write_text(EXAMPLE)  # that of the Studies page
    plan = examples("toml", "own-algorithm.md")[0].replace('"neh"', '"neh", "shuffle"')
    (tmp_path / "mine.toml").write_text(plan)
    command = [sys.executable, "-m", "dwoa", "study", "run", "mine.toml", "--workers", "1"]
    subprocess.run(command, cwd=tmp_path, check=True)
    cells = load(stored_source(stored_study("mine"))).cells.loc["ta001"]
    assert cells["runs"].to_dict() == {"neh": 2, "shuffle": 2, "hill-climb width=2": 2}
    # The order in the file is 41 % above the optimum.
    assert cells["arpd"]["hill-climb width=2"] < 20 and cells["arpd"]["shuffle"] < 30


def test_the_import_example_is_valid():
    assert [run.value for run in read_runs(examples("csv")[0].encode())[0]] == [1490, 1486]
