"""`dwoa solve ta001` with a warm cache, against a process that only imports numba and pandas.

Target: at most twice as long.
"""

import os
import subprocess
import sys
import tempfile
from statistics import median
from time import perf_counter

ROUNDS = 11
TARGET = 2
COMMANDS = {
    "dwoa solve ta001": ["-m", "dwoa", "solve", "ta001"],
    "import numba, pandas": ["-c", "import numba, pandas"],
}


def seconds(arguments: list[str], folder: str) -> float:
    environment = os.environ | {"DWOA_DATA_DIR": folder}
    started = perf_counter()
    subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)
    return perf_counter() - started


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        _cold, *rounds = (
            [seconds(arguments, folder) for arguments in COMMANDS.values()]
            for _ in range(1 + ROUNDS)
        )
    ours, imports = medians = list(map(median, zip(*rounds, strict=True)))
    for name, value in zip(COMMANDS, medians, strict=True):
        print(f"{name:22} {value:.2f} s (median of {ROUNDS})")
    print(f"Ratio {ours / imports:.2f}; the target is at most {TARGET}.")
    return int(ours > TARGET * imports)


if __name__ == "__main__":
    sys.exit(main())
