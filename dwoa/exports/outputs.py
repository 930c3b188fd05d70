"""The files that a run can be handed over as."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from dwoa.display import timetable
from dwoa.display.wording import with_unit
from dwoa.exports.report_facts import facts, origins
from dwoa.exports.run import Run
from dwoa.exports.run_file import run_file
from dwoa.exports.spreadsheet import csv_bytes, workbook_bytes
from dwoa.model.errors import InputError
from dwoa.scenarios.comparison import moves_table


class Output(NamedTuple):
    label: str
    purpose: str
    make: Callable[[Run], bytes]


def _report(run: Run) -> bytes:
    from dwoa.exports.report import html_report  # only this output needs Plotly

    return html_report(run)


def _workbook(run: Run) -> bytes:
    import pandas as pd

    schedule = run.result.schedule
    sheets = {
        "Summary": pd.DataFrame(
            [("Name", run.title), *facts(run), *origins(run)], columns=["Item", "Value"]
        ),
        "Order": timetable.order_table(schedule),
        "Timetable": timetable.machine_table(schedule),
    }
    if run.scenario:
        sheets["Jobs that moved"] = moves_table(run.scenario.baseline.schedule, schedule)
    return workbook_bytes(sheets)


def _timetable(run: Run) -> bytes:
    """Programs may read it by position, so the columns that only some plants have come last."""
    schedule, unit = run.result.schedule, run.result.instance.unit
    table = timetable.machine_table(schedule)
    of_times = "" if timetable.clock_start(schedule) else unit
    times = [with_unit("Start", of_times), with_unit("End", of_times), with_unit("Late by", unit)]
    first = [name for name in ("Machine", "Position", "Job", *times) if name in table]
    return csv_bytes(table[[*first, *table.columns.drop(first)]])


OUTPUTS = {
    ".html": Output(
        "Report (HTML)", "Charts and timetables, to print or to send. Opens offline.", _report
    ),
    ".xlsx": Output("Excel workbook", "Summary, job order and timetable by machine.", _workbook),
    ".csv": Output("Timetable (CSV)", "A row for each step, machine by machine.", _timetable),
    ".json": Output("Run file (JSON)", "For another DWOA to import on its Runs page.", run_file),
}


def file_name(run: Run, suffix: str) -> str:
    """A run is named after its jobs' file, which saving this one must not overwrite."""
    stem = re.sub(r"[^\w.-]+", "-", run.title).strip("-.")[:80]
    return f"{stem}-plan-{run.created:%Y-%m-%d}{suffix}".lstrip("-")


def check_output(path: Path) -> None:
    """Refuse what `write_run` would, before any time goes into solving."""
    if path.suffix.lower() not in OUTPUTS:
        raise InputError(f"Cannot tell what to write to {path}: end it in {', '.join(OUTPUTS)}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")


def write_run(run: Run, path: Path) -> None:
    """The kind of file follows from its extension."""
    check_output(path)
    try:
        path.write_bytes(OUTPUTS[path.suffix.lower()].make(run))
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
