"""Whether the differences are more than chance: a diagram, a matrix, and each pair's test."""

import numpy as np
import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.plots.ranks import critical_difference
from dwoa.studies.plan import unused_name
from dwoa.studies.results import Selection
from dwoa.studies.significance import LEVEL, Significance, significance
from dwoa.ui.compare.address import explain, pick_measure
from dwoa.ui.compare.chart_views import colours_of, draw
from dwoa.ui.compare.grid import GOOD_TINT, MOST_ROWS_UNSCROLLED, downloads, show_grid
from dwoa.ui.rows import show_rows
from dwoa.ui.text import plain

# By `Significance.leads`. The sign says it too, for those who cannot tell the colours apart.
_SIGNS = np.array(["", " ▲", " ▼"])
_TINTS = np.array(["", GOOD_TINT, "background-color: rgba(224, 86, 27, 0.16)"])


def show_significance(selection: Selection) -> None:
    measure = pick_measure(selection)
    tests = significance(selection, measure)
    if tests is None:
        st.info(
            "A test needs two algorithms, and instances on which each has a figure and lacks no "
            "run. Widen the filters, hide an algorithm that lacks runs, or choose another measure."
        )
        return
    st.info(f"**{measure.title}:** {plain(tests.verdict)}", icon=":material/balance:")
    for count, reason in (
        (tests.left_out, "on which runs or figures are missing."),
        (tests.zero_references, "whose reference is 0. The other measures count them."),
    ):
        if count:
            st.warning(f"The tests leave out {wording.count(count, 'instance')} {reason}")
    friedman = (
        "Friedman's test needs three algorithms."
        if tests.friedman_p is None
        else f"Friedman's test that all are alike gives p = {tests.friedman_p:.2g}."
    )

    st.subheader("Critical-difference diagram")
    draw(
        critical_difference(tests.ranks, tests.alike, colours_of(selection)),
        "Each algorithm's mean rank, with bars that join those that do not differ significantly.",
        zoomable=False,
    )
    st.caption(
        "The algorithms are ranked on each instance. A thick bar joins those of which no two "
        f"differ significantly, by Wilcoxon's test with Holm's correction. {friedman} Nemenyi's "
        f"critical difference, which goes by the ranks alone, is {tests.critical_difference:.2f}. "
        f"{explain(measure)}"
    )
    st.subheader("Wins and losses")
    _show_matrix(tests)
    st.caption(
        "On how many instances the row's algorithm beats the column's, and on how many it loses. "
        "The rest are ties. ▲ is significantly better, and ▼ significantly worse."
    )
    with st.expander("The test of each pair", type="compact", key="pairs"):
        show_grid(tests.table, "pairs")
        st.caption(
            "Two-sided signed-rank tests, paired by instance. **p** is the chance of so large a "
            "difference between two algorithms that are equally good. Holm's correction allows "
            f"for testing {wording.count(len(tests.pairs), 'pair')}. We call a difference "
            f"significant if both that p and Friedman's are below {LEVEL}."
        )
    ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in tests.ranks.items())
    caption = (
        f"{selection.title}: Wilcoxon signed-rank tests of {measure.title} over "
        f"{wording.count(tests.instances, 'instance')}. Mean ranks: {ranks}. {friedman}"
    )
    downloads(selection, tests.table, "tests", caption)


def _show_matrix(tests: Significance) -> None:
    wins, leads, names = tests.wins.astype(str), tests.leads.to_numpy(), tests.ranks.index
    cells = (wins + "–" + wins.T + _SIGNS[leads]).mask(np.eye(len(names), dtype=bool), "")
    first = unused_name("Algorithm", names)
    frame = pd.concat([names.to_series(name=first), cells], axis=1).reset_index(drop=True)
    styled = frame.style.apply(lambda _: _TINTS[leads], axis=None, subset=list(names))
    columns = {first: st.column_config.Column(pinned=True)}
    show_rows(frame, MOST_ROWS_UNSCROLLED, columns, styled=styled, alt="Wins and losses.")
