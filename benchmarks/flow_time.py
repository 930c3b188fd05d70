"""Proofs of an order in time against their targets. Exits with 1 if any is missed.

Times are whole `solve` calls on all cores, with a warm numba cache. `values` reads flow_time.csv
under `--data`. `sizes` only reports: the largest size that each goal proves, and the gaps beyond.
"""

import argparse
import csv
import math
import sys
import threading
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import dwoa

Checks = Iterator[tuple[str, bool]]
SIZES = (20, 30, 40, 50, 70, 100, 200)
BEYOND = (100, 200)
KINDS = {  # the objective, and whether the plant has shifts and release times
    "tardiness": ("tardiness", False),
    "late-jobs": ("late-jobs", False),
    "weighted flow-time": ("flow-time", False),
    "tardiness, shifts": ("tardiness", True),
    "makespan, shifts": ("makespan", True),
    "cost, shifts": ("cost", True),
}


def timed(
    instance: dwoa.Instance, limit: float, enough: Callable[[dwoa.Progress], bool] = lambda _: False
) -> tuple[dwoa.Result, float]:
    stop, started = threading.Event(), perf_counter()

    def watch(progress: dwoa.Progress) -> None:
        if enough(progress):
            stop.set()

    result = dwoa.solve(instance, time_limit=limit, stop=stop, on_progress=watch)
    return result, perf_counter() - started


def gap(value: float, bound: float | None) -> float:
    """As `Result.gap`: in percent of the bound."""
    return 0.0 if value == bound else 100 * (value - bound) / bound if bound else math.inf


def taillard(name: str, limit: float, *enough: Callable[[dwoa.Progress], bool]) -> dwoa.Result:
    result, seconds = timed(dwoa.benchmark(name).replace(objective="flow-time"), limit, *enough)
    left = gap(result.value, result.lower_bound)
    print(f"{name} {result.value:>11,.0f}  gap {left:5.2f} % {seconds:6.2f} s", flush=True)
    return result


def proofs(options: argparse.Namespace) -> Checks:
    for first, needed in (1, 30), (31, 15):
        names = [f"ta{number:03}" for number in range(first, first + 30)]
        proven = sum(taillard(name, 60 * options.share).status == "optimal" for name in names)
        yield f"{proven} of {names[0]}–{names[-1]} proven within 60 s", proven >= needed


def gaps(options: argparse.Namespace) -> Checks:
    results = [taillard(name, 30 * options.share) for name in ("ta061", "ta071", "ta081", "ta090")]
    worst = max(gap(result.value, result.lower_bound) for result in results)
    yield f"a gap of at most {worst:.2f} % at 100 jobs in 30 s", worst <= 0.7


def values(options: argparse.Namespace) -> Checks:
    """The reference only tells us when to press Stop. The solver never sees it."""

    def matches(name: str, reference: float) -> bool:
        result = taillard(name, 30 * options.share, lambda progress: progress.value <= reference)
        return result.value <= reference

    rows = list(csv.DictReader((options.data / "flow_time.csv").read_text().splitlines()))
    matched = sum(matches(row["instance"], float(row["reference"])) for row in rows)
    yield f"{matched} of {len(rows)} values matched or beaten in 30 s", matched == len(rows)


def plant(jobs: int, objective: str, shifts: bool) -> dwoa.Instance:
    """Six machines, with due dates that about half of the jobs can meet."""
    rng = np.random.default_rng(jobs)
    span = jobs * (50 if shifts else 35)
    rules: dict[str, Any] = {"due_dates": rng.integers(150, 150 + 7 * span // 10, jobs)}
    if shifts:
        rules["start"] = datetime(2026, 3, 2, 6)
        rules["shifts"] = [dwoa.Shift("Mon-Sun", "06:00", "22:00")]
        rules["release_times"] = rng.integers(0, span // 2, jobs) * (rng.random(jobs) < 0.5)
    if objective == "cost":
        rules["changeover_costs"] = rng.integers(0, 100, (jobs, jobs))
        rules["running_costs"] = [0, 1, 2, 0, 1, 0]
    times, weights = rng.integers(5, 41, (jobs, 6)), rng.integers(1, 6, jobs)
    return dwoa.Instance(times, unit="min", objective=objective, weights=weights, **rules)


def sizes(options: argparse.Namespace) -> Checks:
    """One instance a size. After the first that is not proven, only the largest sizes run."""
    for kind, settings in KINDS.items():
        print(f"{kind:<19}", end="")
        all_proven = True
        for jobs in SIZES:
            if all_proven or jobs in BEYOND:
                result, seconds = timed(plant(jobs, *settings), 15 * options.share)
                all_proven &= (proven := result.status == "optimal")
                left = f"gap {gap(result.value, result.lower_bound):.1f} %"
                print(f" | {jobs}: {f'{seconds:.1f} s' if proven else left}", end="", flush=True)
        print()
    yield from ()


PARTS = {part.__name__: part for part in (proofs, gaps, values, sizes)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--share", type=float, default=1, help="of each time limit, for a trial")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    dwoa.solve(plant(20, "tardiness", True), iterations=200)  # compiles, or loads the cache
    missed = 0
    for name in options.parts or PARTS:
        for words, met in PARTS[name](options):
            print(f"{'met' if met else 'MISSED'}: {words}", flush=True)
            missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
