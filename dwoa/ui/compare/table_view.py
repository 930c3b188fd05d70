"""The tables, what is missing from them, and their exports."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.studies import tables
from dwoa.studies.results import BEST_FOUND, BEST_KNOWN, PROVEN, Selection
from dwoa.studies.tables import MEASURES, Table
from dwoa.ui.compare.address import explain, in_address, pick_measure
from dwoa.ui.compare.grid import downloads, show_grid
from dwoa.ui.screen import is_narrow

_REFERENCES = {
    PROVEN: "the proven optimum",
    BEST_KNOWN: "the unproven best of our published table",
    BEST_FOUND: "only the best seen in these runs",
}


def check_completeness(selection: Selection) -> Selection:
    """Say which runs are missing or impossible, and offer to leave those instances out."""
    if not (impossible := selection.runs[selection.runs["impossible"]]).empty:
        is_proven = selection.instances["proven"][impossible["instance"]].all()
        st.error(
            f"**{wording.count(len(impossible), 'run')} with a {selection.results.quantity} below "
            f"the proven {'optimum' if is_proven else 'bound'}.** That cannot be true under these "
            "rules; perhaps jobs were allowed to wait. Such runs count as missing.",
            icon=":material/flag:",
        )
    missing = tables.missing_runs(selection)
    if missing.empty:
        return selection
    total = wording.count(int(missing[tables.MISSING].sum()), "missing run")
    which, switch = st.columns([2, 1])
    with which.expander(f"**{total}**: see which", icon=":material/warning:"):
        st.dataframe(missing, hide_index=True)
    only = switch.toggle("Only instances with no missing run", **in_address("complete"))
    return selection.complete() if only else selection


def show_tables(selection: Selection) -> None:
    overview = tables.overview(selection)
    references = f"{_reference_note(selection)} {zero_note(selection)}".strip()
    st.markdown(f"**Overall.** {references}")
    show_grid(
        overview,
        "overview",
        lambda row: (selection.instances.index[0], overview.best.index[row]),
        measures=tables.measures(selection.results).values(),
    )
    if overview.incomplete.any(axis=None):
        st.caption(
            "A figure with † lacks runs, and is never marked best. A mean is left blank if one of "
            "its instances has no run at all."
        )
    st.caption(
        " ".join(explain(MEASURES[name]) for name in ("ARPD", "BRPD", "SD"))
        + " Point at a heading for its meaning; click it to sort."
    )
    downloads(selection, overview, "overall", f"{selection.title}: overall results. {references}")

    st.subheader("In detail")
    with st.container(horizontal=True):
        measure = pick_measure(selection)
        rows = st.segmented_control(
            "Rows",
            ["By size", "By instance"],
            default="By size",
            required=True,
            **in_address("rows"),
        )
    table = (tables.by_size if rows == "By size" else tables.by_instance)(selection, measure)

    def run_in_row(row: int) -> tuple[str, str]:
        """The row's best algorithm, on its instance or on the first of its size."""
        key, instances = table.values.index[row], selection.instances
        if rows == "By size":
            suite, size = key
            key = ((instances["suite"] == suite) & (instances["size"] == size)).idxmax()
        return key, table.best.iloc[row].idxmax()

    shown = _with_one_label(table) if is_narrow() else table
    show_grid(shown, "detail", run_in_row, ends_in_total=rows == "By size")
    st.caption(f"{explain(measure)} The best of each row is marked.")
    name = selection.results.objective if measure.column == "value" else measure.column
    caption = f"{selection.title}: {measure.title} {rows.lower()}."
    downloads(selection, table, f"{name}-{rows.lower().replace(' ', '-')}", caption)


def _with_one_label(table: Table) -> Table:
    """A phone has room for one column that stays in view, and it must tell the rows apart."""
    index = table.values.index
    if index.nlevels == 1:
        return replace(table, labels=table.labels[["Instance"]])
    sizes = [suite if suite == tables.ALL else f"{suite} {size}" for suite, size in index]
    return replace(table, labels=pd.DataFrame({"Size": sizes}, index))


def zero_note(selection: Selection) -> str:
    zeros = len(selection.instances) - len(selection.with_gaps().instances)
    return (
        f"No percentage can be taken of a reference of 0, so ARPD, BRPD and the gaps leave out "
        f"{wording.count(zeros, 'instance')}."
    ) * bool(zeros)


def _reference_note(selection: Selection) -> str:
    counts = selection.instances["kind"].value_counts()
    every = len(counts) == 1
    parts = [
        f"{words} on {'every instance' if every else wording.count(counts[kind], 'instance')}"
        for kind, words in _REFERENCES.items()
        if kind in counts
    ]
    return f"The reference is {wording.all_of(parts)}."
