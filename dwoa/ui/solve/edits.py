"""What a user has changed about the plant, kept while its editors are folded or off the page."""

from collections.abc import Callable
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from dwoa.model.instance import Instance

Value = TypeVar("Value")
_OF_THE_PLANT = (
    *("name", "machine_names", "unit", "objective", "start", "shifts", "downtime", "capacities"),
    *("alternatives", "max_waits", "running_costs", "lines", "skip_zeros"),
)


class Edits:
    """Those for one source. Another file starts afresh, but other times in the same one do not."""

    def __init__(self, key: str) -> None:
        self.key = key
        self._latest: dict[str, Any] = {}
        self._drawn_from: dict[str, Any] = {}
        self._revision = 0

    @classmethod
    def of(cls, source: Instance) -> "Edits":
        plant = [source.due_dates is None, *(getattr(source, name) for name in _OF_THE_PLANT)]
        key = f"plant_{hash(repr(plant)):x}"
        return st.session_state.setdefault(key, cls(key))

    def field(
        self, name: str, given: Value, shown: bool, draw: Callable[[Value, str], Value]
    ) -> Value:
        """The latest value, which is `given` at first. If `shown`, `draw(value, key)` edits it."""
        if shown:
            key = f"{self.key}_{self._revision}_{name}"
            if key not in st.session_state:  # a widget forgets all when it leaves the page
                self._drawn_from[name] = self._latest.get(name, given)
            self._latest[name] = draw(self._drawn_from[name], key)
        return self._latest.get(name, given)

    def table(self, name: str, given: pd.DataFrame, shown: bool, **options: Any) -> pd.DataFrame:
        def draw(table: pd.DataFrame, key: str) -> pd.DataFrame:
            table = table.reset_index(drop=True)
            look: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": 30}
            return st.data_editor(table, key=key, **look | options)

        return self.field(name, given, shown, draw)

    def set(self, name: str, value: object) -> None:
        """From elsewhere on the page. The editors are drawn anew, from their latest values."""
        self._latest[name] = value
        self._revision += 1


def rows_of(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """With None in blank cells, and without blank rows."""
    rows = (
        tuple(None if pd.isna(cell) or cell == "" else cell for cell in row)
        for row in table.itertuples(index=False)
    )
    return [row for row in rows if any(cell is not None for cell in row)]
