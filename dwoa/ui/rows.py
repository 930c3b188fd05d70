"""A plain table on a page."""

from typing import Any

import pandas as pd
import streamlit as st

_ROW_HEIGHT = 30
_HEADER_HEIGHT = 38


def show_rows(table: pd.DataFrame, most: int, **options: Any) -> None:
    """A table with more rows than `most` is cut in mid-row, so that it is seen to scroll."""
    st.dataframe(
        table,
        hide_index=True,
        placeholder="",
        row_height=_ROW_HEIGHT,
        # Headings are always on the left, so in a stretched column a number is under the next one.
        width="content",
        height="content"
        if len(table) <= most
        else _HEADER_HEIGHT + int(_ROW_HEIGHT * (most - 0.5)),
        **options,
    )
