"""Editing a table on a phone, where a grid would scroll sideways: each row is a small form."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd
import streamlit as st

from dwoa.ui.text import plain

Columns = Mapping[str, Any]  # as `st.data_editor` takes its `column_config`
_EARLIEST, _LATEST = datetime(1970, 1, 1), datetime(2200, 1, 1)


def edit_one_row(table: pd.DataFrame, columns: Columns, key: str) -> pd.DataFrame:
    """The user picks a row by its first cell, and edits the others. Pass the result in again."""
    first, *others = table.columns
    heading, names = columns.get(first, {}).get("label") or first, table[first].astype(str)
    row = st.selectbox(heading, table.index, format_func=names.__getitem__, key=key)
    table = table.copy()
    for name in others:
        table.at[row, name] = _field(table.at[row, name], name, columns, f"{key}_{row}_{name}")
    return table


def edit_all_rows(table: pd.DataFrame, columns: Columns, key: str) -> pd.DataFrame:
    """Rows can be added and removed. Pass the result in again: its index keys the widgets."""
    state = st.session_state
    rows = {
        row: cells
        for row, cells in table.to_dict("index").items()
        if not state.get(f"{key}_{row}_remove")
    }
    if state.get(f"{key}_add"):
        new = {name: columns.get(name, {}).get("default") for name in table}
        rows[max(table.index, default=-1) + 1] = new
    for row, cells in rows.items():
        with st.container(border=True, gap="xsmall"):
            for name, value in cells.items():
                cells[name] = _field(value, name, columns, f"{key}_{row}_{name}")
            st.button("Remove", f"{key}_{row}_remove", icon=":material/delete:", type="tertiary")
    st.button("Add", f"{key}_add", icon=":material/add:")
    return pd.DataFrame(list(rows.values()), list(rows), table.columns).astype(table.dtypes)


def moment_box(label: str, value: datetime | None, key: str, **options: Any) -> datetime | None:
    """A date and time that can be cleared."""
    _start_with(value, key)
    first, last = min(_EARLIEST, value or _EARLIEST), max(_LATEST, value or _LATEST)
    return st.datetime_input(label, None, first, last, format="YYYY-MM-DD", key=key, **options)


def _field(value: Any, name: str, columns: Columns, key: str) -> Any:
    column, value = columns.get(name, {}), None if pd.isna(value) else value
    kind, label = column.get("type_config", {}), plain(column.get("label") or name)
    options: dict[str, Any] = {"key": key, "help": column.get("help")}
    match kind.get("type"):
        case "checkbox":
            return st.checkbox(label, bool(value), **options)
        case "datetime":
            return moment_box(label, value and pd.Timestamp(value).to_pydatetime(), **options)
        case "date":
            _start_with(value and value.date(), key)
            return st.date_input(label, None, _EARLIEST, _LATEST, format="YYYY-MM-DD", **options)
        case "number":
            _start_with(value, key)
            least = None if kind["min_value"] is None else float(kind["min_value"])
            return st.number_input(label, least, value=None, step=1.0, format="%g", **options)
        case "selectbox":
            _start_with(value, key)
            return st.selectbox(label, kind["options"], index=None, **options)
    return st.text_input(label, value or "", **options)


def _start_with(value: Any, key: str) -> None:
    """A box with a default cannot be cleared, so it gets its first value from the state.

    That is set in every run, since a browser may skip the run that first drew the box.
    """
    st.session_state[key] = st.session_state.get(key, value)
