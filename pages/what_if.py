"""The What-if page: the planning board."""

import streamlit as st

from dwoa.ui.board.view import show_board, show_toolbar
from dwoa.ui.result_view import pick_colouring
from dwoa.ui.scenario_view import show_findings, show_held
from dwoa.ui.sharing import share_controls
from dwoa.ui.shell import link_to_solve, open_page
from dwoa.ui.what_if import panels
from dwoa.ui.what_if.change_forms import show_forms
from dwoa.ui.what_if.gains_view import show_gains
from dwoa.ui.what_if.scenarios_table import show_scenarios

open_page("What if")
heading, notices = st.container(horizontal=True, vertical_alignment="center"), st.container()
heading.title("What if?", width="stretch")
with notices:
    draft = panels.find_draft()
with heading:
    panels.pick_baseline(draft)
if draft is None:
    st.info("A what-if starts from a result. Solve your jobs first, or choose a stored run.")
    link_to_solve()
    st.stop()

draft.refresh()
baseline, shown = draft.baseline.result, draft.shown
has_failed = shown is None and not draft.is_solving()
with st.container(horizontal=True, vertical_alignment="bottom", key="above_charts"):
    with st.container(key="figures"):
        figures = st.container()
        if has_failed:
            draft.show_search()
            st.button("Solve this scenario", on_click=draft.solve_again)
    colour_by = pick_colouring(baseline.instance, draft.scenario.instance, key="board")
    show_toolbar(draft)

board, side = st.columns([7, 3], gap="medium")
with board.container(gap="xxsmall"):
    show_board(draft, colour_by, figures)
with side:
    with st.container():
        if not has_failed:
            draft.show_search()
        show_held(draft.scenario)
    with st.container(border=True):
        show_forms(draft)
    with st.container(border=True, gap="xsmall"):
        panels.show_changes(draft)

with board.container():
    if draft.run:
        share_controls(draft.run)
    if shown and draft.scenario.changes:
        show_findings(draft.scenario, shown, draft.key)
panels.keep_address(draft)

st.subheader("Scenarios")
show_scenarios(draft)
st.subheader("What would help most?")
show_gains(draft.baseline)
