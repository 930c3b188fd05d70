"""A file that the user has given us, and their corrections to how it is read."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dwoa.model.errors import InputError
from dwoa.readers.document import Document, Reading
from dwoa.readers.hints import Hints
from dwoa.readers.reading import open_document
from dwoa.readers.roles.layout import Layout


class GivenFile:
    def __init__(self, data: bytes, name: str) -> None:
        self.name, self.hints = name, Hints()
        self.layout: Layout | None = None  # the last that worked, to keep its controls on the page
        self._data = data
        self._document: Document | None = None
        self._read()

    def correct(self, **changes: Any) -> None:
        """Changes hints, and drops those that were about another table."""
        if changes.keys() & {"sheet", "instance"}:
            changes = {"instance": None, "jobs_in": None, "header": None} | changes
            self.layout = None
        if "jobs_in" in changes:
            changes = {"roles": {}, "header": None} | changes
        if "encoding" in changes:
            self._document = None
        self.hints = replace(self.hints, **changes)
        self._read()

    def undo_corrections(self) -> None:
        self.hints, self._document = Hints(sheet=self.hints.sheet), None
        self._read()

    def _read(self) -> None:
        self.key = uuid.uuid4().hex  # new widgets, which show the new reading
        self.controls: dict[str, tuple[Any, Callable[[Any], None]]] = {}  # as drawn, and effect
        try:
            if self._document is None:
                self._document = open_document(self._data, self.name, self.hints.encoding)
            self.reading = self._document.read(self.hints)
        except InputError as error:
            self.reading = Reading(error=error)
        self.layout = self.reading.layout or self.layout
