"""The Compare page's charts."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dwoa.display import wording
from dwoa.plots import studies as charts
from dwoa.plots.style import CHART_CONFIG, series_colours
from dwoa.studies import factors, tables
from dwoa.studies.curves import median_curve
from dwoa.studies.results import Selection
from dwoa.studies.tables import MEASURES, Table
from dwoa.ui.compare.address import explain, in_address, pick_instance, pick_measure
from dwoa.ui.compare.grid import downloads, show_grid
from dwoa.ui.compare.table_view import zero_note
from dwoa.ui.glossary import explain_parameters
from dwoa.ui.text import plain

_PLOTS_IN_A_ROW = 5


def show_convergence(selection: Selection) -> None:
    with st.container(horizontal=True):
        name = pick_instance(selection)
        along = st.segmented_control(
            "Along", ["Time", "Iterations"], default="Time", required=True, **in_address("along")
        )
    runs = selection.results.runs_on(name)
    curves = {
        algorithm: median_curve(histories, "time" if along == "Time" else "iteration")
        for algorithm in selection.algorithms
        if (histories := [r.history for r in runs if r.algorithm == algorithm and r.history])
    }
    if absent := [algorithm for algorithm in selection.algorithms if algorithm not in curves]:
        st.info(
            f"No curve for {plain(wording.listing(absent))}: imported results have none, and nor "
            "have runs that failed or are still to come."
        )
    if not curves:
        return
    instance = selection.instances.loc[name]
    reference = (instance["kind"].capitalize(), instance["reference"])
    quantity = selection.results.quantity
    draw(
        charts.median_curves(
            curves,
            colours_of(selection),
            by_time=along == "Time",
            quantity=quantity.capitalize(),
            reference=reference,
        ),
        f"The best {quantity} so far of each algorithm.",
    )
    st.caption(
        f"{plain(name)}, {instance['size']}. A line is the median of an algorithm's runs, and its "
        "band holds the middle half of them. A dot marks their end. Click a name to hide its line."
    )


def show_box_plots(selection: Selection) -> None:
    if not _has_gaps(selection):
        return
    runs = selection.runs.dropna(subset="gap")
    gaps = dict(iter(runs.groupby("algorithm")["gap"]))
    ordered = dict(sorted(gaps.items(), key=lambda named: named[1].mean()))
    draw(charts.box_plots(ordered, colours_of(selection)), "The spread of each algorithm's gaps.")
    st.caption(
        f"The gaps of {wording.count(len(runs), 'run')}. A box holds the middle half; its solid "
        "line is the median and its dashed line the mean. Whiskers reach the best and worst run."
    )


def show_gap_against_time(selection: Selection) -> None:
    if not _has_gaps(selection):
        return
    selection = selection.with_gaps()
    gaps, times = (tables.by_size(selection, MEASURES[name]).values for name in ("ARPD", "Time"))
    names = [f"{suite} {size}" for suite, size in gaps.index[:-1]] + ["all sizes"]
    draw(
        charts.gap_against_time(gaps.set_axis(names), times, colours_of(selection)),
        "Each algorithm's mean gap against its mean time.",
    )
    st.caption(
        "Lower and further left is better. A large marker is an algorithm's mean over all "
        "instances, and a small one its mean over one size. None is drawn where an instance has "
        f"no run. {explain(MEASURES['Time'])}"
    )


def show_parameters(selection: Selection) -> None:
    measure = pick_measure(selection)
    trials = factors.design(selection)
    overview = tables.overview(selection)
    outcome = overview.values[measure.title].mask(overview.incomplete[measure.title])
    if outcome.isna().any():
        st.warning("Trials that lack runs, and the levels that they have, are left blank.")
    responses = factors.mean_responses(trials, outcome)
    span = (responses["response"].min(), responses["response"].max())
    by_parameter = dict(iter(responses.groupby("parameter", sort=False)))
    st.subheader("The effect of each parameter")
    columns = st.columns(min(len(by_parameter), _PLOTS_IN_A_ROW))
    for index, rows in enumerate(by_parameter.values()):
        with columns[index % len(columns)]:
            draw(charts.factor_plot(rows, span, measure.title), "Mean response by level.")
    st.caption(
        f"A point is the mean over the trials with that level. {explain(measure)} "
        f"{explain_parameters(by_parameter)}"
    )
    best = responses.groupby("parameter")["response"].transform(
        "max" if measure.higher_is_better else "min"
    )
    means = responses[["response"]].set_axis([measure.title], axis=1)
    levels = responses[["parameter", "level", "trials"]].rename(columns=str.title)
    levels["Level"] = _as_numbers(levels["Level"])
    settings = trials.apply(_as_numbers)
    settings.insert(0, "Trial", trials.index, allow_duplicates=True)
    shown = {
        "Mean responses": Table.whole(levels, means, measure.decimals, best=means.eq(best, axis=0)),
        "Trials": Table.whole(settings, outcome[trials.index].to_frame(), measure.decimals),
    }
    for column, (title, table) in zip(st.columns(2, gap="medium"), shown.items(), strict=True):
        with column:
            st.subheader(title)
            name = title.lower().replace(" ", "-")
            show_grid(table, name)
            downloads(selection, table, name, f"{selection.title}: {title.lower()}.")


def _has_gaps(selection: Selection) -> bool:
    if note := zero_note(selection):
        st.info(note)
    return not selection.with_gaps().instances.empty


def _as_numbers(levels: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(levels, errors="coerce")
    return numbers if numbers.notna().all() else levels


def colours_of(selection: Selection) -> dict[str, str]:
    """From the whole study, so that no filter changes a colour."""
    algorithms = selection.results.algorithms
    return dict(zip(algorithms, series_colours(algorithms), strict=True))


def draw(chart: go.Figure, alt: str, zoomable: bool = True) -> None:
    config = CHART_CONFIG if zoomable else CHART_CONFIG | {"modeBarButtons": [["toImage"]]}
    st.plotly_chart(chart, config=config, alt=alt)
