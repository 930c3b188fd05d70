"""How much faster a study runs on two workers than on one.

Target: at least 1.7 times. The whole `dwoa study run` command is timed, start-up included. It
needs two idle cores.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROUNDS = 3
TARGET = 1.7
PLAN = 'instances = ["ta081..ta100"]\nalgorithms = ["dwoa", "tmiig"]\nseeds = {}\niterations = 600'


def seconds(folder: Path, seeds: int, workers: int) -> float:
    plan = folder / "speed-up.toml"
    plan.write_text(PLAN.format(seeds))
    command = ["dwoa", "study", "run", str(plan), "--restart", "--workers", str(workers)]
    environment = os.environ | {"DWOA_DATA_DIR": str(folder)}
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", *command], env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


def main() -> None:
    ratios = []
    with tempfile.TemporaryDirectory() as name:
        seconds(Path(name), seeds=1, workers=2)  # fills numba's cache
        for _ in range(ROUNDS):
            one, two = (seconds(Path(name), 5, workers) for workers in (1, 2))
            ratios.append(one / two)
            print(f"200 runs: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f}×")
    print(f"Median speed-up {median(ratios):.2f}× (target {TARGET}×)")
    sys.exit(median(ratios) < TARGET)


if __name__ == "__main__":
    main()
