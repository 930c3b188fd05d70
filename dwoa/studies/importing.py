"""Another program's results, from a CSV file with a row for each run."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from dwoa.catalogue import find_entry
from dwoa.formats.readers.decoding import decode
from dwoa.formats.spreadsheet import unguard
from dwoa.model.errors import InputError
from dwoa.store import studies
from dwoa.store.database import connect
from dwoa.store.studies import Study, StudyInstance
from dwoa.store.study_runs import StudyRun, add_runs
from dwoa.studies.plan import MAX_NAME_LENGTH, Contender, require_name, require_size, unused_name
from dwoa.studies.runner import stored_study
from dwoa.studies.sources import benchmark_row

COLUMNS = ("instance", "algorithm", "seed", "makespan", "time")
EXAMPLE = f"{','.join(COLUMNS)}\nta001,my-solver,1,1490,0.52\nta001,my-solver,2,1486,0.48\n"


def import_results(name: str, content: bytes) -> Study:
    """Store the file as a study. `Results` flags the makespans that cannot be true."""
    runs = read_runs(content)
    counts = Counter(run[:2] for run in runs)
    runs_each: dict[str, int] = {}
    for (_, algorithm), count in counts.items():
        runs_each[algorithm] = max(runs_each.get(algorithm, 0), count)
    instances = [
        benchmark_row(label) if find_entry(label) else StudyInstance(label, None, None, None, None)
        for label in dict.fromkeys(instance for instance, _ in counts)
    ]
    require_size(len(instances), len(runs_each), 1)
    plan = {
        "description": "Results of another program. They come without job orders or curves.",
        "contenders": [asdict(Contender(label, algorithm="")) for label in runs_each],
        "runs_each": runs_each,
    }
    name = name.strip()[:MAX_NAME_LENGTH]
    require_name(name)
    with connect() as connection:
        connection.execute("BEGIN IMMEDIATE")
        name = unused_name(name, {study.name for study in studies.list_studies(connection)})
        study = studies.save_study(connection, name, plan, instances, len(runs), imported=True)
        add_runs(connection, study, runs)
    return stored_study(name)


def read_runs(content: bytes) -> list[StudyRun]:
    runs: dict[tuple, StudyRun] = {}
    for line, cells in _rows(content):
        try:
            run = _run(**cells)
        except InputError as error:
            raise InputError(f"Line {line}: {error}") from None
        if runs.setdefault(run[:3], run) is not run:
            raise InputError(
                f"Line {line} repeats seed {run.seed} of {run.algorithm} on {run.instance}. "
                "Give each run its own seed."
            )
    if not runs:
        raise InputError("The file has no runs below its first line.")
    return list(runs.values())


def _rows(content: bytes) -> Iterator[tuple[int, dict[str, str]]]:
    text, _ = decode(content, None)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    filled = (row for row in reader if any(map(str.strip, row)))
    try:
        head = [cell.partition("(")[0].strip().lower() for cell in next(filled, [])]  # "Time (s)"
        if absent := [column for column in COLUMNS if column not in head]:
            raise InputError(
                f"The first line must name the columns {', '.join(COLUMNS)}. "
                f"It lacks {', '.join(absent)}."
            )
        for row in filled:
            if len(row) != len(head):
                raise InputError(
                    f"Line {reader.line_num} has {len(row)} cells, but the first has {len(head)}."
                )
            cells = {column: unguard(row[head.index(column)].strip()) for column in COLUMNS}
            if separator != ",":
                if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cells["makespan"]):
                    raise InputError(
                        f"Line {reader.line_num}: the makespan {cells['makespan']!r} could hold "
                        "a thousands separator or a decimal mark. Write it without a thousands "
                        "separator, or save the file with commas between its cells."
                    )
                cells |= {column: cells[column].replace(",", ".") for column in COLUMNS[2:]}
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} cannot be read as CSV: {error}.") from None


def _run(instance: str, algorithm: str, seed: str, makespan: str, time: str) -> StudyRun:
    if not instance or not algorithm:
        raise InputError("the instance or the algorithm has no name.")
    if not seed.removeprefix("-").isdecimal() or len(seed) > 20 or abs(int(seed)) >= 2**63:
        raise InputError(f"the seed is {seed!r}. It must be a whole number below 2⁶³.")
    entry = find_entry(instance)
    return StudyRun(
        entry.name if entry else instance,
        algorithm,
        int(seed),
        makespan=_number("makespan", makespan),
        time=_number("time", time),
        error=None if makespan else "The file gives no makespan.",
    )


def _number(column: str, cell: str) -> float | None:
    if not cell:
        return None
    try:
        if 0 <= float(cell) < math.inf:
            return float(cell)
    except ValueError:
        pass
    raise InputError(f"the {column} is {cell!r}. It must be a number of 0 or more.")
