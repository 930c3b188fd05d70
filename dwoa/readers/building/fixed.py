"""A table of jobs that keep their timetable, as exports write it."""

from typing import Any

from dwoa.model.errors import InputError
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Fact
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.grid import quote
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import fold


def read_fixed(
    tables: list[SideTable], machines: list[str], reader: TimeReader
) -> dict[str, dict[str, Any]]:
    """A row for each step. Places and lines count from 1, and place 0 is a machine not used."""
    fixed: dict[str, dict[str, Any]] = {}
    for table in (table for table in tables if table.kind == "fixed"):
        body, headings = table.body, list(map(fold, table.headings))
        job, machine, *ends = (
            table.columns(field)[0] for field in ("fixed", "machine", "from", "to")
        )
        times = reader.read(body.take(columns=ends), ["Start", "End"], [None, None]).tolist()
        for row, (begins, end) in enumerate(times):
            name = as_name(body.text(row, machine))
            if name not in machines:
                raise InputError(
                    f"{body.place(body.row_name(row))}: there is no machine {quote(name)}."
                )
            place, line = (
                body.text(row, headings.index(word)) if word in headings else "1"
                for word in ("place", "line")
            )
            if not (place + line).isdecimal() or not (place and line):
                raise InputError(
                    f"{body.place(body.row_name(row))}: place and line must be whole numbers."
                )
            steps = fixed.setdefault(
                as_name(body.text(row, job)), {"starts": {}, "ends": {}, "places": {}}
            )
            steps["starts"][name], steps["ends"][name] = begins, end
            steps["places"][name], steps["line"] = int(place) - 1, int(line) - 1
        reader.notes.append(Fact(f"{table.place}: read as jobs that keep their timetable."))
    return fixed
