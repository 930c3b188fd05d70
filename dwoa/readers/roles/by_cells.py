"""The roles of the columns whose headings tell nothing: machines, names and numberings."""

from itertools import pairwise

import numpy as np

from dwoa.readers.findings import job_shop_error
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.grid import Grid
from dwoa.readers.roles.columns import NOT_TIMES, NUMBERING, Column, sounds_like_machine, with_role
from dwoa.readers.tables.headers import are_order_numbers, is_numbering, is_progression
from dwoa.readers.vocabulary import (
    is_absent,
    is_literal,
    meaning,
    mentions,
    names_machine,
    split_number,
)


def assign_roles(body: Grid, columns: list[Column]) -> None:
    """Gives each column that has no role yet the one that its cells suggest."""
    _refuse_named_routes(body, columns)
    _name_machines_from_cells(body, columns)
    numbers, words = body.numeric.sum(axis=0), body.wordy.sum(axis=0)
    others = words - body.where(is_absent).sum(axis=0)
    labels = []
    for column in (column for column in columns if not column.role):
        at = column.index
        numbered = names_machine(column.label) and split_number(column.label)[1] is not None
        if numbered or is_literal(column.label):
            column.role, column.certain = "machine", True
        elif _heads_names(column, columns, body):
            labels.append(column)
        elif numbers[at] and (numbers[at] >= others[at] or sounds_like_machine(column)):
            column.role, column.certain = "machine", sounds_like_machine(column)
        elif words[at]:
            labels.append(column)
    labels += _take_numberings(body, columns, has_labels=bool(labels))
    _include_enclosed(body, columns, labels)
    _choose_job_names(body, columns, [column for column in labels if column.role != "machine"])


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
