"""The computer that we run on."""

import os
import platform
import re
from contextlib import suppress
from pathlib import Path

import numba


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe_machine() -> str:
    processor = platform.machine()
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = model[1]
    return (
        f"{processor}, {usable_cores()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, numba {numba.__version__}"
    )
