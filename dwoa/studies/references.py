"""What is known of the benchmarks before a study begins. No solver reads this."""

import csv
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from dwoa.catalogue import CATALOGUE
from dwoa.paths import shipped

FLOW_TIMES = shipped("results") / "taillard-flow-time.csv"


class Known(NamedTuple):
    value: int  # of the best known plan
    bound: int


class FlowTime(NamedTuple):
    """A row of the table of flow times."""

    value: int
    bound: int
    order: list[int]  # from 0; the file counts from 1
    runs: int
    seconds: float  # of all those runs together


def known(objective: str, rules: dict[str, Any]) -> dict[str, Known]:
    """By benchmark. Under any added rule it is another problem, of which we know nothing."""
    if rules:
        return {}
    if objective == "makespan":
        return {name: Known(entry.optimum, entry.optimum) for name, entry in CATALOGUE.items()}
    return _known_flow_times() if objective == "flow-time" else {}


def read_flow_times(path: Path = FLOW_TIMES) -> dict[str, FlowTime]:
    lines = path.read_text("utf-8").splitlines() if path.exists() else []
    return {
        row["instance"]: FlowTime(
            int(row["value"]),
            int(row["bound"]),
            [int(job) - 1 for job in row["order"].split()],
            int(row["runs"]),
            float(row["seconds"]),
        )
        for row in csv.DictReader(lines)
    }


def write_flow_times(rows: dict[str, FlowTime], path: Path = FLOW_TIMES) -> None:
    """Whole or not at all, since hours of work may be in it."""
    lines = ["instance,jobs,machines,value,bound,status,runs,seconds,order"]
    for name, row in sorted(rows.items()):
        entry, status = CATALOGUE[name], "optimal" if row.value == row.bound else "feasible"
        cells = [name, entry.jobs, entry.machines, row.value, row.bound, status, row.runs]
        order = _joined((job + 1 for job in row.order), " ")
        lines.append(_joined([*cells, f"{row.seconds:.2f}", order], ","))
    draft = path.with_suffix(".part")
    draft.write_text("\n".join(lines) + "\n", "utf-8", newline="\n")
    draft.replace(path)


@cache
def _known_flow_times() -> dict[str, Known]:
    return {name: Known(row.value, row.bound) for name, row in read_flow_times().items()}


def _joined(items: Iterable[object], separator: str) -> str:
    return separator.join(map(str, items))
