"""Every scenario on a baseline, compared by the goal, the end and the late jobs."""

from pathlib import Path
from typing import NamedTuple

import streamlit as st

from dwoa.display import timetable, wording
from dwoa.model.result import Result
from dwoa.scenarios.comparison import is_inside_gap, value_under
from dwoa.scenarios.scenario import OWN_ORDER
from dwoa.store import run_list, runs
from dwoa.store.database import StoreError
from dwoa.ui.draft import Draft
from dwoa.ui.what_if.panels import open_stored

_KEY = "scenarios"
# Streamlit's own table scrolls sideways on a phone. This one gives each row a card there.
_table = st.components.v2.component(
    "scenarios_table",
    css=Path(__file__).with_suffix(".css").read_text("utf-8"),
    js=Path(__file__).with_suffix(".js").read_text("utf-8"),
)


class _Figures(NamedTuple):
    value: float  # under the baseline's goal
    cells: list[str]


def show_scenarios(draft: Draft) -> None:
    try:
        rows = _rows(draft) if draft.baseline.id else None
    except StoreError:
        rows = None
    if rows is None:
        st.caption("This baseline is not in the store, so its scenarios cannot be listed here.")
    elif not rows:
        st.caption("Each scenario on this baseline will be listed here. Apply a change to begin.")
    else:
        baseline = draft.baseline.result
        goal = wording.goal_label(baseline.instance)
        data = {
            "headings": ["Scenario", goal, "Ends", "Late jobs", "Status", "Changes"],
            "rows": [{"cells": ["Baseline", *_figures(baseline, baseline).cells, ""]}, *rows],
        }
        _table(key=_KEY, data=data, on_open_change=_open)


def _rows(draft: Draft) -> list[dict[str, object]]:
    """The best first. A stored result never changes, so each is opened once in a session."""
    known: dict[str, _Figures] = st.session_state.setdefault("scenario_figures", {})
    listed = run_list.list_scenarios(draft.baseline.id or "")
    for summary in listed:
        if summary.id not in known:
            is_in_hand = draft.run and draft.run.id == summary.id
            if run := draft.run if is_in_hand else runs.load_run(summary.id):
                known[summary.id] = _figures(run.result, draft.baseline.result)
    return [
        {"id": run.id, "cells": [run.name, *known[run.id].cells, run.words or ""]}
        for run in sorted((run for run in listed if run.id in known), key=lambda r: known[r.id])
    ]


def _figures(result: Result, baseline: Result) -> _Figures:
    old, instance = baseline.instance, result.instance
    value, status = value_under(result.schedule, old.objective), wording.status_sentence(result)
    goal = wording.goal_amount(old, value)
    if change := wording.difference(value, baseline.value):
        goal += f" ({'+' if change > 0 else '−'}{wording.goal_amount(old, abs(change))})"
    bound = value if result.algorithm == OWN_ORDER else result.lower_bound
    if instance.objective != old.objective:
        status += f" for its own goal, “{instance.goal.aim}”"
    elif result is not baseline and is_inside_gap(
        baseline.value, baseline.lower_bound, value, bound
    ):
        status += "; the difference lies inside the gap"
    late = "–" if instance.due_dates is None else f"{len(timetable.late_jobs(result.schedule)):,}"
    return _Figures(value, [goal, wording.when(instance, result.makespan), late, status])


def _open() -> None:
    open_stored(str(st.session_state[_KEY].get("open")))
