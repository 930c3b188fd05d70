import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# No test, nor any process that one starts, may reach OR-Library's host.
os.environ["DWOA_ORLIB_URL"] = "none:"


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
