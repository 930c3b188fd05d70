"""Studies in the store: their plans, their instances, and who is running them."""

import json
import sqlite3
import time
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from dwoa.model.errors import InputError
from dwoa.store.instances import release_instance
from dwoa.store.owner import is_alive, this_process

_SELECT = (
    "SELECT *, (SELECT count(*) FROM study_runs WHERE study = studies.id) AS done FROM studies"
)


class StudyInstance(NamedTuple):
    name: str
    benchmark: str | None  # which the study's goal and rules make into exactly this problem
    key: str | None
    jobs: int | None
    machines: int | None


@dataclass(frozen=True)
class Study:
    """A row of `studies`, and the number of its runs that are `done`, failed or not."""

    id: int
    name: str
    plan: dict[str, Any]
    imported: bool
    planned: int
    created: float
    revision: int
    machine: str
    owner: str | None
    seconds_left: float | None  # None until whoever runs it has a forecast
    stop_requested: bool
    failure: str | None
    done: int

    @property
    def running(self) -> bool:
        return is_alive(self.owner)

    @property
    def state(self) -> str:
        if self.imported:
            return "imported"
        if self.running:
            return "running"
        if self.done == self.planned:
            return "finished"
        return "interrupted" if self.owner or self.failure else "stopped"


def list_studies(connection: sqlite3.Connection) -> list[Study]:
    """The newest first."""
    return list(map(_study, connection.execute(f"{_SELECT} ORDER BY id DESC")))


def find_study(connection: sqlite3.Connection, name: str) -> Study | None:
    row = connection.execute(f"{_SELECT} WHERE name = ?", (name,)).fetchone()
    return _study(row) if row else None


def save_study(
    connection: sqlite3.Connection,
    name: str,
    plan: dict[str, Any],
    instances: Iterable[StudyInstance],
    planned: int,
    imported: bool = False,
) -> int:
    """Add a study, or give the one of this name a new plan. Returns its id."""
    connection.execute(
        "INSERT INTO studies (name, plan, imported, planned, created) VALUES (?, ?, ?, ?, ?) "
        "ON CONFLICT (name) DO UPDATE "
        "SET plan = excluded.plan, planned = excluded.planned, revision = revision + 1",
        (name, json.dumps(plan), imported, planned, time.time()),
    )
    (study,) = connection.execute("SELECT id FROM studies WHERE name = ?", (name,)).fetchone()
    former = instances_of(connection, study)
    connection.execute("DELETE FROM study_instances WHERE study = ?", (study,))
    connection.executemany(
        "INSERT INTO study_instances VALUES (?, ?, ?, ?, ?, ?)",
        ((study, *instance) for instance in instances),
    )
    _release(connection, former)
    return study


def instances_of(connection: sqlite3.Connection, study: int) -> list[StudyInstance]:
    query = "SELECT * FROM study_instances WHERE study = ? ORDER BY rowid"
    return [StudyInstance(*row[1:]) for row in connection.execute(query, (study,))]


def delete_study(connection: sqlite3.Connection, study: Study) -> None:
    require_idle(study)
    instances = instances_of(connection, study.id)
    connection.execute("DELETE FROM studies WHERE id = ?", (study.id,))
    _release(connection, instances)


def require_idle(study: Study) -> None:
    if study.running:
        raise InputError(f"The study {study.name!r} is running. Wait for it, or stop it first.")


def claim(connection: sqlite3.Connection, name: str, machine: str) -> Study:
    """Mark the study as run by this process, unless it is being run already."""
    connection.execute("BEGIN IMMEDIATE")
    study = find_study(connection, name)
    if study is None or study.imported:
        raise InputError(f"There is no study named {name!r} that can be run.")
    require_idle(study)
    machines = dict.fromkeys(study.machine.splitlines() if study.done else [])
    if study.done < study.planned:
        machines[machine] = None
    connection.execute(
        "UPDATE studies SET owner = ?, seconds_left = NULL, machine = ?, "
        "stop_requested = 0, failure = NULL WHERE id = ?",
        (this_process(), "\n".join(machines), study.id),
    )
    return study


def release(connection: sqlite3.Connection, study: int, failure: str | None = None) -> None:
    query = "UPDATE studies SET owner = NULL, failure = ? WHERE id = ?"
    connection.execute(query, (failure, study))


def set_seconds_left(connection: sqlite3.Connection, study: int, seconds: float | None) -> None:
    connection.execute("UPDATE studies SET seconds_left = ? WHERE id = ?", (seconds, study))


def request_stop(connection: sqlite3.Connection, study: int) -> None:
    """Whichever process runs the study looks for this."""
    connection.execute("UPDATE studies SET stop_requested = 1 WHERE id = ?", (study,))


def stop_requested(connection: sqlite3.Connection, study: int) -> bool:
    query = "SELECT 1 FROM studies WHERE id = ? AND stop_requested"
    return bool(connection.execute(query, (study,)).fetchall())


def _study(row: sqlite3.Row) -> Study:
    columns = {field.name: row[field.name] for field in fields(Study)}
    return Study(**columns | {"plan": json.loads(row["plan"])})


def _release(connection: sqlite3.Connection, instances: list[StudyInstance]) -> None:
    for instance in instances:
        if instance.key:
            release_instance(connection, instance.key)
