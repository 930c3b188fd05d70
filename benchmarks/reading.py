"""Reading time per cell, at a tenth of the largest size and at that size: a ratio of 1 is linear.

python benchmarks/reading.py
"""

import json
import os
from collections.abc import Callable

import numpy as np

import dwoa
from dwoa.exports.spreadsheet import rows_to_csv, rows_to_workbook

MACHINES = 200
JOBS = (500, 5_000)


def table(times: np.ndarray) -> list[list]:
    header = ["Job", *(f"M{machine + 1}" for machine in range(MACHINES))]
    return [header, *([f"J{job + 1}", *row] for job, row in enumerate(times.tolist()))]


def steps(times: np.ndarray) -> list[list]:
    rows = ([f"J{job}", f"M{machine}", time] for (job, machine), time in np.ndenumerate(times))
    return [["Job", "Machine", "Time"], *rows]


def pairs(times: np.ndarray) -> bytes:
    lines = (" ".join(f"{at} {time}" for at, time in enumerate(row)) for row in times.tolist())
    return "\n".join([f"{len(times)} {MACHINES}", *lines]).encode()


WRITERS: dict[str, Callable[[np.ndarray], bytes]] = {
    "CSV": lambda times: rows_to_csv(table(times)),
    "CSV, all times distinct": lambda times: rows_to_csv(
        table(times + np.arange(times.size).reshape(times.shape) / 1e6)
    ),
    "CSV, one row per step": lambda times: rows_to_csv(steps(times)),
    "Text, pairs": pairs,
    "JSON": lambda times: json.dumps(times.tolist()).encode(),
    "xlsx": lambda times: rows_to_workbook({"Jobs": table(times)}),
}


def seconds_to_read(data: bytes, jobs: int) -> float:
    """Processor time, with that of the process that opens workbooks."""
    start = sum(os.times()[:4])
    instance = dwoa.read(data)
    assert instance.times.shape == (jobs, MACHINES)
    return sum(os.times()[:4]) - start


def main() -> None:
    dwoa.read(b"Job,M1\nA,1")  # loads the readers
    print(f"| Layout | MB | {JOBS[0]} jobs (s) | {JOBS[1]} jobs (s) | Ratio per cell |")
    for name, write in WRITERS.items():
        seconds = []
        for jobs in JOBS:
            data = write(np.random.default_rng(0).integers(1, 100, (jobs, MACHINES)))
            seconds.append(min(seconds_to_read(data, jobs) for _ in range(2)))
        small, large = seconds
        ratio = large / small * JOBS[0] / JOBS[1]
        print(f"| {name} | {len(data) / 1e6:.0f} | {small:.2f} | {large:.2f} | {ratio:.1f} |")


if __name__ == "__main__":
    main()
