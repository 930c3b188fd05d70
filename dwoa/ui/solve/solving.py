"""The Solve page's run: started in the background, stored, and found again after a refresh."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np
import streamlit as st

from dwoa.exports.run import Run
from dwoa.model.instance import Instance
from dwoa.solvers.registry import ALGORITHMS
from dwoa.store import runs
from dwoa.store.database import StoreError
from dwoa.ui import tasks
from dwoa.ui.shell import scroll_to
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task

KEY = "solve"
INPUT_FOLD, FAILURE = "solve_input", "solve_failure"
_OPENED, _REQUEST, _UNFOLDED_FOR = "solve_opened", "solve_request", "solve_unfolded_for"
_SCROLL_TO = "solve_scroll_to"


def start(request: runs.Request) -> None:
    """For a widget's callback, or before a rerun."""

    def work(task: Task) -> Run:
        solve = partial(task.solve, request.instance, request.algorithm, **request.settings)
        return runs.record(solve, *request)

    st.query_params.pop("run", None)
    st.session_state.pop(_OPENED, None)
    st.session_state.update({_REQUEST: request, _SCROLL_TO: INPUT_FOLD})
    tasks.start(KEY, work, "Searching for the best plan")


def plan_again(run: Run, instance: Instance) -> None:
    """As `run` was planned, but for this changed instance."""
    result = run.result
    if instance.fingerprint == result.instance.fingerprint and instance.due_dates is None:
        # It is the very same problem, so only the clock times change.
        same = replace(result, schedule=result.schedule.under(instance))
        return show(runs.keep(Run(same, settings=run.settings)))
    algorithm = ALGORITHMS.get(result.algorithm)
    if algorithm and not algorithm.beyond(instance):
        return start(runs.Request(instance, algorithm.name, run.settings))
    return start(runs.Request(instance, "auto", {}))


def show(run: Run) -> None:
    """Make this the page's result."""
    tasks.forget(KEY)
    st.query_params.pop("run", None)
    st.session_state.update({_OPENED: run, _SCROLL_TO: INPUT_FOLD})


def fold_input() -> None:
    """Before the input is drawn: it folds away for a result, and opens again for an error."""
    state, task = st.session_state, tasks.find(KEY)
    state.setdefault(INPUT_FOLD, not (task or _OPENED in state or "run" in st.query_params))
    if state.get(_SCROLL_TO) == INPUT_FOLD:
        state[INPUT_FOLD] = False
    if _has_just_failed():
        state.update({INPUT_FOLD: True, _UNFOLDED_FOR: task, _SCROLL_TO: FAILURE})


def has_failed() -> bool:
    task = tasks.find(KEY)
    return task is not None and task.done.is_set() and task.value is None


def scroll_to_news() -> None:
    """After the page is drawn: once for each run that begins, and once if it fails."""
    if key := st.session_state.pop(_SCROLL_TO, None):
        scroll_to(key)


def follow() -> Run | None:
    """The run to show. While the search goes on, that is its best so far, which is not stored."""
    run: Run | None
    if tasks.find(KEY) is None:
        run = st.session_state.get(_OPENED) or _run_in_address()
    elif (run := tasks.follow(KEY, with_plan=True)) is None and (best := tasks.plan_so_far(KEY)):
        run = Run(best, settings=st.session_state[_REQUEST].settings)
    if _has_just_failed():  # while the page was being drawn, with the input folded
        st.rerun()
    if run and run.id and st.query_params.get("run") != run.id:
        st.query_params["run"] = run.id
    return run


def same_problem(one: Instance, other: Instance) -> bool:
    marks = attrgetter("fingerprint", "job_names", "machine_names", "unit", "start")
    return marks(one) == marks(other) and np.array_equal(one.ticks.due, other.ticks.due)


def _has_just_failed() -> bool:
    return has_failed() and st.session_state.get(_UNFOLDED_FOR) is not tasks.find(KEY)


def _run_in_address() -> Run | None:
    try:
        return runs.load_run(st.query_params["run"]) if "run" in st.query_params else None
    except StoreError as error:
        st.warning(plain(error))
        return None
