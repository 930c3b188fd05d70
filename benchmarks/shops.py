"""Shops and several lines, beside CP-SAT alone.

python benchmarks/shops.py                   all parts, about 25 minutes
python benchmarks/shops.py plants --peer 0   one part, without CP-SAT alone
"""

import argparse
import csv
import json
import math
import statistics
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import dwoa
from dwoa.model.goals import GOALS

PLANTS = Path(__file__).resolve().parents[2] / "shared" / "data" / "plants"
SHOP_RULES = ("capacities", "alternatives", "skip_zeros", "max_waits")
OTHER_RULES = (
    *("changeovers", "forbidden", "first", "release_times", "deadlines", "downtime", "shifts"),
    "lines",
)


def bakery_times(jobs: int, rng: np.random.Generator) -> np.ndarray:
    return rng.integers([5, 8, 20, 10, 10, 5], [21, 41, 81, 41, 61, 21], (jobs, 6))


def shared_machines(jobs: int, seed: int = 0) -> dwoa.Instance:
    """A plant of the same kind as the `shared-*` files."""
    rng = np.random.default_rng(seed)
    times = bakery_times(jobs, rng)
    times[:, 1:-1] *= rng.random((jobs, 4)) > 0.15
    return dwoa.Instance(times, capacities=[1, 2, 4, 2, None, 1], skip_zeros=True)


def mixed_shop(seed: int, jobs: int = 10) -> dwoa.Instance:
    """Each goal in turn, with one rule that lets jobs overtake and any others by chance."""
    rng = np.random.default_rng(seed)
    rules = {rule for rule in SHOP_RULES + OTHER_RULES if rng.random() < 0.35}
    rules.add(rng.choice(SHOP_RULES))
    times, span = bakery_times(jobs, rng), 40 * jobs
    families = np.arange(jobs) % 3
    changeovers = rng.integers(3, 16, (3, 3)) * (1 - np.eye(3)) * ("changeovers" in rules)
    changeovers[0, 1] += math.inf if "forbidden" in rules else 0
    if "skip_zeros" in rules:
        times[:, 1:-1] *= rng.random((jobs, 4)) > 0.2
    options: dict[str, Any] = {
        "capacities": [1, 2, 4, 2, None, 1],
        "alternatives": [[2, 3]],
        "skip_zeros": True,
        "max_waits": [5, 0, 10, 0, 30],
        "first": [0],
        "release_times": rng.integers(0, span // 3, jobs),
        "deadlines": [2 * span if job % 3 else None for job in range(jobs)],
        "downtime": [(int(rng.integers(6)), at, at + 30) for at in (span // 3, 2 * span // 3)],
        "shifts": [dwoa.Shift("Mon-Fri", "06:00", "14:00")],
        "lines": 2,
    }
    return dwoa.Instance(
        times,
        unit="min",
        start=datetime(2026, 3, 2, 6),
        objective=list(GOALS)[seed % len(GOALS)],
        due_dates=times.sum(axis=1) + rng.integers(0, span // 2, jobs),
        weights=rng.integers(1, 5, jobs),
        families=families,
        family_changeovers=changeovers,
        changeover_costs=rng.integers(5, 60, (3, 3)) * (1 - np.eye(3)),
        running_costs=[0, 0, 1, 2, 0, 0] if rng.random() < 0.5 else None,
        **{rule: options[rule] for rule in rules if rule in options},
    )


def plants(arguments: argparse.Namespace) -> None:
    _beside_the_peer(arguments, ("shared-", "waits-"), 10)


def lines(arguments: argparse.Namespace) -> None:
    _beside_the_peer(arguments, ("lines",), 5)


def _beside_the_peer(arguments: argparse.Namespace, kinds: tuple[str, ...], seconds: int) -> None:
    seconds *= arguments.scale
    print(f"file           reference  CP-SAT  reached in  at {seconds:g} s    bound   gap %")
    with (arguments.folder / "values.csv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if row["file"].startswith(kinds)]
    for row in rows:
        instance = dwoa.Instance(**json.loads((arguments.folder / row["file"]).read_text("utf-8")))
        dwoa.solve(instance, time_limit=0.5)  # compiles, and loads the libraries
        result, peer = dwoa.solve(instance, time_limit=seconds), None
        if arguments.peer:
            from cp_sat import cp_sat

            peer = cp_sat(instance, arguments.peer).value
        times = [point.time for point in result.history if peer and point.value <= peer]
        bound = result.lower_bound or 0
        print(
            f"{row['file'].removesuffix('.json'):<14} {row['reference']:>9} {peer or '-':>7}"
            f" {f'{times[0]:.2f} s' if times else '-':>11} {result.value:>8} {bound:>8}"
            f" {result.gap:>7.2f}",
            flush=True,
        )


def ten(arguments: argparse.Namespace) -> None:
    dwoa.solve(mixed_shop(0, 5))
    seconds, proven = [], 0
    for seed in range(arguments.mixes):
        instance, started = mixed_shop(seed), perf_counter()
        try:
            result = dwoa.solve(instance)
            is_proven, outcome = result.lower_bound == result.value, str(result.status)
        except dwoa.NoSchedule as error:
            is_proven, outcome = error.proven, "no plan"
        seconds.append(perf_counter() - started)
        proven += is_proven
        about = f"{instance.objective:<10} {outcome:<9} {seconds[-1]:5.1f} s"
        print(f"{seed:>3} {about}  {' '.join(instance.rules)}", flush=True)
    print(f"{proven} of {len(seconds)} proven; median {statistics.median(seconds):.1f} s")


def taillard(arguments: argparse.Namespace) -> None:
    print("instance  lines  value  bound  seconds")
    for number in range(1, 31):
        for count in (2, 3):
            instance = dwoa.benchmark(f"ta{number:03}").replace(lines=count)
            result = dwoa.solve(instance, time_limit=30 * arguments.scale)
            figures = f"{result.value:>6} {result.lower_bound:>6} {result.runtime:>8.2f}"
            print(f"ta{number:03} {count:>9} {figures}", flush=True)


def growth(arguments: argparse.Namespace) -> None:
    dwoa.solve(shared_machines(20), time_limit=0.5)
    print(f"jobs  first plan  its value  at {10 * arguments.scale:g} s    bound  peak MB")
    for jobs in (200, 500, 1000, 2000):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # for a peak of its own
            print(pool.submit(_grow, jobs, 10 * arguments.scale).result(), flush=True)


def _grow(jobs: int, seconds: float) -> str:
    plans, instance, started = [], shared_machines(jobs), perf_counter()
    result = dwoa.solve(
        instance,
        time_limit=seconds,
        on_progress=lambda point: plans.append((perf_counter() - started, point.value)),
    )
    # `getrusage` would count the peak of the parent process too.
    megabytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    first = f"{plans[0][0]:>9.2f} s {plans[0][1]:>10}"
    return f"{jobs:>4} {first} {result.value:>8} {result.lower_bound:>8} {megabytes:>8.0f}"


def main() -> None:
    parts = {part.__name__: part for part in (plants, ten, lines, taillard, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--folder", type=Path, default=PLANTS, help="with values.csv")
    parser.add_argument("--peer", type=float, default=60, help="seconds for CP-SAT alone, or 0")
    parser.add_argument("--scale", type=float, default=1, help="of our own time limits")
    parser.add_argument("--mixes", type=int, default=40, help="how many plants of ten jobs")
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
