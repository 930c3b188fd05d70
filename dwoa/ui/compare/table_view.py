"""The tables, what is missing from them, and their exports."""

import streamlit as st

from dwoa.display import wording
from dwoa.studies import tables
from dwoa.studies.results import Selection
from dwoa.studies.tables import MEASURES
from dwoa.ui.compare.address import explain, in_address, pick_measure
from dwoa.ui.compare.grid import downloads, show_grid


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
    st.caption(
        "A figure with † lacks runs, and is never marked best. A mean is left blank if one of its "
        "instances has no run at all."
    )
    only = st.toggle("Only instances with no missing run", **in_address("complete"))
    return selection.complete() if only else selection


def show_tables(selection: Selection) -> None:
    overview = tables.overview(selection)
    st.subheader("Overall")
    show_grid(
        overview, "overview", lambda row: (selection.instances.index[0], overview.best.index[row])
    )
    st.caption(
        " ".join(explain(MEASURES[name]) for name in ("ARPD", "BRPD", "SD"))
        + f" {_reference_note(selection)} Point at a heading for its meaning; click it to sort."
    )
    downloads(selection, overview, "overall", f"{selection.title}: overall results.")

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
    table = (tables.by_size if rows == "By size" else tables.by_instance)(selection, measure)

    def run_in_row(row: int) -> tuple[str, str]:
        """The row's best algorithm, on its instance or on the first of its size."""
        key, instances = table.values.index[row], selection.instances
        if rows == "By size":
            suite, size = key
            key = ((instances["suite"] == suite) & (instances["size"] == size)).idxmax()
        return key, table.best.iloc[row].idxmax()

    show_grid(table, "detail", run_in_row)
    st.caption(f"{explain(measure)} The best of each row is marked.")
    caption = f"{selection.title}: {measure.title} {rows.lower()}."
    downloads(selection, table, f"{measure.column}-{rows.lower().replace(' ', '-')}", caption)


def _reference_note(selection: Selection) -> str:
    unproven = int((~selection.instances["proven"]).sum())
    if not unproven:
        return "The **reference** is each instance's proven optimum."
    return (
        f"The **reference** is the best makespan found on {wording.count(unproven, 'instance')}, "
        f"and the proven optimum on {len(selection.instances) - unproven:,}."
    )
