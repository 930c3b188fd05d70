"""How long a what-if takes on 100 jobs: in Python, and from the click to both charts in Chromium.

Target: about a second. Each change makes one machine 10 % faster; on the page they add up.
"""

import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Page
from serving import PATIENCE, choose, running_browser, running_server

import dwoa
from dwoa.exports.run import Run
from dwoa.store.runs import save_run

INSTANCES = ("ta061", "ta071", "ta081", "ta082", "ta083")  # 100 jobs on 5, 10 and 20 machines
CHANGES = 5
TARGET_SECONDS = 1.5
UNTIL_DRAWN = """async (button) => {
  const data = () => [...document.querySelectorAll(".js-plotly-plot")].map((chart) => chart.data);
  const frame = () => new Promise(requestAnimationFrame);
  const [old, started] = [data()[1], performance.now()];
  button.click();
  while (!data()[1] || data()[1] === old) await frame();
  await frame();
  await frame();
  return (performance.now() - started) / 1000;
}"""


def python_seconds(baseline: dwoa.Result, machine: int) -> float:
    started = perf_counter()
    result = dwoa.Scenario(baseline).speed_up(machine, 10).solve()
    assert result.status == "optimal"
    return perf_counter() - started


def page_seconds(page: Page, machine: int) -> float:
    choose(page, "Machine", f"M{machine + 1}")
    seconds = page.get_by_role("button", name="Apply change").evaluate(UNTIL_DRAWN)
    page.get_by_text(f"{machine + 1}. M{machine + 1} is 10 % faster").wait_for()
    page.wait_for_timeout(1000)  # for the tables below
    return seconds


def main() -> int:
    medians = []
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder)) as server,
        running_browser() as browser,
    ):
        os.environ["DWOA_DATA_DIR"] = str(server.data)
        page = browser.new_page(viewport={"width": 1366, "height": 1400})
        page.set_default_timeout(1000 * PATIENCE)
        print("seconds  Python: median  slowest   page: median  slowest")
        for name in INSTANCES:
            baseline = dwoa.solve(dwoa.benchmark(name))
            machines = range(baseline.instance.num_machines)
            solves = list(map(partial(python_seconds, baseline), machines))
            page.goto(f"{server.url}/what_if?id={save_run(Run(baseline))}")
            page.locator(".js-plotly-plot").wait_for()
            clicks = [page_seconds(page, machine) for machine in range(CHANGES)]
            medians.append(median(clicks))
            print(
                f"{name}{median(solves):18.2f}{max(solves):9.2f}"
                f"{median(clicks):15.2f}{max(clicks):9.2f}"
            )
    return int(median(medians) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
