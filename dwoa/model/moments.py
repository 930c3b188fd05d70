"""Points in time, given as a time from zero or as a date. A date stays that date."""

import math
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from dwoa.model.errors import InputError

Moment = float | datetime | None

_UNITS = {
    0.001: ("ms", "millisecond"),
    1: ("s", "sec", "second"),
    60: ("m", "min", "minute"),
    3600: ("h", "hr", "hour"),
    86400: ("d", "day"),
    604800: ("wk", "week"),
}
_SECONDS = {name + s: size for size, names in _UNITS.items() for name in names for s in ("s", "")}
_SECONDS["ms"] = 0.001  # not the plural of "m"
_SECOND = timedelta(seconds=1)


def seconds_per(unit: str, unknown: float = 60) -> float:
    """The length of a unit of time. One that we do not know counts as a minute, by default."""
    return _SECONDS.get(unit.strip().lower().rstrip("."), unknown)


class Origin:
    """The date and time of zero, if there is one, and the unit in which time counts from it."""

    def __init__(self, start: Any, unit: str) -> None:
        given = None if start is None else _as_datetime(start, day_ends=False)
        if start is not None and given is None:
            raise InputError(f"The start is {start!r}. Give a date and time: 2026-03-02 06:00.")
        self._zone = given and given.tzinfo
        self.start = given and self._on_wall_clock(given)
        self.second = 1 / Fraction(str(seconds_per(unit)))  # in units

    def moment(self, given: Any, what: str, day_ends: bool, negative: bool = False) -> Moment:
        """A number, a datetime or None. A day without a time means its end if `day_ends`."""
        if given is None or type(given).__name__ == "NAType" or _is_nan(given):
            return None
        if (number := _as_number(given)) is not None:
            if math.isinf(number):
                raise InputError(f"{what} is infinite. Give a time, or None where there is none.")
            if number < 0 and not negative:
                raise InputError(f"{what} is negative. Times count from the start.")
            return None if math.isnan(number) else number
        if (dated := _as_datetime(given, day_ends)) is None:
            raise InputError(f"{what} is {given!r}. Give the time from the start, or a date.")
        if self.start is None:
            raise InputError(f"{what} is a date, so the instance needs a start.")
        return self._on_wall_clock(dated)

    def offset(self, moment: Moment) -> float:
        """The time from zero, or NaN."""
        if isinstance(moment, datetime):
            return float(self._exact_offset(moment))
        return math.nan if moment is None else moment

    def offsets(self, moments: Iterable[Moment]) -> np.ndarray:
        return np.array([self.offset(moment) for moment in moments], np.float64)

    def denominator(self, moments: Iterable[Moment]) -> int:
        """Into how many parts a unit must be cut to hit these dates: 3 for 06:20 in hours."""
        dates = {moment for moment in moments if isinstance(moment, datetime)}
        return math.lcm(*(self._exact_offset(dated).denominator for dated in dates))

    def _exact_offset(self, moment: datetime) -> Fraction:
        assert self.start is not None
        return (moment - self.start) // _SECOND * self.second

    def _on_wall_clock(self, moment: datetime) -> datetime:
        if moment.tzinfo and self._zone:
            moment = moment.astimezone(self._zone)
        return datetime(*moment.timetuple()[:6])


def _is_nan(value: Any) -> bool:
    """NaN and NaT are the values that differ from themselves."""
    return not isinstance(value, np.ndarray) and bool(value != value)


def _as_number(given: Any) -> float | None:
    if not isinstance(given, np.datetime64 | np.timedelta64):
        with suppress(TypeError, ValueError, OverflowError):
            return float(given)
    return None


def _as_datetime(given: Any, day_ends: bool) -> datetime | None:
    if isinstance(given, np.datetime64):
        given = str(given)
    if isinstance(given, str):
        for kind in (date, datetime):
            with suppress(ValueError):
                return _as_datetime(kind.fromisoformat(given.strip()), day_ends)
    if isinstance(given, datetime):
        return None if _is_nan(given) else given
    if isinstance(given, date):
        return datetime.combine(given, time()) + timedelta(days=day_ends and given < date.max)
    return None
