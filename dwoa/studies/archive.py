"""A shipped study: a folder with `plan.toml`, `about.json` and `runs.parquet`."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from dwoa.model.instance_json import require_version
from dwoa.model.result import Progress
from dwoa.store.study_runs import SUMMARY, StudyRun

FORMAT = 2
HISTORY_POINTS = 64
_ROWS_PER_GROUP = 500  # the runs on one instance can then be read without most of the others
_SCHEMA = pa.schema(
    {
        "instance": pa.string(),
        "algorithm": pa.string(),
        "seed": pa.int32(),
        "value": pa.int64(),
        "makespan": pa.int32(),
        "lower_bound": pa.int64(),
        "time": pa.float64(),
        "wall_time": pa.float64(),
        "cpu_time": pa.float64(),
        "iterations": pa.int64(),
        "error": pa.string(),
        "version": pa.string(),
        "settings": pa.string(),
        "sequence": pa.list_(pa.int16()),
        "history_microseconds": pa.list_(pa.int64()),
        "history_iteration": pa.list_(pa.int64()),
        "history_makespan": pa.list_(pa.int32()),
        "history_value": pa.list_(pa.int64()),
        "timetable": pa.string(),  # JSON
    }
)
_HISTORY = [name for name in _SCHEMA.names if name.startswith("history_")]


def write_archive(folder: Path, about: dict[str, Any], runs: Iterable[StudyRun]) -> None:
    rows = [_row(run) for run in sorted(runs, key=lambda run: run[:3])]
    pq.write_table(
        pa.Table.from_pylist(rows, _SCHEMA),
        folder / "runs.parquet",
        row_group_size=_ROWS_PER_GROUP,
        compression="zstd",
        compression_level=19,
        use_dictionary=["instance", "algorithm", "version", "settings"],
        column_encoding={f"{name}.list.element": "DELTA_BINARY_PACKED" for name in _HISTORY},
    )
    text = json.dumps({"format": FORMAT, **about}, indent=1, ensure_ascii=False)
    (folder / "about.json").write_text(f"{text}\n", "utf-8")


def read_about(folder: Path) -> dict[str, Any]:
    about = json.loads((folder / "about.json").read_bytes())
    require_version(about["format"], FORMAT, "shipped study")
    return about


def read_summaries(folder: Path) -> pd.DataFrame:
    path = folder / "runs.parquet"
    value = "value" if "value" in pq.read_schema(path).names else "makespan"  # as in version 1
    columns = [value if name == "value" else name for name in SUMMARY]
    return pd.read_parquet(path, columns=columns).set_axis(SUMMARY, axis=1)


def read_runs(folder: Path, instance: str | None = None) -> list[StudyRun]:
    """The whole runs, on one instance or on all."""
    filters = None if instance is None else [("instance", "==", instance)]
    return list(map(_run, pq.read_table(folder / "runs.parquet", filters=filters).to_pylist()))


def _row(run: StudyRun) -> dict[str, Any]:
    steps = _thinned(run.history or [])
    return run._asdict() | {
        "history_microseconds": [round(step.time * 1e6) for step in steps],
        "history_iteration": [step.iteration for step in steps],
        "history_makespan": [step.makespan for step in steps],
        "history_value": [step.value for step in steps],
        "makespan": steps[-1].makespan if steps else None,
        "timetable": run.timetable and json.dumps(run.timetable, separators=(",", ":")),
    }


def _run(row: dict[str, Any]) -> StudyRun:
    # Version 1 has no values, since they were the makespans.
    row = {"value": row.pop("makespan"), "history_value": row["history_makespan"]} | row
    history = [
        Progress(time / 1e6, iteration, makespan, None, value)
        for time, iteration, makespan, value in zip(*map(row.pop, _HISTORY), strict=True)
    ]
    timetable = json.loads(row.pop("timetable", None) or "null")
    return StudyRun(**row, history=history or None, timetable=timetable)


def _thinned(history: list[Progress]) -> list[Progress]:
    """Improvements evenly chosen from the first to the last, then the run's end."""
    improvements = [
        step
        for before, step in zip([None, *history], history[:-1], strict=False)
        if before is None or step.value < before.value
    ]
    count = min(len(improvements), HISTORY_POINTS - 1)
    kept = np.linspace(0, len(improvements) - 1, count).round().astype(int)
    return [improvements[index] for index in kept] + history[-1:]
