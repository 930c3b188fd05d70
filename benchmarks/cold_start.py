"""The first example's plan from an empty numba cache, here and in a checkout of d5429f6.

    python benchmarks/cold_start.py ../dwoa-d5429f6

A newcomer opens the app, reads for a moment and presses Solve. Times run from the start of the
server. Target: the first plan, and the proven one, each come no later than the old proven plan.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Browser
from serving import DRAWN_GANTT, PATIENCE, running_browser, running_server


def seconds_to_plan(browser: Browser, checkout: Path, reading: float) -> tuple[float, float]:
    """Until a chart is drawn, and until the proven plan is stored and shown."""
    with tempfile.TemporaryDirectory() as folder, browser.new_page() as page:
        page.set_default_timeout(1000 * PATIENCE)
        cold = {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": str(Path(folder) / "cache")}
        started = perf_counter()
        with running_server(Path(folder), **cold) as server:
            page.goto(server.url)
            solve = page.get_by_role("button", name="Solve")
            solve.wait_for()
            page.wait_for_timeout(1000 * reading)
            solve.click()
            page.locator(DRAWN_GANTT).first.wait_for()
            first = perf_counter() - started
            page.wait_for_url("**run=*")
            page.get_by_text("Proven optimal").first.wait_for()
            return first, perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path, help="a checkout of d5429f6")
    parser.add_argument("--reading", type=float, default=2, help="seconds before the click")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    checkouts = options.old.resolve(), Path(__file__).resolve().parents[1]
    rounds = []
    with running_browser() as browser:
        print("old plan  first plan  proven plan")
        for _ in range(options.rounds):
            (_, old), new = (seconds_to_plan(browser, c, options.reading) for c in checkouts)
            print(f"{old:8.1f}{new[0]:12.1f}{new[1]:13.1f}", flush=True)
            rounds.append([seconds / old for seconds in new])
    first, proven = map(median, zip(*rounds, strict=True))
    print(f"The first plan takes {first:.2f} of the old time, and the proven one {proven:.2f}.")
    return int(proven > 1)


if __name__ == "__main__":
    sys.exit(main())
