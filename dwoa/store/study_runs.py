"""The runs of studies in the store."""

import json
import sqlite3
import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple

from dwoa.exports.result_json import history_to_list
from dwoa.model.result import Progress
from dwoa.store.database import StoreError


class StudyRun(NamedTuple):
    """A run that ended: with the value of its study's goal, or with an error."""

    instance: str
    algorithm: str
    seed: int
    value: float | None = None
    lower_bound: float | None = None
    time: float | None = None
    wall_time: float | None = None
    cpu_time: float | None = None
    iterations: int | None = None
    error: str | None = None
    version: str | None = None
    settings: str | None = None
    sequence: list[int] | None = None
    history: list[Progress] | None = None
    timetable: dict[str, Any] | None = None  # what the sequence does not say of the plan


SUMMARY = ("instance", "algorithm", "seed", "value", "lower_bound", "time", "error")
_COLUMNS = ", ".join(StudyRun._fields)


def add_runs(connection: sqlite3.Connection, study: int, runs: Iterable[StudyRun]) -> None:
    connection.executemany(
        f"INSERT INTO study_runs (study, {_COLUMNS}) VALUES (?{', ?' * len(StudyRun._fields)})",
        ((study, *_row(run)) for run in runs),
    )
    _revise(connection, study)


def forget_failures(connection: sqlite3.Connection, study: int) -> None:
    connection.execute("DELETE FROM study_runs WHERE study = ? AND error IS NOT NULL", (study,))
    _revise(connection, study)


def finished(connection: sqlite3.Connection, study: int) -> set[tuple[str, str, int]]:
    """The instance, algorithm and seed of each stored run."""
    query = "SELECT instance, algorithm, seed FROM study_runs WHERE study = ?"
    return set(map(tuple, connection.execute(query, (study,))))


def summaries(connection: sqlite3.Connection, study: int) -> list[tuple]:
    """The columns `SUMMARY` of every run."""
    cursor = connection.cursor()
    cursor.row_factory = None  # plain tuples are quicker, and there may be very many
    query = f"SELECT {', '.join(SUMMARY)} FROM study_runs WHERE study = ?"
    return cursor.execute(query, (study,)).fetchall()


def failures(connection: sqlite3.Connection, study: int) -> list[tuple[str, str, int]]:
    """Each algorithm's errors, and how many runs ended in each."""
    query = (
        "SELECT algorithm, error, count(*) FROM study_runs WHERE study = ? AND error IS NOT NULL "
        "GROUP BY algorithm, error ORDER BY count(*) DESC"
    )
    return list(map(tuple, connection.execute(query, (study,))))


def runs_on(connection: sqlite3.Connection, study: int, instance: str) -> list[StudyRun]:
    """The whole runs on one instance."""
    query = f"SELECT {_COLUMNS} FROM study_runs WHERE study = ? AND instance = ?"
    return list(map(_run, connection.execute(query, (study, instance))))


def _row(run: StudyRun) -> tuple:
    history = run.history and history_to_list(run.history)
    return (*run[:-3], *map(_packed, (run.sequence, history, run.timetable)))


def _run(row: sqlite3.Row) -> StudyRun:
    sequence, history, timetable = (content and _unpacked(content) for content in row[-3:])
    steps = history and [Progress(*step) for step in history]
    return StudyRun._make([*row[:-3], sequence, steps, timetable])


def _revise(connection: sqlite3.Connection, study: int) -> None:
    connection.execute("UPDATE studies SET revision = revision + 1 WHERE id = ?", (study,))


def _packed(values: Any) -> bytes | None:
    return None if values is None else zlib.compress(json.dumps(values).encode())


def _unpacked(content: bytes) -> Any:
    try:
        return json.loads(zlib.decompress(content))
    except (zlib.error, ValueError) as error:
        raise StoreError(f"A stored run of this study is damaged: {error}") from error
