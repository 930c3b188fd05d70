"""The Solve page."""

from functools import partial

import streamlit as st

from dwoa.ui import tasks
from dwoa.ui.jobs.picker import pick_instance, picked_start
from dwoa.ui.result_view import show_result
from dwoa.ui.sharing import share_controls
from dwoa.ui.shell import open_page, scroll_to
from dwoa.ui.solve import solving
from dwoa.ui.solve.settings import pick_settings
from dwoa.ui.text import plain

open_page("Solve")
st.title("Find the best job order")
st.caption(
    "For a line on which every job visits the machines in the same order and may not wait "
    "between them."
)

with st.container(border=True):
    instance = pick_instance()
    request = pick_settings(instance) if instance else None
    pressed = st.button(
        "Solve",
        type="primary",
        icon=":material/play_arrow:",
        width=180,
        disabled=request is None or tasks.is_busy(solving.KEY),
    )
if pressed and request:
    solving.start(request, picked_start())
    st.session_state.just_started = True
    st.rerun()

with st.container(key="outcome"):
    if run := solving.follow():
        solved = run.result.instance
        st.header(plain(solved.name or "Your jobs"))
        if request is None or not solving.same_jobs(request.instance, solved):
            st.caption("This is your last result, not one for the jobs chosen above.")
        share = partial(share_controls, run)
        show_result(
            run.result,
            key=solving.KEY,
            actions=share,
        )
    elif not tasks.is_busy(solving.KEY):
        first_step = "Press" if request else "Choose your jobs above, then press"
        st.caption(
            f"{first_step} Solve for the order that finishes soonest, the time that it saves, "
            "a chart and a timetable."
        )
        tasks.show_warm_up()
if st.session_state.pop("just_started", False):
    scroll_to("outcome")
