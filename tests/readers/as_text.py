"""A small bakery as CSV text, and ways to add to it and to read it."""

from datetime import datetime

import dwoa
from dwoa.readers.findings import Caution
from dwoa.readers.hints import Hints
from dwoa.readers.reading import open_document

MONDAY = datetime(2026, 3, 16, 6)
TIMES = [[10, 60, 5], [15, 45, 8], [20, 35, 12]]
JOBS = "Job,Mixer (min),Oven (min),Packing (min)\nRolls,10,60,5\nRye,15,45,8\nCake,20,35,12\n"


def read(text, **hints):
    return dwoa.read(text.encode(), **hints)


def reading(text):
    return open_document(text.encode(), None, None).read(Hints())


def with_column(heading, *cells, jobs=JOBS):
    return "".join(
        f"{row},{cell}\n" for row, cell in zip(jobs.splitlines(), (heading, *cells), strict=True)
    )


def cautions(text):
    return " ".join(found.text for found in reading(text).findings if isinstance(found, Caution))


def placements(table):
    """Below the jobs, above them, and on either side."""
    rows, jobs = ([line.split(",") for line in text.splitlines()] for text in (table, JOBS))

    def beside(left, right):
        width, height = max(map(len, left)) + 1, max(len(left), len(right))
        left, right = (side + [[]] * (height - len(side)) for side in (left, right))
        return "".join(
            ",".join([*a, *[""] * (width - len(a)), *b]) + "\n"
            for a, b in zip(left, right, strict=True)
        )

    return f"{JOBS}\n{table}", f"{table}\n\n{JOBS}", beside(jobs, rows), beside(rows, jobs)
