"""The rows of a table that are not jobs: totals, headings and remarks."""

import re

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.findings import Caution, Finding, Guess
from dwoa.readers.grids.cells import Kind, is_number
from dwoa.readers.grids.grid import Grid
from dwoa.readers.tables.headers import Header, alike, numeric_columns
from dwoa.readers.tables.side_kinds import field_of
from dwoa.readers.vocabulary import (
    MACHINE_RULES,
    fold,
    is_literal,
    is_only,
    meaning,
    mentions,
    names_job,
    rule_named,
    split_unit,
    unit_named,
)

_EDGE = 12  # rows
_COMMENTED_JOB = re.compile(r"(?:#|//|%).* [\d.,]+ [\d.,]+")


def row_label(body: Grid, row: int) -> str:
    """The row's first text, else its first cell."""
    return body.text(row, int(body.wordy[row].argmax()))


def rows_about_machines(body: Grid) -> dict[int, str]:
    """The first or last rows that state a rule for each machine, such as "Number of machines"."""
    found = {}
    for rows in (range(len(body))[:_EDGE], range(len(body))[::-1][:_EDGE]):
        for row in rows:
            if rule := _rule_of_row(body, row):
                found[row] = rule
            elif body.numeric[row].any() and not _is_summary(row_label(body, row)):
                break
    return found if len(found) < len(body) else {}


def _is_summary(label: str) -> bool:
    return meaning(label) in ("total", "summary", "other", "time") or is_number(label)


def _rule_of_row(body: Grid, row: int) -> str:
    label, numbers = row_label(body, row), body.values[row, body.numeric[row]]
    if numbers.size <= (body.width > 3) or is_literal(label):
        return ""
    if rule_named(label) in MACHINE_RULES:
        return str(rule_named(label))
    field = field_of(label)
    if field == "power" or (field == "available" and (body.kinds[row] >= Kind.CLOCK).any()):
        return field
    if field == "changeover" and is_only(split_unit(label)[0], "anywhere", "changeover"):
        return field
    small = numbers.size > 1 and np.isin(numbers, range(1, 11)).all() and 1 in numbers
    counts = small and row in (0, len(body) - 1) and (np.diff(numbers) != 1).any()
    worded = any(mentions(label, kind) for kind in ("machine", "capacity", "count"))
    worded = worded or is_only(label, "alone", "quantity") or "units" in fold(label).split()
    is_name = any(map(str.isdecimal, label)) or names_job(label)
    return "capacity" if counts and worded and not is_name else ""


def doubts_about_rows(body: Grid, dropped: dict[int, str]) -> list[Finding]:
    """On rows that may or may not be jobs: after a gap, commented out, or below the total."""

    def name(row: int) -> str:
        return body.row_name(row, row_label(body, row) if body.wordy[row].any() else "")

    findings: list[Finding] = []
    gaps = np.flatnonzero(np.diff(body.rows) > 1) + 1
    if gaps.size and gaps[-1] not in dropped:
        findings.append(Guess(f"The jobs go on after a gap, with {name(gaps[-1])}."))
    for row in [row for row in dropped if _COMMENTED_JOB.match(body.text(row, 0))][:3]:
        mark = body.text(row, 0).split()[0][:2]
        findings.append(
            Caution(f"Left out {name(row)} as a comment. If it is a job, remove the {mark}.")
        )
    days = [
        row for row in dropped if body.filled[row].sum() == 1 and body.kinds[row, 0] == Kind.DATE
    ]
    if len(days) > 1:
        rows = listing(list(map(name, sorted(days))))
        note = f"Left out {rows}, so jobs are not held to those days."
        findings.append(Caution(f"{note} Give each job an earliest start or a due date."))
    total = max((row for row, reason in dropped.items() if reason == "a total"), default=0)
    below = [row for row in range(total + 1, len(body)) if row not in dropped] if total else []
    if below and not mentions(row_label(body, total), "subtotal"):
        rows = listing(list(map(name, below[:50])))
        findings.append(Caution(f"Planned as jobs, although they stand below the total: {rows}."))
    return findings


