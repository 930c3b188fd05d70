"""The wheel, unpacked where nothing can be written and started in another folder."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).resolve().parents[2]

OPEN_THE_APP = """
import dwoa, dwoa.paths, dwoa.ui.warm_up
from streamlit import config
from streamlit.testing.v1 import AppTest
dwoa.ui.warm_up.begin = lambda: None
config.set_option("server.address", "127.0.0.1")
app = AppTest.from_file(dwoa.paths.shipped("app.py"), default_timeout=120).run()
assert not app.exception and "Solve" in [button.label for button in app.button]
print(dwoa.__file__)
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    # Permissions do not bind root; a file in the place of each cache folder binds everybody.
    for package in {source.parent for source in folder.rglob("*.py")}:
        (package / "__pycache__").touch()
    return folder


def python(site, folder, *arguments):
    nowhere = str(site / "dwoa" / "__pycache__")
    environment = os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": nowhere}
    environment.pop("NUMBA_CACHE_DIR", None)
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


def test_it_solves_without_any_cache_and_says_that_it_compiles(site, tmp_path):
    (tmp_path / "jobs.csv").write_text("Job,Mixer,Oven\nBun,1,9\nRye,9,1\n")
    done = python(site, tmp_path, "-m", "dwoa", "solve", "jobs.csv", "--json", "--algorithm", "edd")
    assert json.loads(done.stdout)["makespan"] == 11
    assert "Compiling" in done.stderr


def test_the_app_opens_from_the_wheel(site, tmp_path):
    assert python(site, tmp_path, "-c", OPEN_THE_APP).stdout.startswith(str(site))


def test_it_carries_every_page_instance_and_result(site):
    for folder in ("pages", "instances", "results"):
        shipped = {path.name for path in (site / "dwoa" / "_bundled" / folder).iterdir()}
        assert shipped >= {path.name for path in (ROOT / folder).iterdir()} - {"__pycache__"}


def test_it_keeps_to_this_computer_and_sends_no_statistics(site):
    settings = tomllib.loads((site / "dwoa/_bundled/.streamlit/config.toml").read_text())
    assert settings["server"]["address"] == "127.0.0.1"
    assert settings["browser"]["gatherUsageStats"] is False
