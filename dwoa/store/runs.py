"""Solves and scenarios in the store. A run is written when it begins and again when it ends."""

import json
import secrets
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from dwoa._version import __version__
from dwoa.exports.result_json import result_from_dict, result_to_dict, to_json
from dwoa.exports.run import Run, now
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.store import owner
from dwoa.store.database import StoreError, connect
from dwoa.store.instances import load_instance, release_instance, save_instance

if TYPE_CHECKING:
    from dwoa.scenarios.scenario import Scenario


class Request(NamedTuple):
    """What a run was asked to do: enough to do it again, even if it never ended."""

    instance: Instance
    algorithm: str
    settings: dict[str, Any]  # keywords for `solve`
    name: str = ""
    scenario: "Scenario | None" = None
    baseline_id: str | None = None


def record(work: Callable[[], Result], *asked: Any, **more: Any) -> Run:
    """Do and store the work for `Request(*asked, **more)`. If the store fails, the run says so."""
    request, run_id = Request(*asked, **more), None
    with suppress(StoreError):  # the second attempt, below, will tell
        run_id = begin_run(request)
    try:
        result = work()
    except BaseException as error:
        if run_id and isinstance(error, Exception):
            with suppress(StoreError):
                _update(run_id, state="failed", owner=None, error=str(error))
        raise
    run = Run(result, request.name, "", request.settings, request.scenario)
    try:
        if run_id and _finish(run_id, request.instance, result):
            return replace(run, id=run_id)
    except StoreError as error:
        return replace(run, store_error=str(error))
    return keep(run, request.baseline_id)


def keep(run: Run, baseline_id: str | None = None) -> Run:
    """The run with the id that `save_run` gave it, or with the reason why it has none."""
    try:
        return replace(run, id=save_run(run, baseline_id))
    except StoreError as error:
        return replace(run, store_error=str(error))


def begin_run(request: Request) -> str:
    with connect() as connection:
        return _insert(connection, request, state="running", owner=owner.this_process())


def save_run(run: Run, baseline_id: str | None = None) -> str:
    """Store a run that has already ended, under a new id."""
    result = run.result
    request = Request(
        result.instance, result.algorithm, run.settings, run.name, run.scenario, baseline_id
    )
    facts = {"note": run.note, "created": run.created.isoformat(), "version": run.version}
    with connect() as connection:
        return _insert(connection, request, **facts, **_outcome(result))


def load_run(run_id: str) -> Run | None:
    """None if there is no such run, or it has no result."""
    with _stored(run_id) as (row, request):
        if request is None or row["result"] is None:
            return None
        return Run(
            result_from_dict(request.instance, json.loads(row["result"])),
            name=row["name"],
            note=row["note"],
            settings=request.settings,
            scenario=request.scenario,
            created=datetime.fromisoformat(row["created"]),
            version=row["version"],
            id=run_id,
        )


def load_request(run_id: str) -> Request | None:
    with _stored(run_id) as (_, request):
        return request


def rename_run(run_id: str, name: str) -> None:
    _update(run_id, name=name)


def set_note(run_id: str, note: str) -> None:
    _update(run_id, note=note)


def supersede(earlier_id: str, latest_id: str) -> None:
    """Make a scenario and its own steps earlier steps of another, which gets its note."""
    ids = {"earlier": earlier_id, "latest": latest_id}
    with connect() as connection:
        connection.execute(
            "UPDATE runs SET note = coalesce((SELECT note FROM runs WHERE id = :earlier), '') "
            "WHERE id = :latest AND note = ''",
            ids,
        )
        connection.execute(
            "UPDATE runs SET latest_step = :latest "
            "WHERE (id = :earlier OR latest_step = :earlier) "
            "AND EXISTS (SELECT 1 FROM runs WHERE id = :latest)",
            ids,
        )


def delete_runs(run_ids: list[str]) -> None:
    """A scenario's earlier steps go with it, and so does any jobs table that nothing else uses."""
    with connect() as connection:
        for run_id in run_ids:
            used = connection.execute(
                "SELECT instance, baseline_instance FROM runs WHERE ? IN (id, latest_step)",
                (run_id,),
            ).fetchall()
            connection.execute("DELETE FROM runs WHERE id = ?", (run_id,))
            for key in {key for row in used for key in row if key}:
                release_instance(connection, key)


