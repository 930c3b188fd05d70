"""Where the shipped files and the user's data live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def shipped(name: str) -> Path:
    """A top-level file or folder, such as `app.py`: inside a wheel, else in the checkout."""
    bundled = _PACKAGE / "_bundled"
    return (bundled if bundled.is_dir() else _PACKAGE.parent) / name


def data_folder() -> Path:
    """The folder for the user's data. Whoever writes to it creates it."""
    chosen = os.environ.get("DWOA_DATA_DIR")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("dwoa", False)
