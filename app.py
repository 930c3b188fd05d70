"""The Solve page."""

import streamlit as st

from dwoa.display.answer import rules_obeyed
from dwoa.ui import tasks
from dwoa.ui.jobs.picker import pick_instance
from dwoa.ui.shell import open_page
from dwoa.ui.solve import solving
from dwoa.ui.solve.edits import Edits
from dwoa.ui.solve.outcome import show_outcome
from dwoa.ui.solve.plant import pick_plant
from dwoa.ui.solve.settings import pick_settings

open_page("Solve")
st.title("Find the best job order")

solving.fold_input()
above_input = st.container(key=solving.FAILURE)  # below the open input, nobody would see it
with st.expander(
    "Jobs and goal", icon=":material/edit:", key=solving.INPUT_FOLD, on_change="rerun"
):
    st.caption(
        "For a line on which jobs visit the machines in the same order, and wait between them "
        "only where you allow it."
    )
    source = pick_instance()
    edits = Edits.of(source) if source else None
    with st.container(gap="xsmall"):
        question = st.container()
        folds = st.container(horizontal=True, gap="xsmall", key="solve_folds")
        instance = pick_plant(source, edits, question, folds) if source and edits else None
    with folds:
        request = pick_settings(instance) if instance else None
    if request and request.instance.rules:
        st.caption(rules_obeyed(request.instance, "The plan will obey"))
    pressed = st.button(
        "Solve",
        type="primary",
        icon=":material/play_arrow:",
        width=180,
        disabled=request is None or tasks.is_busy(solving.KEY),
    )
if pressed and request:
    solving.start(request)
    st.rerun()

with st.container(key="outcome"):
    progress = st.container()  # a place of its own, or the result would be drawn anew when it goes
    with above_input if solving.has_failed() else progress:
        run = solving.follow()
    if run:
        is_current = request and solving.same_problem(request.instance, run.result.instance)
        show_outcome(run, edits if is_current else None)
    elif tasks.find(solving.KEY) is None:
        first_step = "Press" if request else "Choose your jobs above, then press"
        st.caption(f"{first_step} Solve for the best plan, what it gains, a chart and a timetable.")
solving.scroll_to_news()
