"""What becomes of the columns that are no times, and which roles are worth a question."""

from collections import defaultdict

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.findings import Caution, Fact, Finding, Guess, Question
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import ROLES
from dwoa.readers.roles.columns import NOT_OBEYED, Column, with_role
from dwoa.readers.roles.not_machines import odd_columns
from dwoa.readers.vocabulary import is_only, meaning, mentions

_MOST_QUESTIONS = 6


def settle_columns(body: Grid, columns: list[Column]) -> list[Finding]:
    """Keeps the other columns as text, and says what was done with each."""
    findings: list[Finding] = []
    names = [body.column_name(column.index, column.heading) for column in columns]
    left_out, kept = defaultdict(list), []
    headed = any(column.label for column in columns)
    for column, name in zip(columns, names, strict=True):
        cells = body.column(column.index)
        if column.role == "ignore" and column.reason in NOT_OBEYED:
            note = f"Left out {name}, which is not obeyed: {column.reason}."
            findings.append((Caution if cells.filled.any() else Fact)(note))
        if column.role == "ignore" and column.keepable and (column.label or not headed):
            column.role = "detail" if cells.filled.any() else "ignore"
        if column.role == "detail":
            kept.append(name)
        elif column.role == "ignore" and column.reason not in ("", *NOT_OBEYED):
            left_out[column.reason].append(name)
        elif not column.certain and (
            column.role in ("due", "release", "deadline", "family", "pinned")
            or (
                column.role == "job"
                and cells.numeric.all()
                and meaning(column.label) not in ("job", "id")
            )
        ):
            role = ROLES[column.role].lower()
            finding = Guess if column.role == "job" else Fact
            findings.append(finding(f"Read {name} as the {role}, not as a machine."))
    findings += [Fact(f"Left out {listing(some, 30)}: {why}.") for why, some in left_out.items()]
    findings += [Fact(f"Kept as text, for information only: {listing(kept, 30)}.")] * bool(kept)
    odd = odd_columns(body, columns)
    if odd:
        doubted = listing([names[column.index] for column in odd])
        findings.append(Guess(f"Check {doubted}: read as times, but unlike the other times."))
    questions = [
        question
        for column in columns
        if not column.by_hand and (question := _question(body, column, columns, column in odd))
    ]
    return findings + list(questions[:_MOST_QUESTIONS])


def key_of(body: Grid, column: Column, columns: list[Column]) -> str | int:
    """The column as the hint `roles` names it: by heading, or else by number."""
    labels = [other.label.casefold() for other in columns]
    is_unique = column.label and labels.count(column.label.casefold()) == 1
    return column.heading if is_unique else int(body.columns[column.index])


def _question(body: Grid, column: Column, columns: list[Column], is_odd: bool) -> Question | None:
    if column.role not in ("machine", "detail", "due") or (
        column.role == "machine" and column.certain
    ):
        return None
    cells, kind = body.column(column.index), meaning(column.label)
    name = quote(column.heading) if column.label else body.column_name(column.index)
    kinds = cells.kinds[cells.filled]
    numeric = bool(kinds.size) and (kinds >= Kind.NUMBER).all()
    asks, roles = f"Is {name} a machine?", ["machine", "detail"]
    if column.role == "due":
        if not mentions(column.label, "limit") or with_role(columns, "deadline"):
            return None
        asks, roles = f"Is {name} a due date, or a limit that no job may pass?", ["due", "deadline"]
    elif (kinds == Kind.DATE).any() or (
        column.role == "detail" and np.isin(kinds, (Kind.CLOCK, Kind.SPAN)).any()
    ):
        if kind and with_role(columns, "due") and not mentions(column.label, "start"):
            return None
        asks = f"What are the dates or times in {name}?"
        roles = ["due", "release", *["machine"] * bool(numeric), "detail"]
    elif not numeric:
        return None
    elif mentions(column.label, "waiting"):
        asks = f"Is {name} the longest that a job may wait, or a step that it must take?"
        roles = ["wait", "machine", "detail"]
    elif is_odd or column.doubtful:
        small = np.nanmax(cells.values) < 10
        roles[1:1] = ["priority", "weight"] if small else ["due", "release"]
        roles[1:1] = ["quantity"] * column.doubtful
    elif not is_only(column.label, "lists", "line") and not (
        column.unit
        and column.role == "detail"
        and kind == "other"
        and column.reason not in NOT_OBEYED
    ):
        return None
    taken = {other.role for other in columns if other is not column} - {"machine", "detail", "wait"}
    choices = {role: ROLES[role] for role in roles if role not in taken}
    if len(choices) < 2:
        return None
    return Question(asks, "roles", choices, column.role, column=key_of(body, column, columns))
