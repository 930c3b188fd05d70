"""Instances from files."""

import os
import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.hints import Hints
from dwoa.readers.limits import MAX_MEGABYTES

if TYPE_CHECKING:
    from dwoa.readers.document import Document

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
    start: datetime | None = None,
) -> Instance:
    """The instance in a file, given as a path, as bytes or open. Its `notes` list the guesses.

    `name` stands in for the file's name. Each of the other hints overrules a guess:

    - `sheet`, `instance`: which one, by name or by number from 1.
    - `jobs_in`: "rows" or "columns".
    - `header`: whether the table opens with the machines' names.
    - `roles`: what columns hold, by heading, letter or number from 1: `{"B": "due"}`. The roles
      are job, machine, due, quantity, family, pinned and ignore; and, for a table with one row
      per step, stage (the machine's name), time and step.
    - `blanks_as_zero`: a blank cell means no time on that machine.
    - `decimal`: "." or ",", for numbers such as 1.200.
    - `encoding`: of a text file, such as "cp1250".
    - `unit`: of times that state none, such as "min".
    - `start`: when work starts, for due dates that are calendar dates.
    """
    hints = Hints(
        sheet,
        instance,
        jobs_in,
        header,
        roles or {},
        blanks_as_zero,
        decimal,
        encoding,
        unit,
        start,
    )
    return open_document(source, name, encoding).read(hints).result()


def read_all(source: Source, *, name: str | None = None, **hints: Any) -> list[Instance]:
    """Every instance in a file, or on one sheet of a workbook. The hints are those of `read`."""
    given = Hints(**{key: hint for key, hint in hints.items() if hint is not None})
    return open_document(source, name, given.encoding).read_all(given)


def open_document(source: Source, name: str | None, encoding: str | None) -> "Document":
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
