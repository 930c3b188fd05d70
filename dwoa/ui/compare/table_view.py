"""The tables, what is missing from them, and their exports."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

from dwoa.formats.spreadsheet import csv_bytes, workbook_bytes
from dwoa.model import wording
from dwoa.studies import exports, tables
from dwoa.studies.plan import unused_name
from dwoa.studies.results import Selection
from dwoa.studies.tables import MEASURES, Table
from dwoa.ui.compare.address import SCHEDULE, explain, go_to, in_address, pick_measure

_BEST = "font-weight: bold; background-color: rgba(47, 143, 191, 0.22)"
_MOST_ROWS_UNSCROLLED = 22
_CELLS_ON_A_PAGE = 10_000  # marking cells takes about a second for five times as many


def check_completeness(selection: Selection) -> Selection:
    """Say which runs are missing or impossible, and offer to leave those instances out."""
    if impossible := int(selection.runs["impossible"].sum()):
        st.error(
            f"**{wording.count(impossible, 'run')} with a makespan below the proven optimum.** "
            "That cannot be true of a no-wait schedule; perhaps jobs were allowed to wait. "
            "Such runs count as missing.",
            icon=":material/flag:",
        )
    missing = tables.missing_runs(selection)
    if missing.empty:
        return selection
    total = wording.count(int(missing[tables.MISSING].sum()), "missing run")
    with st.expander(f"**{total}**: see which", icon=":material/warning:"):
        st.dataframe(missing, hide_index=True)
    only = st.toggle("Only instances with no missing run", **in_address("complete"))
    return selection.complete() if only else selection


def show_tables(selection: Selection) -> None:
    overview = tables.overview(selection)
    st.subheader("Overall")
    _show(
        overview, "overview", lambda row: (selection.instances.index[0], overview.best.index[row])
    )
    st.caption(
        " ".join(explain(MEASURES[name]) for name in ("ARPD", "BRPD", "SD"))
        + f" {_reference_note(selection)} Point at a heading for its meaning; click it to sort."
    )
    _downloads(selection, overview, "overall", f"{selection.results.title}: overall results.")

    st.subheader("In detail")
    with st.container(horizontal=True):
        measure = pick_measure()
        rows = st.segmented_control(
            "Rows",
            ["By size", "By instance"],
            default="By size",
            required=True,
            **in_address("rows"),
        )
    if rows == "By size":
        table, groups = tables.by_size(selection, measure), tables.size_groups(selection)
        firsts = [group.index[0] for group in (*groups.values(), selection.instances)]
    else:
        table, firsts = tables.by_instance(selection, measure), list(selection.instances.index)
    _show(table, "detail", lambda row: (firsts[row], table.best.iloc[row].idxmax()))
    note = "The best of each row is marked."
    if table.incomplete.any(axis=None):
        note += (
            " † Runs are missing behind this figure, so it is never marked best. It is left blank "
            "where an instance has no run at all."
        )
    st.caption(f"{explain(measure)} {note}")
    caption = f"{selection.results.title}: {measure.title} {rows.lower()}."
    _downloads(selection, table, f"{measure.column}-{rows.lower().replace(' ', '-')}", caption)


def _reference_note(selection: Selection) -> str:
    unproven = int((~selection.instances["proven"]).sum())
    if not unproven:
        return "The **reference** is each instance's proven optimum."
    return (
        f"The **reference** is the best makespan found on {wording.count(unproven, 'instance')}, "
        f"and the proven optimum on {len(selection.instances) - unproven:,}."
    )


def _show(table: Table, key: str, run_in_row: Callable[[int], tuple[str, str]]) -> None:
    """`run_in_row` names the instance and algorithm that a row's button leads to."""
    frame, rows = table.frame, _pick_page(table, key)
    link = unused_name("Schedule", frame.columns)

    def open_run() -> None:
        instance, algorithm = run_in_row(rows[st.session_state[f"{key}_row"].row])
        go_to(view=SCHEDULE, instance=instance, run_of=algorithm)

    columns = {
        measure.title: st.column_config.Column(help=explain(measure))
        for measure in MEASURES.values()
    }
    columns[frame.columns[0]] = st.column_config.Column(pinned=True)
    columns[link] = st.column_config.ButtonColumn(
        "", type="tertiary", width=84, pinned=True, on_click=open_run, key=f"{key}_row"
    )
    st.dataframe(
        _styled(table, frame.assign(**{link: ":material/view_timeline: Gantt"}), rows),
        hide_index=True,
        height="content" if len(rows) <= _MOST_ROWS_UNSCROLLED else 600,
        row_height=30,
        column_config=columns,
        placeholder="",
        key=f"{key}_table",
    )


def _pick_page(table: Table, key: str) -> range:
    count, width = table.values.shape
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


def _styled(table: Table, frame: pd.DataFrame, rows: range) -> Styler:
    """The cells stay numbers, and so sort as numbers; only their look is text."""
    frame = frame.iloc[rows].reset_index(drop=True)
    first = table.labels.shape[1]
    figures = frame.columns[first : first + table.values.shape[1]]
    marks = np.where(table.best.iloc[rows], _BEST, "")
    styler = frame.style.apply(lambda _: marks, axis=None, subset=figures)
    styler.format(wording.number, subset=frame.select_dtypes(float).columns, na_rep="")
    incomplete = table.incomplete.iloc[rows].to_numpy().T
    for name, decimals, lacking in zip(figures, table.decimals, incomplete, strict=True):
        for part, suffix in ((~lacking, ""), (lacking, " †")):
            styler.format(
                lambda value, d=decimals, s=suffix: tables.shown(value, d) + s,
                subset=(frame.index[part], [name]),
            )
    return styler


def _downloads(selection: Selection, table: Table, name: str, caption: str) -> None:
    def workbook() -> bytes:
        return workbook_bytes({"This table": table.frame} | exports.sheets(selection))

    files: list[tuple[str, str, Callable[[], bytes | str]]] = [
        ("CSV", f"{name}.csv", lambda: csv_bytes(table.frame)),
        ("LaTeX", f"{name}.tex", lambda: exports.latex(table, caption)),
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
