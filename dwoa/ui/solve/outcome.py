"""The Solve page's result, with the controls that plan it again."""

from functools import partial

import streamlit as st

from dwoa.display.hold_up import HoldUp
from dwoa.exports.run import Run
from dwoa.model.errors import InputError
from dwoa.ui import tasks
from dwoa.ui.draft import Draft
from dwoa.ui.result_view import show_result
from dwoa.ui.sharing import share_controls
from dwoa.ui.solve import hours, solving
from dwoa.ui.solve.edits import Edits
from dwoa.ui.solve.trade_off import show_trade_off
from dwoa.ui.text import plain

_REFUSAL, _REFUSALS = "solve_refusal", "solve_refusals"


def show_outcome(run: Run, edits: Edits | None) -> None:
    """`edits` are those of the input above, if that still poses this run's problem."""
    about = f"**{plain(run.title)}**" + " · The best plan so far" * tasks.is_busy(solving.KEY)
    if edits is None and st.session_state[solving.INPUT_FOLD]:
        about += " · This is your last result, not one for the jobs chosen above."
    st.caption(about)
    show_result(
        run.result,
        key=solving.KEY,
        actions=partial(share_controls, run),
        next_step=partial(_next_step, run, edits),
        beside_chart=partial(_start_box, run, edits),
        below_chart=partial(_further, run),
    )


def _further(run: Run) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Open the board", icon=":material/drag_pan:"):
            _open_board(run)
        st.caption("Drag a job, pin it, or plan again from a given time.", width="content")
    show_trade_off(run)


def _start_box(run: Run, edits: Edits | None) -> None:
    start, refusals = run.result.instance.start, st.session_state.get(_REFUSALS, 0)
    key = f"solve_start_{refusals}_{start}"  # a refused entry gives way to the plan's own start
    with st.container(key="solve_start", width="content"):
        hours.start_box(
            start,
            key,
            help="A change plans again. Due dates that are dates stay where they are.",
            on_change=lambda: _plan_again(run, edits, start=st.session_state[key]),
        )
    if refusal := st.session_state.pop(_REFUSAL, None):
        st.warning(plain(refusal))


def _plan_again(run: Run, edits: Edits | None, **changes: object) -> None:
    state = st.session_state
    try:
        instance = run.result.instance.replace(**changes)
    except InputError as error:
        state.update({_REFUSAL: str(error), _REFUSALS: state.get(_REFUSALS, 0) + 1})
        return
    for name, value in changes.items():
        if edits:
            edits.set(name, value)
    solving.plan_again(run, instance)


def _next_step(run: Run, edits: Edits | None, reason: HoldUp, key: str) -> None:
    if "due_dates" not in run.result.instance.goal.reads:
        on_time = partial(_plan_again, run, edits, objective="tardiness")
        st.button("Plan to be on time", key=key, on_click=on_time)
    elif reason.remedy == "hours" and edits:
        unfold = {solving.INPUT_FOLD: True, hours.FOLD: True}
        st.button("Change the hours", key=key, on_click=st.session_state.update, args=(unfold,))
    elif st.button("Try it on the board", key=key):
        _open_board(run, reason.machine)


def _open_board(run: Run, scarce_machine: int | None = None) -> None:
    Draft(run).make_current()
    if scarce_machine is not None:
        name = run.result.instance.machine_names[scarce_machine]
        st.session_state.update(kind="Another machine", one_more_like=name)
    st.switch_page("pages/what_if.py")
