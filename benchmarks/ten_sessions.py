"""Ten browser sessions solve at once, while an eleventh keeps using the page.

Each asks for a search that would go on for hours, so only the server's time cap ends it. The
browser shares the cores with the server, which makes the answer times pessimistic.
"""

import re
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Browser, Page
from serving import (
    DRAWN_GANTT,
    PATIENCE,
    ask_for_endless_search,
    choose,
    running_browser,
    running_server,
)

import dwoa

SESSIONS = 10
CAP_SECONDS = 10


def visit(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1100, "height": 900}, reduced_motion="reduce")
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(url)
    return page


def answer_seconds(page: Page) -> float:
    """From choosing another algorithm until the server has changed the fields to suit it."""
    field = page.get_by_role("spinbutton", name="tmax")
    shown = field.count() > 0
    choose(page, "Algorithm", "neh: " if shown else "dwoa: ")
    started = perf_counter()
    field.wait_for(state="detached" if shown else "attached")
    return perf_counter() - started


def main() -> int:
    dwoa.solve(dwoa.benchmark("ta001"), "dwoa")  # fills numba's cache
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder), DWOA_TIME_CAP=str(CAP_SECONDS)) as server,
        running_browser() as browser,
    ):
        visitor, *pages = (visit(browser, server.url) for _ in range(1 + SESSIONS))
        for seed, page in enumerate([*pages, visitor]):
            ask_for_endless_search(page, seed)
        idle = [answer_seconds(visitor) for _ in range(6)]

        started = perf_counter()
        for page in pages:
            page.get_by_role("button", name="Solve").dispatch_event("click")
        busy, places = [], set()
        while not all(page.locator(DRAWN_GANTT).count() for page in pages):
            if perf_counter() - started > SESSIONS * CAP_SECONDS + PATIENCE:
                break
            busy.append(answer_seconds(visitor))
            for page in pages:
                places |= set(
                    map(int, re.findall(r"number (\d+) in line", page.inner_text("body")))
                )
        elapsed = perf_counter() - started
        own = sum(
            re.findall(r"dwoa, seed (\d+)", page.inner_text("body")) == [str(seed)]
            for seed, page in enumerate(pages)
        )

    print(
        f"{own} of {SESSIONS} sessions show their own result, and no other, after {elapsed:.0f} s."
    )
    print(f"Each run was capped at {CAP_SECONDS} s. Places in line seen: {sorted(places)}.")
    print(f"A page answers in {median(idle):.2f} s on an idle server (median).")
    print(f"Under load: {median(busy):.2f} s (median of {len(busy)}), {max(busy):.2f} s at worst.")
    return int(own < SESSIONS)


if __name__ == "__main__":
    sys.exit(main())
