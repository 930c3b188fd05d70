"""What the proof needs of a run."""

from typing import Any, Protocol

import numpy as np


class Incumbent(Protocol):
    delay: np.ndarray
    best_order: np.ndarray | None
    best_makespan: float

    def stopped(self) -> bool: ...

    def offer(self, order: Any) -> int: ...

    def prove(self, bound: int) -> None: ...
