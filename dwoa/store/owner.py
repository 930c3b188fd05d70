"""Whether the process that began a run or a study is still there.

A process holds the lock on a file named by its token. The system frees that lock however the
process ends, and unlike a process id it is never handed to another. SQLite does the locking,
since that works alike on every platform.
"""

import atexit
import secrets
import sqlite3
import threading
from contextlib import closing, suppress
from pathlib import Path

from dwoa.paths import data_folder
from dwoa.store.database import StoreError, is_busy

_TOKEN = secrets.token_hex(12)
_held: dict[Path, sqlite3.Connection] = {}
_guard = threading.Lock()


def this_process() -> str:
    """The token to store beside unfinished work."""
    path = _lock_file(_TOKEN)
    with _guard:
        if path not in _held:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                _held[path] = _lock(path)
            except (OSError, sqlite3.Error) as error:
                raise StoreError(f"The folder {path.parent} cannot be written: {error}") from error
    return _TOKEN


def is_alive(token: str | None) -> bool:
    """Whether the process that `this_process` gave this token to still runs."""
    if token == _TOKEN:
        return True
    if not token or not token.isalnum() or not _lock_file(token).exists():
        return False
    path = _lock_file(token)
    try:
        # A read, so that two processes that ask at once do not take each other for the owner.
        with closing(sqlite3.connect(path, timeout=0)) as connection:
            connection.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        return is_busy(error)
    _remove(path)
    return False


def _lock_file(token: str) -> Path:
    return data_folder() / "locks" / token


def _lock(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, check_same_thread=False)
    connection.execute("PRAGMA journal_mode = OFF")
    connection.execute("BEGIN EXCLUSIVE")
    return connection


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


@atexit.register
def _release() -> None:
    for path, connection in _held.items():
        connection.close()
        _remove(path)
