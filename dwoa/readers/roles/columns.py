"""A table's columns, and the roles that the user or their headings give them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.readers.findings import job_shop_error
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.dates import is_clock, parse_when
from dwoa.readers.grids.grid import Grid, column_letters, quote
from dwoa.readers.hints import REPEATABLE_ROLES, ROLES
from dwoa.readers.tables.headers import Header
from dwoa.readers.vocabulary import (
    ATTRIBUTES,
    JOB_RULES,
    is_marked_text,
    is_only,
    meaning,
    mentions,
    names_machine,
    rule_named,
    split_unit,
)

NOT_TIMES, NUMBERING = "not times", "a numbering"
TIMETABLE = "a start or an end, not a processing time"
_OTHER = "not a processing time"
_REASONS = {
    "total": "a total",
    "summary": "a summary",
    "changeover": "set-up times are read only from a from/to table",
    "predecessor": "DWOA cannot keep one job behind another",
    "other": _OTHER,
    "route": _OTHER,
}
_ROLE_TAKEN = "another column has its role"
SECOND_TIME = "a step has one time, and another column gives it"
NOT_OBEYED = (SECOND_TIME, _REASONS["changeover"], _REASONS["predecessor"], _ROLE_TAKEN)
MOMENT_ROLES = ("due", "release", "deadline")
JOB_ROLES = (*ATTRIBUTES, *JOB_RULES)


@dataclass(eq=False)
class Column:
    index: int
    label: str
    unit: str | None
    heading: str  # the label with its unit
    role: str = ""
    reason: str = ""  # why it is left out
    certain: bool = False  # its label or the user settles the role
    by_hand: bool = False
    keepable: bool = False  # though left out, its cells may stay with the jobs as text
    doubtful: bool = False  # it was left out for being unlike the machines, not for its words

    def set_by_hand(self, role: str) -> None:
        self.role, self.reason, self.certain, self.by_hand = role, "as you asked", True, True

    def leave_out(self, reason: str, keep: bool = False, doubt: bool = False) -> None:
        self.role, self.reason, self.keepable, self.doubtful = "ignore", reason, keep, doubt


def roles_by_index(
    body: Grid, headings: list[str], roles: Mapping[str | int, str]
) -> dict[int, str]:
    """The user's roles by column index. A heading goes before a letter of the same spelling."""
    if not roles:
        return {}
    index: dict[str | int, int] = {}
    for at, number in enumerate(body.columns.tolist()):
        index |= {number: at, str(number): at, column_letters(number).casefold(): at}
    for at, heading in reversed(list(enumerate(headings))):
        index[as_name(split_unit(heading)[0]).casefold()] = at
    chosen = {}
    for key, role in roles.items():
        name = as_name(split_unit(key.strip())[0]).casefold() if isinstance(key, str) else key
        if name not in index:
            known = [body.column_name(at, heading) for at, heading in enumerate(headings)]
            raise InputError(
                f"There is no {quote(str(key))} to give a role. There are {listing(known, 12)}."
            )
        chosen[index[name]] = role
    for role in set(chosen.values()) - set(REPEATABLE_ROLES):
        if list(chosen.values()).count(role) > 1:
            raise InputError(f"Only one column can have the role {quote(ROLES[role])}.")
    return chosen


def columns_by_label(body: Grid, header: Header, chosen: dict[int, str]) -> list[Column]:
    """The columns, with the roles that the user or a known word gives them."""
    columns = [
        Column(index, *named)
        for index, named in enumerate(
            zip(header.labels, header.units, header.headings, strict=True)
        )
    ]
    taken = set(chosen.values()) - {"wait"}
    for column, kind in zip(columns, _kinds(header.headings), strict=True):
        if column.index in chosen:
            column.set_by_hand(chosen[column.index])
        elif is_marked_text(column.heading):
            column.set_by_hand("detail")
        elif _is_time_of_date(body, column, columns):
            column.role = "clock"
        elif kind in JOB_ROLES and kind not in taken and body.filled[:, column.index].any():
            column.role = kind
            taken |= {kind} - {"wait"}
        elif kind in taken and kind in (*JOB_RULES, "due", "pinned"):
            column.leave_out(_ROLE_TAKEN, keep=True)
        elif kind in _REASONS or kind in JOB_ROLES:
            column.leave_out(_REASONS.get(kind, _OTHER), keep=kind not in ("total", "summary"))
            if kind == "route" and len(set(body.codes[:, column.index]) - {0}) > 1:
                name = body.column_name(column.index, column.label)
                raise job_shop_error(f"{name} gives several routes")
        elif (
            kind == "line"
            and not column.unit
            and np.nanmax(body.values[:, column.index], initial=0) < 10
        ):
            column.leave_out(_OTHER, keep=True)  # such small numbers say which line, not how long
    # "Finish" alone may be a machine, but not beside "Start".
    undecided = [
        column
        for column in columns
        if not column.certain and column.role not in (*JOB_RULES, "clock")
    ]
    starts, ends = (
        [column for column in undecided if mentions(column.label, kind)]
        for kind in ("start", "end")
    )
    for column in starts + ends if starts and ends else ():
        if column.role not in ATTRIBUTES:
            column.leave_out(TIMETABLE, keep=True)
    return columns


def _is_time_of_date(body: Grid, column: Column, columns: list[Column]) -> bool:
    """Such as "Due time" or "Time" after a column of days."""
    at, sample = column.index, body.take(slice(20))
    if (
        not at
        or column.unit
        or not mentions(column.label, "clock")
        or mentions(column.label, "process")
    ):
        return False
    days, clocks = (sample.texts(sample.filled[:, each], each) for each in (at - 1, at))
    are_days = all((when := parse_when(text)) and when.seconds is None for text in days)
    has_times = any(
        other is not column
        and meaning(other.label) in (None, "time")
        and sample.numeric[:, other.index].any()
        for other in columns
    )
    return bool(days and clocks and are_days and has_times and all(map(is_clock, clocks)))


def _kinds(headings: list[str]) -> list[str | None]:
    """What each heading says. Beside "Due date", "Deadline" is a hard one."""
    kinds = []
    for heading in headings:
        rule = rule_named(heading)
        is_rule = rule in (*JOB_RULES, "predecessor")
        if rule == "release" and (mentions(heading, "process") and meaning(heading) != "due"):
            is_rule = mentions(heading, "opens") or mentions(heading, "date")  # "Mould release"
        kind = rule if is_rule else meaning(heading)
        kinds.append(kind or ("line" if is_only(heading, "lists", "line") else None))
    dues = [at for at, kind in enumerate(kinds) if kind == "due"]
    hard = [at for at in dues if mentions(headings[at], "limit")]
    if len(hard) == 1 < len(dues):
        kinds[hard[0]] = "deadline"
    return kinds


def sounds_like_machine(column: Column) -> bool:
    return bool(column.unit) or names_machine(column.label) or mentions(column.label, "process")


def with_role(columns: list[Column], role: str) -> list[Column]:
    return [column for column in columns if column.role == role]
