"""Tables, tests and exports, on results small enough to check by hand."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy import stats

from dwoa import Instance, Progress
from dwoa.exports.spreadsheet import csv_bytes, workbook_bytes
from dwoa.store.database import connect
from dwoa.store.study_runs import StudyRun, add_runs
from dwoa.studies import exports, factors, tables
from dwoa.studies.curves import median_curve
from dwoa.studies.importing import import_results
from dwoa.studies.latex import latex
from dwoa.studies.plan import Contender, Plan, RunBudget
from dwoa.studies.results import combine, select, size_choices
from dwoa.studies.results_file import read_runs
from dwoa.studies.runner import save_plan, stored_study
from dwoa.studies.significance import holm, significance
from dwoa.studies.sources import load, stored_source
from dwoa.studies.tables import MEASURES

HEAD = "instance,algorithm,seed,makespan,time\n"
ARPD = MEASURES["ARPD"]
MAKESPAN = tables.Measure("value", "Mean makespan", "", 1)


def imported(makespans, name="theirs"):
    """From {(instance, algorithm): [the makespan of each seed]}."""
    rows = [
        f'{instance},"{algorithm}",{seed},{makespan},{seed + 1}\n'
        for (instance, algorithm), values in makespans.items()
        for seed, makespan in enumerate(values)
    ]
    return load(stored_source(import_results(name, (HEAD + "".join(rows)).encode())))


def computed(instances, contenders, runs):
    save_plan(Plan("ours", instances, contenders, [0]))
    with connect() as connection:
        add_runs(connection, stored_study("ours").id, runs)
    return load(stored_source(stored_study("ours")))


@pytest.fixture
def small():
    """ta001's optimum is 1486; "shop" has none, and its best found is 100."""
    return imported(
        {
            ("Ta1", "a"): [1486, 1486 * 1.02],
            ("Ta1", "b"): [1486 * 1.01, 1486 * 1.03],
            ("shop", "a"): [110, 130],
            ("shop", "b"): [100, 100],
        }
    )


def test_each_measure_is_what_its_definition_says(small):
    values = tables.overview(select(small)).values
    assert list(values.index) == ["b", "a"]
    sd = (1486 * 0.02 + 20) / 2**0.5 / 2
    assert list(values.loc["a"]) == pytest.approx(
        [10.5, 5, sd, 1.5, 1, 25, (1486 * 1.01 + 120) / 2]
    )


def test_a_table_marks_the_best_of_each_row_and_names_its_reference(small):
    table = tables.by_instance(select(small), ARPD)
    assert table.best.to_numpy().tolist() == [[True, False], [False, True]]
    assert table.notes.to_numpy().tolist() == [[1486, "proven optimum"], [100, "best found"]]
    sizes = tables.by_size(select(small), ARPD).frame
    assert list(sizes["Suite"]) == ["Taillard", "Other", "All"]
    assert list(sizes["a"]) == pytest.approx([1, 20, 10.5])
    assert sizes["Reference is"].iloc[-1] == "proven on 1 of 2"


def test_hiding_the_best_algorithm_does_not_move_the_reference(small):
    table = tables.by_instance(select(small, suites=["Other"], algorithms=["a"]), ARPD)
    assert table.values.to_numpy().tolist() == [[20]]


def test_a_stored_bound_that_is_met_proves_the_reference():
    shops = {"met": Instance([[1, 2]]), "open": Instance([[2, 2]])}
    runs = [StudyRun("met", "a", 0, 3, 3), StudyRun("open", "a", 0, 4, 3)]
    assert list(computed(shops, [Contender("a", "a")], runs).instances["proven"]) == [True, False]


def test_missing_runs_are_shown_and_never_averaged_away():
    results = imported(
        {
            ("x", "full"): [110, 110],
            ("y", "full"): [110, 110],
            ("x", "short"): [100, 100],
            ("y", "short"): [100, ""],
            ("x", "absent"): [100, 100],
        }
    )
    table = tables.by_size(select(results), ARPD)
    assert table.values.iloc[-1].tolist() == pytest.approx([10, 0, np.nan], nan_ok=True)
    assert table.incomplete.iloc[-1].tolist() == [False, True, True]
    assert table.best.iloc[-1].tolist() == [True, False, False]
    assert tables.missing_runs(select(results)).to_numpy().tolist() == [
        ["y", "short", 1, "The file gives no makespan."],
        ["y", "absent", 2, "Not run."],
    ]
    tests = significance(select(results), ARPD)
    assert (tests.instances, tests.left_out) == (1, 1)
    assert r"\textbf{10.000} & 0.000$^\dagger$ & --$^\dagger$" in latex(table, "")


