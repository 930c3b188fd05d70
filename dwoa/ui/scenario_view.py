"""A scenario's result beside its baseline."""

from collections.abc import Callable
from datetime import datetime

import pandas as pd
import streamlit as st

from dwoa.display import timetable, wording
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.plots.style import CHART_CONFIG
from dwoa.plots.what_if import PAIRED_ZOOM, paired_gantts
from dwoa.scenarios.comparison import describe_moves, moves_table
from dwoa.scenarios.scenario import Scenario
from dwoa.ui.result_view import pick_start, show_lateness, show_table, show_total
from dwoa.ui.text import plain

_ZOOM_SCRIPT = f"<script>{PAIRED_ZOOM.read_text('utf-8')}</script>"


def show_comparison(
    scenario: Scenario,
    result: Result,
    *,
    key: str,
    start: datetime | None,
    actions: Callable[[datetime | None], object],
) -> datetime | None:
    """Like `show_result`: returns the start that the user chose, which `actions` also gets."""
    old, new = scenario.baseline.schedule, result.schedule
    _show_figures(scenario, result)
    action_row = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Before and after", width="stretch")
        longer = max(old, new, key=lambda schedule: schedule.makespan)
        start = pick_start(longer, key=f"{key}_start", value=start)
    with action_row:
        actions(start)

    sides = zip(("Baseline", "Scenario"), (old, new), paired_gantts(old, new), strict=True)
    for side, schedule, chart in sides:
        with st.container(gap="xxsmall"):
            total = plain(wording.amount(schedule.makespan, schedule.instance.unit))
            st.markdown(f"**{side}** · {total}")
            alt = f"Gantt chart of the {side.lower()}."
            st.plotly_chart(chart, key=f"{key}_{side}", config=CHART_CONFIG, alt=alt)
        if schedule.instance.due_dates is not None:
            show_lateness(schedule)
    clock = timetable.clock_note(new.instance.unit) if start else ""
    with st.container(gap=None):
        st.caption(f"Both charts share a time axis and job colours. Drag to zoom in. {clock}")
        st.html(_ZOOM_SCRIPT, unsafe_allow_javascript=True)

    st.subheader("Jobs that moved")
    st.markdown(plain(describe_moves(old, new)))
    _show_tables(old, new, start, key)
    return start


@st.fragment
def _show_tables(old: Schedule, new: Schedule, start: datetime | None, key: str) -> None:
    """Only the open tab's table is made and drawn."""
    moves = moves_table(old, new)
    tables: dict[str, Callable[[], pd.DataFrame]] = {"Moves": lambda: moves} if len(moves) else {}
    tables["New job order"] = lambda: timetable.order_table(new, start)
    tables["New timetable by machine"] = lambda: timetable.machine_table(new, start)
    tabs = st.tabs(list(tables), key=f"{key}_{len(tables)}_tables", on_change="rerun")
    for tab, table in zip(tabs, tables.values(), strict=True):
        if tab.open:
            with tab:
                show_table(table())


def _show_figures(scenario: Scenario, result: Result) -> None:
    unit, verdict = result.instance.unit, scenario.verdict(result)
    *cards, last = st.columns(3, border=True)
    sides = {"Baseline": scenario.baseline, "Scenario": result}
    for card, (side, shown) in zip(cards, sides.items(), strict=True):
        with card:
            show_total(shown, f"{side}: {wording.MAKESPAN.lower()}")
    with last.container(gap="xsmall"):
        change = wording.difference(result.makespan, scenario.baseline.makespan)
        sign = "+" if change > 0 else "−" if change else ""
        st.metric("Difference", plain(sign + wording.amount(abs(change), unit)))
        st.markdown(plain(verdict.difference))
    if verdict.doubt:
        st.warning(plain(verdict.doubt), icon=":material/help:")
