"""Comparing under other goals and rules than the paper's."""

from dataclasses import replace

import numpy as np
import pytest

import dwoa
from dwoa.exports.spreadsheet import csv_bytes
from dwoa.store.database import connect
from dwoa.store.study_runs import StudyRun, add_runs
from dwoa.studies import exports, references, tables
from dwoa.studies.importing import import_results
from dwoa.studies.plan import Contender, Plan
from dwoa.studies.results import combine, covers, select
from dwoa.studies.runner import save_plan, stored_study
from dwoa.studies.significance import significance
from dwoa.studies.sources import load, stored_source

TA001 = {"ta001": dwoa.benchmark("ta001")}


def study(name, instances, values, bound=None, **changes):
    """From {(instance, algorithm): its value}."""
    contenders = [Contender(label, "edd") for label in dict.fromkeys(a for _, a in values)]
    save_plan(Plan(name, instances, contenders, [0]).varied(changes))
    with connect() as connection:
        runs = [StudyRun(*pair, 0, value, bound, 1) for pair, value in values.items()]
        add_runs(connection, stored_study(name).id, runs)
    return load(stored_source(stored_study(name)))


@pytest.mark.parametrize(
    ("instances", "changes"),
    [
        (TA001, {"lines": 2}),
        (TA001, {"max_waits": 5}),
        (TA001, {"objective": "tardiness", "due_dates": 1000}),
        (TA001, {"objective": "flow-time", "lines": 2}),
        ({"ta001": TA001["ta001"].replace(lines=2)}, {}),
        ({"ta001": TA001["ta001"].replace(weights=[0.01] * 20)}, {"objective": "flow-time"}),
    ],
)
def test_what_is_known_of_a_benchmark_is_not_used_for_another_problem(instances, changes):
    results = study("other", instances, {("ta001", "a"): 900}, **changes)
    assert results.instances.loc["ta001", ["reference", "kind"]].tolist() == [900, "best found"]
    assert results.runs["gap"].tolist() == [0]


@pytest.mark.parametrize(
    ("value", "bound", "reference", "kind"),
    [
        (220, None, 200, "our best known"),
        (190, None, 190, "best found"),
        (220, 200, 200, "proven optimum"),
        (150, None, 150, "proven optimum"),
        (149, None, 200, "our best known"),  # that run is impossible
    ],
)
def test_the_published_flow_time_is_the_reference_until_it_is_beaten(
    value, bound, reference, kind, monkeypatch
):
    table = {"ta001": references.Known(200, 150)}
    monkeypatch.setattr(references, "_known_flow_times", lambda: table)
    results = study("flow", TA001, {("ta001", "a"): value}, bound, objective="flow-time")
    row = results.instances.loc["ta001"]
    assert (row["suite"], row["reference"], row["kind"]) == ("Taillard", reference, kind)


def test_studies_of_different_goals_or_rules_never_join():
    plain = study("plain", TA001, {("ta001", "a"): 1500})
    flow = study("flow", TA001, {("ta001", "a"): 20_000}, objective="flow-time")
    lines = study("lines", TA001, {("ta001", "a"): 900}, lines=2)
    with pytest.raises(dwoa.InputError, match="makespan and flow the flow time"):
        combine(plain, flow)
    with pytest.raises(dwoa.InputError, match="under the same rules"):
        combine(plain, lines)
    assert not covers(plain, flow) and not covers(plain, lines)
    assert covers(plain, replace(plain, title="again"))


def test_exported_runs_come_back_with_their_goal_and_rules():
    ours = study("ours", TA001, {("ta001", "a"): 9000}, objective="flow-time", lines=2)
    content = csv_bytes(exports.run_table(select(ours)))
    again = load(stored_source(import_results("again", content)))
    assert (again.objective, again.rules) == ("flow-time", {"lines": 2})
    assert combine(ours, again).cells["value"].tolist() == [9000, 9000]


def test_a_reference_of_0_has_no_percentages_and_loses_no_run():
    shops = {"easy": dwoa.Instance([[1], [2]]), "hard": dwoa.Instance([[3], [4]])}
    values = {("easy", "a"): 0, ("easy", "b"): 6, ("hard", "a"): 12, ("hard", "b"): 10}
    selection = select(study("late", shops, values, objective="tardiness", due_dates=3))
    assert selection.instances["kind"].tolist() == ["proven optimum", "best found"]
    assert tables.missing_runs(selection).empty
    overview = tables.overview(selection).values[["ARPD (%)", "References hit", "Mean tardiness"]]
    assert overview.to_numpy().tolist() == [[0, 1, 8], [20, 1, 6]]

    arpd, *_, value = tables.measures(selection.results).values()
    assert np.isnan(tables.by_instance(selection, arpd).values.loc["easy"]).all()
    assert tables.by_size(selection, arpd).values.iloc[-1].tolist() == [20, 0]
    tests = significance(selection, arpd)
    assert (tests.instances, tests.left_out, tests.zero_references) == (1, 0, 1)
    assert significance(selection, value).instances == 2
