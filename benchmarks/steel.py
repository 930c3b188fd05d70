"""The steel heat-treatment line of Gomes, Ravetti and Carrano (2021), read from their files.

The data (CC BY-SA 4.0) is `instances/real-case` of github.com/anaclg/mo-matheuristic-nwfsp-sdst.
It is not part of this project: name the folder that holds it.
"""

import csv
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

import dwoa


class SteelCase(NamedTuple):
    instance: dwoa.Instance
    base_cost: float  # the gas that every plan burns, which the published costs include
    tardiness: float  # the paper's best, in hours
    cost: float  # the paper's least
    front: list[tuple[float, float]]  # the paper's points of (tardiness, cost)


def steel_cases(folder: Path) -> list[SteelCase]:
    """One for each row of `published.csv`, with the objective tardiness."""
    fronts = _rows(folder / "fronts.csv")
    cases = []
    for row in _rows(folder / "published.csv"):
        name = row["instance"]
        given = json.loads((folder / f"{name}_parameters.json").read_text())["Parameters"]
        entry, price = np.array(given["ProcessTimeByJob"]), given["CostNaturalGas"]
        rest = np.array(given["ProcessTimeTotal"]) - entry
        instance = dwoa.Instance(
            entry[:, None],
            name=name,
            unit="h",
            objective="tardiness",
            changeovers=np.maximum(np.array(given["WaitingTime"]) - entry[:, None], 0),
            due_dates=24 * (np.array(given["DueDates"]) + 1) - rest,
            changeover_costs=price * np.array(given["VolumeGasIdleTime"]),
        )
        front = [(float(p["tardiness"]), float(p["cost"])) for p in fronts if p["instance"] == name]
        base_cost = price * sum(given["VolumeGasByJob"])
        best = float(row["best_tardiness"]), float(row["best_cost"])
        cases.append(SteelCase(instance, base_cost, *best, front))
    return cases


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))
