"""A real server and a real browser, for the page benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, sync_playwright
from playwright.sync_api import TimeoutError as PlaywrightTimeout

PATIENCE = 180  # seconds; the first solve may have to compile
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")  # the lightest first
CHROMIUM = next(filter(None, map(shutil.which, _BROWSERS)), None)
GANTT = ".st-key-solve_gantt"
DRAWN_GANTT = f"{GANTT} :is(.barlayer .point, .hm image)"


@dataclass
class Server:
    url: str
    data: Path  # its DWOA_DATA_DIR
    log: Path
    process: subprocess.Popen


@contextmanager
def running_server(folder: Path, **environment: str) -> Iterator[Server]:
    """`dwoa app` on a free loopback port, started in `folder` and with its data there."""
    folder.mkdir(parents=True, exist_ok=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith("DWOA_")},
        "DWOA_DATA_DIR": str(folder / "data"),
        "DWOA_ORLIB_URL": "none:",
        "STREAMLIT_SERVER_HEADLESS": "true",
        "PYTHONUNBUFFERED": "1",
        **environment,
    }
    command = [sys.executable, "-m", "dwoa", "app", "--port", str(port)]
    log = folder / f"server-{port}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
    server = Server(f"http://127.0.0.1:{port}", Path(environment["DWOA_DATA_DIR"]), log, process)
    try:
        _wait_until_up(server, environment.get("STREAMLIT_SERVER_BASE_URL_PATH", ""))
        yield server
    finally:
        _end_with_children(process)


@contextmanager
def running_browser() -> Iterator[Browser]:
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=CHROMIUM, args=flags)) as browser,
    ):
        yield browser


def settle(page: Page) -> None:
    """Wait until the page's script has ended: until then an element may be there twice."""
    page.locator("[data-test-script-state=notRunning]").wait_for()


def choose(page: Page, label: str, text: str) -> None:
    """Type into a select box and take the first option that has the text."""
    box = page.get_by_role("combobox", name=label)
    option = page.get_by_role("option").filter(has_text=text).first
    for _ in range(PATIENCE // 5):  # the list closes whenever the page scrolls under it
        box.click()
        box.fill("")
        box.fill(text)
        with suppress(PlaywrightTimeout):
            return option.click(timeout=5000)
    raise LookupError(f"{label} has no option {text!r}.")


def ask_for_endless_search(page: Page, seed: int = 0) -> None:
    """Under Advanced, set up a run that only Stop or the server's cap will end."""
    page.get_by_text("Advanced").click()
    choose(page, "Algorithm", "dwoa: ")
    page.get_by_role("spinbutton", name="population").wait_for()
    for label, value in (("Iterations", 10**12), ("Seed", seed)):
        page.get_by_role("spinbutton", name=label).fill(str(value))
        page.keyboard.press("Enter")


def _end_with_children(process: subprocess.Popen) -> None:
    """A child that went on compiling would slow whatever is measured next."""
    with suppress(psutil.NoSuchProcess):
        for child in psutil.Process(process.pid).children(recursive=True):
            child.kill()
    process.kill()
    process.wait()


def _wait_until_up(server: Server, base: str) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE
    while server.process.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(
                "/".join(filter(None, [server.url, base, "_stcore/health"])), timeout=5
            ).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{server.log.read_text()}")
