"""`auto` and `dwoa-plus` against their targets. Exits with 1 if any is missed.

Our times are whole `solve` calls on one thread, delay matrix included, with a warm numba cache.
The parts `vrf` and `structured` read folders of instances with a values.csv, under `--data`.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, mean
from time import perf_counter
from typing import Any

import numpy as np
from peers import cp_sat, lkh

import dwoa
from dwoa.catalogue import CATALOGUE

Checks = Iterator[tuple[str, bool]]
LARGEST = [f"ta{number}" for number in range(111, 121)]


def timed(
    instance: dwoa.Instance, algorithm: str = "auto", threads: int = 1, **settings: Any
) -> tuple[dwoa.Result, float]:
    started = perf_counter()
    result = dwoa.solve(instance, algorithm, threads=threads, **settings)
    return result, perf_counter() - started


def above(makespan: float, reference: float) -> float:
    return 100 * (makespan - reference) / reference


def proves(result: dwoa.Result, optimum: float) -> bool:
    return result.status == "optimal" and result.makespan == optimum


def optima(_: Path) -> Checks:
    runs = {name: timed(dwoa.benchmark(name)) for name in CATALOGUE}
    proven = sum(proves(result, CATALOGUE[name].optimum) for name, (result, _) in runs.items())
    seconds = [seconds for _, seconds in runs.values()]
    print(f"{sum(seconds):.1f} s in all, {max(seconds):.2f} s at most")
    yield f"{proven} of {len(runs)} proven at the known optimum", proven == len(runs)


def against_lkh(_: Path) -> Checks:
    ratios, gaps = [], []
    for name in LARGEST:
        instance, optimum = dwoa.benchmark(name), CATALOGUE[name].optimum
        (proof, seconds), (guess, lkh_seconds) = timed(instance), lkh(instance)
        assert proves(proof, optimum)
        search, _seconds = timed(instance, "dwoa-plus", time_limit=lkh_seconds / 10)
        ratios.append(seconds / lkh_seconds)
        gaps.append(above(search.makespan, optimum))
        print(
            f"{name}: proof {seconds:.2f} s, LKH {lkh_seconds:.2f} s (+{guess - optimum}), "
            f"dwoa-plus +{search.makespan - optimum}"
        )
    yield (
        f"proof in 1/{1 / geometric_mean(ratios):.0f} of LKH's time",
        geometric_mean(ratios) <= 0.1,
    )
    yield f"dwoa-plus {mean(gaps):.4f} % above, in 1/10 of LKH's time", mean(gaps) <= 0.003


def against_cp_sat(_: Path) -> Checks:
    ratios = []
    for name in LARGEST[:3]:
        instance = dwoa.benchmark(name)
        (proof, seconds), (optimum, their_seconds) = timed(instance), cp_sat(instance)
        assert proves(proof, optimum)
        ratios.append(their_seconds / seconds)
        print(f"{name}: proof {seconds:.2f} s, CP-SAT {their_seconds:.0f} s")
    yield f"proof in 1/{geometric_mean(ratios):.0f} of CP-SAT's time", geometric_mean(ratios) >= 60


def listed(folder: Path) -> Iterator[tuple[dwoa.Instance, dict[str, str]]]:
    for row in csv.DictReader((folder / "values.csv").read_text().splitlines()):
        yield dwoa.read(folder / row["file"]), row


def vrf(data: Path) -> Checks:
    ours, theirs, proven = 0.0, 0.0, []
    for instance, row in listed(data / "vrf"):
        (proof, seconds), (guess, lkh_seconds) = timed(instance, time_limit=120), lkh(instance)
        ours, theirs = ours + seconds, theirs + lkh_seconds
        proven.append(proves(proof, int(row["optimum"])))
        excess = guess - int(row["optimum"])
        print(f"{row['file']}: proof {seconds:.2f} s, LKH {lkh_seconds:.2f} s (+{excess})")
    yield f"{sum(proven)} of {len(proven)} proven", all(proven)
    yield f"{ours:.1f} s in all, {ours / theirs:.2f} of LKH's time", ours <= theirs


def structured(data: Path) -> Checks:
    for instance, row in listed(data / "structured"):
        reference = int(row["reference"])
        gap = above(timed(instance, "dwoa-plus", time_limit=1)[0].makespan, reference)
        proof, seconds = timed(instance)
        enough = proves(proof, reference) or (row["proven"] != "yes" and (proof.gap or 0) <= 0.1)
        outcome = f"auto {proof.status} at {proof.makespan} in {seconds:.2f} s"
        yield f"{row['file']}: dwoa-plus {gap:.3f} %, {outcome}", gap <= 0.02 and enough


def warm_up() -> None:
    timed(dwoa.benchmark("ta051"))


def solve_uniform(jobs: int) -> tuple[float, float, float, float]:
    """Seconds to the first schedule and to the end, the certified gap, and the peak megabytes."""
    warm_up()
    instance = dwoa.Instance(np.random.default_rng(jobs).integers(1, 100, (jobs, 20)))
    result, seconds = timed(instance, threads=2)
    assert result.gap is not None
    # From Linux itself, because getrusage would report the parent's peak if that is higher.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return result.history[0].time, seconds, result.gap, peak


def growth(_: Path) -> Checks:
    for jobs, target in ((500, 0.02), (1000, 0.02), (2000, 0.02), (5000, 0.05)):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # for its own peak memory
            first, seconds, gap, peak = pool.submit(solve_uniform, jobs).result()
        report = f"first after {first:.2f} s, gap {gap:.4f} % after {seconds:.1f} s, {peak:.0f} MB"
        yield f"{jobs}×20 on two threads: {report}", first <= 5 and gap <= target and peak < 1500


def main() -> int:
    every = (optima, against_lkh, against_cp_sat, vrf, structured, growth)
    parts = {part.__name__.replace("_", "-"): part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    arguments = parser.parse_args()
    warm_up()
    missed = 0
    for name in arguments.parts:
        for report, met in parts[name](arguments.data):
            print("met   " if met else "MISSED", report, flush=True)
            missed += not met
    return missed > 0


if __name__ == "__main__":
    sys.exit(main())
