"""How long a result's whole Gantt chart takes to load and to zoom, in Chromium.

Target: 500×20 loads in at most 1.5 times the time of 20×5. "Load" runs from the page's request
to the server until the chart is painted. That leaves out Streamlit's own start, which is the
same for every size and would flatter the ratio; "with start" has it in.
"""

import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Page
from serving import DRAWN_GANTT, GANTT, PATIENCE, running_browser, running_server

import dwoa
from dwoa.store.runs import record

ROUNDS = 7
TARGET = 1.5
WATCH = f"""
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {{
  window.asked ??= performance.now();
  send.call(this, message);
}};
window.painted = () => new Promise((done) =>
  requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now()))));
window.loaded = new Promise((drawn) =>
  new MutationObserver((_, observer) => {{
    if (document.querySelector("{DRAWN_GANTT}")) drawn(observer.disconnect());
  }}).observe(document, {{ childList: true, subtree: true }})).then(painted);
"""
ZOOM = f"""async (title) => {{
  const chart = document.querySelector("{GANTT} .js-plotly-plot");
  const started = await painted();
  const redrawn = new Promise((done) => chart.once("plotly_relayout", done));
  chart.querySelector(`[data-title="${{title}}"]`).click();
  await redrawn;
  return (await painted()) - started;
}}"""


def measure(page: Page, url: str) -> list[float]:
    """Milliseconds to load, to load with Streamlit's start, and for a step of zoom."""
    page.goto(url)
    loaded, asked = page.evaluate("async () => [await window.loaded, window.asked]")
    page.wait_for_timeout(1500)  # for the tables below
    return [loaded - asked, loaded, median(page.evaluate(ZOOM, "Zoom in") for _ in range(5))]


def main() -> int:
    instances = {
        "20×5": dwoa.benchmark("ta001"),
        "500×20": dwoa.benchmark("ta111"),
        "5000×20": dwoa.Instance(np.random.default_rng(0).integers(1, 100, (5000, 20))),
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder)) as server,
        running_browser() as browser,
    ):
        os.environ["DWOA_DATA_DIR"] = str(server.data)
        ids = [
            record(partial(dwoa.solve, instance, time_limit=5), instance, "auto", {}).id
            for instance in instances.values()
        ]
        page = browser.new_page(viewport={"width": 1366, "height": 1400})
        page.set_default_timeout(1000 * PATIENCE)
        page.add_init_script(WATCH)
        _cold, *rounds = (
            [measure(page, f"{server.url}/?run={run_id}") for run_id in ids]
            for _ in range(1 + ROUNDS)
        )
    medians = np.median(rounds, axis=0)
    print(f"{'ms':8}{'load':>8}{'with start':>12}{'zoom':>8}   (medians of {ROUNDS})")
    for size, (load, with_start, zoom) in zip(instances, medians, strict=True):
        print(f"{size:8}{load:8.0f}{with_start:12.0f}{zoom:8.0f}")
    ratio = medians[1, 0] / medians[0, 0]
    print(f"500×20 loads in {ratio:.2f} times the time of 20×5; the target is at most {TARGET}.")
    return int(ratio > TARGET)


if __name__ == "__main__":
    sys.exit(main())
