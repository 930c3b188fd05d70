"""An instance as rows of cells, under headings that the reader knows."""

import json
import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import numpy as np

from dwoa.model.instance import Instance
from dwoa.readers.vocabulary import TEXT_MARK

Rows = list[list[Any]]
_MOMENTS = {
    "release_times": "Earliest start",
    "due_dates": "Due date",
    "deadlines": "Hard deadline",
}


class InstanceTables:
    """With `literal`, names go in double quotes, so that the reader takes them as mere names."""

    def __init__(self, instance: Instance, literal: bool = False) -> None:
        self._instance, self._arguments, self._literal = instance, instance.arguments(), literal
        self._suffix = f" ({instance.unit})" if instance.unit and not literal else ""
        self._machines = list(map(self._spell, instance.machine_names))

    def sheets(self) -> dict[str, Rows]:
        """Those that the instance needs."""
        columns = ([heading, *cells] for heading, cells in self.job_columns())
        unit = self._instance.unit
        jobs: Rows = [[f"Unit: {self._spell(unit)}"]] if unit and self._literal else []
        sheets = {
            "Jobs": jobs + list(map(list, zip(*columns, strict=True))),
            "Changeovers": self._changeovers(),
            "Costs": self._costs(),
            "Machines": self._machine_rules(),
            "Shifts": _table(
                ["Shift", "Days", "Start", "End", "Breaks", "Machines"], self._shifts()
            ),
            "Downtime": _table(["Machine", "Down from", "Down to"], self._downtime()),
            "Fixed": _table(
                ["Fixed job", "Machine", "Start", "End", "Place", "Line"], self._fixed()
            ),
            "Settings": _table(["Setting", "Value"], self._settings()),
        }
        return {name: rows for name, rows in sheets.items() if rows}

    def job_columns(self) -> Iterator[tuple[str, list[Any]]]:
        instance = self._instance
        yield "Job", list(map(self._spell, instance.job_names))
        if instance.families:
            yield "Family", list(map(self._spell, instance.families))
        for argument, heading in _MOMENTS.items():
            if (moments := self._arguments[argument]) is not None:
                yield heading, _cells(moments)
        if instance.weights is not None:
            yield "Weight", _cells(instance.weights)
        if instance.first:
            place = {job: number for number, job in enumerate(instance.first, 1)}
            yield "Pinned", list(map(place.get, range(instance.num_jobs)))
        waits = instance.max_waits
        for at, machine in enumerate(self._machines):
            yield machine + self._suffix, _cells(instance.times[:, at])
            if waits is not None and waits.ndim == 2 and at < waits.shape[1]:
                after = f" after {machine}" * (not self._literal)
                yield f"Max wait{after}{self._suffix}", _cells(waits[:, at], "any")
        for heading, texts in instance.details.items():
            yield self._spell(heading) + TEXT_MARK, [text and self._spell(text) for text in texts]

    def _changeovers(self) -> Rows:
        by_family = self._arguments["family_changeovers"]
        if by_family is not None:
            return self._from_to("Changeovers", by_family, by_family=True)
        return self._from_to("Changeovers", self._arguments["changeovers"], by_family=False)

    def _costs(self) -> Rows:
        by_family = self._instance.ticks.changeover_costs.by_family
        return self._from_to("Changeover costs", self._instance.changeover_costs, by_family)

    def _from_to(self, title: str, tables: np.ndarray | None, by_family: bool) -> Rows:
        if tables is None:
            return []
        owners = self._instance.families if by_family else self._instance.job_names
        labels = list(map(self._spell, dict.fromkeys(owners or ())))
        titles = (
            [f"{title} on: {machine}" for machine in self._machines] if tables.ndim > 2 else [title]
        )
        rows: Rows = []
        for own, table in zip(titles, tables.reshape(-1, *tables.shape[-2:]), strict=True):
            rows += [[own], ["From \\ To", *labels]]
            rows += [
                [label, *_cells(row, "forbidden")] for label, row in zip(labels, table, strict=True)
            ]
            rows.append([])
        return rows

    def _machine_rules(self) -> Rows:
        instance, columns = self._instance, dict[str, list[Any]]()
        if instance.capacities is not None:
            columns["Jobs at once"] = [count or "any" for count in instance.capacities]
        if instance.alternatives:
            groups = {m: n for n, group in enumerate(instance.alternatives, 1) for m in group}
            columns["Alternative group"] = list(map(groups.get, range(instance.num_machines)))
        if instance.max_waits is not None and instance.max_waits.ndim == 1:
            columns[f"Max wait{self._suffix}"] = [*_cells(instance.max_waits, "any"), None]
        if instance.running_costs is not None:
            columns["Running cost"] = _cells(instance.running_costs)
        rows = map(list, zip(self._machines, *columns.values(), strict=True))
        return _table(["Machine", *columns], rows) if columns else []

    def _shifts(self) -> Iterator[list[Any]]:
        for number, shift in enumerate(self._instance.shifts, 1):
            breaks = ", ".join(map("-".join, shift.breaks))
            machines = ", ".join(self._machines[int(at)] for at in shift.machines or ())
            yield [number, ", ".join(shift.days), shift.start, shift.end, breaks, machines]

    def _downtime(self) -> Iterator[list[Any]]:
        for machine, *period in self._arguments["downtime"]:
            every = "All" * (not self._literal)
            yield [every if machine is None else self._machines[machine], *_cells(period)]

    def _fixed(self) -> Iterator[list[Any]]:
        for job, steps in self._instance.fixed.items():
            name = self._spell(self._instance.job_names[job])
            for at, machine in enumerate(self._machines):
                period = _cells([steps["starts"][at], steps["ends"][at]])
                yield [name, machine, *period, steps["places"][at] + 1, steps["line"] + 1]

    def _settings(self) -> Iterator[list[Any]]:
        instance = self._instance
        moments = [m for name in _MOMENTS for m in self._arguments[name] or ()]
        moments += [m for _, *period in self._arguments["downtime"] for m in period]
        like_dates = any(isinstance(moment, float) for moment in moments)
        for name, value in (
            ("Goal", instance.objective if instance.objective != "makespan" else None),
            ("Start", instance.start),
            ("Lines", instance.lines if instance.lines > 1 else None),
            ("Zeros skip", "yes" if instance.skip_zeros else None),
            ("Frozen until", self._arguments["frozen_until"]),
            ("Dates", "numbers" if like_dates and self._literal else None),
        ):
            if value is not None:
                yield [name, *_cells([value])]

    def _spell(self, name: str) -> str:
        """A literal name is a JSON string, with all that the reader would tidy away escaped."""
        text = json.dumps(name) if self._literal else name
        return text.replace(" ", "\\u0020") if self._literal and "  " in text else text


def _table(headings: list[str], rows: Iterable[list[Any]]) -> Rows:
    body = list(rows)
    return [headings, *body] if body else []


def _cells(values: Any, infinite: str = "") -> list[Any]:
    def cell(value: Any) -> Any:
        if isinstance(value, datetime):  # a date cell at midnight would pass for a whole day
            exact = value.second or not (value.hour or value.minute)
            return (
                value.isoformat(" ", "seconds" if value.second else "minutes") if exact else value
            )
        if not isinstance(value, float):
            return value
        if not math.isfinite(value):
            return infinite if value > 0 else None
        return int(value) if value % 1 == 0 else value

    return list(map(cell, values.tolist() if isinstance(values, np.ndarray) else values))
