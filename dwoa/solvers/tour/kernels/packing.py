"""Dynamic programming over subsets: can the jobs fill the lines, one after another, in time?"""

import numpy as np

from dwoa.jit import kernel


@kernel
def pack(
    label: np.ndarray,
    delay: np.ndarray,
    opening: np.ndarray,
    latest: np.ndarray,
    lines: int,
    bits: int,
    first: int,
    end: int,
) -> None:
    """Fill the rows of `label` from `first` to `end`; the rows before must be filled.

    `label[done, job]` is the least (line << bits) + start at which a job can come next after the
    set `done`, or `lines << bits` if it cannot. A job starts by `latest`, and at `opening` if it
    opens a line. The least label is the best, since a line can always be closed early.
    """
    jobs, never = len(latest), lines << bits
    for done in range(first, end):
        row, least = label[done], never
        for job in range(jobs):
            row[job] = never
        for last in range(jobs):
            reached = label[done ^ (1 << last), last] if done & (1 << last) else never
            if reached < never:
                least, start = min(least, reached), reached & ((1 << bits) - 1)
                for job in range(jobs):
                    step = delay[last, job]
                    row[job] = min(
                        row[job], reached + step if start + step <= latest[job] else never
                    )
        next_line = (least >> bits) + 1 if done else 0
        for job in range(jobs if next_line < lines else 0):
            if opening[job] <= latest[job]:
                row[job] = min(row[job], (next_line << bits) + opening[job])
