import os
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import settings

import dwoa
from dwoa.exports.run import Run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# No test, nor any process that one starts, may reach OR-Library's host.
os.environ["DWOA_ORLIB_URL"] = "none:"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share kernels, and so a worker. Browser tests, run last, even out the end."""
    for item in items:
        if "browser" not in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group(item.nodeid.split("::")[0]))


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test sees or touches the user's own data."""
    monkeypatch.setenv("DWOA_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture(scope="session")
def shared():
    """Other people's files, which we may read but not redistribute."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the folder ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def baseline():
    """Small enough to check by hand. The one best order, Bun, Tart, Rye, Pie, takes 25."""
    instance = dwoa.Instance(
        [[5, 9, 2], [1, 4, 6], [8, 3, 1], [3, 7, 4]],
        job_names=["Rye", "Bun", "Pie", "Tart"],
        machine_names=["Mixer", "Oven", "Packer"],
        name="Bakery",
        unit="min",
        due_dates=[20, 20, 30, None],
    )
    return dwoa.solve(instance)


@pytest.fixture(scope="session")
def what_if(baseline):
    dated = dwoa.solve(baseline.instance.replace(start=datetime(2026, 3, 2, 6)))
    scenario = dwoa.Scenario(dated).speed_up("Oven", 10).copy_job("Bun").pin(["Pie"])
    return Run(scenario.solve(), "Trial", "A note", {}, scenario)
