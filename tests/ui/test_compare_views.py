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
from dwoa.ui.compare import table_view
from dwoa.ui.studies import form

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


def test_a_reference_of_0_shows_in_every_view_and_is_tested_by_its_values():
    rows = "x,a,0,0,1\nx,b,0,6,1\n"
    import_results("late", f"instance,algorithm,seed,tardiness,time\n{rows}".encode())
    pages = {view: opened(study="late (imported)", view=view) for view in VIEWS}
    assert list(pages["Tables"].dataframe[0].value["Mean tardiness"]) == [0, 6]
    assert "**Mean tardiness:** a ranks first" in pages["Significance"].info[0].value
    assert "reference of 0" in pages["Box plots"].info[0].value


def test_on_a_phone_one_column_names_each_row(monkeypatch):
    monkeypatch.setattr(table_view, "is_narrow", lambda: True)
    _, sizes, total = (grid.value for grid in opened(study="Two lines", size="20×5").dataframe)
    assert [*sizes["Size"], *total["Size"]] == ["Taillard 20×5", "All"]
    assert list(sizes.columns[:2]) == ["Size", "auto"]


def test_a_link_cannot_mix_goals():
    page = opened(study="Flow time", also="Initial solutions")
    assert "neh" not in set(page.dataframe[0].value["Algorithm"])


def test_the_form_offers_the_algorithms_that_can_and_stores_the_goal_and_rules(monkeypatch):
    monkeypatch.setattr(form, "launch", lambda name: None)
    monkeypatch.setattr("streamlit.page_link", lambda *_, **__: None)  # the page runs alone here
    page = AppTest.from_file(shipped("pages") / "studies.py", default_timeout=120).run()
    page.selectbox[0].select("flow-time")
    page.number_input[0].set_value(3)
    page.text_input[1].set_value("wait = 5").run()
    assert "no rule" in page.error[0].value and page.button[0].disabled
    page.text_input[1].set_value("weights = 2").run()
    assert "dwoa" not in page.multiselect[1].options
    page.button[0].click().run()
    plan = stored_study("My study").plan
    assert (plan["objective"], plan["rules"]) == ("flow-time", {"lines": 3, "weights": 2})


def test_the_shipped_studies_show_although_the_store_is_damaged(data_folder):
    data_folder.mkdir()
    store_path().write_bytes(b"not a database" * 100)
    page = opened(study="Initial solutions")
    assert "damaged" in page.warning[0].value
    assert set(page.dataframe[0].value["Algorithm"]) == {"neh", "sdh", "nn-sdh"}


def test_a_link_to_a_deleted_study_says_so():
    assert "no study" in opened(study="gone (yours)").info[0].value
