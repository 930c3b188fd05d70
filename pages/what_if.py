"""The What-if page."""

from functools import partial

import streamlit as st

from dwoa.ui.result_view import show_gantt
from dwoa.ui.scenario_view import show_comparison
from dwoa.ui.sharing import share_controls
from dwoa.ui.shell import link_to_solve, open_page
from dwoa.ui.what_if import panels
from dwoa.ui.what_if.change_forms import show_forms
from dwoa.ui.what_if.gains_view import show_gains

open_page("What if")
st.title("What if?")
st.caption("Change something, and see the new best order beside the old one.")

with st.container():
    draft = panels.find_draft()
    panels.pick_baseline(draft)
if draft is None:
    st.info("A what-if starts from a result. Solve your jobs first, or choose a stored run.")
    link_to_solve()
    st.stop()

forms, changes = st.columns([3, 2], border=True)
with forms:
    show_forms(draft)
with changes:
    panels.show_changes(draft)

with st.container():
    if run := draft.outcome():
        draft.start = show_comparison(
            draft.scenario,
            run.result,
            key=draft.key,
            start=draft.start,
            actions=partial(share_controls, run),
        )
    elif not draft.scenario.changes:
        st.subheader("Baseline")
        show_gantt(draft.baseline.result.schedule, key=draft.key, start=draft.start)
    elif not draft.is_solving():
        st.button("Solve this scenario", on_click=draft.change_to, args=(draft.scenario,))
panels.keep_address(draft)

st.subheader("Scenarios")
panels.show_scenarios(draft)
st.subheader("What would help most?")
show_gains(draft.baseline)
