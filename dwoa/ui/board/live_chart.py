"""A Plotly chart that is updated where it stands.

Streamlit takes its own charts down and builds them anew at each change, which loses the zoom and
takes several times as long. This one borrows Plotly and the theme from one of those on the page.
"""

from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from dwoa.plots.style import CHART_CONFIG

_chart = st.components.v2.component(
    "live_chart", js=Path(__file__).with_suffix(".js").read_text("utf-8"), isolate_styles=False
)


def show_live_chart(chart: go.Figure, *, key: str, alt: str, like: str) -> None:
    """`like` is the key of an `st.plotly_chart` on the same page."""
    if st.session_state.get("cannot_borrow_plotly"):
        st.plotly_chart(chart, key=f"{key}_plain", config=CHART_CONFIG, alt=alt)
        return
    _chart(
        key=key,
        data={"figure": chart.to_json(), "config": CHART_CONFIG, "alt": alt, "like": like},
        height=chart.layout.height,
        on_no_plotly_change=lambda: st.session_state.update(cannot_borrow_plotly=True),
    )