def _insert(connection: sqlite3.Connection, request: Request, **more: Any) -> str:
    instance, scenario = request.instance, request.scenario
    run_id = secrets.token_hex(16)
    columns = {
        "id": run_id,
        "name": request.name or instance.name or "Schedule",
        "created": now().isoformat(),
        "version": __version__,
        "algorithm": request.algorithm,
        "settings": to_json(request.settings),
        "objective": instance.objective,
        "instance": save_instance(connection, instance),
        "instance_name": instance.name,
        "unit": instance.unit,
        "jobs": instance.num_jobs,
        "machines": instance.num_machines,
    } | more
    if scenario:
        from dwoa.exports.run_file import changes_to_list  # a plain solve need not load scenarios

        baseline = connection.execute("SELECT id FROM runs WHERE id = ?", (request.baseline_id,))
        columns |= {
            "baseline_id": request.baseline_id if baseline.fetchone() else None,  # deleted since?
            "baseline_instance": save_instance(connection, scenario.baseline.instance),
            "baseline_result": to_json(result_to_dict(scenario.baseline)),
            "changes": to_json(changes_to_list(scenario)),
            "words": "\n".join(scenario.changes),
        }
    values = ", ".join(f":{column}" for column in columns)
    connection.execute(f"INSERT INTO runs ({', '.join(columns)}) VALUES ({values})", columns)
    return run_id


def _update(run_id: str, **columns: Any) -> bool:
    with connect() as connection:
        return _write(connection, run_id, columns)


def _write(connection: sqlite3.Connection, run_id: str, columns: dict[str, Any]) -> bool:
    assignments = ", ".join(f"{column} = :{column}" for column in columns)
    query = f"UPDATE runs SET {assignments} WHERE id = :id"
    return connection.execute(query, columns | {"id": run_id}).rowcount == 1


def _finish(run_id: str, asked: Instance, result: Result) -> bool:
    """Returns whether the run is still there."""
    if result.instance is asked:
        return _update(run_id, **_outcome(result))
    # `solve(first=…)` pins jobs, and its bound holds only with those pins.
    with connect() as connection:
        old, new = (save_instance(connection, instance) for instance in (asked, result.instance))
        found = _write(connection, run_id, _outcome(result) | {"instance": new})
        release_instance(connection, old)
    return found


def _outcome(result: Result) -> dict[str, Any]:
    return {
        "state": "finished",
        "owner": None,
        "algorithm": result.algorithm,
        "makespan": float(result.makespan),
        "value": float(result.value),
        "lower_bound": None if result.lower_bound is None else float(result.lower_bound),
        "runtime": result.runtime,
        "result": to_json(result_to_dict(result)),
    }


@contextmanager
def _stored(run_id: str) -> Iterator[tuple[sqlite3.Row, Request | None]]:
    """A run's row and request. What cannot be decoded, here or by the caller, is damage."""
    try:
        with connect() as connection:
            row = connection.execute("SELECT * FROM runs WHERE id = ?", (run_id,)).fetchone()
            request = row and _request(connection, row)
        yield row, request
    except ValueError as error:
        raise StoreError(f"This stored run is damaged. {error}") from error


def _request(connection: sqlite3.Connection, row: sqlite3.Row) -> Request:
    def load(column: str) -> Instance:
        instance = load_instance(connection, row[column])
        return instance.replace(start=row["start"]) if row["start"] else instance

    scenario = None
    if row["changes"] is not None:
        from dwoa.exports.run_file import scenario_from_list

        before = load("baseline_instance")
        baseline = result_from_dict(before, json.loads(row["baseline_result"]))
        scenario = scenario_from_list(baseline, json.loads(row["changes"]))
    return Request(
        load("instance"),
        row["algorithm"],
        json.loads(row["settings"]),
        row["name"],
        scenario,
        row["baseline_id"],
    )
