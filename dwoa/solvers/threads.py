"""Searches that go on beside a run's own thread."""

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager


@contextmanager
def on_other_threads(
    searches: Sequence[Iterator[object]], failed: threading.Event, delay: float = 0
) -> Iterator[None]:
    """Advance each search on a thread of its own, from `delay` seconds on, until the block ends.

    A search that raises sets `failed`, so that the block can end early. Its error is raised then.
    """
    done = threading.Event()

    def advance(search: Iterator[object]) -> None:
        try:
            if not done.wait(delay):
                for _ in search:
                    if done.is_set():
                        return
        except BaseException:
            failed.set()
            raise

    with ThreadPoolExecutor(max(len(searches), 1), "dwoa-search") as pool:
        try:
            outcomes = [pool.submit(advance, search) for search in searches]
            yield
        finally:
            done.set()
    for outcome in outcomes:
        outcome.result()