def rows_by_label(body: Grid, header: Header) -> dict[int, str]:
    """Rows that their words, or their lack of numbers, show not to be jobs; each with a reason."""
    columns = numeric_columns(body)
    numbers = body.numeric[:, columns].sum(axis=1)
    data = np.flatnonzero(numbers)
    if not data.size:
        return {}
    labels = [row_label(body, row) for row in range(len(body))]
    found = {}
    at_end = True  # nothing but summaries and remarks lies below
    for row in reversed(range(len(body))):
        label = labels[row]
        if is_literal(label):
            reason = None
        elif not numbers[row]:
            neighbour = labels[data[min(int(np.searchsorted(data, row)), len(data) - 1)]]
            reason = _without_numbers(body, row, header, columns, at_end, alike(label, neighbour))
        else:
            reason = _by_word(label, at_end or row == 0) if body.wordy[row].any() else None
        if reason:
            found[row] = reason
        else:
            at_end = False
    return found if len(found) < len(body) else {}


def rows_by_sums(body: Grid, machines: list[int]) -> dict[int, str]:
    """Rows that add up the ones above them, whatever they are called, and rows with only an id."""
    times = np.nan_to_num(body.values[:, machines])
    labels = [row_label(body, row) if body.wordy[row].any() else "" for row in range(len(body))]
    found: dict[int, str] = {}
    if len(body) < 3 or not machines:
        return found
    last = int(np.flatnonzero(body.filled[:, machines].any(axis=1)).max(initial=0))
    overall, section = np.zeros(len(machines)), np.zeros(len(machines))
    jobs = jobs_in_section = 0
    for row, label in enumerate(labels):
        if is_literal(label):
            return {}
        # A named row amid the jobs needs more rows to sum up than an unnamed or the last one.
        evidence = 4 if not body.filled[row, 0] else 6 if row == last else 9
        sums = [(overall, jobs), (section, jobs_in_section), (overall / max(jobs, 1), jobs - 1)]
        if row == 0 and last > 2:
            sums = [(times[1:].sum(axis=0), last)]
        is_sum = times[row].any() and any(
            count > 1 and count * len(machines) >= evidence and _agree(times[row], total)
            for total, count in sums[: 3 if row - 1 in found and not jobs_in_section else 2]
        )
        if row > last and len(machines) > 1:
            found[row] = "it has no times"
        elif is_sum and not alike(label, labels[row - 1 if row else 1]):
            found[row] = "it sums up other rows"
            section, jobs_in_section = np.zeros(len(machines)), 0
        else:
            overall, section = overall + times[row], section + times[row]
            jobs, jobs_in_section = jobs + 1, jobs_in_section + 1
    return found


def _agree(values: np.ndarray, expected: np.ndarray) -> bool:
    rounding = 0.051 if (expected % 1).any() and expected.max() > 5 else 1e-9
    return bool((np.abs(values - expected) <= rounding).all())


def _by_word(label: str, at_edge: bool) -> str | None:
    if not at_edge and not mentions(label, "total"):  # which spares most jobs the other lists
        return None
    kind = meaning(label)
    name = split_unit(label)[0]
    if kind == "total":  # but "Total Care shampoo" amid the jobs is one
        is_total = is_only(name, "anywhere", "total") or (at_edge and len(fold(name).split()) < 3)
        return "a total" if is_total or label.endswith(":") or mentions(name, "subtotal") else None
    is_share = name.endswith("%") and not any(map(str.isdecimal, name))
    if at_edge and (is_share or (kind == "time" and unit_named(name))):  # "Load %", "Hours"
        return "a summary"
    if kind in ("summary", "step") and at_edge and not label[-1].isdecimal():
        return "a summary"
    if kind in ("other", "changeover", "due", "quantity") and at_edge:
        rule = rule_named(name)
        is_rule = rule in ("release", "priority", "weight") and is_only(name, "rules", str(rule))
        return "not a job" if is_rule or is_only(name, "anywhere", kind) else None
    return None


def _without_numbers(
    body: Grid, row: int, header: Header, columns: np.ndarray, at_end: bool, in_series: bool
) -> str | None:
    """Such a row stays if it seems to be a job, so that its cells get named in an error."""
    cells = [split_unit(cell)[0] for cell in body.texts(row)]
    if header.height and cells == header.labels:
        return "the header again"
    spoilt = body.wordy[row, columns]
    if not spoilt.any():
        return None if in_series or (columns.sum() == 1 and not at_end) else "it has no times"
    if body.filled[row].sum() == 1 and columns.sum() > 1:
        return "a remark"
    if at_end and not in_series and (body.transposed or not spoilt.all()):
        return "a remark"
    return "not a job" if meaning(cells[0]) and not in_series else None
