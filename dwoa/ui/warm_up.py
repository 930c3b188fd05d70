"""The first compile, in the background.

It runs in a child process that fills numba's cache: the compiler is mostly Python, and on a thread
of the server it would hold up every page.
"""

import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from dwoa.catalogue import benchmark
from dwoa.driver import solve

_NOTICEABLE_SECONDS = 3  # with a full cache it is over sooner
_GIVE_UP_SECONDS = 600
_PACKAGE_HOME = Path(__file__).parents[2]  # so that the child imports this very copy

finished = threading.Event()
_started: float | None = None
_lock = threading.Lock()


def begin() -> None:
    """Start it, unless this process already has."""
    global _started
    with _lock:
        if _started is None:
            _started = time.monotonic()
            threading.Thread(target=_run_child, name="dwoa-warm-up", daemon=True).start()


def is_slow() -> bool:
    """Whether it has gone on for long enough to tell the user."""
    running = _started is not None and not finished.is_set()
    return running and time.monotonic() - (_started or 0) > _NOTICEABLE_SECONDS


def _run_child() -> None:
    # Should the child fail, the first solve compiles for itself and reports any fault.
    with suppress(OSError, subprocess.TimeoutExpired):
        command = [sys.executable, "-m", __name__]
        subprocess.run(command, cwd=_PACKAGE_HOME, capture_output=True, timeout=_GIVE_UP_SECONDS)
    finished.set()


if __name__ == "__main__":
    solve(benchmark("ta051"))  # small, yet it needs every part of the proof
