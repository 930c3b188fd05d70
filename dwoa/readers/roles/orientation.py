"""Whether the jobs of a table are its rows or its columns."""

import numpy as np

from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.headers import Header, numeric_columns
from dwoa.readers.vocabulary import (
    ATTRIBUTES,
    JOB_RULES,
    count_named,
    fold,
    is_literal,
    is_only,
    meaning,
    mentions,
    names_job,
    names_machine,
    rule_named,
    split_number,
    split_unit,
)

_SAMPLE = 40


def evidence_for_rows(grid: Grid, header: Header, captions: list[str]) -> list[float]:
    """Each sign in the table's words: positive if jobs are rows, negative if they are columns."""
    body = grid.take(slice(header.height, None))
    numeric = numeric_columns(body)
    across = header.labels[0 if numeric[0] else 1 :]
    if any(map(is_literal, across)):
        return [1]
    sample = body.take(slice(_SAMPLE))
    among_times = np.maximum.accumulate(numeric) & np.maximum.accumulate(numeric[::-1])[::-1]
    label_columns = np.flatnonzero(~among_times & sample.wordy.any(axis=0))[:3]
    down = [sample.texts(column=column) for column in label_columns]
    down = [labels for labels in down if len(set(labels)) > 0.6 * len(labels)]
    first_column = [*grid.texts(slice(1, _SAMPLE), 0), grid.text(-1, 0)]
    signs = [
        machine_likeness(across),
        -max(map(machine_likeness, down), key=abs, default=0),
        _corner_sign(header.labels[:2]),
        1.5
        * any(
            meaning(label) in ATTRIBUTES or rule_named(label) in JOB_RULES
            for label in header.labels[1:]
        ),
        -1.5 * any(_is_attribute(label) for label in first_column),
        float(any(header.units)),
        float(bool(captions) and meaning(captions[-1]) == "machine"),
    ]
    for kind, sign in (("job", 2), ("machine", -2)):
        stated = {count_named(caption, kind) for caption in captions[-10:]}
        signs.append(sign * ((len(body) in stated) - (numeric.sum() in stated)))
    return [sign for sign in signs if abs(sign) >= 0.3]


def _is_attribute(label: str) -> bool:
    kind = meaning(label)
    return kind in ATTRIBUTES and len(fold(label).split()) < 4 and not rule_named(label)


def machine_likeness(labels: list[str]) -> float:
    """From 3 for labels that all name machines to −3 for labels that all name jobs."""

    def likeness(label: str) -> float:
        if names_machine(label):
            return 3 if len(fold(label).split()) < 3 or split_number(label)[1] is not None else 0.7
        if is_only(split_number(label)[0], "lists", "process") or split_unit(label)[1]:
            return 2
        if names_job(label):
            return -3 if split_number(label)[1] is not None else -1.5
        return 0.7 if mentions(label, "process") else 0

    named = [label for label in labels[:_SAMPLE] if label and not meaning(label)]
    return sum(map(likeness, named)) / max(len(named), 1)


def _corner_sign(labels: list[str]) -> float:
    """The corner names what stands below it; in "Job \\ Machine" the first word does."""
    for label in labels:
        words = fold(label).split()
        if split_number(label)[1] is not None:
            break
        if mentions(label, "job") and mentions(label, "machine"):
            return 0.9 if mentions(words[0], "job") else -0.9
        sign = {"job": 1, "machine": -1, "step": -0.9}.get(meaning(label) or "")
        if sign:
            return sign
    return 0
