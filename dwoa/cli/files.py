"""`dwoa inspect` and `dwoa instances add`, and reading a file for other commands."""

import argparse
import contextlib
import json
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dwoa.catalogue import benchmark, examples, find_entry, orlib, recognise
from dwoa.catalogue.benchmarks import BENCHMARK_NAMES
from dwoa.formats.instance_json import instance_to_dict
from dwoa.formats.readers.errors import BlankCellsError, DecimalMarkError
from dwoa.formats.readers.hints import ROLES, Hints
from dwoa.formats.reading import open_document, read_all
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance

if TYPE_CHECKING:
    from dwoa.formats.readers.document import Reading

_PREVIEW_JOBS = 5
_PREVIEW_MACHINES = 10
_FLAG_THAT_MENDS = {
    BlankCellsError: "--blanks-as-zero",
    DecimalMarkError: "--decimal . or --decimal ,",
}


def add_commands(subparsers: Any) -> None:
    inspect = subparsers.add_parser("inspect", help="show what a file is read as, and the guesses")
    add_reading_flags(inspect)
    inspect.add_argument("--json", action="store_true", help="print one JSON object")
    inspect.set_defaults(run=_inspect)

    instances = subparsers.add_parser("instances", help="install benchmarks on this computer")
    add = instances.add_subparsers(required=True, metavar="COMMAND").add_parser(
        "add", help="install the Carlier, Heller and Reeves benchmarks from a file"
    )
    add.add_argument("file", metavar="FILE", help="OR-Library's flowshop1.txt")
    add.set_defaults(run=_add)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Adds the positional `source`, and the hints on how to read it."""
    parser.add_argument(
        "source",
        metavar="FILE_OR_BENCHMARK",
        help="a file, a benchmark such as ta001, or an example such as bakery",
    )
    add = parser.add_argument_group("how to read the file (each overrules a guess)").add_argument
    add("--sheet", help="a workbook's sheet, by name or number")
    add("--instance", help="one of several instances in the file, by name or number")
    add("--jobs-in", choices=["rows", "columns"])
    add("--header", action=argparse.BooleanOptionalAction, help="whether the table has one")
    add(
        "--role",
        action="append",
        default=[],
        dest="roles",
        metavar="COLUMN=ROLE",
        help=f"a column by heading, letter or number, and one of: {', '.join(ROLES)}",
    )
    add("--blanks-as-zero", action="store_true", help="a blank cell means no time")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="of a text file, such as cp1250")
    add("--unit", help="of times that state none, such as min")
    add(
        "--start",
        type=datetime.fromisoformat,
        metavar="DATETIME",
        help="when work starts, for due dates that are calendar dates: 2026-03-02T06:00",
    )


def load_instance(arguments: argparse.Namespace) -> Instance:
    return _built_in(arguments.source) or _read(arguments).result()


def _built_in(source: str) -> Instance | None:
    """The benchmark or example of this name. A file of the same name goes first."""
    with contextlib.suppress(OSError):  # such as a name that is too long
        if Path(source).is_file():
            return None
    if find_entry(source):
        return benchmark(source)
    if source.replace("-", "").isalnum() and source.lower() not in examples():
        raise InputError(
            f"There is no file, benchmark or example named {source!r}. The benchmarks are "
            f"{BENCHMARK_NAMES}. The examples are {', '.join(examples())}."
        )
    return examples().get(source.lower())


def _read(arguments: argparse.Namespace) -> "Reading":
    given = {field.name: getattr(arguments, field.name) for field in fields(Hints)}
    given["roles"] = dict(map(_split_role, arguments.roles))
    hints = Hints(**given)
    reading = open_document(arguments.source, None, hints.encoding).read(hints)
    if reading.error and type(reading.error) in _FLAG_THAT_MENDS:
        raise InputError(f"{reading.error} Use {_FLAG_THAT_MENDS[type(reading.error)]}")
    return reading


def _split_role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise InputError(f"--role takes COLUMN=ROLE, such as B=due, not {text!r}.")
    return column, role


def _inspect(arguments: argparse.Namespace) -> None:
    from dwoa.formats.readers.document import Reading

    built_in = _built_in(arguments.source)
    reading = Reading(instance=built_in) if built_in else _read(arguments)
    instance, layout = reading.result(), reading.layout
    entry = recognise(instance)
    if arguments.json:
        data = instance_to_dict(instance)
        report = {
            "name": instance.name,
            "jobs": instance.num_jobs,
            "machines": instance.num_machines,
            "summary": reading.summary,
            "notes": instance.notes,
            "jobs_in": layout and layout.jobs_in,
            "left_out": layout.left_out if layout else [],
            "sheet": reading.sheet or None,
            "sheets": reading.sheets,
            "instances": reading.titles or [instance.name],
            "benchmark": entry and entry.name,
            "has_changeovers": instance._has_changeovers,
        }
        keys = ("unit", "job_names", "machine_names", "families", "due_dates", "times")
        print(json.dumps(report | {key: data.get(key) for key in keys}))
        return
    print(f"{instance.name}: {reading.summary}")
    if instance.unit:
        print(f"Unit: {instance.unit}")
    if len(reading.titles) > 1:
        print(f"Instances (choose with --instance): {', '.join(reading.titles)}")
    if len(reading.sheets) > 1:
        print(f"Sheets (choose with --sheet): {', '.join(reading.sheets)}")
    print(f"\n{_preview(instance)}")
    if instance.notes:
        print("\nNotes:", *instance.notes, sep="\n- ")


def _preview(instance: Instance) -> str:
    rows = [["", *instance.machine_names]]
    for name, times in zip(instance.job_names[:_PREVIEW_JOBS], instance.times, strict=False):
        rows.append([name, *(f"{time:.12g}" for time in times)])
    if instance.num_machines > _PREVIEW_MACHINES:
        rows = [[*row[: _PREVIEW_MACHINES + 1], "..."] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    if instance.num_jobs > _PREVIEW_JOBS:
        lines.append(f"... and {instance.num_jobs - _PREVIEW_JOBS:,} more")
    return "\n".join(lines)


def _add(arguments: argparse.Namespace) -> None:
    instances = read_all(arguments.file)
    names = orlib.install(instances)
    if not names:
        raise InputError(
            f"{arguments.file} has none of the Carlier, Heller and Reeves benchmarks; they are in "
            f"{orlib.URL}. Taillard's are built in, and your own files need no adding."
        )
    print(f"Installed {len(names)} benchmark{'s' * (len(names) > 1)}: {', '.join(names)}.")
    if others := [instance.name for instance in instances if not recognise(instance)]:
        print(f"Skipped, because they match no benchmark's fingerprint: {', '.join(others)}.")
