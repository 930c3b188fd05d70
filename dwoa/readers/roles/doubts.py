"""What becomes of the columns that are no times, and which roles are worth a question."""

from collections import defaultdict

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.findings import Caution, Fact, Finding, Guess, Question
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.dates import clocks_as_numbers, is_moment
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import REPEATABLE_ROLES, ROLES
from dwoa.readers.roles.columns import (
    MOMENT_ROLES,
    NOT_OBEYED,
    NOT_TIMES,
    TIMETABLE,
    Column,
    with_role,
)
from dwoa.readers.roles.not_machines import odd_columns, stray_columns
from dwoa.readers.vocabulary import (
    fold,
    is_only,
    is_per_piece,
    is_rate,
    meaning,
    mentions,
    names_machine,
    split_number,
)

_MOST_QUESTIONS = 6
_HEAVY = 20  # weights above this are likelier kilograms
_MOST_VALUES = 20  # a column with more different words is no status


def settle_columns(body: Grid, columns: list[Column]) -> list[Finding]:
    """Keeps the other columns as text, and says what was done with each."""
    _keep_as_text(body, columns)
    findings: list[Finding] = []
    names = [body.column_name(column.index, column.heading) for column in columns]
    left_out, kept = defaultdict(list), []
    for column, name in zip(columns, names, strict=True):
        cells = body.column(column.index)
        if caution := _caution(cells, column, name):
            findings.append(Caution(caution))
        elif column.role == "detail":
            kept.append(name)
        elif column.role == "ignore" and column.reason:
            left_out[column.reason].append(name)
        elif column.certain:
            continue
        elif column.role in ("due", "release", "deadline", "clock", "family", "pinned"):
            findings.append(
                Fact(f"Read {name} as the {ROLES[column.role].lower()}, not as a machine.")
            )
        elif (
            column.role == "job"
            and cells.numeric.all()
            and meaning(column.label) not in ("job", "id")
        ):
            findings.append(Guess(f"Read {name} as the job name, not as a machine."))
    findings += [Fact(f"Left out {listing(some, 30)}: {why}.") for why, some in left_out.items()]
    findings += [Fact(f"Kept as text, for information only: {listing(kept, 30)}.")] * bool(kept)
    odd = odd_columns(body, columns)
    if odd:
        doubted = listing([names[column.index] for column in odd])
        findings.append(Guess(f"Check {doubted}: read as times, but unlike the other times."))
    odd += stray_columns(columns)
    questions = [
        question
        for column in columns
        if not _is_settled(column) and (question := _question(body, column, columns, column in odd))
    ]
    return findings + list(questions[:_MOST_QUESTIONS])


def _is_settled(column: Column) -> bool:
    return (
        column.by_hand
        or (column.certain and column.role == "detail")
        or column.reason in NOT_OBEYED
    )


def _keep_as_text(body: Grid, columns: list[Column]) -> None:
    """Dates under a word such as "Dispatch" are then due dates, if no other column has any."""
    headed = any(column.label for column in columns)
    for column in columns:
        cells = body.column(column.index)
        if column.role == "ignore" and column.keepable and (column.label or not headed):
            column.role = "detail" if cells.filled.any() else "ignore"
        is_wanted = (
            column.role == "detail" and not column.by_hand and mentions(column.label, "wanted")
        )
        if is_wanted and not with_role(columns, "due") and _has_moments(cells):
            column.role = "due"
        if column.role == "clock" and not (
            column.index and columns[column.index - 1].role in MOMENT_ROLES
        ):
            column.role, column.certain = "detail", True  # the question about its date settles it


