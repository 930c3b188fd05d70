"""A job order as people type or paste it."""

import re

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance

# A name may hold any of these, so the way of splitting that recognises the most jobs wins.
_SEPARATORS = (r"\n", r"[\n\t]", r"[\n\t;]|→|->", r"[\n\t;,]|→|->", r"[\s;,]|→|->", r"[\s;,>→-]")


def parse_order(text: str, instance: Instance) -> list[int]:
    """The jobs' indices, from their names or else from their row numbers, counted from 1."""
    if not text.strip():
        raise InputError("Type or paste the jobs in the order in which they should run.")
    by_name = {_loose(name): job for job, name in enumerate(instance.job_names)}
    by_name |= instance.job_names.indices
    by_number = {str(job + 1): job for job in range(instance.num_jobs)}
    readings = [
        [(word, known.get(word, known.get(_loose(word)))) for word in _split(text, separator)]
        for known in (by_name, by_number)
        for separator in _SEPARATORS
    ]
    best = max(readings, key=_merit)
    for word, job in best:
        if job is None:
            raise InputError(
                f"There is no job named {word[:60]!r}. Give the jobs' names, or else their row "
                f"numbers from 1 to {instance.num_jobs}, with commas or on a line each."
            )
    return [job for _, job in best if job is not None]


def _merit(reading: list[tuple[str, int | None]]) -> tuple[bool, int]:
    jobs = [job for _, job in reading]
    return bool(jobs) and None not in jobs, len(set(jobs) - {None})


def _split(text: str, separator: str) -> list[str]:
    return [word.strip() for word in re.split(separator, text) if word.strip()]


def _loose(name: str) -> str:
    return " ".join(name.split()).casefold()