def test_a_makespan_below_the_proven_optimum_is_flagged_and_counts_for_nothing():
    results = imported({("ta001", "a"): [1278, 1486 * 1.01]})
    assert list(results.runs["impossible"]) == [True, False]
    assert "below 1486" in results.runs["error"][0]
    assert results.cells.iloc[0][["brpd", "missing"]].tolist() == pytest.approx([1, 1])


def test_imported_results_join_a_study_on_the_instances_that_they_share():
    shops = {"shop": Instance([[1, 2]]), "only ours": Instance([[2, 2]])}
    ours = computed(shops, [Contender("a", "a")], [StudyRun("shop", "a", 0, 3, 3)])
    theirs = imported({("shop", "a"): [6, 2], ("only theirs", "a"): [5, 5]})
    both = combine(ours, theirs)
    assert both.algorithms == ["a", "a (theirs)"]
    assert list(both.instances.index) == ["shop", "only ours"]
    assert both.cells.loc["shop", "arpd"].tolist() == [0, 100]
    assert both.runs.loc[both.runs["impossible"], "value"].tolist() == [2]
    assert combine(theirs, ours).instances.loc["shop", "size"] == "1×2"


def test_holms_correction_matches_a_worked_example():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize("count", [10, 30])
def test_the_tests_pair_by_instance_and_agree_with_scipy(count):
    rng = np.random.default_rng(1)
    scale = rng.integers(1000, 9000, count)
    columns = {name: scale + rng.integers(0, 9, count) for name in ("close", "good")}
    columns["good"][0] = columns["close"][0]
    columns["bad"] = scale + rng.integers(20, 90, count)
    makespans = {(f"i{i}", name): [c[i]] for name, c in columns.items() for i in range(count)}
    tests = significance(select(imported(makespans)), ARPD)

    gaps = {name: c / np.min(list(columns.values()), axis=0) - 1 for name, c in columns.items()}
    assert tests.friedman_p == pytest.approx(stats.friedmanchisquare(*gaps.values()).pvalue)
    for pair in tests.pairs.itertuples():
        assert pair.p == pytest.approx(stats.wilcoxon(gaps[pair.better], gaps[pair.worse]).pvalue)
    assert tests.ranks["bad"] == 3
    assert "is significantly better than bad." in tests.verdict
    assert f"Its difference from {tests.ranks.index[1]} could be chance." in tests.verdict


def test_a_small_sample_with_ties_gets_scipys_p_value():
    lead = [1, 1, 1, -1, 0, 2, 2, 3]
    makespans = {(f"i{i}", "a"): [10] for i in range(8)}
    makespans |= {(f"i{i}", "b"): [10 + by] for i, by in enumerate(lead)}
    tests = significance(select(imported(makespans)), MAKESPAN)
    assert tests.pairs["p"][0] == pytest.approx(stats.wilcoxon(lead).pvalue)


def test_equal_results_and_tiny_samples_give_no_winner():
    alike = imported({(i, name): [5] for i in "xyz" for name in "abc"})
    assert "exactly alike" in significance(select(alike), ARPD).verdict
    few = imported({(i, name): [value] for i in "xyz" for name, value in (("a", 5), ("{b}", 9))})
    assert "could be chance. So few instances" in significance(select(few), ARPD).verdict
    assert significance(select(few, algorithms=["a"]), ARPD) is None


