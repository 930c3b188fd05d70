"""What each column of a table with one row per job holds."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dwoa.readers.findings import job_shop_error
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.dates import is_clock, parse_when
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.headers import Header, are_order_numbers, is_numbering, is_progression
from dwoa.readers.vocabulary import (
    ATTRIBUTES,
    JOB_RULES,
    is_literal,
    is_marked_text,
    is_only,
    meaning,
    mentions,
    names_machine,
    rule_named,
    split_number,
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
    are_days = all(
        (when := parse_when(text)) and when.day and when.seconds is None for text in days
    )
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


def assign_roles(body: Grid, columns: list[Column]) -> None:
    """Gives each column that has no role yet the one that its cells suggest."""
    _refuse_named_routes(body, columns)
    _name_machines_from_cells(body, columns)
    numbers, words = body.numeric.sum(axis=0), body.wordy.sum(axis=0)
    labels = []
    for column in (column for column in columns if not column.role):
        at = column.index
        numbered = names_machine(column.label) and split_number(column.label)[1] is not None
        if numbered or is_literal(column.label):
            column.role, column.certain = "machine", True
        elif _heads_names(column, columns, body):
            labels.append(column)
        elif numbers[at] and (numbers[at] >= words[at] or sounds_like_machine(column)):
            column.role, column.certain = "machine", sounds_like_machine(column)
        elif words[at]:
            labels.append(column)
    labels += _take_numberings(body, columns, has_labels=bool(labels))
    _include_enclosed(body, columns, labels)
    _choose_job_names(body, columns, [column for column in labels if column.role != "machine"])


def sounds_like_machine(column: Column) -> bool:
    return bool(column.unit) or names_machine(column.label) or mentions(column.label, "process")


def _heads_names(column: Column, columns: list[Column], body: Grid) -> bool:
    if meaning(column.label) in ("job", "id", "machine", "step"):
        return not column.unit
    if column.index or len(columns) < 2 or not all(other.label for other in columns[1:3]):
        return False
    # The corner of a header is often blank, or is its only cell that is not a number.
    distinct = len(set(body.codes[:, 0].tolist())) == len(body)
    numbered = all(other.label.isdecimal() for other in columns[1:3])
    return distinct and (not column.label or (numbered and not column.label.isdecimal()))


def _refuse_named_routes(body: Grid, columns: list[Column]) -> None:
    """Rows such as "M2, 5, M1, 3"."""
    texts = [column for column in columns if not column.role and body.wordy[:, column.index].all()]
    for first, second in pairwise(texts):
        here, there = (set(body.codes[:, column.index].tolist()) for column in (first, second))
        has_times = body.numeric[:, first.index + 1].all()
        if second.index - first.index == 2 and has_times and here & there and len(here) > 1:
            raise job_shop_error(f"{body.column_name(first.index)} names different machines")


def _name_machines_from_cells(body: Grid, columns: list[Column]) -> None:
    """Under "Machine 1, Time 1" every row has "Saw, 30": the times are those of the saw."""
    pairs = [
        (names, times)
        for names, times in pairwise(columns)
        if not (names.role or times.role)
        and (mentions(names.label, "machine") or mentions(names.label, "step"))
        and mentions(times.label, "time")
        and body.wordy[:, names.index].all()
        and len(np.unique(body.codes[:, names.index])) == 1
    ]
    for names, times in pairs if len(pairs) > 1 else ():
        names.leave_out("the machine's name")
        times.role, times.certain, times.label = "machine", True, body.text(0, names.index)


def _take_numberings(body: Grid, columns: list[Column], has_labels: bool) -> list[Column]:
    """Takes the columns that count the jobs off out of the machines."""
    machines = with_role(columns, "machine")
    found: list[Column] = []
    for position, column in enumerate(machines):
        values = body.values[:, column.index]
        if column.certain or len(machines) - len(found) < 2 or np.isnan(values).mean() > 0.2:
            continue
        values = values[~np.isnan(values)]
        others = machines[position + 1 : position + 20] or machines[:-1][:20]
        times = body.values[:200, [other.index for other in others]]
        if position == len(found):  # ids mostly come first
            unheaded = not column.label and any(other.label for other in others)
            from_one = len(values) > 2 and (values == np.arange(len(values)) + 1).all()
            distinct = (values % 1 == 0).all() and len(set(values)) == len(values)
            is_id = (
                (distinct and not has_labels and (unheaded or (column.label and from_one)))
                or (unheaded and from_one)
                or are_order_numbers(values, times)
                or (is_numbering(values, times) and not is_progression(times[:, 0]))
            )
        else:
            is_id = len(values) > 7 and values.min() <= 1 and is_numbering(values, times)
        if is_id:
            column.role = ""
            found.append(column)
    return found


def _include_enclosed(body: Grid, columns: list[Column], labels: list[Column]) -> None:
    """A blank or spoilt column among the machines is one, so that its cells get named."""
    machines = [column.index for column in columns if column.role == "machine"]
    for column in columns:
        if column.role:
            continue
        enclosed = bool(machines) and machines[0] < column.index < machines[-1]
        if not body.filled[:, column.index].any():
            if column.label and not meaning(column.label) and (enclosed or column.unit):
                column.role = "machine"
            elif column not in labels:
                column.leave_out("empty" if column.label else "")
        elif not meaning(column.label):
            some_numbers = body.numeric[:, column.index].any() and body.wordy[:, column.index].any()
            too_few_to_tell = len(body) < 3 and (sounds_like_machine(column) or enclosed)
            if (enclosed and some_numbers) or (too_few_to_tell and column.index):
                column.role = "machine"


def _choose_job_names(body: Grid, columns: list[Column], labels: list[Column]) -> None:
    def merit(column: Column) -> tuple:
        codes = body.codes[:, column.index]
        distinct = len(set(codes.tolist()) - {0}) / max(len(codes), 1)
        named = meaning(column.label) == "job"
        return distinct > 0.9, named, body.wordy[:, column.index].mean() > 0.5, -column.index

    dated = (body.kinds == Kind.DATE).any(axis=0)
    usable = [
        column
        for column in labels
        if not dated[column.index] and body.filled[:, column.index].mean() > 0.5
    ]
    for column in labels:
        has_words = body.wordy[:, column.index].any()
        keep = bool(has_words or meaning(column.label) in ("job", "machine"))
        column.leave_out(NOT_TIMES if has_words else NUMBERING, keep)
    if usable and not any(column.role == "job" for column in columns):
        best = max(usable, key=merit)
        if best.index < 2 or any(merit(best)[:2]):
            best.role = "job"


def with_role(columns: list[Column], role: str) -> list[Column]:
    return [column for column in columns if column.role == role]
