"""Default DWOA on Taillard's 120, against the proven optima. Exits with 1 if a target is missed."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd

import dwoa
from dwoa.catalogue import CATALOGUE, benchmark

TARGETS = {"ARPD": 1.40, "BRPD": 1.10}


def deviations(name: str, seeds: int) -> dict[str, object]:
    """The mean and the least percentage by which an instance's runs exceed its optimum."""
    instance, entry = benchmark(name), CATALOGUE[name]
    results = [dwoa.solve(instance, "dwoa", seed=seed, certify=False) for seed in range(seeds)]
    gaps = pd.Series([100 * (result.makespan / entry.optimum - 1) for result in results])
    return {"jobs": entry.jobs, "machines": entry.machines, "ARPD": gaps.mean(), "BRPD": gaps.min()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance only")
    parser.add_argument("--workers", type=int, help="processes; by default one for each core")
    options = parser.parse_args()

    names = [f"ta{number:03}" for number in range(1, 121, options.every)]
    with ProcessPoolExecutor(options.workers) as pool:
        table = pd.DataFrame(pool.map(partial(deviations, seeds=options.seeds), names))
    print(table.groupby(["jobs", "machines"]).mean().round(2))
    print(f"\n{len(names)} instances × {options.seeds} seeds")
    for measure, target in TARGETS.items():
        print(f"{measure} {table[measure].mean():.2f} (target: at most {target:.2f})")
    return any(table[measure].mean() > target for measure, target in TARGETS.items())


if __name__ == "__main__":
    sys.exit(main())
