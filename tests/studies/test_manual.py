"""The examples in docs/studies.md run."""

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


def test_a_researchers_own_algorithm_runs_in_a_study(tmp_path):
    source = examples("python", "own-algorithm.md")[0]
    (tmp_path / "hill_climb.py").write_text(source.partition("result =")[0])
    (tmp_path / "mine.toml").write_text(examples("toml")[2])
    command = [sys.executable, "-m", "dwoa", "study", "run", "mine.toml", "--workers", "1"]
    subprocess.run(command, cwd=tmp_path, check=True)
    cells = load(stored_source(stored_study("mine"))).cells.loc["ta001"]
    assert cells["runs"].to_dict() == {"neh": 2, "hill-climb width=2": 2}
    assert cells["arpd"].max() < 20  # the order in the file is 41 % above the optimum


def test_the_import_example_is_valid():
    assert [run.value for run in read_runs(examples("csv")[0].encode())[0]] == [1490, 1486]


def test_the_example_on_the_studies_page_runs_from_the_folder_that_it_names(tmp_path):
    plugin_folder().mkdir(parents=True)
    (plugin_folder() / "shuffle.py").write_text(EXAMPLE)
    (tmp_path / "mine.toml").write_text('instances = "ta001"\nalgorithms = "shuffle"')
    command = [sys.executable, "-m", "dwoa", "study", "run", "mine.toml", "--workers", "1"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert load(stored_source(stored_study("mine"))).cells["arpd"].item() < 30
