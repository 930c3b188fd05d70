"""A clean table as rows of cells, and ways to make it untidy."""

import csv
import io
from itertools import zip_longest

import numpy as np

import dwoa

JOBS = ["Rye", "Bun", "Tart", "Scone", "Plait"]
MACHINES = ["Alpha", "Beta", "Gamma"]
TIMES = [[12, 40, 8], [7, 15, 11], [22, 35, 6], [9, 18, 14], [16, 28, 5]]
SUMS = [sum(row) for row in TIMES]
TOTALS = np.sum(TIMES, axis=0).tolist()
CLEAN = [["Job", *MACHINES], *([job, *row] for job, row in zip(JOBS, TIMES, strict=True))]
STEPS = [[JOBS[job], MACHINES[machine], TIMES[job][machine]] for job, machine in np.ndindex(5, 3)]


def as_csv(rows):
    text = io.StringIO()
    width = max(map(len, rows))
    csv.writer(text).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return text.getvalue().encode()


def read(rows, **hints):
    return dwoa.read(as_csv(rows), **hints)


def said(instance):
    return " ".join(instance.notes)


def with_column(cells, at=99, rows=CLEAN):
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]


def with_header(*labels):
    return [list(labels), *CLEAN[1:]]


def beside(left, right, gap=1, down=0):
    width, right = max(map(len, left)) + gap, [[]] * down + right
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip_longest(left, right, fillvalue=[])]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def changed(row, column, cell):
    rows = [list(row) for row in CLEAN]
    rows[row][column] = cell
    return rows


NAMELESS = [row[1:] for row in CLEAN]
NUMBERED = with_header("Job", "M1", "M2", "M3")
