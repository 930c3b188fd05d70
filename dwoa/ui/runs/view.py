"""One stored run: for its owners with all that they can do to it, and for a guest without."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.run import Run
from dwoa.store import runs
from dwoa.store.run_list import RunSummary, find_run
from dwoa.ui.draft import Draft
from dwoa.ui.result_view import show_result
from dwoa.ui.run_tables import local_time
from dwoa.ui.runs.actions import again_button, delete_button, edit, was_opened_from_the_list
from dwoa.ui.scenario_view import show_comparison
from dwoa.ui.screen import is_narrow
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
    if summary.latest_step and not guest:
        st.caption("This is an earlier step: the scenario has been changed since.")
    if run is None:
        _explain_missing_result(summary)
    elif guest:
        _show(run, partial(downloads, run))
    else:
        show_run(run)
    if not guest:
        _show_tools(summary)


def show_run(run: Run) -> None:
    _show(run, partial(_actions, run))


def _actions(run: Run) -> None:
    with st.container(horizontal=not is_narrow()):
        if run.scenario and run.id:
            about = "Edits make a copy, unless you made this scenario in this visit."
            if st.button("Open on the board", icon=":material/edit:", help=about):
                Draft.resume(run).make_current()
                st.switch_page("pages/what_if.py")
        with st.container():
            share_controls(run)


def _show(run: Run, actions: Callable[[], object]) -> None:
    key = f"run_{run.id}"
    if run.note:
        st.container(border=True).text(run.note)
    if run.scenario is None:
        show_result(run.result, key=key, actions=actions)
        return
    changes = "\n".join(f"{n}. {words}" for n, words in enumerate(run.scenario.changes, 1))

    def below_charts() -> None:  # above them, a long list would push them off the screen
        with st.container(gap="xxsmall"):
            st.markdown("**Changes from the baseline**")
            st.text(changes)
        actions()

    show_comparison(run.scenario, run.result, key=key, actions=below_charts)


def _show_tools(summary: RunSummary) -> None:
    """Whoever merely follows a link is offered nothing that alters the run."""
    with st.container(horizontal=True):
        again_button([summary])
        if was_opened_from_the_list(summary.id):
            if st.button("Rename or add a note", icon=":material/edit:"):
                edit(summary)
            delete_button([summary])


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
