"""A table of figures on the page: marked, sortable, and ready to download."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

from dwoa.display import wording
from dwoa.exports.spreadsheet import csv_bytes, workbook_bytes
from dwoa.solvers.registry import ALGORITHMS
from dwoa.studies import exports, tables
from dwoa.studies.latex import latex
from dwoa.studies.plan import unused_name
from dwoa.studies.results import Selection
from dwoa.studies.tables import MEASURES, Measure, Table
from dwoa.studies.variants import spell_problem
from dwoa.ui.compare.address import SCHEDULE, explain, go_to
from dwoa.ui.glossary import explain_algorithms
from dwoa.ui.rows import show_rows
from dwoa.ui.screen import is_narrow

GOOD_TINT = "background-color: rgba(47, 143, 191, 0.22)"
MOST_ROWS_UNSCROLLED = 22
_BEST = f"font-weight: bold; {GOOD_TINT}"
_CELLS_ON_A_PAGE = 10_000  # marking many more would make each filter slow


def show_grid(
    table: Table,
    key: str,
    run_in_row: Callable[[int], tuple[str, str]] | None = None,
    ends_in_total: bool = False,
    measures: Iterable[Measure] = MEASURES.values(),
) -> None:
    """`run_in_row` names the instance and algorithm whose Gantt chart a row leads to.

    A heading that is one of the `measures`, or an algorithm, explains itself.
    """
    meanings = {measure.title: explain(measure) for measure in measures}
    meanings |= {name: explain_algorithms([name]) for name in ALGORITHMS}
    rows, last = _pick_page(table, key, ends_in_total), len(table.values) - 1
    totals = [last] * ends_in_total
    text = _as_text(table, table.frame, [*rows, *totals])
    # On a touch screen a grid's toolbar stays above it, and would hide the row before the total.
    with st.container(gap="medium" if is_narrow() else "xxsmall"):
        _draw(table, rows, text, meanings, key, run_in_row)
        if totals:  # a grid sorts all its rows, so the total has one of its own
            _draw(table, totals, text, meanings, f"{key}_total", run_in_row)


def _draw(
    table: Table,
    rows: Sequence[int],
    text: pd.DataFrame,
    meanings: dict[str, str],
    key: str,
    run_in_row: Callable[[int], tuple[str, str]] | None,
) -> None:
    """`text` sets the columns' widths."""
    frame = table.frame
    columns: dict[str, Any] = {
        heading: st.column_config.Column(help=meaning) for heading, meaning in meanings.items()
    }
    columns[frame.columns[0]] = st.column_config.Column(pinned=True)
    if run_in_row:

        def open_run() -> None:
            instance, algorithm = run_in_row(rows[st.session_state[f"{key}_row"].row])
            go_to(view=SCHEDULE, instance=instance, run_of=algorithm)

        link = unused_name("Schedule", frame.columns)
        frame[link] = ":material/view_timeline: Gantt"
        columns[link] = st.column_config.ButtonColumn(
            "",
            type="tertiary",
            width=84,
            pinned=not is_narrow(),  # a phone needs the room for the figures
            on_click=open_run,
            key=f"{key}_row",
        )
    most = MOST_ROWS_UNSCROLLED if len(rows) > MOST_ROWS_UNSCROLLED else len(text)
    show_rows(text, most, columns, styled=_styled(table, frame, rows))


def downloads(selection: Selection, table: Table, name: str, caption: str) -> None:
    caption += f" Goal: {spell_problem(selection.results.objective, selection.results.rules)}."

    def workbook() -> bytes:
        return workbook_bytes({"This table": table.frame} | exports.sheets(selection))

    files: list[tuple[str, str, Callable[[], bytes | str]]] = [
        ("CSV", f"{name}.csv", lambda: csv_bytes(table.frame)),
        ("LaTeX", f"{name}.tex", lambda: latex(table, caption)),
        ("Excel, with every table", f"{name}.xlsx", workbook),
        ("Every run as CSV", "runs.csv", lambda: csv_bytes(exports.run_table(selection))),
    ]
    with st.container(horizontal=True):
        for label, file_name, content in files:
            st.download_button(
                label,
                content,
                file_name,
                key=f"download_{name}_{file_name}",
                icon=":material/download:",
                type="tertiary",
                on_click="ignore",
            )


def _pick_page(table: Table, key: str, ends_in_total: bool) -> range:
    count, width = len(table.values) - ends_in_total, table.values.shape[1]
    step = _CELLS_ON_A_PAGE // width
    pages = [range(start, min(start + step, count)) for start in range(0, count, step)]
    if len(pages) == 1:
        return pages[0]
    return st.selectbox(
        "Rows shown (the downloads hold all)",
        pages,
        format_func=lambda page: f"{page.start + 1:,} to {page.stop:,} of {count:,}",
        key=f"{key}_page",
        width=280,
    )


def _spelled(value: float, decimals: int, lacking: bool) -> str:
    return tables.shown(value, decimals) + " †" * lacking


def _as_text(table: Table, frame: pd.DataFrame, rows: Sequence[int]) -> pd.DataFrame:
    frame, first = frame.iloc[rows].copy(), table.labels.shape[1]
    for at, decimals in enumerate(table.decimals):
        name, daggers = frame.columns[first + at], table.incomplete.iloc[rows, at]
        cells = zip(frame[name], daggers, strict=True)
        frame[name] = [_spelled(value, decimals, lacking) for value, lacking in cells]
    return frame


def _styled(table: Table, frame: pd.DataFrame, rows: Sequence[int]) -> Styler:
    """The cells stay numbers, and so sort as numbers; only their look is text."""
    frame = frame.iloc[rows].reset_index(drop=True)
    first = table.labels.shape[1]
    figures = frame.columns[first : first + table.values.shape[1]]
    marks = np.where(table.best.iloc[rows], _BEST, "")
    styler = frame.style.apply(lambda _: marks, axis=None, subset=figures)
    styler.format(wording.number, subset=frame.select_dtypes(float).columns, na_rep="")
    incomplete = table.incomplete.iloc[rows].to_numpy().T
    for name, decimals, lacking in zip(figures, table.decimals, incomplete, strict=True):
        for part, dagger in ((~lacking, False), (lacking, True)):
            spell = partial(_spelled, decimals=decimals, lacking=dagger)
            styler.format(spell, subset=(frame.index[part], [name]))
    return styler
