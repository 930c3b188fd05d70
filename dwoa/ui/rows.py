"""A read-only table on a page."""

from typing import Any
from unicodedata import east_asian_width

import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

_ROW_HEIGHT = 30
_HEADER_HEIGHT = 38
_WIDEST_COLUMN = 360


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


def heights(rows: int, most: int) -> dict[str, Any]:
    """For a table. With more rows than `most` it is cut in mid-row, to show that it scrolls."""
    cut = _HEADER_HEIGHT + int(_ROW_HEIGHT * (most - 0.5))
    return {"row_height": _ROW_HEIGHT, "height": "content" if rows <= most else cut}


def _width(heading: str, cells: pd.Series) -> int:
    """In pixels. A letter takes about seven, and a Chinese one twice that."""
    shown = cells.dropna()
    shown = shown.nlargest(20).round(4) if pd.api.types.is_numeric_dtype(cells) else shown.unique()
    longest = max(map(str, [heading, *shown]), key=len)
    letters = sum(1 + (east_asian_width(letter) in "WF") for letter in longest)
    return min(21 + 7 * letters, _WIDEST_COLUMN)
