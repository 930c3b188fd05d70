"""One stored run: for its owners with all that they can do to it, and for a guest without."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.run import Run
from dwoa.store import runs
from dwoa.store.run_list import RunSummary, find_run
from dwoa.ui.draft import Draft
from dwoa.ui.result_view import show_result
from dwoa.ui.run_tables import local_time
from dwoa.ui.runs.actions import again_button, delete_button, edit
from dwoa.ui.scenario_view import show_comparison
from dwoa.ui.sharing import downloads, share_controls
from dwoa.ui.text import plain


def show_stored_run(run_id: str, *, guest: bool) -> None:
    summary = find_run(run_id)
    if summary is None:
        st.title("We cannot find this run")
        st.info(
            "It may have been deleted, or the link may be incomplete. Check that you have all of "
            "the link, or ask whoever sent it for a new one."
        )
        return
    run = runs.load_run(run_id)
    st.title(plain(summary.name))
    size = f"{wording.count(summary.jobs, 'job')} × {wording.count(summary.machines, 'machine')}"
    table = summary.instance_name if summary.instance_name != summary.name else ""
    about = [table, size, f"{local_time(summary.created):%d %b %Y, %H:%M}", "Read-only" * guest]
    st.caption(plain(" · ".join(filter(None, about))))
    if not guest:
        _show_tools(summary, run)
    if run is None:
        _explain_missing_result(summary)
    elif guest:
        _show(run, lambda *_: downloads(run))
    else:
        show_run(run)


def show_run(run: Run) -> None:
    _show(run, partial(share_controls, run))


def _show(run: Run, actions: Callable[[datetime | None], object]) -> None:
    key = f"run_{run.id}"
    if run.note:
        st.container(border=True).text(run.note)
    if run.scenario is None:
        show_result(run.result, key=key, start=run.start, actions=actions)
        return
    with st.container(gap="xxsmall"):
        st.markdown("**Changes from the baseline**")
        for place, words in enumerate(run.scenario.changes, 1):
            st.text(f"{place}. {words}")
    show_comparison(run.scenario, run.result, key=key, start=run.start, actions=actions)


def _show_tools(summary: RunSummary, run: Run | None) -> None:
    with st.container(horizontal=True):
        if st.button("Rename or add a note", icon=":material/edit:"):
            edit(summary)
        if run and run.scenario and st.button("Edit scenario", icon=":material/alt_route:"):
            Draft.resume(run).make_current()
            st.switch_page("pages/what_if.py")
        again_button([summary])
        delete_button([summary])
    if summary.latest_step:
        st.caption("This is an earlier step: the scenario has been changed since.")


def _explain_missing_result(summary: RunSummary) -> None:
    if summary.state == "running":
        st.info("This run is still going. Look again in a moment.", icon=":material/hourglass:")
        st.button("Look again", icon=":material/refresh:")
    elif summary.state == "interrupted":
        st.warning(
            "This run was interrupted: DWOA was shut down before it ended. It has no result, "
            "but its jobs and settings are kept, so it can be run again.",
            icon=":material/warning:",
        )
    else:
        st.error(f"This run failed. {plain(summary.error)}", icon=":material/error:")
