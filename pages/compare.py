"""Compare algorithms on a shipped study, one of the user's own, or imported results."""

import streamlit as st

from dwoa.store.database import StoreError
from dwoa.studies import factors
from dwoa.ui.compare import (
    address,
    chart_views,
    choosing,
    schedule_view,
    significance_view,
    table_view,
)
from dwoa.ui.glossary import explain_algorithms
from dwoa.ui.shell import open_page, scroll_to
from dwoa.ui.text import plain

open_page("Compare")
st.title("Compare")
st.caption("Which algorithm is best, on which instances, and is that more than chance?")

wants_figure = choosing.papers_figures()
results = choosing.pick_results()
if results is None:
    st.info("There are no results yet. Run a study on the Studies page, or import a CSV file.")
    st.stop()
choosing.describe(results)
selection = choosing.pick_selection(results)
if not selection.instances.empty:
    selection = table_view.check_completeness(selection)
if selection.instances.empty:
    st.info("No instance is left. Take away a filter to see more.")
    st.stop()

views = {
    address.TABLES: table_view.show_tables,
    "Significance": significance_view.show_significance,
    address.CONVERGENCE: chart_views.show_convergence,
    "Box plots": chart_views.show_box_plots,
    "Gap against time": chart_views.show_gap_against_time,
    address.SCHEDULE: schedule_view.show_schedule,
}
if not factors.design(selection).empty:
    views["Parameters"] = chart_views.show_parameters
tabs = st.tabs(list(views), key="view", on_change="rerun", bind="query-params")
for tab, show in zip(tabs, views.values(), strict=True):
    if tab.open:
        with tab:
            try:
                show(selection)
            except StoreError as error:
                st.error(plain(error))
shown = [c.algorithm for c in results.contenders if c.label in selection.algorithms]
st.caption(explain_algorithms(shown))
if wants_figure:
    scroll_to("view")
