"""Fifty tabs are open and ten of them solve, while each of the others is used in turn.

Each of the ten asks for a search that would go on for hours, so only the server's time cap ends
it. The browser shares the cores with the server, which makes the answer times pessimistic.
"""

import argparse
import itertools
import re
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import psutil
from playwright.sync_api import BrowserContext, Page
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from serving import (
    PATIENCE,
    ask_for_endless_search,
    choose,
    running_browser,
    running_server,
)

import dwoa

PLAIN_EXAMPLE = "Bakery (made"  # the paper's algorithms can solve it
_SPARE_BYTES = 2**31


def visit(window: BrowserContext, url: str) -> Page:
    if psutil.virtual_memory().available < _SPARE_BYTES:
        sys.exit(f"This computer's memory has no room for more than {len(window.pages)} tabs.")
    page = window.new_page()
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(url)
    choose(page, "Example", PLAIN_EXAMPLE)
    page.get_by_text("12 jobs").first.wait_for()
    return page


def answer_seconds(page: Page) -> float:
    """From choosing another source of jobs until the server has drawn its controls."""
    box = page.get_by_role("combobox", name="Example")
    shown = box.count() > 0
    started = perf_counter()
    page.get_by_role("radio", name="Paste" if shown else "Example").dispatch_event("click")
    box.wait_for(state="detached" if shown else "attached")
    return perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tabs", type=int, default=50)
    parser.add_argument("--solving", type=int, default=10)
    parser.add_argument("--cap", type=float, default=10, help="seconds for each run")
    tabs, solving, cap = vars(parser.parse_args()).values()
    dwoa.solve(dwoa.benchmark("ta001"), "dwoa")  # fills numba's cache
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder), DWOA_TIME_CAP=str(cap)) as server,
        running_browser() as browser,
    ):
        window = browser.new_context(
            viewport={"width": 1100, "height": 900}, reduced_motion="reduce"
        )
        pages = [visit(window, server.url) for _ in range(solving)]
        for seed, page in enumerate(pages):
            ask_for_endless_search(page, seed)
        visitors = [visit(window, server.url) for _ in range(tabs - solving)]
        idle = [answer_seconds(page) for page in visitors[:6]]

        started = perf_counter()
        for page in pages:
            page.get_by_role("button", name="Solve").dispatch_event("click")
        busy = []
        for visitor in itertools.cycle(visitors):
            busy.append(answer_seconds(visitor))
            is_over = perf_counter() - started > solving * cap + 10
            if is_over or all("run=" in page.url for page in pages):
                break
        elapsed = perf_counter() - started
        for seed, page in enumerate(pages):
            try:
                page.get_by_text("dwoa, seed").wait_for(state="attached", timeout=10_000)
            except PlaywrightTimeout:
                print(f"Tab {seed} at {page.url} has no result:", page.inner_text("body")[:900])
        own = sum(
            re.findall(r"dwoa, seed (\d+)", page.inner_text("body")) == [str(seed)]
            for seed, page in enumerate(pages)
        )

    print(f"{own} of {solving} tabs show their own result, and no other, after {elapsed:.0f} s.")
    print(f"Of {tabs} tabs, one answers in {median(idle):.2f} s on an idle server (median).")
    print(f"Under load: {median(busy):.2f} s (median of {len(busy)}), {max(busy):.2f} s at worst.")
    return int(own < solving)


if __name__ == "__main__":
    sys.exit(main())
