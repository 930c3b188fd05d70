"""The page's logic, without a browser. Charts and timers are in tests/browser."""

import json
import threading
from datetime import datetime

import numpy as np
import pytest
from numba.core import event
from streamlit.testing.v1 import AppTest

import dwoa
from dwoa.catalogue import examples
from dwoa.paths import shipped
from dwoa.solvers.methods import method_name
from dwoa.solvers.registry import ALGORITHMS
from dwoa.store import runs
from dwoa.ui import screen, tasks, warm_up
from dwoa.ui.jobs import picker
from dwoa.ui.solve import trade_off
from dwoa.ui.work_queue import Task, WorkQueue

PATIENCE = 180


@pytest.fixture
def queue(monkeypatch):
    """A line with one worker."""
    monkeypatch.setenv("DWOA_NO_PASSWORD", "1")
    monkeypatch.setattr(warm_up, "begin", lambda: None)
    monkeypatch.setattr(tasks, "_queue", WorkQueue(1, 20))
    return tasks._queue


def occupy(queue):
    started = threading.Event()
    blocker = Task(lambda task: (started.set(), task.stop.wait()))
    queue.submit(blocker)
    assert started.wait(PATIENCE)
    return blocker


def visit():
    return AppTest.from_file(shipped("app.py"), default_timeout=PATIENCE).run()


def press(page, label):
    return next(button for button in page.button if button.label == label).click().run()


def finish(page):
    assert page.session_state["tasks"]["solve"].done.wait(PATIENCE)
    return page.run()


def words(page):
    assert not page.exception
    parts = [*page.header, *page.markdown, *page.caption, *page.info, *page.warning, *page.error]
    return " ".join(part.value for part in parts).replace("\\", "").replace("\u2060", "")


def test_the_warm_up_solves_a_problem_of_each_kind(monkeypatch):
    results = []

    def solve(*arguments, **options):
        results.append(dwoa.solve(*arguments, **options))
        return results[-1]

    monkeypatch.setattr(warm_up, "solve", solve)
    warm_up.solve_one_of_each_kind()
    assert [method_name(result.instance) for result in results] == ["tour", "sequence", "shop"]


def test_a_run_that_waits_for_the_compiler_says_so(queue, monkeypatch):
    blocker = occupy(queue)
    page = press(visit(), "Solve")
    for compiling in (True, False):
        monkeypatch.setattr(tasks, "is_compiling", lambda now=compiling: now)
        assert ("Preparing the solver" in words(page.run())) == compiling
    press(page, "Stop")
    queue.stop(blocker)


def test_stop_leaves_the_line(queue):
    blocker = occupy(queue)
    assert "Stopped before the search began" in words(press(press(visit(), "Solve"), "Stop"))
    queue.stop(blocker)


def test_sessions_see_their_place_in_line_and_only_their_own_result(queue):
    blocker = occupy(queue)
    pages = [visit().selectbox("jobs_example").select("bakery").run() for _ in range(3)]
    jobs = examples()["bakery"].job_names
    for place, (page, job) in enumerate(zip(pages, jobs, strict=False), 1):
        page.multiselect[-1].select(job)
        assert f"number {place} in line" in words(press(page, "Solve"))

    queue.stop(blocker)
    for page, job in zip(pages, jobs, strict=False):
        assert "Proven optimal" in words(finish(page))
        assert page.dataframe[-2].value["Job"][0] == job
    assert not visit().metric


def test_a_bad_parameter_is_named_and_can_be_corrected(queue):
    page = visit().selectbox("jobs_example").select("bakery").run()
    page.selectbox("solve_algorithm").select("dwoa").run()
    page.number_input("solve_dwoa_limit").set_value(-3)
    assert "limit must be" in words(finish(press(page, "Solve")))
    page.number_input("solve_dwoa_limit").set_value(3)
    page.number_input("solve_iterations").set_value(2)
    assert "limit 3" in words(finish(press(page, "Solve")))


def test_a_long_name_in_the_last_row_widens_its_column(queue):
    def widths(last_name):
        rows = "".join(f"J{job}\t{job + 2}\t5\n" for job in range(30))
        page = visit()
        page.session_state["jobs_source"] = "Paste"
        page.run().text_area("paste").set_value(f"Job\tSaw\tOven\n{rows}{last_name}\t4\t4").run()
        return json.loads(page.dataframe[0].proto.columns)["0"]["width"]

    assert widths("Wholemeal sourdough, large") > 2 * widths("Bun")


@pytest.fixture
def open_on(queue, monkeypatch):
    """`open_on(**arguments)` visits a page whose jobs take 3 h and 1 h on one machine."""

    def visit_with(**arguments):
        instance = dwoa.Instance([[3], [1]], job_names=["Rye", "Bun"], unit="h", **arguments)
        monkeypatch.setattr(picker, "pick_instance", lambda: instance)
        return visit()

    return visit_with


def stored(page):
    return runs.load_run(page.session_state["tasks"]["solve"].value.id).result


def goal_question(page):
    return next(pills for pills in page.pills if pills.label == "What matters most?")


def test_a_plain_table_starts_on_finishing_soonest_with_every_editor_folded(open_on):
    page = open_on()
    assert goal_question(page).options == ["Finish soonest", "Shortest lead time"]
    assert (goal_question(page).value, len(page.dataframe)) == ("makespan", 0)
    assert page.session_state["solve_input"]
    assert "Ends after 4 h" in words(finish(press(page, "Solve")))
    assert not page.session_state["solve_input"]
    assert "What does it cost?" not in [fold.label for fold in page.expander]


