"""Times in the user's units, and the whole numbers ("ticks") that we compute with."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dwoa.model.errors import InputError

MAX_TICKS = 2**52  # any makespan stays exact as a float
_EXACT_DECIMALS = 9
_ROUNDED_DECIMALS = 6
_FLOAT_NOISE = 2e-15  # 0.1 + 0.2 means 0.3


def as_times(values: Any, describe: Callable[..., str]) -> np.ndarray:
    """A float copy of a rectangular table; `describe(*index)` names a cell in an error."""
    cells = np.asarray(values)
    if cells.dtype.kind not in "iuf":
        cells = np.asarray(values, dtype=object)
        for index, cell in np.ndenumerate(cells):
            if isinstance(cell, bool | np.timedelta64) or not _is_number(cell):
                raise InputError(f"{describe(*index)} is {cell!r}, which is not a number.")
    elif cells.dtype.kind == "f" and cells.itemsize < 8:
        cells = cells.astype(str)  # a float32 0.1 is 0.10000000149 when merely widened
    times = np.array(cells, dtype=np.float64, order="C")
    for bad, reason in (
        (np.isnan(times), "is missing (NaN). Fill it in; 0 means that it takes no time"),
        (np.isinf(times), "is infinite"),
        (times < 0, "is negative. Times must be 0 or more"),
    ):
        if bad.any():
            raise InputError(f"{describe(*np.argwhere(bad)[0])} {reason}.")
    return times


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(cell, str | bytes)


def choose_decimals(tables: list[np.ndarray], longest_makespan: float) -> tuple[int, bool]:
    """The fewest decimals that hold every time, and whether they hold them without rounding."""
    if longest_makespan > MAX_TICKS:
        raise InputError(
            f"The times add up to more than {MAX_TICKS:.1e}. Use a larger unit of time."
        )
    possible = [d for d in range(_EXACT_DECIMALS + 1) if longest_makespan * 10**d <= MAX_TICKS]
    for decimals in possible:
        if all(_is_whole(table * 10**decimals) for table in tables):
            return decimals, True
    return min(possible[-1], _ROUNDED_DECIMALS), False


def _is_whole(values: np.ndarray) -> bool:
    return bool((np.abs(values - np.rint(values)) <= np.minimum(_FLOAT_NOISE * values, 0.01)).all())


def to_ticks(times: np.ndarray, scale: int) -> np.ndarray:
    return read_only(np.rint(times * scale).astype(np.int64))


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
