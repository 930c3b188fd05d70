"""The board on its page. The scripts beside this file turn gestures into moves and pins."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dwoa.display import timetable
from dwoa.display.stations import line_name, station_of_steps, stations
from dwoa.model.errors import InputError
from dwoa.model.moments import seconds_per
from dwoa.model.schedule import Schedule
from dwoa.plots.colouring import groups, palette
from dwoa.ui.draft import Draft
from dwoa.ui.scenario_view import show_baseline_chart, show_figures, show_scenario_chart
from dwoa.ui.text import plain

_HERE = Path(__file__).parent
_KEY, _REFUSAL, _ANSWERS = "board", "board_refusal", "board_answers"
_IS_AHEAD, _CATCH_UP = "board_is_ahead_of_the_page", "page_is_to_catch_up"
_board = st.components.v2.component(
    "planning_board",
    css=(_HERE / "board.css").read_text("utf-8"),
    js="\n".join((_HERE / f"{part}.js").read_text("utf-8") for part in ("chart", "list", "board")),
    isolate_styles=False,
)


def show_toolbar(draft: Draft) -> None:
    state = draft.scenario.state
    st.button(
        "Undo",
        "undo_last",
        icon=":material/undo:",
        disabled=not draft.scenario.changes,
        on_click=partial(_attempt, draft.undo),
    )
    is_by_hand = state.by_hand or state.own_order is not None
    st.button(
        "Improve the rest",
        icon=":material/auto_fix_high:",
        type="primary" if is_by_hand else "secondary",
        help="Seeks the best plan again. Jobs that are pinned or have begun stay put.",
        disabled=draft.is_solving()
        or (draft.shown is not None and draft.shown.status == "optimal"),
        on_click=partial(_attempt, partial(_improve, draft)),
    )


def show_board(draft: Draft, colour_by: str, figures: DeltaGenerator) -> None:
    """`figures` is a container for the plan's figures. An `st.empty` would blink at each run."""
    st.session_state.pop(_IS_AHEAD, None)
    old, new = draft.baseline.result.schedule, _changed_plan(draft)
    show_baseline_chart(old, new, colour_by, names_jobs=False)
    if draft.shown:
        _show_plan(draft, colour_by, figures, is_paired=new is not None)


@st.fragment
def _show_plan(draft: Draft, colour_by: str, figures: DeltaGenerator, is_paired: bool) -> None:
    """A gesture redraws only this. Once the browser has done so, it asks for the whole page."""
    old, new, shown = draft.baseline.result.schedule, _changed_plan(draft), draft.shown
    if st.session_state.pop(_CATCH_UP, False) or not shown or is_paired != (new is not None):
        st.rerun()
    with st.container(gap="xxsmall"):
        with st.container():
            if new:
                show_scenario_chart(old, new, colour_by, names_jobs=False)
        with figures:
            show_figures(old, shown)
        refusal = st.session_state.pop(_REFUSAL, None)
        data = _drawn(draft, shown.schedule, colour_by) | {
            "side": "Scenario" if new else "Baseline",
            "answers": st.session_state.get(_ANSWERS, 0),  # the next gesture waits for a new one
            "isAhead": _IS_AHEAD in st.session_state,
            "refusal": refusal,
        }
        _board(
            key=_KEY,
            data=data,
            on_gesture_change=partial(_answer, draft),
            on_drawn_change=lambda: st.session_state.update({_CATCH_UP: True}),
        )
    if refusal:
        st.toast(plain(refusal), icon=":material/block:", duration="long")


def _changed_plan(draft: Draft) -> Schedule | None:
    is_changed = draft.shown is not None and draft.shown is not draft.baseline.result
    return draft.shown.schedule if draft.shown and is_changed else None


def _drawn(draft: Draft, schedule: Schedule, colour_by: str) -> dict[str, Any]:
    """What the scripts need to know of the chart. Jobs are indices, and times are on its axis."""
    instance, steps, state = schedule.instance, schedule.steps, draft.scenario.state
    colours = palette(colour_by, draft.baseline.result.instance, instance)
    held = {job.job for job in state.held}
    marks = dict.fromkeys(state.pins.jobs, "pinned")
    marks |= {job: "held" if job in held else "begun" for job in state.begun.jobs}
    about = zip(instance.job_names, *instance.details.values(), strict=True)
    clock = timetable.clock_start(schedule)
    rows = stations(schedule)
    lines = max(rows[-1].line + 1, min(instance.lines, int(schedule.lines.max()) + 2))
    return {
        "names": list(instance.job_names),
        "about": [" · ".join(filter(None, texts)) for texts in about],
        "colours": [colours[group] for group in groups(colour_by, schedule)],
        "marks": [marks.get(job, "") for job in instance.job_names],
        "late": (timetable.lateness(schedule) > 0).tolist(),
        "order": schedule.sequence,
        "lineOf": schedule.lines.tolist(),
        "lineNames": [line_name(line) for line in range(lines)],
        "lineOfRow": [row.line for row in rows],
        "zero": clock and clock.isoformat(),
        "milliseconds": 1000 * seconds_per(instance.unit),
        "steps": np.column_stack(
            [steps.job, station_of_steps(schedule), steps.start, steps.end]
        ).tolist(),
    }


def _answer(draft: Draft) -> None:
    st.session_state[_ANSWERS] = st.session_state.get(_ANSWERS, 0) + 1
    gesture = st.session_state[_KEY].get("gesture")
    if isinstance(gesture, dict) and draft.shown:
        step = draft.step
        _attempt(partial(_carry_out, draft, gesture))
        if draft.step != step:
            st.session_state[_IS_AHEAD] = True


def _carry_out(draft: Draft, gesture: dict[str, Any]) -> None:
    """`{"pin": job}`, or `{"move": job, "before": job or None, "line": number}`, by name."""
    if "pin" in gesture:
        draft.pin(str(gesture["pin"]))
        return
    job, before, line = str(gesture.get("move")), gesture.get("before"), gesture.get("line")
    try:
        moved = draft.scenario.move(job, before, line, draft.shown)
    except InputError as error:
        raise InputError(f"That move is not possible: {error}") from error
    draft.change_to(moved)


def _improve(draft: Draft) -> None:
    recorded = draft.scenario.recorded
    if recorded and recorded[-1].kind == "improve":
        draft.solve_again()
    else:
        draft.change_to(draft.scenario.improve())


def _attempt(action: Callable[[], object]) -> None:
    try:
        action()
    except InputError as error:
        st.session_state[_REFUSAL] = str(error)
