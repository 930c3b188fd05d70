"""A read-only table on a page."""

from html import escape
from typing import Any
from unicodedata import east_asian_width

import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

from dwoa.display.wording import number

_ROW_HEIGHT = 30
_HEADER_HEIGHT = 38
_WIDEST_COLUMN = 360
_MOST_WRAPPED = 300  # rows; more would slow every page, though only phones show them


def show_rows(
    table: pd.DataFrame,
    most: int,
    column_config: dict[str, Any],
    *,
    styled: Styler | None = None,
    alt: str | None = None,
) -> None:
    """With `styled`, that is drawn, and `table` only says how wide its cells are."""
    columns = dict(column_config)
    # Left to itself the grid sizes a column by its first few rows, and clips the rest.
    for name, cells in table.select_dtypes(exclude="datetime").items():
        config = columns.get(name, {})
        columns[name] = config | {"width": _width(config.get("label") or name, cells)}
    st.dataframe(
        table if styled is None else styled,
        column_config=columns,
        hide_index=True,
        placeholder="",
        # Headings are always on the left, so in a stretched column a number is under the next one.
        width="content",
        alt=alt,
        **heights(len(table), most),
    )


def show_table(table: pd.DataFrame, most: int = 15) -> None:
    """A table from `dwoa.display`. On a phone its rows wrap, so that no column is cut off."""
    clock = table.select_dtypes("datetime")
    with_seconds = any(clock[name].dt.second.any() for name in clock)
    moment = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm" + ":ss" * with_seconds)
    if len(table) <= _MOST_WRAPPED:
        st.html(_wrapped(table, "%a %d %b %H:%M" + ":%S" * with_seconds))  # see shell.css
    show_rows(table, most, column_config=dict.fromkeys(clock, moment))


def heights(rows: int, most: int) -> dict[str, Any]:
    """For a table. With more rows than `most` it is cut in mid-row, to show that it scrolls."""
    cut = _HEADER_HEIGHT + int(_ROW_HEIGHT * (most - 0.5))
    return {"row_height": _ROW_HEIGHT, "height": "content" if rows <= most else cut}


def _wrapped(table: pd.DataFrame, clock_format: str) -> str:
    def cell(heading: str, value: Any) -> str:
        if isinstance(value, pd.Timestamp):
            value = value.strftime(clock_format)
        text = number(value) if isinstance(value, int | float) else str(value)
        tag = "b" if heading == "Job" else "span"
        return f"<{tag}><small>{escape(heading)}</small> {escape(text)}</{tag}>"

    rows = (
        " ".join(cell(*item) for item in row.items() if not pd.isna(item[1]) and item[1] != "")
        for row in table.to_dict("records")
    )
    return f"<ul class='wrapped-rows' tabindex='0'>{''.join(f'<li>{r}</li>' for r in rows)}</ul>"


def _width(heading: str, cells: pd.Series) -> int:
    """In pixels. A letter takes about seven, and a Chinese one twice that."""
    shown = cells.dropna()
    shown = shown.nlargest(20).round(4) if pd.api.types.is_numeric_dtype(cells) else shown.unique()
    longest = max(map(str, [heading, *shown]), key=len)
    letters = sum(1 + (east_asian_width(letter) in "WF") for letter in longest)
    return min(21 + 7 * letters, _WIDEST_COLUMN)
