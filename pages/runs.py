"""The Runs page: the list of stored runs, or with `?id=` one of them."""

import streamlit as st

from dwoa.display import wording
from dwoa.store.database import StoreError
from dwoa.store.run_list import list_runs
from dwoa.ui import access, screen
from dwoa.ui.run_tables import runs_table
from dwoa.ui.runs import actions
from dwoa.ui.runs.view import show_run, show_stored_run
from dwoa.ui.shell import configure, link_to_solve, open_page
from dwoa.ui.text import plain


def show_list() -> None:
    st.title("Runs")
    st.caption("Every solve and every scenario is kept here.")
    with st.container(horizontal=True, vertical_alignment="center"):
        search = st.text_input(
            "Search",
            placeholder="Search names, notes and changes",
            icon=":material/search:",
            label_visibility="collapsed",
            width=340,
        )
        earlier_steps = st.toggle("Earlier steps of scenarios", width="stretch")
        if st.button("Import a run file", icon=":material/upload:"):
            actions.ask_for_run_file()
    listed = list_runs(search, earlier_steps=earlier_steps)
    if not listed:
        st.info(
            "No run matches. Try fewer words, or clear the search."
            if search
            else "No runs yet. Solve some jobs on the Solve page, or import a colleague's run file."
        )
        if not search:
            link_to_solve()
        return
    ticked = runs_table(listed, actions.open_run)
    st.caption(
        f"{wording.count(len(listed), 'run')}. "
        + "Click a heading to sort. " * (not screen.is_narrow())
        + "Tick runs to overlay their curves or to delete them."
    )
    with st.container(horizontal=True):
        if st.button("Rename or add a note", icon=":material/edit:", disabled=len(ticked) != 1):
            actions.edit(ticked[0])
        actions.again_button(ticked)
        actions.delete_button(ticked)
    if ticked:
        actions.show_curves(ticked)


run_id = st.query_params.get("id", "").strip()
if run_id and access.is_guest():
    configure("Shared run")
    try:
        show_stored_run(run_id, guest=True)
    except StoreError:  # its message names the server's folders
        st.error("This run cannot be shown just now. Please tell whoever sent you the link.")
    st.stop()

open_page("Runs")
with st.container():
    unsaved = actions.follow_new_run()
if run_id or unsaved:
    back = ":material/arrow_back:"
    st.button("All runs", icon=back, type="tertiary", on_click=actions.open_run, args=(None,))
with actions.store_errors_shown():
    if unsaved:
        st.title(plain(unsaved.title))
        show_run(unsaved)
    elif run_id:
        show_stored_run(run_id, guest=False)
    else:
        show_list()
