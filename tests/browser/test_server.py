"""What `dwoa app` adds to `streamlit run app.py`."""

import signal
import sys
import time

from playwright.sync_api import expect

from benchmarks.serving import PATIENCE, ask_for_endless_search
from dwoa.store.run_list import list_runs
from tests.browser.test_solve import pick_benchmark, press, solve


def test_below_a_path_it_opens_the_browser_and_serves_links(start_server, new_page, tmp_path):
    opened = tmp_path / "opened"
    note_url = f"import sys; open(r'{opened}', 'x').write(sys.argv[1])"
    server = start_server(
        STREAMLIT_SERVER_BASE_URL_PATH="plan",
        STREAMLIT_SERVER_HEADLESS="false",
        BROWSER=f'{sys.executable} -c "{note_url}" %s',
    )
    page = new_page(f"{server.url}/plan/runs")
    press(page, "Go to Solve")
    expect(page.get_by_role("button", name="Go to Solve")).to_have_count(0)
    expect(page.get_by_text("Press Solve for the best plan")).to_be_visible()
    solve(page)
    press(page, "Copy link")
    link = page.locator("code", has_text="/plan/runs?id=").inner_text()
    expect(new_page(link).get_by_text("Proven optimal")).to_be_visible()

    deadline = time.monotonic() + PATIENCE
    while not opened.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert opened.read_text() == f"{server.url}/plan"


def test_ctrl_c_ends_the_server_and_keeps_a_searchs_best_order(start_server, new_page):
    server = start_server()
    page = new_page(server.url)
    pick_benchmark(page, "ta031")
    ask_for_endless_search(page)
    press(page, "Solve")
    expect(page.get_by_text("Best so far")).to_be_visible()
    page.goto("about:blank")
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(PATIENCE) == 0
    assert [run.state for run in list_runs()] == ["finished"]
