"""Plain rules that give the search its first lists."""

from collections.abc import Iterator

import numpy as np

from dwoa.model.goals import GOALS
from dwoa.model.ticks import NEVER, Pairs, Ticks


def first_orders(ticks: Ticks) -> Iterator[np.ndarray]:
    """By date, as listed, by release, by work for its weight, and by easy changeovers."""
    dates = np.minimum(ticks.due, ticks.deadline)
    yield np.argsort(dates, kind="stable")
    if dates.min() < NEVER:
        yield np.arange(ticks.num_jobs)
    if ticks.earliest.any():
        yield np.lexsort([dates, ticks.earliest])
    if "weights" in GOALS[ticks.objective].reads:
        work = ticks.least_times.sum(axis=1) / np.maximum(ticks.weights, 1e-9)
        yield np.lexsort([work, ticks.deadline])
    for pairs in (ticks.changeovers, ticks.changeover_costs):
        if pairs.given:
            yield np.lexsort([dates, _nearest_neighbours(pairs)[pairs.rows]])


def _nearest_neighbours(pairs: Pairs) -> np.ndarray:
    """Each row's turn. The one that is hardest to change over to comes first."""
    distances = pairs.tables.sum(axis=0, dtype=float)
    distances[pairs.forbidden.any(axis=0)] = 1 + distances.sum()
    turns, row = np.zeros(len(distances), np.int64), int(distances.sum(axis=0).argmax())
    for turn in range(len(distances)):
        turns[row], distances[:, row] = turn, np.inf
        row = int(distances[row].argmin())
    return turns
