"""No shipped figure can be untrue."""

import itertools
from collections import Counter

import numpy as np
import pyarrow.parquet as pq
import pytest

import dwoa
from dwoa.catalogue import CATALOGUE, orlib
from dwoa.paths import shipped
from dwoa.readers.reading import read_all
from dwoa.studies import archive, factors, tables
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
every_study = pytest.mark.parametrize("name", SIZES)


def folder(name):
    return shipped("results") / name


def results_of(name):
    return load(next(source for source in shipped_sources() if source.origin == folder(name)))


def simulated_makespans(times, sequences):
    """Start each job as soon as it will find every machine free: no delay matrix, no Schedule."""
    leaves = times.cumsum(axis=1)
    arrives = leaves - times
    free = np.zeros((len(sequences), times.shape[1]), int)
    for jobs in sequences.T:
        free = (free - arrives[jobs]).max(axis=1, keepdims=True) + leaves[jobs]
    return free[:, -1]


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


@every_study
def test_the_runs_are_those_of_the_plan_beside_them(name, reeves):
    plan, about = read_plan(folder(name) / "plan.toml"), archive.read_about(folder(name))
    assert (plan.to_dict(), list(plan.instances)) == (about["plan"], about["instances"])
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


def test_the_calibration_is_an_orthogonal_design():
    design = factors.design(select(results_of("calibration")))
    assert design.shape == (16, 5)
    for first, second in itertools.combinations(design, 2):
        assert len(Counter(zip(design[first], design[second], strict=True))) == 16
    assert set(design.nunique()) == {4}


def test_the_shipped_results_stay_under_20_mb():
    assert sum(path.stat().st_size for path in shipped("results").rglob("*.*")) < 20e6
