"""The Compare page's charts and statistical tests."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dwoa.display import wording
from dwoa.plots import studies as charts
from dwoa.plots.style import CHART_CONFIG, series_colours
from dwoa.studies import factors, tables
from dwoa.studies.curves import median_curve
from dwoa.studies.results import Selection
from dwoa.studies.significance import LEVEL, significance
from dwoa.studies.tables import MEASURES, Table
from dwoa.ui.compare.address import explain, in_address, pick_instance, pick_measure
from dwoa.ui.compare.grid import downloads, show_grid
from dwoa.ui.glossary import explain_parameters
from dwoa.ui.text import plain

_PLOTS_IN_A_ROW = 5


def show_significance(selection: Selection) -> None:
    measure = pick_measure()
    tests = significance(selection, measure)
    if tests is None:
        st.info(
            "A test needs two algorithms, and instances on which none of their runs is missing. "
            "Widen the filters, or hide an algorithm that lacks runs."
        )
        return
    st.info(f"By {measure.title}: {plain(tests.verdict)}", icon=":material/balance:")
    if tests.left_out:
        left_out = wording.count(tests.left_out, "instance")
        st.warning(f"The tests leave out {left_out} on which runs or figures are missing.")
    st.subheader("Friedman ranks")
    _draw(charts.mean_ranks(tests.ranks, _colours(selection)), "Each algorithm's mean rank.")
    friedman = (
        "Friedman's test needs three algorithms."
        if tests.friedman_p is None
        else f"Friedman's test that all are alike gives p = {tests.friedman_p:.2g}."
    )
    st.caption(f"The algorithms are ranked on each instance. {explain(measure)} {friedman}")
    st.subheader("Wilcoxon tests of each pair")
    show_grid(tests.table, "pairs")
    st.caption(
        "Two-sided signed-rank tests, paired by instance. Wins, ties and losses count instances. "
        "**p** is the chance of so large a difference between two algorithms that are equally "
        f"good. Holm's correction allows for testing {wording.count(len(tests.pairs), 'pair')}; "
        f"below {LEVEL} we call a difference significant."
    )
    ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in tests.ranks.items())
    caption = (
        f"{selection.title}: Wilcoxon signed-rank tests of {measure.title} over "
        f"{wording.count(tests.instances, 'instance')}. Mean ranks: {ranks}. {friedman}"
    )
    downloads(selection, tests.table, "tests", caption)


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
    reference = ("Proven optimum" if instance["proven"] else "Best found", instance["reference"])
    _draw(
        charts.median_curves(
            curves, _colours(selection), by_time=along == "Time", reference=reference
        ),
        "The best makespan so far of each algorithm.",
    )
    st.caption(
        f"{plain(name)}, {instance['size']}. A line is the median of an algorithm's runs, and its "
        "band holds the middle half of them. A dot marks their end. Click a name to hide its line."
    )


def show_box_plots(selection: Selection) -> None:
    runs = selection.runs.dropna(subset="gap")
    gaps = dict(iter(runs.groupby("algorithm")["gap"]))
    ordered = dict(sorted(gaps.items(), key=lambda named: named[1].mean()))
    _draw(charts.box_plots(ordered, _colours(selection)), "The spread of each algorithm's gaps.")
    st.caption(
        f"The gaps of {wording.count(len(runs), 'run')}. A box holds the middle half; its solid "
        "line is the median and its dashed line the mean. Whiskers reach the best and worst run."
    )


def show_gap_against_time(selection: Selection) -> None:
    gaps, times = (tables.by_size(selection, MEASURES[name]).values for name in ("ARPD", "Time"))
    names = [f"{suite} {size}" for suite, size in gaps.index[:-1]] + ["all sizes"]
    _draw(
        charts.gap_against_time(gaps.set_axis(names), times, _colours(selection)),
        "Each algorithm's mean gap against its mean time.",
    )
    st.caption(
        "Lower and further left is better. A large marker is an algorithm's mean over all "
        "instances, and a small one its mean over one size. None is drawn where an instance has "
        f"no run. {explain(MEASURES['Time'])}"
    )


def show_parameters(selection: Selection) -> None:
    measure = pick_measure()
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
            _draw(charts.factor_plot(rows, span, measure.title), "Mean response by level.")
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


def _as_numbers(levels: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(levels, errors="coerce")
    return numbers if numbers.notna().all() else levels


def _colours(selection: Selection) -> dict[str, str]:
    """From the whole study, so that no filter changes a colour."""
    algorithms = selection.results.algorithms
    return dict(zip(algorithms, series_colours(algorithms), strict=True))


def _draw(chart: go.Figure, alt: str) -> None:
    st.plotly_chart(chart, config=CHART_CONFIG, alt=alt)
