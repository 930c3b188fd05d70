"""The columns that say how much of each job to make, and how much it counts."""

from dataclasses import replace

import numpy as np

from dwoa.display.wording import listing
from dwoa.readers.building.job_times import JobTimes
from dwoa.readers.building.jobs import Field, Jobs, unique
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Guess, OpenQuestionError, Question, ask
from dwoa.readers.grids.cells import as_name
from dwoa.readers.grids.dates import DAY
from dwoa.readers.grids.grid import quote
from dwoa.readers.limits import MAX_JOBS
from dwoa.readers.vocabulary import SECONDS_IN, TEXT_MARK, is_only

_QUANTITIES = {
    "batches": "Batches",
    "pieces": "Pieces",
    "information": "Just information",
}
_PRIORITY_WORDS = {"urgent": 4, "high": 3, "normal": 2, "low": 1}


def apply_quantities(
    jobs: Jobs, table: JobTimes, reader: TimeReader
) -> tuple[np.ndarray, np.ndarray]:
    """Each job's times, and its count of copies."""
    times, copies = table.times[jobs.products], np.ones(len(jobs.names), int)
    if (field := jobs.field("quantity")) is None:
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
    choices, objection = _possible_meanings(field, counts)
    question = Question(
        asks, "quantity", choices, _likeliest(choices, counts, times, table, reader)
    )
    if (answer or question.taken) not in choices:
        raise OpenQuestionError(
            f"{objection} Say what the quantity means.", replace(question, taken=None)
        )
    meaning = ask(question, reader.hints, reader.notes)
    if meaning != "batches":
        jobs.fields[jobs.fields.index(field)] = field._replace(role="detail")
    if meaning == "information":
        field.column.role = "detail"
        return times, copies
    blank = "; a blank counts as 1" * (not cells.filled.all())
    if meaning == "batches":
        made = f"{counts.sum():,.0f} jobs of {len(counts):,} rows"
        reader.notes.append(Fact(f"The quantities make {made}, each with its row's times{blank}."))
        return times, counts.astype(int)
    # Where some headings say "per piece", the others are for the whole batch.
    scaled = table.per_piece | ~table.per_piece.any()
    names = listing([name for name, yes in zip(table.machine_names, scaled, strict=True) if yes])
    reader.notes.append(Fact(f"The times on {names} were multiplied by {field.name}{blank}."))
    return np.where(scaled, times * counts[:, None], times), (counts > 0).astype(int)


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
    if "batches" in choices and not table.has_rates:
        return "batches"
    if table.per_piece.any():
        return "pieces"
    step = np.median(times * counts[:, None]) * SECONDS_IN.get(reader.unit or "", 0)
    return "information" if step > DAY else None


def read_weights(jobs: Jobs, reader: TimeReader) -> np.ndarray | None:
    """From a column of weights, or else of priorities. One that is not used stays as text."""
    weights = None
    for role, read in (("weight", _weights), ("priority", _priorities)):
        if field := jobs.field(role):
            found = read(field, reader) if weights is None else None
            if found is None:
                jobs.fields[jobs.fields.index(field)] = field._replace(role="detail")
                why = "its values were not understood" if weights is None else "the weights count"
                finding = Caution if weights is None else Fact
                reader.notes.append(finding(f"Kept {field.name} only as text: {why}."))
            weights = weights if found is None else found
    return weights


def _weights(field: Field, reader: TimeReader) -> np.ndarray | None:
    weights = np.where(field.cells.filled[:, 0], reader.amounts(field.cells, field.name), 1)
    if field.cells.wordy.any() or not (weights >= 0).all():
        return None
    note = f"Read {field.name} as how much each job counts in lateness and lead time."
    reader.notes.append((Fact if field.column.by_hand else Guess)(note))
    return weights


def _priorities(field: Field, reader: TimeReader) -> np.ndarray | None:
    """Priorities 1, 2, 3 become weights 3, 2, 1, or stay as they are. A blank counts least."""
    texts = field.texts
    numbers = {text: text.casefold().lstrip("p").partition(" ")[0] for text in set(texts) - {""}}
    if (
        all(number.isdecimal() and len(number) < 9 for number in numbers.values())
        or not field.cells.wordy.any()
    ):
        values = field.cells.values[:, 0]
        if field.cells.wordy.any():
            values = np.array([int(numbers[text]) if text else np.nan for text in texts])
        if np.isnan(values).all():
            return None
        low, high = np.nanmin(values), np.nanmax(values)
        choices = {
            "low-first": f"{low:g} is the most urgent",
            "high-first": f"{high:g} is the most urgent",
        }
        question = Question(
            f"Which way does {quote(field.column.heading or field.name)} run?",
            "priority",
            choices,
            "low-first",
        )
        way = ask(question, reader.hints, reader.notes) if low < high else "high-first"
        weights = 1 + (high - values if way == "low-first" else values - low)
        weights = np.nan_to_num(weights + np.isnan(values).any(), nan=1)
    else:
        levels = {
            text: next(
                (n for word, n in _PRIORITY_WORDS.items() if is_only(text, "lists", word)), 0
            )
            for text in numbers
        }
        if not all(levels.values()):
            return None
        blank = 1 if min(levels.values()) > 1 else 2  # beside "low", a blank is "normal"
        weights = np.array([levels.get(text, blank) for text in texts], float)
    pairs = sorted({*zip(weights.tolist(), texts, strict=True)}, reverse=True)
    shown = listing([f"{text or 'a blank'} counts {weight:g}" for weight, text in pairs])
    reader.notes.append(Fact(f"Read {field.name} as weights for lateness and lead time: {shown}."))
    return weights


def read_details(jobs: Jobs, rows: np.ndarray) -> dict[str, list[str]]:
    fields = [field for field in jobs.fields if field.role == "detail"]
    headings = [
        as_name(field.column.heading.removesuffix(TEXT_MARK))
        if field.column.heading
        else field.name[0].upper() + field.name[1:]
        for field in fields
    ]
    texts = (np.array(field.texts, object)[rows].tolist() for field in fields)
    return dict(zip(unique(headings, "column", []), texts, strict=True))
