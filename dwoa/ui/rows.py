"""A read-only table on a page: a grid, or on a phone a list whose rows wrap."""

import math
import secrets
from html import escape
from typing import Any
from unicodedata import east_asian_width

import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

from dwoa.display.wording import number
from dwoa.ui import screen

_ROW_HEIGHT = 30
_HEADER_HEIGHT = 38
_WIDEST_COLUMN = 360
_WRAPPED_ON_A_PAGE = 50


def show_rows(
    table: pd.DataFrame,
    most: int,
    column_config: dict[str, Any],
    *,
    styled: Styler | None = None,
    alt: str | None = None,
) -> None:
    """More than `most` rows scroll.

    With `styled`, that is drawn, always as a grid, and `table` only says how wide its cells are.
    """
    headings = {name: column_config.get(name, {}).get("label") or name for name in table}
    if styled is None and screen.is_narrow():
        key = f"rows_{secrets.token_hex(4)}"  # a fragment keeps its arguments while it is paged
        _show_wrapped(table.set_axis(list(headings.values()), axis=1), most, alt, key)
        return
    columns = dict(column_config)
    # Left to itself the grid sizes a column by its first few rows, and clips the rest.
    for name, cells in table.select_dtypes(exclude="datetime").items():
        columns[name] = columns.get(name, {}) | {"width": _width(headings[name], cells)}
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
    """A table from `dwoa.display`, whose times may be clock times."""
    clock = table.select_dtypes("datetime")
    with_seconds = any(clock[name].dt.second.any() for name in clock)
    moment = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm" + ":ss" * with_seconds)
    show_rows(table, most, column_config=dict.fromkeys(clock, moment))


def heights(rows: int, most: int) -> dict[str, Any]:
    """For a grid. With more rows than `most` it is cut in mid-row, to show that it scrolls."""
    cut = _HEADER_HEIGHT + int(_ROW_HEIGHT * (most - 0.5))
    return {"row_height": _ROW_HEIGHT, "height": "content" if rows <= most else cut}


def pick_page(rows: int, on_a_page: int, key: str) -> slice:
    """Which of so many rows to show. If they fit one page, nothing is asked."""
    pages = math.ceil(rows / on_a_page)
    page = st.pagination(pages, max_visible_pages=5, key=key) if pages > 1 else 1
    return slice((page - 1) * on_a_page, page * on_a_page)


@st.fragment
def _show_wrapped(table: pd.DataFrame, most: int, alt: str | None, key: str) -> None:
    def cell(heading: str, value: Any) -> str:
        if pd.isna(value) or value == "":
            return ""
        tag = "b" if heading == "Job" else "span"
        return f"<{tag}><small>{escape(heading)}</small> {escape(_text(value))}</{tag}> "

    page = table.iloc[pick_page(len(table), _WRAPPED_ON_A_PAGE, key)]
    rows = "".join(
        f"<li>{''.join(map(cell, table.columns, row))}</li>" for row in page.itertuples(index=False)
    )
    label = f' aria-label="{escape(alt)}"' if alt else ""
    look = f'class="wrapped-rows" style="max-height: {_HEADER_HEIGHT + most * _ROW_HEIGHT}px"'
    st.html(f'<ul {look} tabindex="0"{label}>{rows}</ul>')


def _text(value: Any) -> str:
    if isinstance(value, pd.Timestamp):
        return f"{value:%a} {value.day} {value:%b %H:%M:%S}".removesuffix(":00")
    return number(value) if isinstance(value, int | float) else str(value)


def _width(heading: str, cells: pd.Series) -> int:
    """In pixels. A letter takes about seven, and a Chinese one twice that."""
    shown = cells.dropna()
    shown = shown.nlargest(20).round(4) if pd.api.types.is_numeric_dtype(cells) else shown.unique()
    longest = max(map(str, [heading, *shown]), key=len)
    letters = sum(1 + (east_asian_width(letter) in "WF") for letter in longest)
    return min(21 + 7 * letters, _WIDEST_COLUMN)
