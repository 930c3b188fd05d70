"""An instance as algorithms see it: a delay matrix over the jobs that are free to move."""

from collections.abc import Callable

import numpy as np

from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule
from dwoa.solvers.delays import fill_delays

_STEPS_PER_BATCH = 30_000_000
_NARROW_LIMIT = 2**27  # a move's sum of up to sixteen delays still fits 32 bits


def free_jobs(instance: Instance) -> np.ndarray:
    return np.delete(np.arange(instance.num_jobs), list(instance.first))


def delay_matrix(start: Schedule, stopped: Callable[[], bool] = lambda: False) -> np.ndarray | None:
    """The delays of `start`'s instance, with its pinned jobs as the dummy; None if stopped."""
    instance = start.instance
    free = free_jobs(instance)
    ends = instance._ticks.cumsum(axis=1)
    arrivals = (ends - instance._ticks)[free].T
    # The dummy is the last pinned job where there is one, and else takes no time.
    last_pinned = instance.first[-1] if instance.first else 0
    dummy_ends = start._end_ticks[last_pinned] * bool(instance.first)
    ends = np.vstack([ends[free], dummy_ends])
    rows = instance._changeover_rows[np.append(free, last_pinned)]

    longest = ends.max() + instance._changeover_ticks.max()
    integer = np.int32 if longest < _NARROW_LIMIT else np.int64
    ends, arrivals = (np.array(table, integer, order="C") for table in (ends, arrivals))
    changeovers = np.array(instance._changeover_ticks, integer, order="C")
    delay = np.zeros((len(ends), len(ends)), integer)
    batch = max(_STEPS_PER_BATCH // ends.size, 1)
    for top in range(0, len(delay), batch):
        if top and stopped():
            return None
        part = slice(top, top + batch)
        fill_delays(delay[part], ends[part], arrivals, changeovers, rows[part], rows)
    if not instance.first:
        delay[-1] = 0
    return delay
