"""Instances from files."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.hints import Hints
from dwoa.readers.limits import MAX_MEGABYTES

if TYPE_CHECKING:
    from dwoa.readers.document import Document
    from dwoa.readers.findings import Question

Source = str | os.PathLike[str] | bytes | IO[Any]


def read(
    source: Source,
    *,
    name: str | None = None,
    sheet: str | int | None = None,
    instance: str | int | None = None,
    jobs_in: str | None = None,
    header: bool | None = None,
    roles: Mapping[str | int, str] | None = None,
    blanks_as_zero: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
    start: datetime | str | None = None,
    dates: str | None = None,
    quantity: str | None = None,
    priority: str | None = None,
    skip_zeros: bool | None = None,
    alternatives: bool | Sequence[Sequence[str | int]] | None = None,
    lines: int | None = None,
    orders: bool | None = None,
    extra_files: Iterable[Source] = (),
) -> Instance:
    """The instance in a file, given as a path, as bytes or open.

    Its `notes` list the guesses, what was left out, and the open questions with their hints.

    Args:
        source: The file.
        name: Stands in for the file's name.
        sheet: Which one, by name or by number from 1.
        instance: Which of several, likewise.
        jobs_in: "rows" or "columns".
        header: Whether the table opens with the machines' names.
        roles: What columns hold, by heading, letter or number from 1: `{"B": "due"}`. The roles
            are machine, job, due, deadline, release, clock, priority, weight, wait, quantity,
            family, pinned, detail and ignore; and, for a table with one row per step, stage (the
            machine's name), time and step.
        blanks_as_zero: Whether a blank cell means no time on that machine.
        decimal: "." or ",", for numbers such as 1.200.
        encoding: Of a text file, such as "cp1250".
        unit: Of times that state none, such as "min"; or of rates, such as "pcs/h".
        start: When work starts: a datetime, "first-date" (the file's), "today" or "tomorrow".
        dates: "day-first" or "month-first" for 03/02/2026, or "numbers" if 46083 is no date.
        quantity: "batches" (that many jobs), "pieces" (to multiply the times by) or "information".
        priority: "low-first" if 1 is the most urgent, or "high-first".
        skip_zeros: Whether a job skips a machine on which its time is zero.
        alternatives: Groups of machines of which a job uses one, or True for those asked about.
        lines: The number of identical lines.
        orders: False leaves out a list of orders, and plans each row of the times once.
        extra_files: Files with more tables, such as changeovers, shifts or a list of orders.
    """
    hints = Hints(
        sheet=sheet,
        instance=instance,
        jobs_in=jobs_in,
        header=header,
        roles=roles or {},
        blanks_as_zero=blanks_as_zero,
        decimal=decimal,
        encoding=encoding,
        unit=unit,
        start=start,
        dates=dates,
        quantity=quantity,
        priority=priority,
        skip_zeros=skip_zeros,
        alternatives=alternatives,
        lines=lines,
        orders=orders,
    )
    return open_document(source, name, encoding, extra_files).read(hints, _as_hints).result()


def read_all(source: Source, *, name: str | None = None, **hints: Any) -> list[Instance]:
    """Every instance in a file, or on one sheet of a workbook.

    Args:
        source: The file: a path, bytes or an open file.
        name: Stands in for the file's name.
        **hints: Those of `read`, which then hold for every instance.
    """
    extra_files = hints.pop("extra_files", None) or ()
    given = Hints(**{key: hint for key, hint in hints.items() if hint is not None})
    return open_document(source, name, given.encoding, extra_files).read_all(given, _as_hints)


def _as_hints(question: "Question") -> str:
    hints = (f"{question.hint}={question.value(choice)!r}" for choice in question.choices)
    dated = ["start=datetime(…)"] * (question.hint == "start")
    return f"Hint: {' or '.join([*dated, *hints])}."


def open_document(
    source: Source, name: str | None, encoding: str | None, extra_files: Iterable[Source] = ()
) -> "Document":
    document = _open(source, name, encoding)
    is_one = isinstance(extra_files, str | bytes | os.PathLike) or hasattr(extra_files, "read")
    for extra in [extra_files] if is_one else extra_files:
        document.include(_open(extra, None, encoding))
    return document


def _open(source: Any, name: str | None, encoding: str | None) -> "Document":
    from dwoa.readers.document import Document  # keeps `import dwoa` quick

    enough = MAX_MEGABYTES * 2**20 + 1  # to see that a file is too large
    if isinstance(source, bytes | bytearray):
        path, data = "", bytes(source)
    elif isinstance(source, str | os.PathLike):
        path = os.fspath(source)
        try:
            with Path(path).expanduser().open("rb") as file:
                data = file.read(enough)
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot read the file {path[:200]!r}: {reason}.") from None
    elif hasattr(source, "read"):
        path, content = str(getattr(source, "name", "")), source.read(enough)
        if isinstance(content, str):
            content, encoding = content.encode("utf-8", "replace"), "utf-8"
        data = content
    else:
        raise InputError(f"Give a path, bytes or an open file, not a {type(source).__name__}.")
    stem = re.sub(r"\.[A-Za-z]{2,4}$", "", name or Path(path).name)
    return Document(data, stem.encode("utf-8", "replace").decode(), encoding)
