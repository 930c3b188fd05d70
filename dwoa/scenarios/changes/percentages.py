"""Times made shorter or longer by a percentage."""

from decimal import Decimal

import numpy as np

from dwoa.model.instance import Instance
from dwoa.model.settings import number

_EXTRA_DECIMALS = 3  # enough for "12.5 % faster" to be exact; more would slow the solver


def cut(instance: Instance, times: np.ndarray, percent: float) -> tuple[np.ndarray, str]:
    """The times less a percentage, and a remark if they had to be rounded."""
    percent = number("The percentage", percent, -10_000, 100)
    exact = times * float(1 - Decimal(repr(percent)) / 100)  # 1 - 0.999 is not 0.001 in floats
    decimals = min(instance.ticks.decimals + _EXTRA_DECIMALS, 9)
    rounded = exact.round(decimals)
    unchanged = np.allclose(rounded, exact, rtol=1e-14, atol=0)
    return rounded, "" if unchanged else f" (rounded to {decimals} decimal places)"
