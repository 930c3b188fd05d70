"""Instances in the store: each once, however many runs and studies use it."""

import hashlib
import json
import sqlite3
import zlib
from contextlib import suppress

from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_from_dict, instance_to_dict
from dwoa.store.database import StoreError


def save_instance(connection: sqlite3.Connection, instance: Instance) -> str:
    """Returns the key, which is a digest of all that the instance holds, names included."""
    content = json.dumps(instance_to_dict(instance), separators=(",", ":")).encode()
    key = hashlib.sha256(content).hexdigest()[:32]
    connection.execute(
        "INSERT OR IGNORE INTO instances (key, content) VALUES (?, ?)",
        (key, zlib.compress(content, level=1)),
    )
    return key


def load_instance(connection: sqlite3.Connection, key: str) -> Instance:
    row = connection.execute("SELECT content FROM instances WHERE key = ?", (key,)).fetchone()
    if row is None:
        raise StoreError("The jobs and times of this run are no longer in the store.")
    try:
        return instance_from_dict(json.loads(zlib.decompress(row["content"])))
    except (zlib.error, ValueError) as error:
        raise StoreError(f"The stored jobs and times of this run are damaged: {error}") from error


def release_instance(connection: sqlite3.Connection, key: str) -> None:
    """Delete the instance unless a run or a study still refers to it."""
    with suppress(sqlite3.IntegrityError):
        connection.execute("DELETE FROM instances WHERE key = ?", (key,))
