"""Lists of stored runs, which open neither their jobs tables nor their results."""

from datetime import datetime
from functools import cache
from typing import NamedTuple

from dwoa.store import owner
from dwoa.store.database import connect


class RunSummary(NamedTuple):
    id: str
    name: str
    note: str
    created: datetime
    state: str  # running, interrupted, failed or finished
    error: str | None
    algorithm: str
    instance_name: str
    unit: str
    jobs: int
    machines: int
    makespan: float | None
    objective: str
    value: float | None
    lower_bound: float | None
    runtime: float | None
    words: str | None  # a scenario's changes, a line each
    baseline_id: str | None
    latest_step: str | None


def list_runs(search: str = "", *, earlier_steps: bool = False) -> list[RunSummary]:
    """The newest first. Each word of `search` must occur somewhere, in any case."""
    words = search.casefold().split()

    def matches(run: RunSummary) -> bool:
        fields = (run.name, run.note, run.instance_name, run.algorithm, run.state, run.words or "")
        text = " ".join(fields).casefold()  # SQLite folds the case of ASCII only
        return all(word in text for word in words)

    return list(filter(matches, _select("? OR latest_step IS NULL", earlier_steps)))


def list_scenarios(baseline_id: str) -> list[RunSummary]:
    """The latest step of each finished scenario on that baseline, the newest first."""
    return _select("baseline_id = ? AND latest_step IS NULL AND state = 'finished'", baseline_id)


def find_run(run_id: str) -> RunSummary | None:
    return next(iter(_select("id = ?", run_id)), None)


def _select(condition: str, value: object) -> list[RunSummary]:
    with connect() as connection:
        rows = connection.execute(
            f"SELECT owner, {', '.join(RunSummary._fields)} FROM runs "
            f"WHERE {condition} ORDER BY rowid DESC",
            (value,),
        ).fetchall()
    is_alive, runs = cache(owner.is_alive), []
    for token, *fields in rows:
        run = RunSummary(*fields)
        broken = run.state == "running" and not is_alive(token)
        created = datetime.fromisoformat(str(run.created))
        runs.append(run._replace(created=created, state="interrupted" if broken else run.state))
    return runs