def test_the_diagrams_bars_and_the_matrix_follow_the_tests():
    """b is as good as a, c is clearly worse than both, and d is as good as c."""
    offsets = {"a": [0, 1], "b": [1, 0], "c": [5, 6], "d": [6, 5]}
    values = {(f"i{i}", n): [100 + by[i % 2]] for n, by in offsets.items() for i in range(21)}
    tests = significance(select(imported(values)), ARPD)
    assert tests.alike == [["a", "b"], ["c", "d"]]
    assert tests.wins.loc["b"].tolist() == [10, 0, 21, 21]
    assert tests.wins["b"].tolist() == [11, 0, 0, 0]
    assert tests.leads.loc[["a", "d"]].to_numpy().tolist() == [[0, 0, 1, 1], [-1, -1, 0, 0]]
    # For four algorithms the published critical value of Nemenyi's test is 2.569.
    assert tests.critical_difference == pytest.approx(2.569 * (4 * 5 / 6 / 21) ** 0.5, rel=1e-3)

    unclear = (tests.pairs["better"] == "b") & (tests.pairs["worse"] == "c")
    tests.pairs.loc[unclear, "holm_p"] = 0.5
    assert tests.alike == [["a", "b"], ["b", "c"], ["c", "d"]]


def test_a_curve_is_the_median_of_the_best_so_far():
    histories = [
        [Progress(0.1, 0, 30, None), Progress(0.2, 2, 10, None)],
        [Progress(0.1, 0, 40, None), Progress(0.9, 4, 20, None)],
        [Progress(0.3, 0, 50, None), Progress(0.5, 1, 35, None), Progress(1.0, 4, 35, None)],
    ]
    by_iteration = median_curve(histories, "iteration")["median"]
    assert list(by_iteration.reindex(range(5), method="ffill")) == [40, 35, 35, 35, 20]
    by_time = median_curve(histories, "time")
    assert (by_time.index[0], by_time.index[-1]) == (0.3, 1.0)
    assert by_time.iloc[[0, -1]].to_numpy().tolist() == [[25, 40, 45], [15, 20, 27.5]]


def test_a_mean_response_averages_the_trials_with_that_level():
    trials = [
        Contender(f"{d} {tmax}", "dwoa", {"d": d, "limit": 5}, RunBudget(tmax))
        for d in (12, 6)
        for tmax in (300, 400)
    ]
    design = factors.design(select(computed({"x": Instance([[1]])}, trials, [])))
    responses = factors.mean_responses(design, pd.Series([1, 2, 3, 6], design.index))
    assert responses.to_numpy().tolist() == [
        ["d", "6", 2, 4.5],
        ["d", "12", 2, 1.5],
        ["iterations", "300", 2, 2],
        ["iterations", "400", 2, 4],
    ]


def test_names_stay_text_in_every_export():
    names = ["=1+1", r"\input{x} 5% & a_b", "Jobs"]
    selection = select(imported({("[x]", name): [5] for name in names}))
    source = latex(tables.by_instance(selection, ARPD), "50%")
    assert r"\textbackslash{}input\{x\} 5\% \& a\_b" in source
    assert "\n{[}x] &" in source
    assert r"\caption{50\%" in source
    sheet = load_workbook(io.BytesIO(workbook_bytes(exports.sheets(selection))))["Overview"]
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["B2"].data_type) == ("=1+1", "s", "n")
    again, *_ = read_runs(csv_bytes(exports.run_table(selection)))
    assert {run.algorithm for run in again} == set(names)


def test_a_range_of_jobs_selects_the_large_instances_and_the_caption_says_so():
    results = imported({(name, "a"): [10**5] for name in ("ta001", "ta061", "ta091", "ta111")})
    assert list(size_choices(results))[:3] == ["100+ jobs", "200+ jobs", "20×5"]
    large = select(results, sizes=["200+ jobs"])
    assert list(large.instances.index) == ["ta091", "ta111"]
    assert large.title == "theirs, 2 of 4 instances (Taillard; 200×10, 500×20)"
    assert select(results).title == "theirs"


def test_a_table_too_large_for_a_page_comes_in_parts_that_hold_every_figure():
    makespans = {
        (f"i{i}", f"algorithm-{a}"): [1000 + 20 * i + a] for i in range(45) for a in range(12)
    }
    source = latex(tables.by_instance(select(imported(makespans)), MAKESPAN), "All")
    assert source.startswith(r"% \usepackage{booktabs,graphicx}")
    assert source.count(r"\resizebox") == source.count(r"\begin{table}") == 4
    figures = sorted(map(int, re.findall(r"(\d+)\.0\b", source)))
    assert figures == sorted(runs[0] for runs in makespans.values())
    assert source.count("\ni44 &") == 2  # each block of columns has the rows' labels
