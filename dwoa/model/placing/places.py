"""Numbering places that nothing tells apart."""

import heapq

import numpy as np

from dwoa.model.ticks import UNUSED


def number_places(
    starts: np.ndarray, ends: np.ndarray, lines: np.ndarray, places: np.ndarray
) -> None:
    """Spread one machine's steps over as few places as will do. `places` is by job."""
    taken: dict[int, list[tuple[int, int]]] = {}  # by line, a heap of (free from, place)
    for job in np.lexsort([ends, starts]):
        if places[job] != UNUSED:
            heap = taken.setdefault(lines[job], [])
            place = heapq.heappop(heap)[1] if heap and heap[0][0] <= starts[job] else len(heap)
            heapq.heappush(heap, (ends[job], place))
            places[job] = place
