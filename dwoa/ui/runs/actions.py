"""What users do with stored runs: open, edit, run again, import, overlay and delete."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.run import Run
from dwoa.exports.run_file import MAX_MEGABYTES
from dwoa.exports.run_file_claims import import_run_file
from dwoa.model.errors import InputError
from dwoa.plots.convergence import convergence, goal_axis
from dwoa.plots.style import CHART_CONFIG
from dwoa.solvers.registry import find_algorithm
from dwoa.store import runs
from dwoa.store.database import StoreError
from dwoa.store.run_list import RunSummary
from dwoa.ui import tasks
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task

_TASK, _OPENED = "new_run", "opened_run"
_MOST_CURVES = 12
_REPEATED_SETTINGS = ("time_limit", "iterations", "seed", "first")  # cores are the queue's to give


def open_run(run_id: str | None) -> None:
    """Show that run, or with None the list."""
    if not tasks.is_busy(_TASK):
        tasks.forget(_TASK)
    st.session_state[_OPENED] = run_id
    st.query_params.from_dict({"id": run_id} if run_id else {})


def was_opened_from_the_list(run_id: str) -> bool:
    return st.session_state.get(_OPENED) == run_id


@contextmanager
def store_errors_shown() -> Iterator[None]:
    try:
        yield
    except StoreError as error:
        st.error(plain(error), icon=":material/error:")


def follow_new_run() -> Run | None:
    """Open a repeated or imported run once it is stored. One that could not be is returned."""
    run = tasks.follow(_TASK)
    if run and run.id:
        open_run(run.id)
        st.rerun()
    return run


def again_button(chosen: list[RunSummary]) -> None:
    unready = len(chosen) != 1 or tasks.is_busy(_TASK)
    if st.button("Run again", icon=":material/replay:", disabled=unready):
        tasks.start(_TASK, partial(_run_again, chosen[0].id))
        st.rerun()


def delete_button(chosen: list[RunSummary]) -> None:
    if st.button("Delete", icon=":material/delete:", disabled=not chosen):
        _confirm_deletion(chosen)


@st.dialog("Name and note")
def edit(run: RunSummary) -> None:
    with st.form("edit_run", border=False), store_errors_shown():
        name = st.text_input("Name", run.name)
        note = st.text_area("Note", run.note)
        st.caption("Whoever has the run's link or report sees both.")
        if st.form_submit_button("Save", type="primary"):
            runs.rename_run(run.id, name.strip() or run.name)
            runs.set_note(run.id, note.strip())
            st.rerun()


@st.dialog("Import a run file")
def ask_for_run_file() -> None:
    upload = st.file_uploader(
        "A run file (JSON), downloaded from any DWOA", max_upload_size=MAX_MEGABYTES
    )
    st.caption("Its plan is checked against its rules, and any proof that it claims is done again.")
    if upload:
        tasks.start(_TASK, partial(_import, upload.getvalue()), "Checking the run file")
        st.rerun()


def show_curves(chosen: list[RunSummary]) -> None:
    loaded = (runs.load_run(run.id) for run in chosen[:_MOST_CURVES])
    drawn = [run for run in loaded if run and run.result.history]
    st.subheader("How the searches went")
    if not drawn:
        st.caption("None of these runs has a search to draw. Tick some that were solved.")
        return
    uses: Counter[str] = Counter()
    histories = {}
    for run in drawn:
        label = f"{run.title[:24]}, {run.result.algorithm}"
        uses[label] += 1
        histories[label if uses[label] == 1 else f"{label} #{uses[label]}"] = run.result.history
    axes = [goal_axis(run.result.instance) for run in drawn]
    is_shared = all(axis == axes[0] for axis in axes)
    chart = convergence(histories, **axes[0] if is_shared else {"label": "Each run's own goal"})
    st.plotly_chart(chart, config=CHART_CONFIG, alt="The best value of each run over time.")
    notes = ["A solid line is the best plan so far; no plan can beat the dashed one."]
    if len({run.result.instance.fingerprint for run in drawn}) > 1:
        notes.append("These runs are not all on the same jobs, rules and goal.")
    if len(drawn) < len(chosen):
        notes.append(
            f"Drawn: {len(drawn)} of {len(chosen)}. The chart holds {_MOST_CURVES} at most, "
            "and only runs that searched to an end."
        )
    st.caption(" ".join(notes))


@st.dialog("Delete for good?")
def _confirm_deletion(chosen: list[RunSummary]) -> None:
    st.text(f"{wording.count(len(chosen), 'run')}: {wording.listing([run.name for run in chosen])}")
    st.caption(
        "Links to them will stop working, and a scenario's earlier steps go with it. "
        "Scenarios that started from them are kept. This cannot be undone."
    )
    with st.container(horizontal=True):
        confirmed = st.button("Yes, delete", type="primary")
        if st.button("Cancel"):
            st.rerun()
    if confirmed:
        with store_errors_shown():
            runs.delete_runs([run.id for run in chosen])
            open_run(None)
            st.rerun()


def _run_again(run_id: str, task: Task) -> Run:
    request = runs.load_request(run_id)
    if request is None:
        raise InputError("That run has been deleted.")
    if request.scenario:
        work = partial(request.scenario.solve_with, task.solve)
        return runs.record(work, *request._replace(algorithm="auto", settings={}))
    # An imported run's settings are anybody's, so pass on only those that we know.
    known = {*_REPEATED_SETTINGS, *find_algorithm(request.algorithm).defaults}
    settings = {name: value for name, value in request.settings.items() if name in known}
    work = partial(task.solve, request.instance, request.algorithm, **settings)
    return runs.record(work, *request._replace(settings=settings))


def _import(content: bytes, task: Task) -> Run:
    run = import_run_file(content, task.solve)
    if run.scenario is None:
        return runs.keep(run)
    # The baseline becomes a run of its own, so that more scenarios can be tried on it.
    name = f"Baseline of {run.title}"
    baseline = runs.keep(replace(run, result=run.scenario.baseline, name=name, scenario=None))
    return runs.keep(run, baseline.id)
