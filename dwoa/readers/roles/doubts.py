"""What becomes of the columns that are no times, and which roles are worth a question."""

from collections import defaultdict

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.findings import Caution, Fact, Finding, Guess, Question
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.dates import parse_when
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import REPEATABLE_ROLES, ROLES
from dwoa.readers.roles.columns import NOT_OBEYED, TIMETABLE, Column, with_role
from dwoa.readers.roles.not_machines import odd_columns
from dwoa.readers.vocabulary import (
    is_only,
    is_per_piece,
    is_rate,
    meaning,
    mentions,
    names_machine,
    split_number,
)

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
        is_wanted = not column.by_hand and mentions(column.label, "wanted")
        if (
            column.role == "detail"
            and is_wanted
            and not with_role(columns, "due")
            and _has_moments(cells)
        ):
            column.role = "due"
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
    if column.role not in ("machine", "detail", "due") or column.reason in (*NOT_OBEYED, TIMETABLE):
        return None
    name = quote(column.heading) if column.label else body.column_name(column.index)
    asks, roles = _doubt(body.column(column.index), column, columns, is_odd)
    taken = {other.role for other in columns if other is not column} - set(REPEATABLE_ROLES)
    choices = {role: ROLES[role] for role in roles if role not in taken}
    if len(choices) < 2:
        return None
    key = key_of(body, column, columns)
    return Question(asks.format(name), "roles", choices, column.role, column=key)


def _has_moments(cells: Grid) -> bool:
    """Whether most of the column's first cells are dates or times of day."""
    whens = list(map(parse_when, cells.texts(np.flatnonzero(cells.filled)[:20], 0)))
    return 2 * sum(bool(when and (when.year or when.seconds is not None)) for when in whens) > len(
        whens
    )


def _doubt(
    cells: Grid, column: Column, columns: list[Column], is_odd: bool
) -> tuple[str, list[str]]:
    """What to ask, and the roles that the column may have: none if there is no doubt."""
    label, kind, kinds = column.label, meaning(column.label), cells.kinds[cells.filled]
    numeric = bool(kinds.size and (kinds >= Kind.NUMBER).all())
    if column.role == "due":
        roles = ["due", "deadline"] * mentions(label, "limit")
        return "Is {} a due date, or a limit that no job may pass?", roles
    if column.role == "detail" and _has_moments(cells):
        settled = kind and with_role(columns, "due") and not mentions(label, "start")
        roles = ["due", "release", *["machine"] * numeric, "detail"]
        return "What are the dates or times in {}?", [] if settled else roles
    if not numeric:
        return "", []
    if mentions(label, "batch_size"):
        per_piece = any(is_per_piece(other.heading) or is_rate(other.unit) for other in columns)
        return "Is {} the quantity to make?", ["quantity", "detail"] * per_piece
    worded = (
        mentions(label, "doubt") and not mentions(label, "process") and not names_machine(label)
    )
    worded = worded and column.role == "machine" and split_number(label)[1] is None
    is_sparse = column.role == "machine" and not column.certain and cells.filled.mean() <= 0.5
    others: list[str]
    if is_only(label, "lists", "line") or (column.unit and kind == "other"):
        others = []
    elif worded and any(mentions(label, word) for word in ("waiting", "most")):
        others = ["wait"]
    elif is_odd or worded or column.doubtful or is_sparse:
        small = np.nanmax(cells.values) < 10 and not worded
        others = ["quantity", *(("priority", "weight") if small else ("due", "release"))]
    else:
        return "", []
    return "Is {} a machine?", ["machine", *others, "detail"]
