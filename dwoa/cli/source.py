"""The argument FILE_OR_BENCHMARK, and the flags on how to read it."""

import argparse
import contextlib
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from dwoa.catalogue import benchmark, examples, find_entry
from dwoa.catalogue.benchmarks import BENCHMARK_NAMES
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.errors import BlankCellsError, DecimalMarkError
from dwoa.readers.hints import ROLES, Hints
from dwoa.readers.reading import open_document

if TYPE_CHECKING:
    from dwoa.readers.document import Reading

_FLAG_THAT_MENDS = {
    BlankCellsError: "--blanks-as-zero",
    DecimalMarkError: "--decimal . or --decimal ,",
}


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
    return built_in(arguments.source) or read_file(arguments).result()


def built_in(source: str) -> Instance | None:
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


def read_file(arguments: argparse.Namespace) -> "Reading":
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
