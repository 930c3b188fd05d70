"""The Solve page's run: started in the background, stored, and found again after a refresh."""

import secrets
from datetime import datetime
from functools import partial
from operator import attrgetter

import streamlit as st

from dwoa.exports.run import Run
from dwoa.model.instance import Instance
from dwoa.store import runs
from dwoa.store.database import StoreError
from dwoa.ui import tasks
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task

KEY = "solve"
_START_KEY = "solve_start_key"


def start(request: runs.Request, work_starts: datetime | None) -> None:
    def work(task: Task) -> Run:
        solve = partial(task.solve, request.instance, request.algorithm, **request.settings)
        return runs.record(
            solve, *request._replace(instance=request.instance.replace(start=work_starts))
        )

    if work_starts:
        st.session_state[_START_KEY] = f"{KEY}_start_{secrets.token_hex(4)}"
    st.query_params.pop("run", None)
    tasks.start(KEY, work, "Searching for the best order")


def start_key() -> str:
    """Of the result's start box. It keeps its value, until a table brings a start of its own."""
    return st.session_state.get(_START_KEY, f"{KEY}_start")


def follow() -> Run | None:
    """The run to show. Until there is one, this shows how the search is going."""
    if tasks.find(KEY) is None:
        return _run_in_address()
    run: Run | None = tasks.follow(KEY)
    if run and run.id and st.query_params.get("run") != run.id:
        st.query_params["run"] = run.id
    return run


def same_jobs(one: Instance, other: Instance) -> bool:
    marks = attrgetter("fingerprint", "job_names", "machine_names", "unit")
    return marks(one) == marks(other)


def _run_in_address() -> Run | None:
    try:
        return runs.load_run(st.query_params["run"]) if "run" in st.query_params else None
    except StoreError as error:
        st.warning(plain(error))
        return None
