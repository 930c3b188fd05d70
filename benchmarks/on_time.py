"""Plans in time: due dates, release times and shifts, beside CP-SAT, and the real steel line.

python benchmarks/on_time.py                   all parts, about 20 minutes
python benchmarks/on_time.py plants --peer 0   one part, without CP-SAT
"""

import argparse
import csv
import json
import math
import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from time import perf_counter

import numpy as np
from steel import steel_cases

import dwoa

Checks = Iterator[tuple[str, bool]]
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PEER_SECONDS = 60  # our own limits are shares of this
ROUNDING = 0.005  # the steel paper's figures have two decimals


def plant_files(data: Path) -> Iterator[tuple[dwoa.Instance, float]]:
    """Those with dates or shifts on one line, each with its reference value."""
    for row in csv.DictReader((data / "plants" / "values.csv").read_text().splitlines()):
        if row["file"].startswith(("due-", "week-", "shifts-")):
            path = data / "plants" / row["file"]
            given = json.loads(path.read_text())
            yield dwoa.Instance(**given, name=path.stem), float(row["reference"])


def dates_and_shifts(jobs: int, seed: int = 0) -> dwoa.Instance:
    """Six machines that work on weekdays from 6 to 22, with a break, and tight due dates."""
    rng = np.random.default_rng(seed)
    due = rng.uniform(0.1, 1, jobs) * jobs * 75
    return dwoa.Instance(
        rng.integers(5, 41, (jobs, 6)),
        objective="tardiness",
        unit="min",
        start=datetime(2026, 3, 2, 6),
        shifts=[dwoa.Shift("Mon-Fri", "06:00", "22:00", [("13:00", "13:30")])],
        due_dates=due.round(),
        release_times=(due - rng.uniform(500, 6000, jobs)).clip(0).round(),
        weights=rng.integers(1, 6, jobs),
    )


def plants(arguments: argparse.Namespace) -> Checks:
    print("plant        CP-SAT  in 1/300   in 1/12  reference   above     bound")
    behind, above = [], []
    for instance, reference in plant_files(arguments.data):
        peer = math.nan
        if arguments.peer:
            from cp_sat import cp_sat

            found = cp_sat(instance, arguments.peer).value
            peer = math.inf if found is None else found
        quick, result = (
            dwoa.solve(instance, time_limit=arguments.scale * PEER_SECONDS / share)
            for share in (300, 12)
        )
        behind += [instance.name] * (quick.value > peer)
        above.append(100 * (result.value / reference - 1))
        values = f"{peer:>8.0f} {quick.value:>9} {result.value:>9} {reference:>10.0f}"
        print(
            f"{instance.name:<10} {values} {above[-1]:>5.2f} % {result.lower_bound:>9}", flush=True
        )
    if arguments.peer:
        yield f"behind CP-SAT in 1/300 of its time: {', '.join(behind) or 'none'}", not behind
    report = f"{mean(above):.2f} % above the references on average, {max(above):.2f} % at most"
    yield report, mean(above) <= 0 and max(above) <= 2


def proofs(arguments: argparse.Namespace) -> Checks:
    for instance, _ in plant_files(arguments.data):
        if instance.num_jobs == 20:
            result = dwoa.solve(instance, time_limit=arguments.scale * PEER_SECONDS / 30)
            report = f"{instance.name}: {result.value}, {result.status} in {result.runtime:.2f} s"
            yield report, result.status == "optimal"


def steel(arguments: argparse.Namespace) -> Checks:
    print("instance    jobs  tardiness   paper's  least cost    paper's  status")
    total, behind, unproven = 0.0, [], []
    for case in steel_cases(arguments.data / "steel"):
        instance, seconds = case.instance, 5 * arguments.scale
        late = dwoa.solve(instance, time_limit=seconds)
        cheap = dwoa.solve(instance.replace(objective="cost"), time_limit=seconds)
        total += late.value
        behind += [instance.name] * (late.value > case.tardiness + ROUNDING)
        unproven += [instance.name] * (cheap.status != "optimal")
        hours = f"{instance.num_jobs:>5} {late.value:>10.2f} {case.tardiness:>9.2f}"
        costs = f"{cheap.value + case.base_cost:>11.2f} {case.cost:>10.2f}"
        print(f"{instance.name:<10} {hours} {costs}  {cheap.status}", flush=True)
    yield f"later than the paper: {', '.join(behind) or 'none'}", not behind
    yield f"{total:.2f} h late in all", round(total) <= 4106
    yield f"least cost not proven: {', '.join(unproven) or 'none'}", not unproven


def fronts(arguments: argparse.Namespace) -> Checks:
    print("instance    our points  the paper's  matched or dominated")
    covered = published = 0
    for case in steel_cases(arguments.data / "steel"):
        results = dwoa.trade_off(
            case.instance, "tardiness", "cost", time_limit=20 * arguments.scale
        )
        ours = np.array([(r.value, r.schedule.value_of("cost") + case.base_cost) for r in results])
        count = sum(bool((ours <= np.add(p, ROUNDING)).all(axis=1).any()) for p in case.front)
        covered, published = covered + count, published + len(case.front)
        print(
            f"{case.instance.name:<10} {len(ours):>11} {len(case.front):>12} {count:>21}",
            flush=True,
        )
    yield f"{covered} of the paper's {published} points", covered >= 0.9 * published


def growth(arguments: argparse.Namespace) -> Checks:
    print("jobs  first plan   its value   final value       bound    MB")
    for jobs in (200, 500, 1000, 2000):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # for its own peak memory
            seconds, values, megabytes = pool.submit(_grow, jobs, 10 * arguments.scale).result()
        print(f"{jobs:>4} {seconds:>9.2f} s {values} {megabytes:>5.0f}", flush=True)
    report = f"{jobs} jobs: a first plan after {seconds:.2f} s, {megabytes:.0f} MB"
    yield report, seconds <= 2 and megabytes < 1000


def _grow(jobs: int, limit: float) -> tuple[float, str, float]:
    instance, moments, started = dates_and_shifts(jobs), [], perf_counter()
    result = dwoa.solve(
        instance, time_limit=limit, on_progress=lambda _: moments.append(perf_counter())
    )
    values = f"{result.history[0].value:>11} {result.value:>13} {result.lower_bound:>11}"
    return moments[0] - started, values, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> int:
    parts = {part.__name__: part for part in (plants, proofs, steel, fronts, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--data", type=Path, default=DATA, help="holds plants/ and steel/")
    parser.add_argument("--peer", type=float, default=PEER_SECONDS, help="CP-SAT's seconds, or 0")
    parser.add_argument("--scale", type=float, default=1, help="of our own time limits")
    arguments = parser.parse_args()
    dwoa.solve(dates_and_shifts(15), time_limit=1)  # loads the kernels
    checks = (check for name in arguments.parts for check in parts[name](arguments))
    missed = 0
    for report, met in checks:
        print("met   " if met else "MISSED", report, flush=True)
        missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
