"""What the reader has to say about a file: facts, guesses, cautions and questions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dwoa.model.errors import InputError
from dwoa.readers.hints import Hints


@dataclass(frozen=True)
class Fact:
    """How something was read, or that it was left out."""

    text: str


@dataclass(frozen=True)
class Guess:
    """A reading that is likely, but that the file does not settle."""

    text: str


@dataclass(frozen=True)
class Caution:
    """Something in the file that looks like a rule, and that the plan does not obey."""

    text: str


@dataclass(frozen=True)
class Question:
    """A doubt that changes the plan. Each choice is a value of one hint, with its label."""

    asks: str
    hint: str
    choices: Mapping[Any, str]
    taken: Any = None  # the value that the reading goes by
    meanwhile: str = ""  # what it goes by, where the label of `taken` does not say it
    column: str | int | None = None  # whose role is asked for
    answered: bool = False

    @property
    def outcome(self) -> str:
        chosen = self.choices.get(self.taken, str(self.taken))
        if self.answered:
            return f"{chosen}."
        return self.meanwhile or f"Taken as “{chosen}”."

    @property
    def text(self) -> str:
        return f"{self.asks} {self.outcome}"

    def value(self, choice: Any) -> Any:
        """The hint's value that answers with this choice."""
        return choice if self.column is None else {self.column: choice}


Finding = Fact | Guess | Caution | Question


class OpenQuestionError(InputError):
    """The file cannot be read until this question is answered."""

    def __init__(self, message: str, question: Question | None = None) -> None:
        super().__init__(message)
        self.question = question


class NoJobsError(InputError):
    """The file has no times. It may still hold tables that go with another file's."""


def ask(question: Question, hints: Hints, notes: list[Finding]) -> Any:
    """Notes the question, and returns the user's answer or else the one that it takes."""
    if (answer := getattr(hints, question.hint)) is not None:
        question = replace(question, taken=answer, answered=True)
    notes.append(question)
    return question.taken


def job_shop_error(evidence: str) -> InputError:
    return InputError(
        f"This is a job shop, not a flow shop: {evidence}. DWOA needs all jobs to visit the "
        "machines in the same order."
    )