def test_due_dates_start_on_being_on_time_with_the_algorithms_that_can(open_on):
    page = open_on(due_dates=[4, 1])
    assert goal_question(page).value == "tardiness"
    offered = [option.split(":")[0] for option in page.selectbox("solve_algorithm").options]
    assert offered[:3] == ["auto", "dwoa-plus", "edd"]
    assert "no job late" in words(finish(press(page, "Solve")))


def test_a_later_start_plans_again_and_calendar_due_dates_stay(open_on):
    due = datetime(2026, 3, 2, 11)
    page = open_on(start=datetime(2026, 3, 2, 6), due_dates=[due, None])
    assert "no job late" in words(finish(press(page, "Solve")))
    page.datetime_input[0].set_value(datetime(2026, 3, 2, 10)).run()
    assert "Ends Mon 14:00 · 1 job late by 2 h" in words(finish(page))
    assert page.dataframe[-2].value["Due"][0] == due
    assert stored(page).instance.start == datetime(2026, 3, 2, 10)
    assert "your last result" not in words(page)  # the input above has the same start

    page.datetime_input[0].set_value(None).run()
    assert "needs a start" in words(page)
    assert page.datetime_input[0].value == datetime(2026, 3, 2, 10)


def test_a_late_job_offers_to_plan_for_being_on_time(open_on):
    page = open_on(due_dates=[3, None])
    goal_question(page).set_value("flow-time")
    assert "Rye: 1 h late.** It waits for M1, which has Bun" in words(finish(press(page, "Solve")))
    assert "no job late" in words(finish(press(page, "Plan to be on time")))
    assert goal_question(page).value == "tardiness"


def test_a_plan_that_cannot_exist_is_explained_and_the_input_opens_again(open_on):
    page = finish(press(open_on(deadlines=[2, None]), "Solve"))
    with pytest.raises(dwoa.NoSchedule) as refusal:
        dwoa.solve(picker.pick_instance())
    assert str(refusal.value) in words(page)
    kinds = [element.type for element in page.main]
    assert kinds.index("error") < kinds.index("button")  # above the input, and so in view
    assert page.session_state["solve_input"]


def test_the_best_plan_so_far_is_a_whole_result_while_the_search_goes_on(open_on):
    offered = threading.Event()

    def endless(search):
        search.offer([1, 0])
        offered.set()
        for _ in search.iterate():
            threading.Event().wait(0.01)

    dwoa.register("endless", endless)
    try:
        page = open_on()
        page.selectbox("solve_algorithm").select("endless")
        press(page, "Solve")
        assert offered.wait(PATIENCE)
        assert "The best plan so far" in words(page.run())
        assert page.dataframe[-2].value["Job"].tolist() == ["Bun", "Rye"]
        assert "so far" not in words(finish(press(page, "Stop")))
    finally:
        del ALGORITHMS["endless"]


def test_a_point_of_the_trade_off_opens_as_a_stored_run(open_on):
    page = finish(press(open_on(due_dates=[3, None], changeover_costs=[[0, 9], [2, 0]]), "Solve"))
    page.session_state["solve_trade_off_fold"] = True
    page.run().session_state["solve_trade_off_fold"] = True
    press(page, "Draw the trade-off")
    assert page.session_state["tasks"]["solve_trade_off"].done.wait(PATIENCE)
    page.session_state["solve_trade_off_fold"] = True
    choice = next(box for box in page.run().selectbox if box.label.startswith("Click a point"))
    assert choice.options == ["Total lateness: 0 h · Cost: 9", "Total lateness: 1 h · Cost: 2"]
    assert "1 job late by 1 h" in words(choice.select(1).run())
    (run_id,) = np.ravel(page.query_params["run"])
    assert runs.load_run(run_id).result.sequence == [1, 0]


def test_stop_ends_a_trade_off_that_waits_for_the_compiler(open_on, monkeypatch):
    compiled = threading.Event()

    def stuck(*_, **__):
        with event.trigger_event("numba:compile"):
            compiled.wait(PATIENCE)

    monkeypatch.setattr(trade_off, "trade_off", stuck)
    page = finish(press(open_on(due_dates=[3, None]), "Solve"))
    try:
        for button in ("Draw the trade-off", "Stop"):
            page.session_state["solve_trade_off_fold"] = True
            page.run().session_state["solve_trade_off_fold"] = True
            press(page, button)
        assert page.session_state["tasks"]["solve_trade_off"].done.wait(PATIENCE / 2)
    finally:
        compiled.set()
    page.session_state["solve_trade_off_fold"] = True
    assert "no plans to show" in words(page.run())


def test_a_result_shows_though_the_store_cannot_be_written(open_on, data_folder):
    data_folder.write_text("a file where the folder should be")
    said = words(finish(press(open_on(), "Solve")))
    assert "Ends after 4 h" in said and "not saved" in said


def test_on_a_phone_the_editors_are_forms_and_their_entries_are_obeyed(open_on, monkeypatch):
    monkeypatch.setattr(screen, "is_narrow", lambda: True)
    page = open_on(start=datetime(2026, 3, 2, 6))

    def unfolded():
        page.session_state["solve_hours"] = page.session_state["solve_machines"] = True
        return page

    def enter(label, text):
        next(box for box in unfolded().text_input if box.label == label).set_value(text).run()

    unfolded().run()
    for _ in range(2):
        press(unfolded(), "Add")  # Mon-Fri, 06:00 to 14:00
    press(unfolded(), "Remove")
    enter("From", "07:30")
    enter("Jobs at once", "2")
    assert not page.dataframe
    assert "Ends Mon 10:30" in words(finish(press(page, "Solve")))
    assert stored(page).instance.shifts == (dwoa.Shift("Mon-Fri", "07:30", "14:00"),)
