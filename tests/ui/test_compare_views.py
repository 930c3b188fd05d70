"""Every view of the Compare page, on studies that are empty, broken or odd."""

import pytest
from streamlit.testing.v1 import AppTest

from dwoa import Instance, Progress
from dwoa.paths import shipped
from dwoa.store.database import connect, store_path
from dwoa.store.study_runs import StudyRun, add_runs
from dwoa.studies.importing import import_results
from dwoa.studies.plan import Contender, Plan
from dwoa.studies.runner import save_plan, stored_study
from dwoa.ui import warm_up

VIEWS = ["Tables", "Significance", "Convergence", "Box plots", "Gap against time", "Gantt chart"]
ZERO = StudyRun("zero", "Jobs", 0, 0, 0, 0, sequence=[0], history=[Progress(0, 0, 0, 0)])


@pytest.fixture(autouse=True)
def no_compiling(monkeypatch):
    monkeypatch.setattr(warm_up, "begin", lambda: None)


def opened(**address):
    page = AppTest.from_file(shipped("pages") / "compare.py", default_timeout=120)
    page.query_params.update(address)
    page.run()
    assert not page.exception
    return page


@pytest.mark.parametrize(
    ("runs", "missing"),
    [
        ([], "2 missing runs"),
        ([StudyRun("zero", "Jobs", 0, error="broke")], "2 missing runs"),
        ([ZERO], "1 missing run"),
    ],
    ids=["not begun", "failed", "all times zero"],
)
def test_an_unfinished_study_shows_in_every_view_with_what_is_missing(runs, missing):
    trials = [Contender("Jobs", "dwoa", {"d": 1}), Contender("other", "dwoa", {"d": 2})]
    save_plan(Plan("odd", {"zero": Instance([[0]])}, trials, [0]))
    with connect() as connection:
        add_runs(connection, stored_study("odd").id, runs)
    for view in [*VIEWS, "Parameters"]:
        page = opened(study="odd (yours)", view=view)
        assert any(missing in box.label for box in (*page.expander, *page.status))
        assert len(next(tab for tab in page.tabs if tab.label == view).children) > 0


def test_an_import_without_times_or_sizes_shows_in_every_view():
    import_results("bare", b"instance,algorithm,seed,makespan,time\nx,a,0,5,\nx,b,0,6,\n")
    pages = {view: opened(study="bare (imported)", view=view) for view in VIEWS}
    assert list(pages["Tables"].dataframe[0].value["ARPD (%)"]) == [0, 20]
    assert "no job order" in pages["Gantt chart"].info[0].value


def test_the_shipped_studies_show_although_the_store_is_damaged(data_folder):
    data_folder.mkdir()
    store_path().write_bytes(b"not a database" * 100)
    page = opened(study="Initial solutions")
    assert "damaged" in page.warning[0].value
    assert set(page.dataframe[0].value["Algorithm"]) == {"neh", "sdh", "nn-sdh"}


def test_a_link_to_a_deleted_study_says_so():
    assert "no study" in opened(study="gone (yours)").info[0].value
