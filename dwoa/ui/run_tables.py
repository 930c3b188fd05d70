"""Stored runs as pages list them: in a sortable table, or on a phone as cards."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.model.goals import GOALS
from dwoa.store.run_list import RunSummary
from dwoa.ui import screen
from dwoa.ui.rows import pick_page
from dwoa.ui.text import plain

_TICKED = "ticked_runs"
_CARDS_ON_A_PAGE = 10


def local_time(moment: datetime) -> datetime:
    """On the visitor's clock."""
    offset = timedelta(minutes=st.context.timezone_offset or 0)
    return moment.astimezone(UTC).replace(tzinfo=None) - offset


def runs_table(listed: list[RunSummary], on_open: Callable[[str], None]) -> list[RunSummary]:
    """Returns the runs that are ticked."""
    # Ticks are kept as ids, because a colleague's new run shifts all the rows.
    ticked: set[str] = st.session_state.setdefault(_TICKED, set())
    (_show_cards if screen.is_narrow() else _show_grid)(listed, ticked, on_open)
    return [run for run in listed if run.id in ticked]


def goal_value(run: RunSummary) -> str:
    """Such as "848 min", or "total lateness 25 min" under another goal than the makespan."""
    goal = GOALS[run.objective]
    value = wording.duration(run.value or 0, goal.unit(run.unit))
    return value if run.objective == "makespan" else f"{goal.label.lower()} {value}"


def _show_cards(listed: list[RunSummary], ticked: set[str], on_open: Callable[[str], None]) -> None:
    for run in listed[pick_page(len(listed), _CARDS_ON_A_PAGE, "runs_page")]:
        with st.container(border=True, gap="xxsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                name, key = f"**{plain(run.name)}**", f"runs_tick_{run.id}"
                is_ticked = st.checkbox(name, run.id in ticked, key, width="stretch")
                (ticked.add if is_ticked else ticked.discard)(run.id)
                st.button("Open", f"runs_open_{run.id}", on_click=on_open, args=(run.id,))
            about = [
                f"{local_time(run.created):%d %b %Y %H:%M}",
                goal_value(run) * (run.value is not None),
                _status(run),
                run.instance_name * (run.instance_name != run.name),
                run.algorithm,
                run.note,
                _changes(run),
            ]
            st.caption(plain(" · ".join(filter(None, about))))


def _show_grid(listed: list[RunSummary], ticked: set[str], on_open: Callable[[str], None]) -> None:
    table = pd.DataFrame(
        {
            "Name": run.name,
            "When": local_time(run.created),
            "Goal": GOALS[run.objective].aim,
            "Value": run.value,
            "Unit": GOALS[run.objective].unit(run.unit),
            "Status": _status(run),
            "Note": run.note,
            "Jobs table": run.instance_name if run.instance_name != run.name else "",
            "Jobs": run.jobs,
            "Machines": run.machines,
            "Algorithm": run.algorithm,
            "Changes": _changes(run),
        }
        for run in listed
    )
    table = table.loc[:, (table != "").any()]  # room is short, so blank columns go
    ids = [run.id for run in listed]
    key = f"runs_{hash(tuple(ids))}"  # a grid reports rows by number, so a new list needs a new one

    def keep_ticks() -> None:
        st.session_state[_TICKED] = {ids[row] for row in st.session_state[key].selection.rows}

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


def _status(run: RunSummary) -> str:
    if run.value is None:
        return run.state.capitalize()
    return wording.verdict(run.value, run.lower_bound) + " (earlier step)" * bool(run.latest_step)


def _changes(run: RunSummary) -> str:
    return (run.words or "").replace("\n", "; ")
