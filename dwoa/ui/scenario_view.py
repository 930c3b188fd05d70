"""A scenario's result beside its baseline."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dwoa.display import answer, timetable, wording
from dwoa.model.moments import seconds_per
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.plots.gantt_steps import DrawnSteps
from dwoa.plots.style import CHART_CONFIG
from dwoa.plots.what_if import PAIRED_ZOOM, compact_gantt, pairing
from dwoa.scenarios.comparison import describe_moves, moved_jobs, moves_table, value_under
from dwoa.scenarios.scenario import Scenario
from dwoa.ui.answer_view import show_late_jobs
from dwoa.ui.board.live_chart import show_live_chart
from dwoa.ui.result_view import pick_colouring
from dwoa.ui.rows import show_table
from dwoa.ui.screen import is_narrow
from dwoa.ui.text import plain

_UPPER, _ALT = "chart_Baseline", "Gantt chart of the {}."
_STYLE = Path(__file__).with_suffix(".css")
_ZOOM_SCRIPT = f"<script class='dwoa'>{PAIRED_ZOOM.read_text('utf-8')}</script>"


def show_comparison(
    scenario: Scenario, result: Result, *, key: str, actions: Callable[[], object]
) -> None:
    """Like `show_result`, for a scenario that cannot be edited here."""
    old = scenario.baseline.schedule
    with st.container(horizontal=True, vertical_alignment="bottom", key="above_charts"):
        with st.container(key="figures"):
            show_figures(old, result)
        colour_by = pick_colouring(old.instance, result.instance, key=key)
    show_held(scenario)
    with st.container(gap="xxsmall"):
        show_baseline_chart(old, result.schedule, colour_by)
        show_scenario_chart(old, result.schedule, colour_by)
    actions()
    show_findings(scenario, result, key)


def show_figures(old: Schedule, result: Result) -> None:
    """Each figure of the plan, with its change from the baseline."""
    new, instance = result.schedule, result.instance
    is_changed = new is not old

    def figure(label: str, value: str, change: float, words: Callable[[float], str]) -> None:
        delta = f"{'+' if change > 0 else '-'}{words(abs(change))}" if change else None
        st.metric(label, plain(value), delta and plain(delta)[1:], "inverse", width="content")

    with st.container(horizontal=True, gap="medium", vertical_alignment="top"):
        value = wording.goal_amount(instance, new.value)
        change = wording.difference(new.value, value_under(old, instance.objective))
        figure(
            wording.goal_label(instance),
            value,
            change,
            lambda by: wording.goal_amount(instance, by),
        )
        if instance.start or instance.objective != "makespan":
            end, later = wording.when(instance, new.makespan), ends_later_by(old, new)
            figure("Ends", end, later, lambda by: wording.duration(by, instance.unit))
        counts_late = instance.objective == "late-jobs" and not wording.is_weighted(instance)
        if instance.due_dates is not None and not counts_late:
            was, late = (len(timetable.late_jobs(side)) for side in (old, new))
            figure("Late jobs", f"{late:,}", late - was, wording.number)
        if is_changed:
            st.metric("Jobs moved", f"{len(moved_jobs(old, new)):,}", width="content")


def ends_later_by(old: Schedule, new: Schedule) -> float:
    """On the clock, if both have one: the scenario may start at another time."""
    first, second = old.instance.start, new.instance.start
    shift = (second - first).total_seconds() if first and second else 0
    return wording.difference(new.makespan + shift / seconds_per(new.instance.unit), old.makespan)


def show_held(scenario: Scenario) -> None:
    if held := scenario.held:
        lines = "\n".join(f"- {plain(job.words)}" for job in held)
        title = f"**{wording.count(len(held), 'job')} under way must wait:**"
        st.warning(f"{title}\n{lines}", icon=":material/pause_circle:")


def show_baseline_chart(
    old: Schedule, new: Schedule | None, colour_by: str, names_jobs: bool = True
) -> None:
    """With no other plan below it, it has the legend."""
    shared = pairing(old, new or old, colour_by)
    shared["is_narrow"] = is_narrow()
    colours = tuple(shared.pop("colours").items())
    chart = _baseline_chart(
        old, colours, **shared, names_jobs=names_jobs, is_lower=not new, is_alone=not new
    )
    has_own_numbers = new and DrawnSteps(old, old.sequence[:1]).is_numbered
    note = " :gray[· numbered in its own order]" if has_own_numbers else ""
    with st.container(gap=None, key="side_Baseline"):
        st.markdown(f"**Baseline** · {plain(answer.headline(old))}{note}")
        st.plotly_chart(chart, key=_UPPER, config=CHART_CONFIG, alt=_ALT.format("baseline"))
        st.html(_ZOOM_SCRIPT, unsafe_allow_javascript=True)
    st.html(_STYLE)


def show_scenario_chart(
    old: Schedule, new: Schedule, colour_by: str, names_jobs: bool = True
) -> None:
    shared = pairing(old, new, colour_by)
    shared["is_narrow"] = is_narrow()
    chart = compact_gantt(new, **shared, names_jobs=names_jobs, is_lower=True)
    with st.container(gap=None, key="side_Scenario"):
        st.markdown(f"**Scenario** · {plain(answer.headline(new))}")
        show_live_chart(chart, key="chart_Scenario", alt=_ALT.format("scenario"), like=_UPPER)


def show_findings(scenario: Scenario, result: Result, key: str) -> None:
    old, new, verdict = scenario.baseline.schedule, result.schedule, scenario.verdict(result)
    with st.container(gap="xxsmall"):
        look = ":green[:material/verified: {}]" if result.status == "optimal" else "{}"
        status = look.format(f"**{wording.status_sentence(result)}.**")
        st.markdown(f"{status} {plain(verdict.difference)} {plain(describe_moves(old, new))}")
        st.caption(plain(f"{answer.rules_obeyed(new.instance)} {answer.clock_note(new.instance)}"))
    if verdict.doubt:
        st.warning(plain(verdict.doubt), icon=":material/help:")
    show_late_jobs(new, key)
    _show_tables(old, new, key)


@lru_cache(maxsize=16)
def _baseline_chart(
    old: Schedule, colours: tuple[tuple[str, str], ...], **shared: Any
) -> go.Figure:
    return compact_gantt(old, colours=dict(colours), **shared)


@st.fragment
def _show_tables(old: Schedule, new: Schedule, key: str) -> None:
    """Only a table that is unfolded is made and drawn, which keeps a drag quick."""
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "Jobs that moved": lambda: moves_table(old, new),
        "New job order": lambda: timetable.order_table(new),
        "New timetable by machine": lambda: timetable.machine_table(new),
    }
    title = st.pills("Tables", list(tables), key=f"{key}_tables", label_visibility="collapsed")
    if title and len(table := tables[title]()):
        show_table(table)
    elif title:
        st.caption("No job was moved, added or dropped.")