def _caution(cells: Grid, column: Column, name: str) -> str:
    """On a column that the plan does not use, though it seems to bind it."""
    if column.role not in ("detail", "ignore") or column.by_hand or not cells.filled.any():
        return ""
    if column.reason in NOT_OBEYED:
        return f"Left out {name}, which is not obeyed: {column.reason}."
    if mentions(column.label, "binding") and not mentions(column.label, "money"):
        return f"Left out {name}, which is not obeyed: DWOA does not know this rule."
    codes = np.unique(cells.codes[cells.wordy]).tolist()
    texts = list(map(cells.lexicon.text, codes[:_MOST_VALUES]))
    if meaning(column.label) == "machine" and len(texts) > 1 and column.reason == NOT_TIMES:
        return f"Left out {name}, which is not obeyed: DWOA cannot tie a job to a machine."
    if is_only(column.label, "lists", "line") and len(texts) > 1:
        return (
            f"Left out {name}, which is not obeyed: DWOA cannot tie a job to a line. Plan each "
            "line's jobs apart, or set the number of lines and let it choose."
        )
    over = [quote(text) for text in texts if is_only(text, "lists", "finished")]
    if over and len(codes) <= _MOST_VALUES:
        return (
            f"Jobs that {name} marks as {listing(over)} are planned too. Delete their rows if "
            "they are not to be made."
        )
    return ""


def key_of(body: Grid, column: Column, columns: list[Column]) -> str | int:
    """The column as the hint `roles` names it: by heading, or else by number."""
    labels = [other.label.casefold() for other in columns]
    is_unique = column.label and labels.count(column.label.casefold()) == 1
    return column.heading if is_unique else int(body.columns[column.index])


def _question(body: Grid, column: Column, columns: list[Column], is_odd: bool) -> Question | None:
    if column.role not in ("machine", "detail", "due", "weight"):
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
    texts = cells.texts(np.flatnonzero(cells.filled)[:20], 0)
    padded = any(text.startswith("0") and text.isdecimal() for text in texts)
    return 2 * sum(map(is_moment, texts)) > len(texts) or bool(padded and clocks_as_numbers(texts))


def _doubt(
    cells: Grid, column: Column, columns: list[Column], is_odd: bool
) -> tuple[str, list[str]]:
    """What to ask, and the roles that the column may have: none if there is no doubt."""
    label, kind, kinds = column.label, meaning(column.label), cells.kinds[cells.filled]
    numeric = bool(kinds.size and (kinds >= Kind.NUMBER).all())
    if column.role == "due":
        roles = ["due", "deadline"] * mentions(label, "limit")
        return "Is {} a due date, or a limit that no job may pass?", roles
    if column.role == "weight":
        is_large = numeric and np.nanmedian(cells.values) > _HEAVY and len(fold(label).split()) == 1
        return "Is {} how much each job counts, or what it weighs?", ["weight", "detail"] * bool(
            is_large
        )
    if column.role == "detail" and _has_moments(cells):
        settled = kind and with_role(columns, "due") and not mentions(label, "start")
        settled = settled or (column.reason == TIMETABLE and with_role(columns, "release"))
        roles = ["due", "release", *["machine"] * numeric, "detail"]
        return "What are the dates or times in {}?", [] if settled else roles
    if not numeric:
        return "", []
    if column.reason == TIMETABLE:
        return "", []
    if column.role == "detail" and is_only(label, "lists", "start"):
        return "Is {} the earliest start?", ["release", "detail"]
    if mentions(label, "batch_size"):
        per_piece = any(is_per_piece(other.heading) or is_rate(other.unit) for other in columns)
        return "Is {} the quantity to make?", ["quantity", "detail"] * per_piece
    worded = (
        mentions(label, "doubt") and not mentions(label, "process") and not names_machine(label)
    )
    worded = worded and column.role == "machine" and split_number(label)[1] is None
    is_sparse = column.role == "machine" and not column.certain and cells.filled.mean() <= 0.5
    is_between = column.role == "machine" and is_only(label, "lists", "transport")
    others: list[str]
    if is_only(label, "lists", "line") or (column.unit and kind == "other"):
        others = []
    elif is_between or (worded and any(mentions(label, word) for word in ("waiting", "most"))):
        others = ["wait"]
    elif is_odd or worded or column.doubtful or is_sparse:
        small = np.nanmax(cells.values) < 10 and not worded
        others = ["quantity", *(("priority", "weight") if small else ("due", "release"))]
    else:
        return "", []
    return "Is {} a machine?", ["machine", *others, "detail"]
