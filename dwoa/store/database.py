"""Opening the store: the checks that come first, the migrations, and transactions.

Version N of the schema is version N − 1 followed by the files `schema/00N_*.sql`. A released
file never changes; a change to the schema is a file with the next number.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from dwoa.paths import data_folder

SCHEMA = Path(__file__).with_name("schema")
_APPLICATION_ID = int.from_bytes(b"DWOA")
_PATIENCE = 30  # seconds to wait for another writer
_sound_files: set[Path] = set()


class StoreError(Exception):
    """The store cannot be read or written. The message says why, and what to do."""


def store_path() -> Path:
    return data_folder() / "dwoa.sqlite"


@contextmanager
def connect() -> Iterator[sqlite3.Connection]:
    """The store, up to date. Commits when the block ends, and rolls back if it raises.

    Rows are `sqlite3.Row`. A transaction begins with the first write; to read and then write
    without another process coming between, execute "BEGIN IMMEDIATE" first.
    """
    path = store_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(path, error.strerror) from error
    try:
        with closing(
            sqlite3.connect(path, timeout=_PATIENCE, isolation_level="IMMEDIATE")
        ) as connection:
            _prepare(connection, path)
            with connection:
                yield connection
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise  # our fault, not the file's
    except sqlite3.OperationalError as error:
        raise _unusable(path, error) from error
    except sqlite3.DatabaseError as error:
        raise _damaged(path, error) from error


def is_busy(error: sqlite3.Error) -> bool:
    """Whether another connection holds a lock. Codes are extended ones, such as BUSY_RECOVERY."""
    return error.sqlite_errorname.startswith("SQLITE_BUSY")


def _prepare(connection: sqlite3.Connection, path: Path) -> None:
    """Nothing is written before the file has passed every check."""
    version = _checked_version(connection, path)
    if path not in _sound_files:  # this reads the whole file, so once for each process
        (finding,) = connection.execute("PRAGMA quick_check(1)").fetchone()
        if finding != "ok":
            raise _damaged(path, finding.splitlines()[-1])
        _sound_files.add(path)
    if version < _latest_version():
        _use_write_ahead_log(connection)
        _migrate(connection, path)
    # A power cut may then lose the last writes, but cannot damage a write-ahead-logged file.
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.row_factory = sqlite3.Row


def _checked_version(connection: sqlite3.Connection, path: Path) -> int:
    application, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if version > _latest_version():
        raise StoreError(
            f"The store {path} was written by a newer version of DWOA, and is left untouched. "
            "Upgrade DWOA, or set DWOA_DATA_DIR to another folder."
        )
    if tables and application != _APPLICATION_ID:
        raise _damaged(path, "it is another program's database")
    return version


def _latest_version() -> int:
    return max(int(file.name[:3]) for file in SCHEMA.glob("*.sql"))


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """With it readers never wait. SQLite's own time-out does not cover making the switch."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not is_busy(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    """All steps or none, and by one process only."""
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        version = _checked_version(connection, path)
        for file in sorted(SCHEMA.glob("*.sql")):
            if int(file.name[:3]) > version:
                for statement in _statements(file.read_text("utf-8")):
                    connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {_latest_version()}")


def _statements(script: str) -> Iterator[str]:
    """One by one, because `executescript` would commit the open transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


def _damaged(path: Path, reason: object) -> StoreError:
    return StoreError(
        f"The store {path} is damaged ({reason}), and is left untouched. "
        "Restore it from a backup, or move it away to start an empty one."
    )


def _unusable(path: Path, reason: object) -> StoreError:
    return StoreError(
        f"The store {path} cannot be used ({reason}). Check that its folder can be written "
        "and has space, or set DWOA_DATA_DIR to another folder."
    )
