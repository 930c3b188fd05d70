"""The paper's problem in this checkout and in another, side by side. Exits with 1 on a miss.

Targets: the same orders under a budget of iterations, and at most 10 % more time to prove
ta111–ta120 and to start. The two take turns, so that a busy machine slows both alike.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import Any

MOST_RATIO = 1.1
HERE = Path(__file__).resolve().parents[1]
Checks = Iterator[tuple[str, bool]]

# These run in each checkout, so they use the public interface alone.
ORDERS = """
import json, numpy, dwoa
rng = numpy.random.default_rng(0)
products = rng.integers(1, 100, (15, 8))
instances = [dwoa.benchmark(name) for name in ("ta011", "ta052", "ta083", "ta104")] + [
    dwoa.Instance(products[rng.integers(0, 15, 90)], name="repeated"),
    dwoa.Instance(rng.integers(1, 9999, (60, 9)) / 100, first=[7, 3], name="pins, decimals"),
    dwoa.Instance(products, changeovers=rng.integers(0, 50, (8, 15, 15)), name="changeovers"),
]
runs = {}
for instance in instances:
    for algorithm in ("auto", "dwoa-plus", "dwoa", "tmiig", "neh"):
        for seed, iterations in ((0, 3), (1, 40)):
            result = dwoa.solve(instance, algorithm, seed=seed, iterations=iterations)
            order = instance.times[result.sequence].tolist()  # copies of a job may trade places
            outcome = order, result.lower_bound, result.iterations
            runs[f"{algorithm} on {instance.name}, seed {seed}"] = outcome
print(json.dumps(runs))
"""
PROOFS = """
import json, time, dwoa
dwoa.solve(dwoa.benchmark("ta051"), threads=1)
seconds = {}
for name in (f"ta{number}" for number in range(111, 121)):
    instance, started = dwoa.benchmark(name), time.perf_counter()
    assert dwoa.solve(instance, threads=1).status == "optimal"
    seconds[name] = time.perf_counter() - started
print(json.dumps(seconds))
"""


def python(checkout: Path, *arguments: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(checkout), "DWOA_DATA_DIR": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=checkout, env=environment, encoding="utf-8")


def answer(checkout: Path, program: str) -> dict[str, Any]:
    return json.loads(python(checkout, "-c", program))


def orders(other: Path, _: int) -> Checks:
    ours, theirs = answer(HERE, ORDERS), answer(other, ORDERS)
    differing = [run for run in ours if ours[run] != theirs[run]]
    for run in differing:
        print("differs:", run)
    yield f"{len(ours) - len(differing)} of {len(ours)} runs are the same", not differing


def proofs(other: Path, rounds: int) -> Checks:
    timings = [(answer(HERE, PROOFS), answer(other, PROOFS)) for _ in range(rounds)]
    ratios = []
    for name in timings[0][0]:
        ours, theirs = (min(pair[side][name] for pair in timings) for side in (0, 1))
        ratios.append(ours / theirs)
        print(f"{name}  {ours:.3f} s against {theirs:.3f} s  ×{ratios[-1]:.2f}")
    ratio = geometric_mean(ratios)
    yield f"proving ta111–ta120 takes ×{ratio:.2f}", ratio <= MOST_RATIO


def start_up(other: Path, rounds: int) -> Checks:
    def seconds(checkout: Path) -> float:
        started = perf_counter()
        python(checkout, "-m", "dwoa", "solve", "ta001")
        return perf_counter() - started

    timings = [(seconds(HERE), seconds(other)) for _ in range(3 * rounds)]
    ours, theirs = map(min, zip(*timings, strict=True))
    ratio = ours / theirs
    yield (
        f"dwoa solve ta001: {ours:.2f} s against {theirs:.2f} s, ×{ratio:.2f}",
        ratio <= MOST_RATIO,
    )


def main() -> int:
    parts = {"orders": orders, "proofs": proofs, "start-up": start_up}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of the release to compare with")
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--rounds", type=int, default=3, help="the fastest of which counts")
    arguments = parser.parse_args()
    if not (arguments.checkout / "dwoa").is_dir():
        parser.error(f"{arguments.checkout} is no checkout of this project")
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    missed = 0
    for name in arguments.parts:
        for report, met in parts[name](arguments.checkout.resolve(), arguments.rounds):
            print("met   " if met else "MISSED", report, flush=True)
            missed += not met
    return missed > 0


if __name__ == "__main__":
    sys.exit(main())
