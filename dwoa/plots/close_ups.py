"""A Gantt chart in parts, for paper, on which nobody can zoom in or point at a bar."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dwoa.model.schedule import Schedule
from dwoa.plots.gantt import MOST_BARS
from dwoa.plots.gantt_steps import DrawnSteps

_LETTERS_ACROSS = 130  # of the small labels, on a printed chart


def close_ups(schedule: Schedule) -> list[range]:
    """The `positions` for `gantt` of parts in which every bar has room for a label.

    There are none if the whole chart has that room.
    """
    order = schedule.sequence
    steps = DrawnSteps(schedule, order)
    letters = max(len(label.split(" ")[0]) for label in steps.labels)

    def is_crowded(part: range) -> bool:
        """A label can step aside from its neighbour's, but not from the next one's too."""
        shown = order[part.start : part.stop]
        span = schedule.ends[shown].max() - schedule.starts[shown].min()
        drawn = np.isin(steps.job, shown) & (steps.end > steps.start)
        middle, row = (steps.start[drawn] + steps.end[drawn]) / 2, steps.row[drawn]
        apart = (middle[2:] - middle[:-2])[row[2:] == row[:-2]]
        return bool((apart < span * letters / _LETTERS_ACROSS).any())

    def split(whole: range, pieces: int) -> Iterator[range]:
        edges = [whole.start + len(whole) * piece // pieces for piece in range(pieces + 1)]
        for part in (range(*ends) for ends in pairwise(edges)):
            yield from split(part, 2) if is_crowded(part) else [part]

    most_jobs = max(MOST_BARS // int(np.bincount(steps.job).max(initial=1)), 1)
    parts = list(split(range(len(order)), math.ceil(len(order) / most_jobs)))
    return parts if len(parts) > 1 else []
