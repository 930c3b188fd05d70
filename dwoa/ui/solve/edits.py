"""What a user has changed about the plant, kept while its editors are folded or off the page."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from dwoa.model.instance import Instance
from dwoa.ui import screen
from dwoa.ui.row_forms import Columns, edit_all_rows, edit_one_row

Value = TypeVar("Value")


@dataclass
class _Field:
    given: Any  # by the source
    latest: Any
    drawn_from: Any = None  # an editor keeps only the changes to this
    key: str = field(default_factory=lambda: f"plant_{secrets.token_hex(4)}")


class Edits:
    """Those for one table of jobs. A field starts afresh when the table itself changes it."""

    def __init__(self) -> None:
        self._fields: dict[str, _Field] = {}

    @classmethod
    def of(cls, source: Instance) -> "Edits":
        plants = st.session_state.setdefault("plant_edits", {})
        return plants.setdefault((source.name, source.machine_names, source.unit), cls())

    def value(
        self, name: str, given: Value, shown: bool, draw: Callable[[Value, str], Value]
    ) -> Value:
        """The latest value, which is `given` at first. If `shown`, `draw(value, key)` edits it."""
        kept = self._fields.get(name)
        if kept is None or not _same(kept.given, given):
            kept = self._fields[name] = _Field(given, given)
        if shown:
            if kept.key not in st.session_state:  # a widget forgets all when it leaves the page
                kept.drawn_from = kept.latest
            kept.latest = draw(kept.drawn_from, kept.key)
        return kept.latest

    def table(
        self, name: str, given: pd.DataFrame, shown: bool, columns: Columns, **options: Any
    ) -> pd.DataFrame:
        """Like `value`, in an `st.data_editor` with these `options`, or on a phone in forms."""

        def draw(table: pd.DataFrame, key: str) -> pd.DataFrame:
            if screen.is_narrow():
                edit = edit_all_rows if options.get("num_rows") == "dynamic" else edit_one_row
                return edit(self._fields[name].latest, columns, f"{key}_form")
            table = table.reset_index(drop=True)
            look: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": 30}
            return st.data_editor(table, column_config=columns, key=key, **look | options)

        return self.value(name, given, shown, draw)

    def set(self, name: str, value: object) -> None:
        """From elsewhere on the page. Its widget is drawn anew."""
        self._fields[name] = _Field(self._fields[name].given, value)


def rows_of(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """With None in blank cells, and without blank rows."""
    rows = (
        tuple(None if pd.isna(cell) or cell == "" else cell for cell in row)
        for row in table.itertuples(index=False)
    )
    return [row for row in rows if any(cell is not None for cell in row)]


def _same(one: Any, other: Any) -> bool:
    return one.equals(other) if isinstance(one, pd.DataFrame) else one == other
