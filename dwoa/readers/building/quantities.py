"""How much of each job to make: a column of batches, or of pieces."""

from dataclasses import replace

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.building.job_times import JobTimes
from dwoa.readers.building.jobs import Field, Jobs
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, OpenQuestionError, Question, ask
from dwoa.readers.grids.dates import DAY
from dwoa.readers.grids.grid import quote
from dwoa.readers.limits import MAX_JOBS
from dwoa.readers.vocabulary import SECONDS_IN, fold, is_money, mentions

_QUANTITIES = {
    "batches": "Batches",
    "pieces": "Pieces",
    "information": "Just information",
}


def apply_quantities(
    jobs: Jobs, table: JobTimes, reader: TimeReader
) -> tuple[np.ndarray, np.ndarray]:
    """Each job's times, and its count of copies."""
    times, copies = table.times[jobs.products], np.ones(len(jobs.names), int)
    if (field := jobs.field("quantity") or _amount_for_rates(jobs, table, reader)) is None:
        return times, copies
    answer, cells = reader.hints.quantity, field.cells
    counts = np.ones(len(copies))
    if answer != "information":
        counts = np.where(cells.filled[:, 0], reader.amounts(cells, field.column.heading), 1)
        if (counts == 1).all():
            return times, copies
    asks = (
        f"Is {quote(field.column.heading or field.name)} a number of batches, pieces to multiply "
        "the times by, or just information?"
    )
    pieces = counts
    if sizes := None if table.per_piece.any() else _batch_sizes(jobs, counts):
        counts = np.ceil(counts / sizes.cells.values[:, 0])
    choices, objection = _possible_meanings(field, counts)
    if sizes and "batches" in choices:
        choices["batches"] = f"Pieces, made in batches ({sizes.column.heading})"
    question = Question(
        asks, "quantity", choices, _likeliest(choices, counts, times, table, reader)
    )
    if (answer or question.taken) not in choices:
        raise OpenQuestionError(
            f"{objection} Say what the quantity means.", replace(question, taken=None)
        )
    meaning = ask(question, reader.hints, reader.notes)
    if meaning != "batches":
        jobs.give_role(field, "detail")
    if meaning == "information":
        field.column.role = "detail"
        return times, copies
    blank = "; a blank counts as 1" * (not cells.filled.all())
    if meaning == "batches":
        made = f"{counts.sum():,.0f} jobs of {len(counts):,} rows"
        made += f" (divided by {sizes.name}, and rounded up)" if sizes else ""
        reader.notes.append(Fact(f"The quantities make {made}, each with its row's times{blank}."))
        return times, counts.astype(int)
    # Where some headings say "per piece", the others are for the whole batch.
    scaled = table.per_piece | ~table.per_piece.any()
    names = listing([name for name, yes in zip(table.machine_names, scaled, strict=True) if yes])
    reader.notes.append(Fact(f"The times on {names} were multiplied by {field.name}{blank}."))
    return np.where(scaled, times * pieces[:, None], times), (pieces > 0).astype(int)


def _amount_for_rates(jobs: Jobs, table: JobTimes, reader: TimeReader) -> Field | None:
    """Beside rates in kg/h, a column such as "Batch (kg)" is the quantity."""
    numeric = [
        f
        for f in jobs.fields
        if f.role == "detail" and f.cells.numeric.all() and not f.column.by_hand
    ]
    if not (table.has_rates and numeric):
        return None
    for field in numeric:
        heading = field.column.heading
        in_bulk = table.counted & {"l", "t"} and mentions(heading, "bulk")
        if (in_bulk or table.counted & set(fold(heading).split())) and not is_money(heading):
            field.column.role = "quantity"
            return jobs.give_role(field, "quantity")
    names = listing([field.name for field in numeric])
    reader.notes.append(
        Caution(f"Each job is planned as one piece. If its quantity is in {names}, set that role.")
    )
    return None


def _batch_sizes(jobs: Jobs, counts: np.ndarray) -> Field | None:
    """The column that says how many pieces make a batch, if the quantities count pieces."""
    for field in jobs.fields:
        sizes = field.cells.values[:, 0]
        if (
            mentions(field.column.label, "batch_size")
            and field.role == "detail"
            and (sizes > 1).all()
        ):
            return field if 2 * np.median(counts) >= np.median(sizes) else None
    return None


def _possible_meanings(field: Field, counts: np.ndarray) -> tuple[dict[str, str], str]:
    """The choices that the numbers allow, and what speaks against batches."""
    cells, choices = field.cells, dict(_QUANTITIES)
    unfit = ~(counts >= 0)
    wrong = np.flatnonzero(unfit if unfit.any() else (counts % 1 != 0) | (counts > MAX_JOBS))
    if wrong.size:
        cell = cells.place(cells.row_name(wrong[0]), field.name)
        objection = f"{cell} holds {quote(cells.text(wrong[0], 0))}, which is no count of jobs"
        objection += f" up to {MAX_JOBS:,}."
    elif counts.sum() > MAX_JOBS:
        made = f"{counts.sum():,.0f} jobs"
        objection = f"As batches, {field.name} makes {made}, and the limit is {MAX_JOBS:,}."
    elif not counts.any():
        objection = f"{cells.place(field.name)}: every quantity is 0."
    else:
        return choices, ""
    del choices["batches"]
    if unfit.any() or not counts.any():
        del choices["pieces"]
    return choices, objection


def _likeliest(
    choices: dict[str, str],
    counts: np.ndarray,
    times: np.ndarray,
    table: JobTimes,
    reader: TimeReader,
) -> str | None:
    """None where a wrong guess could be off by a factor of hundreds."""
    if "pieces" not in choices:
        return None
    partly_per_piece = table.per_piece.any() and not table.per_piece.all()
    if "batches" in choices and not (table.has_rates or partly_per_piece):
        return "batches"
    if table.per_piece.any():
        return "pieces"
    step = np.median(times * counts[:, None]) * SECONDS_IN.get(reader.unit or "", 0)
    return "information" if step > DAY else None
