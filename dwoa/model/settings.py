"""Checks of the numbers that steer a run."""

import math
import sys
from numbers import Integral, Real
from typing import Any

from dwoa.model.errors import InputError


def whole_number(name: str, value: Any, least: int = 0, most: float = 2**63 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}.")
    if int(value) > most:
        raise InputError(f"{name} can be {most} at most, not {value!r}.")
    return int(value)


def number(name: str, value: Any, least: float = 0, most: float = math.inf) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not least <= value <= most:
        span = f"of {least} or more" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be a number {span}, not {value!r}.")
    return float(min(value, sys.float_info.max))
