"""Sortable tables of stored runs. Their cells are drawn as text, never as Markdown."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.model.result import Result
from dwoa.scenarios.comparison import is_inside_gap
from dwoa.scenarios.scenario import OWN_ORDER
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
            "Total time": run.makespan,
            "Unit": run.unit,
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

    _show(
        table,
        ids,
        on_open,
        key,
        {"When": st.column_config.DatetimeColumn(format="D MMM YYYY HH:mm")},
        on_select=keep_ticks,
        selection_default={"selection": {"rows": [r for r, id in enumerate(ids) if id in ticked]}},
    )
    return [run for run in listed if run.id in ticked]


def scenarios_table(
    listed: list[RunSummary], baseline: Result, on_open: Callable[[str], None]
) -> None:
    unit = baseline.instance.unit
    total, change = (wording.with_unit(label, unit) for label in ("Total time", "Difference"))

    def row(run: RunSummary) -> dict[str, Any]:
        makespan = run.makespan or 0
        bound = makespan if run.algorithm == OWN_ORDER else run.lower_bound
        unsure = is_inside_gap(baseline.makespan, baseline.lower_bound, makespan, bound)
        difference = wording.difference(makespan, baseline.makespan)
        return {
            "Scenario": run.name,
            total: makespan,
            change: difference,
            "Difference (%)": 100 * difference / baseline.makespan if baseline.makespan else None,
            "Status": _status(run) + "; the difference lies inside the gap" * unsure,
            "Changes": _changes(run),
        }

    listed = sorted(listed, key=lambda run: run.makespan or 0)
    ids = [run.id for run in listed]
    share = st.column_config.NumberColumn(format="%+.2f")
    columns = {"Difference (%)": share}
    _show(pd.DataFrame(map(row, listed)), ids, on_open, "scenarios", columns)


def _show(
    table: pd.DataFrame,
    ids: list[str],
    on_open: Callable[[str], None],
    key: str,
    columns: dict[str, Any],
    **options: Any,
) -> None:
    table.insert(0, "open", "Open")
    button = st.column_config.ButtonColumn(
        "",
        width=70,
        key=f"{key}_open",
        on_click=lambda: on_open(ids[st.session_state[f"{key}_open"].row]),
    )
    config = columns | {"open": button}
    st.dataframe(table, hide_index=True, column_config=config, key=key, placeholder="", **options)


def _status(run: RunSummary) -> str:
    if run.makespan is None:
        return run.state.capitalize()
    return wording.verdict(run.makespan, run.lower_bound) + " (earlier step)" * bool(
        run.latest_step
    )


def _changes(run: RunSummary) -> str:
    return (run.words or "").replace("\n", "; ")
