"""The page's logic, without a browser. Charts and timers are in tests/browser."""

import json
import subprocess
import sys
import threading

import pytest
from streamlit.testing.v1 import AppTest

from dwoa.catalogue import examples
from dwoa.paths import shipped
from dwoa.ui import tasks, warm_up
from dwoa.ui.work_queue import Task, WorkQueue

PATIENCE = 180


@pytest.fixture
def queue(monkeypatch):
    """A line with one worker, which starts only once the test sets `warm_up.ready`."""
    monkeypatch.setenv("DWOA_NO_PASSWORD", "1")
    monkeypatch.setattr(warm_up, "finished", threading.Event())
    monkeypatch.setattr(warm_up, "ready", threading.Event())
    monkeypatch.setattr(warm_up, "_started", 0.0)
    monkeypatch.setattr(tasks, "_queue", WorkQueue(1, 20, warm_up.ready))
    yield tasks._queue
    warm_up.ready.set()


def visit():
    return AppTest.from_file(shipped("app.py"), default_timeout=PATIENCE).run()


def press(page, label):
    return next(button for button in page.button if button.label == label).click().run()


def finish(page):
    assert page.session_state["tasks"]["solve"].done.wait(PATIENCE)
    return page.run()


def words(page):
    assert not page.exception
    return " ".join(part.value for part in [*page.markdown, *page.caption, *page.info, *page.error])


def test_the_child_that_compiles_gets_to_its_end_and_says_when_runs_may_start():
    child = subprocess.run([sys.executable, "-m", warm_up.__name__], capture_output=True, text=True)
    assert (child.returncode, child.stdout) == (0, "ready\n")


def test_the_first_compile_is_announced_and_stop_answers_meanwhile(queue):
    page = visit()
    assert "Preparing the solver" in words(page)
    assert "Preparing the solver" in words(press(page, "Solve"))
    assert "Stopped before the search began" in words(press(page, "Stop"))


def test_sessions_see_their_place_in_line_and_only_their_own_result(queue):
    warm_up.ready.set()
    started = threading.Event()
    blocker = Task(lambda task: (started.set(), task.stop.wait()))
    queue.submit(blocker)
    assert started.wait(PATIENCE)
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
    warm_up.ready.set()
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
