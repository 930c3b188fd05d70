"""The first compile, in the background.

It runs in a child process that fills numba's cache: the compiler is mostly Python, and on a thread
of the server it would hold up every page. It compiles what the opening example needs while a
newcomer reads the page. No run waits for it: each compiles for itself what it finds missing.
"""

import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

from dwoa.catalogue import benchmark, examples
from dwoa.catalogue.factories import OPENING
from dwoa.solvers.driver import solve

_NOTICEABLE_SECONDS = 3  # with a full cache it is over sooner
_PACKAGE_HOME = Path(__file__).parents[2]  # so that the child imports this very copy

ready = threading.Event()  # the opening example has all that it needs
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
    if _started is None or ready.is_set():
        return False
    return time.monotonic() - _started > _NOTICEABLE_SECONDS


def _run_child() -> None:
    # Should the child fail, the first run compiles for itself and reports any fault.
    command = [sys.executable, "-m", __name__]
    with (
        suppress(OSError),
        Popen(command, cwd=_PACKAGE_HOME, stdout=PIPE, stderr=DEVNULL) as child,
    ):
        for _ in child.stdout or ():
            ready.set()
    ready.set()


if __name__ == "__main__":
    solve(examples()[OPENING])
    print("ready", flush=True)
    if hasattr(os, "nice"):
        os.nice(19)  # nobody has asked for the rest yet, so it gets only idle time
    solve(benchmark("ta051"))  # small, yet it needs every part of the tour's proof
