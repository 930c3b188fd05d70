"""A real server and a real browser. A test fails if either of them logs a fault."""

import os
import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from benchmarks.serving import CHROMIUM, PATIENCE, running_browser, running_server

WAIT = 45  # seconds for any one thing to show, unless it may need the compiler


def pytest_configure(config):
    config.addinivalue_line("markers", "compiles: may wait for numba, and so is given longer")


def pytest_collection_modifyitems(items):
    """While Streamlit redraws, an element can be there twice. A lasting double fails again."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1, only_rerun="strict mode violation"))


def assert_no_fault(log):
    assert not re.search(r"Traceback|deprecat|Warning:|will be removed", log, re.IGNORECASE), log


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Chromium is not on the PATH; install it to run the browser tests")
    with running_browser() as browser:
        yield browser


@pytest.fixture(scope="session")
def shared_server(browser, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server")) as server:
        assert_no_fault(server.log.read_text())
        yield server


@pytest.fixture
def server(shared_server):
    """One server for all tests, so its store may hold other tests' runs."""
    earlier = len(shared_server.log.read_text())
    yield shared_server
    assert_no_fault(shared_server.log.read_text()[earlier:])


@pytest.fixture
def start_server(browser, tmp_path):
    """`start_server(DWOA_PASSWORD=…)` gives a fresh server. Those of one test share a store."""
    with ExitStack() as stack:
        yield lambda **environment: stack.enter_context(running_server(tmp_path, **environment))
    for log in tmp_path.glob("server-*.log"):
        assert_no_fault(log.read_text())


@pytest.fixture
def new_page(browser, request):
    """`new_page(url, **context_options)` gives a page with cookies and a session of its own."""
    contexts, faults = [], []
    timeout = 1000 * (PATIENCE if request.node.get_closest_marker("compiles") else WAIT)
    expect.set_options(timeout=timeout)

    def note(message):
        if message.type == "error" or re.search("deprecat|^WARN:", message.text, re.IGNORECASE):
            faults.append(f"{message.text} ({message.location['url']})")

    def open_page(url=None, **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1366, "height": 900}} | options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(timeout)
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
