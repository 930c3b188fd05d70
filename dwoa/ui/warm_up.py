"""Filling numba's cache in idle time, while a newcomer looks around.

It runs in a child process: the compiler is mostly Python, and on a thread of the server it would
hold up every page. No run waits for it, since each compiles for itself what it finds missing.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from dwoa.catalogue import benchmark, examples
from dwoa.scenarios.scenario import Scenario
from dwoa.solvers.driver import solve

_PACKAGE_HOME = Path(__file__).parents[2]  # so that the child imports this very copy


@cache
def begin() -> None:
    """Start it, unless this process already has."""
    threading.Thread(target=_run_child, name="dwoa-warm-up", daemon=True).start()


def _run_child() -> None:
    # Should the child fail, the first run compiles for itself and reports any fault.
    command = [sys.executable, "-m", __name__]
    with suppress(OSError):
        subprocess.run(command, cwd=_PACKAGE_HOME, stderr=subprocess.DEVNULL)


def solve_one_of_each_kind() -> None:
    tour = solve(benchmark("ta051"), threads=1)  # small, yet it needs every part of the proof
    solve(examples()["coating-week"], threads=1)
    Scenario(tour).speed_up(0, 10).solve(threads=1)
    solve(examples()["bakery-two-ovens"], "dwoa-plus", iterations=1, threads=1)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(19)
    solve_one_of_each_kind()
