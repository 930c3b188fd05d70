"""The sortable table of stored runs. Its cells are drawn as text, never as Markdown."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.model.goals import GOALS
from dwoa.store.run_list import RunSummary


def local_time(moment: datetime) -> datetime:
    """On the visitor's clock."""
    offset = timedelta(minutes=st.context.timezone_offset or 0)
    return moment.astimezone(UTC).replace(tzinfo=None) - offset


def runs_table(listed: list[RunSummary], on_open: Callable[[str], None]) -> list[RunSummary]:
    """Returns the runs that are ticked."""
    table = pd.DataFrame(
        {
            "Name": run.name,
            "When": local_time(run.created),
            "Goal": GOALS[run.objective].aim,
            "Value": run.value,
            "Unit": GOALS[run.objective].unit(run.unit),
            "Status": _status(run),
            "Note": run.note,
            "Jobs table": run.instance_name,
            "Jobs": run.jobs,
            "Machines": run.machines,
            "Algorithm": run.algorithm,
            "Changes": _changes(run),
        }
        for run in listed
    )
    # Streamlit reports rows by number, and a colleague's new run shifts them all. So ticks are
    # kept as ids, and a list that has changed is a new widget.
    ids = [run.id for run in listed]
    key = f"runs_{hash(tuple(ids))}"
    ticked: set[str] = st.session_state.get("ticked_runs", set())

    def keep_ticks() -> None:
        st.session_state["ticked_runs"] = {ids[row] for row in st.session_state[key].selection.rows}

    table.insert(0, "open", "Open")
    button = st.column_config.ButtonColumn(
        "",
        width=70,
        key=f"{key}_open",
        on_click=lambda: on_open(ids[st.session_state[f"{key}_open"].row]),
    )
    st.dataframe(
        table,
        hide_index=True,
        column_config={
            "open": button,
            "When": st.column_config.DatetimeColumn(format="D MMM YYYY HH:mm"),
        },
        key=key,
        placeholder="",
        on_select=keep_ticks,
        selection_default={"selection": {"rows": [r for r, id in enumerate(ids) if id in ticked]}},
    )
    return [run for run in listed if run.id in ticked]


def goal_value(run: RunSummary) -> str:
    """Such as "848 min", or "total lateness 25 min" under another goal than the makespan."""
    goal = GOALS[run.objective]
    value = wording.duration(run.value or 0, goal.unit(run.unit))
    return value if run.objective == "makespan" else f"{goal.label.lower()} {value}"


def _status(run: RunSummary) -> str:
    if run.value is None:
        return run.state.capitalize()
    return wording.verdict(run.value, run.lower_bound) + " (earlier step)" * bool(run.latest_step)


def _changes(run: RunSummary) -> str:
    return (run.words or "").replace("\n", "; ")
