"""The argument FILE_OR_BENCHMARK, and the flags on how to read it."""

import argparse
import contextlib
import shlex
import sys
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dwoa.catalogue import benchmark, examples, find_entry
from dwoa.catalogue.benchmarks import BENCHMARK_NAMES
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.hints import CHOICES, ROLES, START_DAYS, Hints
from dwoa.readers.reading import open_document

if TYPE_CHECKING:
    from dwoa.readers.document import Reading
    from dwoa.readers.findings import Question


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Adds the positional `source`, and the hints on how to read it."""
    parser.add_argument(
        "source",
        metavar="FILE_OR_BENCHMARK",
        help="a file, a benchmark such as ta001, or an example such as bakery",
    )
    add = parser.add_argument_group("how to read the file (each overrules a guess)").add_argument
    either = argparse.BooleanOptionalAction
    add("--sheet", help="a workbook's sheet, by name or number")
    add("--instance", help="one of several instances in the file, by name or number")
    add("--jobs-in", choices=CHOICES["jobs_in"], help="whether each job is a row or a column")
    add("--header", action=either, help="whether the table's first row holds headings")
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
    add("--encoding", help="a text file's encoding, such as cp1250")
    add("--unit", help="the unit of times that state none (min), or of rates (pcs/h)")
    add(
        "--start",
        type=_start,
        metavar="DATETIME",
        help=f"when work starts: 2026-03-02T06:00, or one of: {', '.join(START_DAYS)}",
    )
    add(
        "--dates", choices=CHOICES["dates"], help="how to read 03/02/2026, or that 46083 is no date"
    )
    add("--quantity", choices=CHOICES["quantity"], help="what a column of quantities means")
    add("--priority", choices=CHOICES["priority"], help="low-first if 1 is the most urgent")
    add("--skip-zeros", action=either, help="whether a job skips a machine where its time is 0")
    add(
        "--alternatives",
        action="append",
        metavar="MACHINES",
        help="'Oven 1,Oven 2', of which a job uses one; may be repeated. Or: yes, no",
    )
    add("--lines", type=int, metavar="N", help="the number of identical lines")
    add("--orders", action=either, help="whether to plan a list of orders beside the times")
    add(
        "--extra-file",
        action="append",
        default=[],
        metavar="FILE",
        help="more tables, such as changeovers, shifts or orders; may be repeated",
    )


def load_and_tell(arguments: argparse.Namespace) -> Instance:
    """The instance. Its open questions, and then its other notes, go to standard error."""
    instance = built_in(arguments.source)
    if instance and _hints(arguments) == Hints():  # loading the readers would slow the start
        lines = list(instance.notes)
    else:
        reading = read_source(arguments)
        instance, lines = reading.result(), [*open_questions(reading), *other_notes(reading)]
    for line in lines:
        print(line, file=sys.stderr)
    return instance


def open_questions(reading: "Reading") -> list[str]:
    """Each with the flags that answer it."""
    lines = []
    for question in reading.questions:
        lines.append(f"Question: {question.text}")
        lines += [f"  {flag}  ({label})" for flag, label in flags_of(question).items()]
    return lines


def other_notes(reading: "Reading") -> list[str]:
    return [finding.text for finding in reading.findings if finding not in reading.questions]


def flags_of(question: "Question") -> dict[str, str]:
    """Each choice's label, by its flag."""

    def flag(choice: Any) -> str:
        name = question.hint.replace("_", "-")
        if question.hint == "roles":
            return f"--role {shlex.quote(f'{question.column}={choice}')}"
        if question.hint == "alternatives":
            words = (
                ["yes" if choice else "no"] if isinstance(choice, bool) else map(",".join, choice)
            )
            return " ".join(f"--alternatives {shlex.quote(word)}" for word in words)
        return (
            f"--{'no-' * (not choice)}{name}" if isinstance(choice, bool) else f"--{name} {choice}"
        )

    exact = (
        {"--start 2026-03-02T06:00": "Any other date and time"} if question.hint == "start" else {}
    )
    return {flag(choice): label for choice, label in question.choices.items()} | exact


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


def read_source(arguments: argparse.Namespace) -> "Reading":
    from dwoa.readers.building.instance import as_stated
    from dwoa.readers.document import Reading
    from dwoa.readers.findings import Fact, OpenQuestionError

    hints = _hints(arguments)
    if known := built_in(arguments.source):
        instance = as_stated(known, hints)
        return Reading(instance=instance, findings=list(map(Fact, instance.notes)))
    reading = open_document(arguments.source, None, hints.encoding, arguments.extra_file).read(
        hints
    )
    if isinstance(reading.error, OpenQuestionError) and reading.error.question:
        raise InputError(f"{reading.error} Use {' or '.join(flags_of(reading.error.question))}")
    return reading


def _hints(arguments: argparse.Namespace) -> Hints:
    given = {field.name: getattr(arguments, field.name) for field in fields(Hints)}
    given["roles"] = dict(map(_split_role, arguments.roles))
    given["alternatives"] = _groups(arguments.alternatives)
    return Hints(**given)


def _start(text: str) -> datetime | str:
    try:
        return text if text in START_DAYS else datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 2026-03-02T06:00") from None


def _groups(texts: list[str] | None) -> Any:
    if texts in (["yes"], ["no"]):
        return texts == ["yes"]
    return texts and [[name.strip() for name in text.split(",")] for text in texts]


def _split_role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise InputError(f"--role takes COLUMN=ROLE, such as B=due, not {text!r}.")
    return column, role
