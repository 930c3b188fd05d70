"""A real server and a real browser. A test fails if either of them logs a fault."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE = 180  # seconds; the first solve may have to compile
SERVER_FAULT = re.compile(r"Traceback|deprecat|Warning:|will be removed", re.IGNORECASE)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


@dataclass
class Server:
    url: str
    data: Path  # its DWOA_DATA_DIR
    log: Path
    process: subprocess.Popen
    checked: int = 0

    def new_faults(self):
        text = self.log.read_text()
        news, self.checked = text[self.checked :], len(text)
        return news if SERVER_FAULT.search(news) else ""


@contextmanager
def running_server(folder, **environment):
    folder.mkdir(parents=True, exist_ok=True)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("DWOA_")}
    environment = {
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
            command, cwd=folder, env=inherited | environment, stdout=output, stderr=output
        )
    server = Server(f"http://127.0.0.1:{port}", Path(environment["DWOA_DATA_DIR"]), log, process)
    try:
        wait_until_up(server)
        yield server
    finally:
        process.kill()
        process.wait()
    assert not server.new_faults()


def wait_until_up(server):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE
    while server.process.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{server.url}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.1)
    pytest.fail(f"The server did not start:\n{server.log.read_text()}")


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    chromium = next(filter(None, map(shutil.which, names)), None)
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Chromium is not on the PATH; install it to run the browser tests")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def shared_server(browser, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """One server for all tests, so its store may hold other tests' runs."""
    yield shared_server
    assert not shared_server.new_faults()


@pytest.fixture
def start_server(browser, tmp_path):
    """`start_server(DWOA_PASSWORD=…)` gives a fresh server. Those of one test share a store."""
    with ExitStack() as stack:
        yield lambda **environment: stack.enter_context(running_server(tmp_path, **environment))


@pytest.fixture
def new_page(browser):
    """`new_page(url, **context_options)` gives a page with cookies and a session of its own."""
    contexts, faults = [], []

    def note(message):
        # On a deep link Streamlit first looks for its endpoints below the page's own path.
        probing = re.search(r"/\w+/_stcore/(health|host-config)", message.location["url"])
        if not probing and (message.type == "error" or "deprecat" in message.text.lower()):
            faults.append(f"{message.text} ({message.location['url']})")

    def open_page(url=None, **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1366, "height": 900}} | options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(1000 * PATIENCE)
        page.on("console", note)
        page.on("pageerror", lambda error: faults.append(str(error)))
        if url:
            page.goto(url)
        return page

    yield open_page
    seen = list(faults)  # closing a page breaks its connection, which is no fault
    for context in contexts:
        context.close()
    assert not seen


@pytest.fixture
def page(server, new_page):
    """The Solve page of the shared server."""
    return new_page(server.url)
