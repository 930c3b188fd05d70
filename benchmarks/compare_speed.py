"""How long the Compare page takes to answer a change of filter, in Chromium.

Target: within a second on the largest shipped study. A store of 200,000 made-up runs, of the
size that real ones have, shows what happens at scale. An answer lasts from the key press until
the page's script has ended and the browser has painted.
"""

import itertools
import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

import numpy as np
from playwright.sync_api import Page
from serving import PATIENCE, running_browser, running_server

import dwoa
from dwoa.catalogue import CATALOGUE
from dwoa.store.database import connect, store_path
from dwoa.store.study_runs import StudyRun, add_runs
from dwoa.studies.plan import Contender, Plan
from dwoa.studies.runner import save_plan, stored_study
from dwoa.studies.sources import shipped_sources

TARGET = 1.0
STUDIES = (shipped_sources()[0].title, "large (yours)")  # the largest is listed first
VIEWS = (
    {"view": "Tables"},
    {"view": "Tables", "rows": "By instance"},
    {"view": "Significance"},
    {"view": "Convergence"},
    {"view": "Box plots"},
    {"view": "Gap against time"},
)
SIZES = ("500×20", "20×5", "100×10", "50×20", "200×20")
WATCH = """() => { window.answered = new Promise((done) => {
  const app = document.querySelector("[data-test-script-state]");
  let pressed;
  document.addEventListener("keydown", () => pressed = performance.now(), {capture: true});
  new MutationObserver((_, observer) => {
    if (app.dataset.testScriptState !== "notRunning") return;
    observer.disconnect();
    requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now() - pressed)));
  }).observe(app, {attributeFilter: ["data-test-script-state"]});
}); }"""


def fill_store() -> None:
    """100 instances × 10 algorithms × 200 seeds."""
    names = [f"ta{number:03}" for number in (*range(1, 11), *range(31, 121))]
    instances = {name: dwoa.benchmark(name) for name in names}
    contenders = [Contender(f"made-up {number}", "neh") for number in range(10)]
    plan = Plan("large", instances, contenders, list(range(200)))
    save_plan(plan)
    rng, study = np.random.default_rng(0), stored_study(plan.name).id

    def made_up(name: str, contender: Contender, seed: int) -> StudyRun:
        makespans = (CATALOGUE[name].optimum + rng.integers(1, 20, 20).cumsum())[::-1].tolist()
        history = [dwoa.Progress((i + 1) / 20, i, value, None) for i, value in enumerate(makespans)]
        sequence = rng.permutation(instances[name].num_jobs).tolist()
        run = StudyRun(name, contender.label, seed, makespans[-1], time=1.0)
        return run._replace(settings=contender.settings, sequence=sequence, history=history)

    with connect() as connection:
        runs = itertools.starmap(made_up, itertools.product(instances, contenders, plan.seeds))
        add_runs(connection, study, runs)


def answers(page: Page) -> list[float]:
    """Seconds to narrow the filter to a size and to widen it again, for several sizes."""
    box, seconds = page.get_by_role("combobox", name="Size"), []
    for size in SIZES:
        box.fill(size)
        page.get_by_role("option", name=size, exact=True).wait_for()
        for key in ("Enter", "Backspace"):
            page.evaluate(WATCH)
            box.press(key)
            seconds.append(page.evaluate("window.answered") / 1000)
    return seconds


def main() -> None:
    slowest: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as name:
        os.environ["DWOA_DATA_DIR"] = str(Path(name) / "data")
        fill_store()
        print(f"The store has {store_path().stat().st_size / 1e6:.0f} MB.")
        with running_server(Path(name)) as server, running_browser() as browser:
            page = browser.new_page(viewport={"width": 1366, "height": 900})
            page.set_default_timeout(1000 * PATIENCE)
            for study, view in itertools.product(STUDIES, VIEWS):
                start = time.perf_counter()
                page.goto(f"{server.url}/compare?{urlencode({'study': study} | view)}")
                page.locator("[data-testid=stDataFrame], .js-plotly-plot").first.wait_for()
                page.locator("[data-test-script-state=notRunning]").wait_for()
                opened, seconds = time.perf_counter() - start, answers(page)
                slowest[study] = max(slowest.get(study, 0.0), *seconds)
                print(
                    f"{study:16} {' '.join(view.values()):20} opens in {opened:4.1f} s; a filter "
                    f"takes {median(seconds):.2f} s (median), {max(seconds):.2f} s at most"
                )
    print(f"Slowest on {STUDIES[0]}: {slowest[STUDIES[0]]:.2f} s (target {TARGET} s)")
    sys.exit(slowest[STUDIES[0]] > TARGET)


if __name__ == "__main__":
    main()
