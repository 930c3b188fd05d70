"""How much each job counts: a column of weights, or of priorities."""

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.building.jobs import Field, Jobs
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Guess, Question, ask
from dwoa.readers.grids.grid import quote
from dwoa.readers.vocabulary import is_only

_PRIORITY_WORDS = {"urgent": 4, "high": 3, "normal": 2, "low": 1}


def read_weights(jobs: Jobs, reader: TimeReader) -> np.ndarray | None:
    """From a column of weights, or else of priorities. One that is not used stays as text."""
    weights = None
    for role, read in (("weight", _weights), ("priority", _priorities)):
        if field := jobs.field(role):
            found = read(field, reader) if weights is None else None
            if found is None:
                jobs.give_role(field, "detail")
                why = "its values were not understood" if weights is None else "the weights count"
                finding = Caution if weights is None else Fact
                reader.notes.append(finding(f"Kept {field.name} only as text: {why}."))
            weights = weights if found is None else found
    return weights


def _weights(field: Field, reader: TimeReader) -> np.ndarray | None:
    weights = np.where(field.cells.filled[:, 0], reader.amounts(field.cells, field.name), 1)
    if field.cells.wordy.any() or not (weights >= 0).all():
        return None
    note = f"Read {field.name} as how much each job counts in lateness and lead time."
    reader.notes.append((Fact if field.column.by_hand else Guess)(note))
    return weights


def _priorities(field: Field, reader: TimeReader) -> np.ndarray | None:
    """Priorities 1, 2, 3 become weights 3, 2, 1, or stay as they are. A blank counts least."""
    texts = field.texts
    numbers = {text: text.casefold().lstrip("p").partition(" ")[0] for text in set(texts) - {""}}
    if (
        all(number.isdecimal() and len(number) < 9 for number in numbers.values())
        or not field.cells.wordy.any()
    ):
        values = field.cells.values[:, 0]
        if field.cells.wordy.any():
            values = np.array([int(numbers[text]) if text else np.nan for text in texts])
        if np.isnan(values).all():
            return None
        low, high = np.nanmin(values), np.nanmax(values)
        choices = {
            "low-first": f"{low:g} is the most urgent",
            "high-first": f"{high:g} is the most urgent",
        }
        question = Question(
            f"Which way does {quote(field.column.heading or field.name)} run?",
            "priority",
            choices,
            "low-first",
        )
        way = ask(question, reader.hints, reader.notes) if low < high else "high-first"
        weights = 1 + (high - values if way == "low-first" else values - low)
        weights = np.nan_to_num(weights + np.isnan(values).any(), nan=1)
    else:
        levels = {
            text: next(
                (n for word, n in _PRIORITY_WORDS.items() if is_only(text, "lists", word)), 0
            )
            for text in numbers
        }
        if not all(levels.values()):
            return None
        blank = 1 if min(levels.values()) > 1 else 2  # beside "low", a blank is "normal"
        weights = np.array([levels.get(text, blank) for text in texts], float)
    pairs = sorted({*zip(weights.tolist(), texts, strict=True)}, reverse=True)
    shown = listing([f"{text or 'a blank'} counts {weight:g}" for weight, text in pairs])
    reader.notes.append(Fact(f"Read {field.name} as weights for lateness and lead time: {shown}."))
    return weights
