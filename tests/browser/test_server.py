"""What `dwoa app` adds to `streamlit run app.py`."""

import signal
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.serving import PATIENCE, ask_for_endless_search
from dwoa.exports.run import Run
from dwoa.store.run_list import list_runs
from dwoa.store.runs import save_run
from tests.browser.test_solve import pick_benchmark, press


@pytest.mark.compiles
def test_below_a_path_it_opens_the_browser_serves_links_and_ends_on_ctrl_c(
    start_server, new_page, tmp_path, baseline
):
    run_id = save_run(Run(baseline))
    opened = tmp_path / "opened"
    note_url = f"import sys; open(r'{opened}', 'x').write(sys.argv[1])"
    server = start_server(
        STREAMLIT_SERVER_BASE_URL_PATH="plan",
        STREAMLIT_SERVER_HEADLESS="false",
        BROWSER=f'{sys.executable} -c "{note_url}" %s',
    )
    page = new_page(f"{server.url}/plan")
    pick_benchmark(page, "ta031")
    ask_for_endless_search(page)
    press(page, "Solve")
    expect(page.get_by_text("Best so far")).to_be_visible()

    page.goto(f"{server.url}/plan/runs?id={run_id}")
    press(page, "Copy link")
    expect(page.get_by_test_id("stCode")).to_have_text(page.url)
    page.goto("about:blank")
    assert opened.read_text() == f"{server.url}/plan"

    assert [run.state for run in list_runs()] == ["running", "finished"]
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(PATIENCE) == 0
    assert [run.state for run in list_runs()] == ["finished", "finished"]
