"""A read-only table on a page."""

from typing import Any

import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

_ROW_HEIGHT = 30
_HEADER_HEIGHT = 38


def show_rows(table: pd.DataFrame | Styler, most: int, **options: Any) -> None:
    st.dataframe(
        table,
        hide_index=True,
        placeholder="",
        # Headings are always on the left, so in a stretched column a number is under the next one.
        width="content",
        **heights(len(table.index), most),
        **options,
    )


def heights(rows: int, most: int) -> dict[str, Any]:
    """For a table. With more rows than `most` it is cut in mid-row, to show that it scrolls."""
    cut = _HEADER_HEIGHT + int(_ROW_HEIGHT * (most - 0.5))
    return {"row_height": _ROW_HEIGHT, "height": "content" if rows <= most else cut}
