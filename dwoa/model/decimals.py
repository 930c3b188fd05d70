"""The user's numbers, and the power of ten that makes them whole."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dwoa.model.errors import InputError

MAX_TICKS = 2**52  # any makespan stays exact as a float
_EXACT_DECIMALS = 9
_ROUNDED_DECIMALS = 6
_FLOAT_NOISE = 2e-15  # 0.1 + 0.2 means 0.3
_BELOW_LAST_DECIMAL = 0.5 / 10**_EXACT_DECIMALS


def as_amounts(values: Any, describe: Callable[..., str], infinite: bool = False) -> np.ndarray:
    """A float copy of a rectangular table; `describe(*index)` names a cell in an error."""
    cells = np.asarray(values)
    if cells.dtype.kind not in "iuf":
        cells = np.asarray(values, dtype=object)
        for index, cell in np.ndenumerate(cells):
            if isinstance(cell, bool | np.timedelta64) or not _is_number(cell):
                raise InputError(f"{describe(*index)} is {cell!r}, which is not a number.")
    elif cells.dtype.kind == "f" and cells.itemsize < 8:
        cells = cells.astype(str)  # a float32 0.1 is 0.10000000149 when merely widened
    amounts = np.array(cells, dtype=np.float64, order="C")
    for bad, reason in (
        (np.isnan(amounts), "is missing (NaN). Fill it in, with 0 if there is none"),
        (np.isinf(amounts) & (not infinite), "is infinite"),
        (amounts < 0, "is negative. It must be 0 or more"),
    ):
        if bad.any():
            raise InputError(f"{describe(*np.argwhere(bad)[0])} {reason}.")
    return amounts


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(cell, str | bytes)


def choose_decimals(tables: list[np.ndarray], largest_sum: float, what: str) -> tuple[int, bool]:
    """The fewest decimals that hold every number, and whether they hold them without rounding."""
    if not largest_sum <= MAX_TICKS:
        raise InputError(f"The {what} add up to more than {MAX_TICKS:.1e}. Use a larger unit.")
    possible = [d for d in range(_EXACT_DECIMALS + 1) if largest_sum * 10**d <= MAX_TICKS]
    nearly = []  # in a large number, what looks like noise may be a decimal that was meant
    for decimals in possible:
        loss = max(_noise_lost(table, 10**decimals) for table in tables)
        if loss < _BELOW_LAST_DECIMAL:
            return decimals, True
        if loss < np.inf:
            nearly.append(decimals)
    return min(possible[-1], max([_ROUNDED_DECIMALS, *nearly[:1]])), False


def _noise_lost(values: np.ndarray, scale: int) -> float:
    """The most that rounding changes a value; infinity if that is more than a float's noise."""
    loss = np.abs(np.rint(values * scale) / scale - values)
    return loss.max(initial=0) if (loss <= _FLOAT_NOISE * np.abs(values)).all() else np.inf


def to_whole(values: np.ndarray, scale: int) -> np.ndarray:
    return read_only(np.rint(values * scale).astype(np.int64))


def unscaled(whole: Any, scale: int) -> Any:
    """Back in the user's units: whole numbers if all of the user's are, else floats."""
    return whole if scale == 1 else whole / scale


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
