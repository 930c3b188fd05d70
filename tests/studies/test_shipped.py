"""No shipped figure can be untrue."""

import csv
import itertools
import runpy
from collections import Counter

import numpy as np
import pyarrow.parquet as pq
import pytest

import dwoa
from dwoa.catalogue import CATALOGUE, orlib
from dwoa.exports.result_json import schedule_from
from dwoa.paths import shipped
from dwoa.readers.reading import read_all
from dwoa.studies import archive, factors, references, tables
from dwoa.studies.plan import Contender
from dwoa.studies.plan_file import read_plan
from dwoa.studies.results import select
from dwoa.studies.sources import load, shipped_sources

SIZES = {
    "calibration": (9, 16),
    "initial-solutions": (120, 3),
    "ablation": (120, 5),
    "equal-iterations": (141, 7),
    "equal-time": (141, 9),
}
VARIANTS = ["flow-time", "two-lines"]
every_study = pytest.mark.parametrize("name", SIZES)


def folder(name):
    return shipped("results") / name


def results_of(name):
    return load(next(source for source in shipped_sources() if source.origin == folder(name)))


def simulated_ends(times, sequences):
    """Start each job as soon as it will find every machine free: no delay matrix, no Schedule."""
    leaves = times.cumsum(axis=1)
    arrives = leaves - times
    free = np.zeros((len(sequences), times.shape[1]), int)
    for jobs in np.array(sequences).T:
        free = (free - arrives[jobs]).max(axis=1, keepdims=True) + leaves[jobs]
        yield free[:, -1]


def simulated_makespans(times, sequences):
    *_, last = simulated_ends(times, sequences)
    return last


def check_sequences(name, suite):
    runs = pq.read_table(folder(name) / "runs.parquet").to_pandas()
    checked = 0
    for instance, group in runs.groupby("instance"):
        entry = CATALOGUE[instance]
        if entry.suite == suite:
            sequences, makespans = np.stack(group["sequence"]), group["makespan"].to_numpy()
            assert (np.sort(sequences) == np.arange(entry.jobs)).all()
            assert (
                simulated_makespans(dwoa.benchmark(instance).times, sequences) == makespans
            ).all()
            assert group["lower_bound"].max(skipna=False) <= entry.optimum <= makespans.min()
            for history, makespan in zip(group["history_makespan"], makespans, strict=True):
                assert history[-1] == history.min() == makespan
            checked += 1
    return checked


@pytest.fixture
def reeves(shared):
    orlib.install(read_all(shared / "samples" / "02_orlib_flowshop1.txt"))


@every_study
def test_each_taillard_sequence_has_its_stored_makespan(name):
    assert check_sequences(name, "Taillard") == min(SIZES[name][0], 120)


@pytest.mark.parametrize("name", ["equal-iterations", "equal-time"])
def test_each_reeves_sequence_has_its_stored_makespan(name, reeves):
    assert check_sequences(name, "Reeves") == 21


@every_study
def test_no_run_is_missing_and_the_tables_need_no_download(name):
    results = results_of(name)
    assert (len(results.instances), len(results.algorithms)) == SIZES[name]
    assert (results.cells["runs"] == 10).all()
    assert tables.by_size(select(results), tables.MEASURES["ARPD"]).values.notna().all(axis=None)


@pytest.mark.parametrize("name", [*SIZES, *VARIANTS])
def test_the_runs_are_those_of_the_plan_beside_them(name, reeves):
    plan, about = read_plan(folder(name) / "plan.toml"), archive.read_about(folder(name))
    stored = {"objective": "makespan", "rules": {}} | about["plan"]  # version 1 has neither
    assert (plan.to_dict(), list(plan.instances)) == (stored, about["instances"])
    settings = {c.label: c.settings for c in map(Contender.from_dict, about["plan"]["contenders"])}
    assert {r.algorithm: r.settings for r in archive.read_runs(folder(name), "ta001")} == settings
    assert plan.name == name
    assert about["machines"]


