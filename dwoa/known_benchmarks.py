"""What we know of each benchmark, without its times."""

import csv
import tomllib
from dataclasses import dataclass

from dwoa.model.instance import Instance
from dwoa.paths import shipped


@dataclass(frozen=True)
class Entry:
    name: str
    suite: str
    jobs: int
    machines: int
    optimum: int  # the proven no-wait makespan
    fingerprint: str
    seed: int | None  # for Taillard's generator; the other suites come from OR-Library
    credit: str


def _load() -> dict[str, Entry]:
    folder = shipped("instances")
    credits = tomllib.loads((folder / "credits.toml").read_text("utf-8"))
    return {
        row["name"]: Entry(
            name=row["name"],
            suite=row["suite"],
            jobs=int(row["jobs"]),
            machines=int(row["machines"]),
            optimum=int(row["optimum"]),
            fingerprint=row["fingerprint"],
            seed=int(row["seed"]) if row["seed"] else None,
            credit=credits[row["suite"]],
        )
        for row in csv.DictReader((folder / "benchmarks.csv").read_text("utf-8").splitlines())
    }


CATALOGUE = _load()
_BY_FINGERPRINT = {entry.fingerprint: entry for entry in CATALOGUE.values()}


def recognise(instance: Instance) -> Entry | None:
    """The benchmark that poses exactly this problem, whatever things are called."""
    return _BY_FINGERPRINT.get(instance.fingerprint)
