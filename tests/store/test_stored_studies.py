import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from dwoa import Instance
from dwoa.store import database
from dwoa.store.database import StoreError, connect, store_path
from dwoa.store.instances import load_instance, release_instance, save_instance
from dwoa.store.owner import is_alive


def add(number):
    with connect() as connection:
        return save_instance(connection, Instance([[number, 1]], name=f"shop {number}"))


def count():
    with connect() as connection:
        return connection.execute("SELECT count(*) FROM instances").fetchone()[0]


def folder_content():
    return {path.name: path.read_bytes() for path in store_path().parent.iterdir()}


def assert_refused_untouched(message):
    database._sound_files.clear()  # as in a new process
    before = folder_content()
    with pytest.raises(StoreError, match=message):
        add(0)
    assert folder_content() == before


def test_an_instance_is_stored_once_and_comes_back_whole():
    instance = Instance([[1.5, 2], [3, 0]], job_names=["=1+1", "é"], changeovers=[[0, 1], [2, 0]])
    with connect() as connection:
        key = save_instance(connection, instance)
        assert save_instance(connection, instance) == key
        loaded = load_instance(connection, key)
        assert (loaded.job_names, loaded.fingerprint) == (("=1+1", "é"), instance.fingerprint)
        release_instance(connection, key)
    assert count() == 0


def test_a_block_that_raises_stores_nothing():
    with pytest.raises(ZeroDivisionError), connect() as connection:
        save_instance(connection, Instance([[1]]))
        raise ZeroDivisionError
    assert count() == 0


def test_a_store_from_a_newer_version_is_reported_and_left_untouched():
    add(1)
    with closing(sqlite3.connect(store_path())) as connection:
        connection.execute("PRAGMA user_version = 999")
    assert_refused_untouched("newer version")


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"not a database" * 100,
        lambda content: content[: len(content) // 2],
        lambda content: content[:-4096] + b"\xff" * 4096,
    ],
    ids=["overwritten", "cut short", "one bad page"],
)
def test_a_damaged_store_is_reported_and_left_untouched(damage):
    add(1)
    store_path().write_bytes(damage(store_path().read_bytes()))
    assert_refused_untouched("damaged")


def test_another_programs_database_is_left_untouched(data_folder):
    data_folder.mkdir()
    with closing(sqlite3.connect(store_path())) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    assert_refused_untouched("another program")


def test_a_data_folder_that_cannot_be_made_is_reported(data_folder):
    data_folder.write_text("a file is in the way")
    with pytest.raises(StoreError, match="DWOA_DATA_DIR"):
        add(1)


@pytest.fixture
def next_migration(tmp_path, monkeypatch):
    schema = shutil.copytree(database.SCHEMA, tmp_path / "schema")
    monkeypatch.setattr(database, "SCHEMA", schema)
    return schema / "900_next.sql"


def test_a_migration_keeps_the_data(next_migration):
    add(1)
    next_migration.write_text("ALTER TABLE instances ADD COLUMN note TEXT DEFAULT 'a;b';\n")
    with connect() as connection:
        assert [row["note"] for row in connection.execute("SELECT * FROM instances")] == ["a;b"]
        assert connection.execute("PRAGMA user_version").fetchone()[0] == 900


def test_a_migration_that_fails_changes_nothing(next_migration):
    add(1)
    next_migration.write_text("DELETE FROM instances;\nNONSENSE;\n")
    with pytest.raises(StoreError):
        count()
    next_migration.unlink()
    assert count() == 1


def test_many_writers_can_create_and_fill_the_store_at_once():
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(add, range(64)))
    assert count() == 64


def test_an_owner_is_alive_until_it_is_killed():
    script = "from dwoa.store.owner import *; print(this_process(), flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as process:
        token = process.stdout.readline().strip()
        assert is_alive(token)
        process.kill()
    assert not is_alive(token)
