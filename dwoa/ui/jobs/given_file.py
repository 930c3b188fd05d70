"""A file that the user has given us, and their corrections to how it is read."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dwoa.model.errors import InputError
from dwoa.model.instance_json import instance_to_dict
from dwoa.readers.document import Document, Reading
from dwoa.readers.findings import NoJobsError, Question
from dwoa.readers.hints import REPEATABLE_ROLES, Hints
from dwoa.readers.reading import open_document
from dwoa.readers.roles.layout import Layout
from dwoa.ui.jobs import answers


class GivenFile:
    def __init__(self, data: bytes, name: str, extras: Mapping[str, bytes] | None = None) -> None:
        self.name, self.hints = name, Hints()
        self.extras = dict(extras or {})  # further files, by name, with tables that go with it
        self.layout: Layout | None = None  # the last that worked, to keep its controls on the page
        self.recalled = False  # the answers come from an earlier file
        self.saved = False  # they are kept for the next one
        self.data = data
        self._document: Document | None = None
        self._headings: list[str] = []
        self._read()
        self._recall()

    def correct(self, **changes: Any) -> None:
        """Changes hints, and drops those that were about another table."""
        other_table = bool(changes.keys() & {"sheet", "instance"})
        if other_table:
            changes = {"instance": None, "jobs_in": None, "header": None} | changes
            self.layout = None
        if "jobs_in" in changes:
            changes = {"roles": {}, "header": None, "alternatives": None} | changes
        if "encoding" in changes:
            self._document = None
        self.hints = replace(self.hints, **changes)
        self._read()
        if other_table:
            self._recall()
        elif self._headings:
            self.saved = answers.remember(self._headings, self.hints)

    def answer(self, question: Question, choice: Any) -> None:
        if question.column is None:
            self.correct(**{question.hint: choice})
        else:
            self.set_roles(question.value(choice))

    def set_roles(self, roles: Mapping[str | int, str]) -> None:
        """A column that had one of these roles gives it up, unless several can have it."""
        moved = set(roles.values()) - set(REPEATABLE_ROLES)
        kept = {column: role for column, role in self.hints.roles.items() if role not in moved}
        asked_anew = {"quantity": None} if "quantity" in moved else {}
        self.correct(roles=kept | dict(roles), **asked_anew)

    def undo_corrections(self) -> None:
        """Also forgets them."""
        self.hints, self._document = Hints(sheet=self.hints.sheet), None
        self.recalled = self.saved = False
        if self._headings:
            answers.remember(self._headings, self.hints)
        self._read()

    def joined_with(self, other: "GivenFile") -> "GivenFile | None":
        """Both as one, if one has no times and the other's reading makes use of it."""
        for main, extra in ((self, other), (other, self)):
            if isinstance(extra.reading.error, NoJobsError) and main.reading.instance:
                joined = GivenFile(main.data, main.name, main.extras | {extra.name: extra.data})
                if joined.hints != main.hints:
                    joined.hints = main.hints
                    joined.correct()
                return joined if _content(joined.reading) != _content(main.reading) else None
        return None

    def _recall(self) -> None:
        layout = self.reading.layout
        headings = (
            [column.heading for column in layout.columns] if layout and layout.has_header else []
        )
        if headings != self._headings:
            self._headings = headings
            found = answers.recall(headings) if headings else {}
            self.recalled = self.saved = bool(found)
            if found:
                self.hints = replace(self.hints, **found)
                self._read()

    def _read(self) -> None:
        self.key = uuid.uuid4().hex  # new widgets, which show the new reading
        self.controls: dict[str, tuple[Any, Callable[[Any], None]]] = {}  # as drawn, and effect
        try:
            if self._document is None:
                document = open_document(self.data, self.name, self.hints.encoding)
                for name, data in self.extras.items():
                    document.include(open_document(data, name, self.hints.encoding))
                self._document = document
            self.reading = self._document.read(self.hints)
        except InputError as error:
            self.reading = Reading(error=error)
        self.layout = self.reading.layout or self.layout


def _content(reading: Reading) -> dict[str, Any] | None:
    return instance_to_dict(reading.instance) | {"notes": None} if reading.instance else None
