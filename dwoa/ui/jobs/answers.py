"""The answers given about a table, kept in the data folder for the next one with its headings."""

import hashlib
import json
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import Any

from dwoa.paths import data_folder
from dwoa.readers.hints import Hints

FORMAT = "dwoa-answers"
VERSION = 1
_ABOUT_ONE_FILE = ("sheet", "instance", "encoding")


def answers_in(hints: Hints) -> dict[str, Any]:
    """The hints that would hold for tomorrow's file too."""
    return {
        field.name: value
        for field in fields(Hints)
        if (value := getattr(hints, field.name)) != getattr(Hints(), field.name)
        and field.name not in _ABOUT_ONE_FILE
        and not isinstance(value, datetime)
    }


def recall(headings: Sequence[str]) -> dict[str, Any]:
    """Nothing, if what is stored is damaged or is from a later version."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        stored = json.loads(_path(headings).read_bytes())
        if stored["format"] == FORMAT and stored["version"] in range(1, VERSION + 1):
            answers: dict[str, Any] = dict(stored["answers"])
            answers["roles"] = dict(answers.get("roles", ()))
            return answers_in(Hints(**answers))
    return {}


def remember(headings: Sequence[str], hints: Hints) -> bool:
    """Without any answer, forgets. False if the folder cannot be written to."""
    path, answers = _path(headings), answers_in(hints)
    if "roles" in answers:  # as pairs, since a column may go by its number
        answers["roles"] = list(answers["roles"].items())
    stored = {"format": FORMAT, "version": VERSION, "headings": headings, "answers": answers}
    try:
        if not answers:
            path.unlink(missing_ok=True)
            return True
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")  # nobody may see half a file
        draft.write_text(json.dumps(stored), "utf-8")
        draft.replace(path)
    except OSError:
        return False
    return True


def _path(headings: Sequence[str]) -> Path:
    digest = hashlib.sha256(json.dumps([heading.casefold() for heading in headings]).encode())
    return data_folder() / "answers" / f"{digest.hexdigest()[:20]}.json"
