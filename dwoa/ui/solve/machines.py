"""The Solve page's table of machines: how many at once, waits, hours, alternatives and costs."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from dwoa.display.wording import with_unit
from dwoa.model.errors import InputError
from dwoa.model.given import MOST_LINES
from dwoa.model.instance import Instance
from dwoa.model.shifts import Shift
from dwoa.ui.rows import heights
from dwoa.ui.solve.edits import Edits
from dwoa.ui.solve.shift_text import hours_text, read_hours

_ANY, _BY_JOB = "any", "by job"
_MOST_ROWS = 12


class Machines(NamedTuple):
    table: pd.DataFrame
    lines: int
    skip_zeros: bool


def machines_of(instance: Instance) -> Machines:
    machines, costs = range(instance.num_machines), instance.running_costs
    joined = {machine for group in instance.alternatives for machine in group[1:]}
    table = {
        "Machine": list(instance.machine_names),
        "At once": [str(holds or _ANY) for holds in instance.capacities or [1] * len(machines)],
        "Wait": [*map(_wait_text, _waits(instance).T), ""],
        "Hours": [
            hours_text(shift for shift in instance.shifts if machine in (shift.machines or ()))
            for machine in machines
        ],
        "Alternative": [machine in joined for machine in machines],
        "Cost": np.full(len(machines), np.nan) if costs is None else costs,
    }
    return Machines(pd.DataFrame(table), instance.lines, instance.skip_zeros)


def edit_machines(source: Instance, edits: Edits) -> Machines:
    given = machines_of(source)
    fold = st.expander("Machines", type="compact", key="solve_machines", on_change="rerun")
    shown = bool(fold.open)
    with fold:
        table = edits.table(
            "machines",
            given.table,
            shown,
            _columns(source.unit),
            alt="The machines",
            **heights(source.num_machines, _MOST_ROWS),
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            lines = edits.value("lines", given.lines, shown, _lines_box)
            has_zeros = not source.times.all()
            skips = edits.value("skip_zeros", given.skip_zeros, shown and has_zeros, _skip_box)
    return Machines(table, lines, skips)


def machine_changes(source: Instance, machines: Machines) -> dict[str, Any]:
    """The arguments of `Instance` that differ from the source's, but for `own_shifts`."""
    given, table = machines_of(source), machines.table
    readers = {
        "At once": ("capacities", _read_capacities),
        "Wait": ("max_waits", _read_waits),
        "Alternative": ("alternatives", _read_alternatives),
        "Cost": ("running_costs", lambda _, costs: costs.fillna(0) if costs.any() else None),
    }
    changes = {
        argument: read(source, table[column])
        for column, (argument, read) in readers.items()
        if not table[column].equals(given.table[column])
    }
    for name in ("lines", "skip_zeros"):
        if getattr(machines, name) != getattr(given, name):
            changes[name] = getattr(machines, name)
    return changes


def own_shifts(machines: Machines) -> list[Shift]:
    texts = machines.table["Hours"].fillna("")
    return [shift for machine, text in enumerate(texts) for shift in read_hours(text, machine)]


def _columns(unit: str) -> dict[str, Any]:
    columns = st.column_config
    return {
        "Machine": columns.TextColumn(disabled=True, pinned=True),
        "At once": columns.TextColumn("Jobs at once", help=f"A number, or “{_ANY}”."),
        "Wait": columns.TextColumn(
            with_unit("Longest wait after it", unit),
            help=f"A time, or “{_ANY}”. A job that waits frees the machine.",
        ),
        "Hours": columns.TextColumn(
            "Its own hours",
            width="medium",
            help="In place of the shifts: Mon-Fri 06:00-14:00 break 10:00-10:30; Sat 06:00-12:00",
        ),
        "Alternative": columns.CheckboxColumn(
            "Instead of the one above",
            help="A job uses just one of the two, and none on which its time is zero.",
        ),
        "Cost": columns.NumberColumn(
            f"Cost per {unit or 'unit of time'}",
            min_value=0,
            help="Paid from the machine's first start to its last end.",
        ),
    }


def _lines_box(value: int, key: str) -> int:
    return st.number_input("Identical lines", 1, MOST_LINES, value, key=key, width=160)


def _skip_box(value: bool, key: str) -> bool:
    return st.checkbox("A job skips the machines on which its time is zero", value, key=key)


def _waits(instance: Instance) -> np.ndarray:
    """One row, or one for each job."""
    waits = instance.max_waits
    return np.zeros((1, instance.num_machines - 1)) if waits is None else np.atleast_2d(waits)


def _wait_text(waits: np.ndarray) -> str:
    if (waits != waits[0]).any():
        return _BY_JOB
    return _ANY if np.isinf(waits[0]) else np.format_float_positional(float(waits[0]), trim="-")


def _read_capacities(source: Instance, cells: pd.Series) -> list[float]:
    return [
        _number(text or "1", f"The number of jobs at once on {machine}")
        for machine, text in zip(source.machine_names, cells.fillna(""), strict=True)
    ]


def _read_waits(source: Instance, cells: pd.Series) -> np.ndarray:
    """Where the file gave each job its own, and that cell is untouched, they stay."""
    waits, names = _waits(source).astype(float), source.machine_names
    *texts, last = cells.fillna("")
    if last.strip(" 0"):
        raise InputError(f"No job waits after {names[-1]}, which is the last machine.")
    for machine, text in enumerate(texts):
        if text != _wait_text(waits[:, machine]):
            waits[:, machine] = _number(text or "0", f"The longest wait after {names[machine]}")
    return waits[0] if len(waits) == 1 else waits


def _read_alternatives(source: Instance, ticks: pd.Series) -> list[list[int]]:
    if ticks.iloc[0]:
        raise InputError(f"{source.machine_names[0]} has no machine above it to stand in for.")
    groups = np.split(np.arange(len(ticks)), np.flatnonzero(~ticks.to_numpy(bool)))
    return [group.tolist() for group in groups if len(group) > 1]


def _number(text: str, what: str) -> float:
    try:
        return math.inf if text.strip().lower() == _ANY else float(text)
    except ValueError:
        raise InputError(f"{what} is {text!r}. Give a number such as 2, or “{_ANY}”.") from None
