"""The runs in another program's results: a CSV file or a workbook with a row for each."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from dwoa.catalogue import find_entry
from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.goals import GOALS
from dwoa.model.moments import seconds_per
from dwoa.readers.grids.cells import Kind, parse
from dwoa.readers.grids.decoding import decode
from dwoa.readers.grids.delimited import csv_rows
from dwoa.readers.grids.guarded import unguard
from dwoa.readers.grids.workbook import is_workbook, workbook_grids
from dwoa.readers.vocabulary import meaning
from dwoa.store.study_runs import StudyRun
from dwoa.studies.variants import parse_rules, rules_among

COLUMNS = ("instance", "algorithm", "seed", "makespan", "time")
EXAMPLE = f"{','.join(COLUMNS)}\nta001,my-solver,1,1490,0.52\nta001,my-solver,2,1486,0.48\n"
# Any goal's value may take the makespan's place. Its heading is matched without the hyphen.
_GOALS = {name.replace("-", ""): name for name in GOALS}
_MOST_TITLE_ROWS = 30
_NO_VALUE = ("", "-", "na", "n/a", "nan")
_HEADING = re.compile(r"([a-z]*)[\s_(\[]*(.*?)[)\]]?", re.DOTALL)  # a name, perhaps with a unit

Rows = list[tuple[int, list[str]]]  # each with its number in the file


class ResultsFile(NamedTuple):
    runs: list[StudyRun]
    notes: list[str]  # on what was guessed or left out
    objective: str
    rules: dict[str, Any]


def read_runs(content: bytes) -> ResultsFile:
    tables, notes = _tables(content)
    head, rows, separator = _find_table(tables)
    places = _places(head)
    goal, *others = (name for name in _GOALS if name in places)
    places["value"], quantity = places[goal], _GOALS[goal].replace("-", " ")
    if others:
        notes.append(f"The goal is taken to be the {quantity}; other goals' columns are skipped.")
    unit = _split_heading(head[places["time"]])[1] or "s"
    if rows and _is_units(first := _cells(rows[0][1], places)):
        unit, rows = first["time"].strip("()[]"), rows[1:]
    if (seconds := seconds_per(unit, unknown=0)) == 0:
        raise InputError(f"The unit of the time, {unit!r}, is unknown. Use s, ms, min or h.")
    runs: dict[tuple, StudyRun] = {}
    left_out, rules = [], set()
    for line, row in rows:
        cells = _cells(row, places)
        if _is_no_run(row, head, cells):
            left_out.append(str(line))
            continue
        if len(row) < len(head) or any(row[len(head) :]):
            raise InputError(f"Line {line} has {len(row)} cells under {len(head)} headings.")
        try:
            run = _run(cells, quantity, separator, seconds)
        except InputError as error:
            raise InputError(f"Line {line}: {error}") from None
        rules.add(cells["rules"] if "=" in cells.get("rules", "") else "")
        if runs.setdefault(run[:3], run) is not run:
            raise InputError(
                f"Line {line} repeats seed {run.seed} of {run.algorithm} on {run.instance}. "
                "Give each run its own seed."
            )
    if not runs:
        raise InputError("The file has no runs below its headings.")
    if left_out:
        notes.append(f"Left out as totals, headings or remarks: line {listing(left_out)}.")
    if len(rules) > 1:
        raise InputError("The runs differ in their rules. Import each set of rules on its own.")
    stated = rules_among(parse_rules(rules.pop()))
    return ResultsFile(list(runs.values()), notes, _GOALS[goal], stated)


def _tables(content: bytes) -> tuple[list[tuple[Rows, str]], list[str]]:
    """Each sheet's rows, or a text's rows, with the separator of their cells; and notes."""
    if is_workbook(content):
        return [
            ([(int(line), grid.texts(row)) for row, line in enumerate(grid.rows)], "")
            for grid in workbook_grids(content)
        ], []
    text, notes = decode(content, None)
    top = text.lower().split("\n", _MOST_TITLE_ROWS)[:_MOST_TITLE_ROWS]
    heading = max(top, key=lambda line: sum(name in line for name in COLUMNS))
    separator = max(",;\t|", key=heading.count)
    return [(list(_filled_rows(text, separator)), separator)], [note.text for note in notes]


def _filled_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    for line, row in csv_rows(text, separator):
        if any(cells := [unguard(cell.replace("\0", "").strip()) for cell in row]):
            yield line, cells


def _find_table(tables: list[tuple[Rows, str]]) -> tuple[list[str], Rows, str]:
    """The headings, the rows below them, and the separator."""
    absent = list(COLUMNS)
    for rows, separator in tables:
        for at, (_, row) in enumerate(rows[:_MOST_TITLE_ROWS]):
            places = _places(row)
            if places.keys() & _GOALS.keys():
                places.setdefault("makespan", 0)
            absent = min(absent, [name for name in COLUMNS if name not in places], key=len)
            if not absent:
                while not row[-1]:
                    row = row[:-1]
                return row, rows[at + 1 :], separator
    lack = f" It lacks {', '.join(absent)}." * (len(absent) < len(COLUMNS))
    if "makespan" in absent:
        lack += f" Any goal can take the makespan's place: {', '.join(GOALS)}."
    raise InputError(f"The file needs a line that names the columns {', '.join(COLUMNS)}.{lack}")


def _places(head: list[str]) -> dict[str, int]:
    """A bare "time" goes before "time (ms)", and that before "time (CPU)"."""
    found: dict[str, list[tuple[int, int]]] = {}
    for at, heading in enumerate(head):
        name, rest = _split_heading(heading)
        doubt = 0 if not rest else 1 if seconds_per(rest, unknown=0) else 2
        # "Makespan (best)" is the makespan, but "makespan gap" is not.
        if name in (*COLUMNS, *_GOALS, "rules") and (doubt < 2 or heading.endswith((")", "]"))):
            found.setdefault(name, []).append((doubt, at))
    return {name: min(candidates)[1] for name, candidates in found.items()}


def _split_heading(heading: str) -> tuple[str, str]:
    text = heading.lower().removeprefix("#").strip()
    for goal in GOALS:  # "Total flow time" is one name, like "flowtime"
        words = goal.split("-")
        text = re.sub(f"^(total[ _-])?{'[ _-]?'.join(words)}", "".join(words), text)
    parts = _HEADING.fullmatch(text)
    return (parts[1], parts[2]) if parts else ("", "")


def _cells(row: list[str], places: dict[str, int]) -> dict[str, str]:
    return {name: "".join(row[at : at + 1]) for name, at in places.items()}


def _is_units(cells: dict[str, str]) -> bool:
    return not cells["instance"] and cells["time"].strip("()[]").isalpha()


def _is_no_run(row: list[str], head: list[str], cells: dict[str, str]) -> bool:
    filled = list(filter(None, row))
    if filled == list(filter(None, head)) or all(cell.lower() in _NO_VALUE for cell in filled):
        return True
    if len(filled) == 1:
        return not find_entry(filled[0]) and parse(filled[0])[0] == Kind.TEXT
    complete = cells["instance"] and cells["algorithm"] and cells["seed"][-1:].isdecimal()
    return not complete and any(meaning(cell) in ("total", "summary") for cell in filled[:3])


def _run(cells: dict[str, str], quantity: str, separator: str, seconds: float) -> StudyRun:
    instance, algorithm = cells["instance"], cells["algorithm"]
    if not instance or not algorithm:
        raise InputError("the instance or the algorithm has no name.")
    seed = re.fullmatch(r"(-?\d{1,19})(?:[.,]0+)?", cells["seed"])
    if not seed or abs(int(seed[1])) >= 2**63:
        raise InputError(f"the seed is {cells['seed']!r}. It must be a whole number below 2⁶³.")
    entry = find_entry(instance)
    value = _number(quantity, cells["value"], separator)
    time = _number("time", cells["time"], separator)
    return StudyRun(
        entry.name if entry else instance,
        algorithm,
        int(seed[1]),
        value=value,
        time=time and time * seconds,
        error=f"The file gives no {quantity}." if value is None else None,
    )


def _number(column: str, cell: str, separator: str) -> float | None:
    if cell.lower() in _NO_VALUE:
        return None
    kind, value, _ = parse(cell)
    if kind not in (Kind.NUMBER, Kind.UNCLEAR) or not 0 <= value < math.inf:
        raise InputError(f"the {column} is {cell!r}. It must be a number of 0 or more.")
    if kind == Kind.UNCLEAR and separator == ",":  # where the decimal mark is a point
        return float(cell.replace(",", ""))
    if kind == Kind.UNCLEAR and column != "time" and (separator or "," in cell):
        raise InputError(
            f"the {column} {cell!r} could hold a thousands separator or a decimal mark. Write it "
            "without a thousands separator, or save the file with commas between its cells."
        )
    return value
