"""An asymmetric travelling salesman problem: all that the search and the proof know of a plant."""

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

_NARROW_LIMIT = 2**27  # a move's sum of up to sixteen distances still fits 32 bits


class TourProblem:
    """Whole distances of 0 or more between three or more nodes, and the best tour so far.

    The last node is the dummy at which every tour begins and ends. An order lists the others.

    A forbidden arc costs as much as the `first` tour, which must avoid them all. So no tour with
    one is ever the best, and a bound for all tours is as tight as one for the allowed tours.
    """

    def __init__(
        self,
        distance: np.ndarray,
        stopped: Callable[[], bool],
        *,
        first: np.ndarray | None = None,
        forbidden: np.ndarray | None = None,
        on_tour: Callable[[np.ndarray, int], object] = lambda order, length: None,
        on_bound: Callable[[int], object] = lambda bound: None,
    ) -> None:
        self.distance, self.size = distance, len(distance)
        self.best_order, self.bound = first, 0
        self.best_length = math.inf if first is None else length_of(distance, first)
        self.penalty = math.inf
        if forbidden is not None:
            self.penalty = self.best_length
            self.distance = narrowed(np.where(forbidden, np.int64(self.penalty), distance))
        self._stopped, self._on_tour, self._on_bound = stopped, on_tour, on_bound
        self._lock = threading.Lock()

    def stopped(self) -> bool:
        return self.bound >= self.best_length or self._stopped()

    def offer(self, order: Any) -> None:
        """Keep a tour if it is the shortest so far. Any thread may offer."""
        order = np.array(order, np.int64)
        length = length_of(self.distance, order)
        with self._lock:
            if length < self.best_length:
                self.best_order, self.best_length = order, length
                self._on_tour(order, length)

    def prove(self, bound: int) -> None:
        """Report that no tour is shorter than `bound`."""
        self.bound = max(self.bound, bound)
        self._on_bound(self.bound)

    def best_successors(self) -> np.ndarray:
        """The best tour, as the node after each node."""
        tour = np.append(np.asarray(self.best_order), self.size - 1)
        successor = np.empty(self.size, np.int32)
        successor[tour] = np.roll(tour, -1)
        return successor


def length_of(distance: np.ndarray, order: np.ndarray) -> int:
    """In Python's integers, since many penalties may add up to more than 64 bits."""
    tour = np.concatenate([[-1], order, [-1]])
    return sum(distance[tour[:-1], tour[1:]].tolist())


def narrowed(distance: np.ndarray) -> np.ndarray:
    """In 32 bits where that is safe, which halves the memory that every scan reads."""
    integer = np.int32 if distance.max() < _NARROW_LIMIT else np.int64
    return np.ascontiguousarray(distance, integer)