@pytest.mark.parametrize("name", [name for name in SIZES if name != "equal-time"])
def test_todays_code_gives_the_shipped_sequences(name):
    contenders = {contender.label: contender for contender in results_of(name).contenders}
    instance = dwoa.benchmark("ta041")
    runs = [run for run in archive.read_runs(folder(name), "ta041") if run.seed == 3]
    assert len(runs) == len(contenders)
    for run in runs:
        contender = contenders[run.algorithm]
        again = dwoa.solve(instance, contender.algorithm, **contender.keywords(instance, 3))
        assert again.sequence == run.sequence, f"run results/rebuild.py {name}"
        assert (again.makespan, again.iterations) == (run.value, run.iterations)


@pytest.mark.parametrize("name", VARIANTS)
def test_each_run_under_another_goal_or_rule_has_its_stored_value(name):
    plan, results = read_plan(folder(name) / "plan.toml"), results_of(name)
    runs = archive.read_runs(folder(name))
    assert len(runs) == plan.size and results.runs["usable"].all()
    for run in runs:
        instance = plan.instances[run.instance]
        schedule = schedule_from(instance, run.sequence, run.timetable)
        ends = [
            end.item()
            for line in range(instance.lines)
            for end in simulated_ends(
                instance.times, [[job for job in run.sequence if schedule.lines[job] == line]]
            )
        ]
        value = sum(ends) if name == "flow-time" else max(ends)
        assert value == schedule.value == run.value == run.history[-1].value
        assert (run.lower_bound or 0) <= results.instances.loc[run.instance, "reference"]


def test_each_order_in_the_table_of_flow_times_has_its_value():
    rows = list(csv.DictReader(references.FLOW_TIMES.read_text().splitlines()))
    assert [row["instance"] for row in rows] == [f"ta{number:03}" for number in range(1, 121)]
    for row in rows:
        times = dwoa.benchmark(row["instance"]).times
        order = [int(job) - 1 for job in row["order"].split()]
        assert (int(row["jobs"]), int(row["machines"])) == times.shape
        assert sorted(order) == list(range(len(times)))
        value, bound = int(row["value"]), int(row["bound"])
        assert bound <= value == sum(simulated_ends(times, [order])).item()
        assert row["status"] == ("optimal" if bound == value else "feasible")


def test_no_bound_in_the_table_of_flow_times_is_above_a_plan_found_elsewhere(shared):
    table = references.read_flow_times()
    for row in csv.DictReader((shared / "data" / "flow_time.csv").read_text().splitlines()):
        assert table[row["instance"]].bound <= int(row["reference"])


def test_a_run_keeps_the_better_value_and_the_better_bound_of_a_row(tmp_path, monkeypatch):
    script, table = runpy.run_path(str(shipped("results") / "flow_times.py")), tmp_path / "t.csv"
    forwards, backwards = list(range(20)), list(range(20))[::-1]
    instance = dwoa.benchmark("ta001").replace(objective="flow-time")
    good, bad = sorted(
        (dwoa.evaluate(instance, o) for o in (forwards, backwards)), key=lambda s: s.value
    )

    def run(schedule, bound):
        result = dwoa.Result(schedule=schedule, algorithm="auto", lower_bound=bound)
        monkeypatch.setattr(dwoa, "solve", lambda *_, **__: result)
        script["main"](["1", "--last", "ta001", "--table", str(table)])
        return references.read_flow_times(table)["ta001"][:4]

    assert run(bad, 200) == (bad.value, 200, bad.sequence, 1)
    assert run(good, 100) == (good.value, 200, good.sequence, 2)
    assert run(bad, 300) == (good.value, 300, good.sequence, 3)
    with pytest.raises(SystemExit, match="is above a plan's"):
        run(bad, good.value + 1)


def test_the_calibration_is_an_orthogonal_design():
    design = factors.design(select(results_of("calibration")))
    assert design.shape == (16, 5)
    for first, second in itertools.combinations(design, 2):
        assert len(Counter(zip(design[first], design[second], strict=True))) == 16
    assert set(design.nunique()) == {4}


def test_the_shipped_results_stay_under_20_mb():
    assert sum(path.stat().st_size for path in shipped("results").rglob("*.*")) < 20e6
