"""Dates, times of day and days of the week, as people spell them."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from dwoa.readers.vocabulary import fold, is_only, mentions, number_of

DAY = 86_400  # seconds
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_SERIALS = (36_526, 73_051)  # the years 2000 to 2099
_LONGEST = 60
_SETS_OF_DAYS = {"workdays": range(5), "weekend": range(5, 7), "daily": range(7)}
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,3}) ?(?:[:h时時시] ?(\d\d)(?::(\d\d)(?:\.\d+)?)?[分분]?|(?:\.(\d\d))? ?"
    r"(?=[ap]\.?m\b|uhr\b|h\b|[时時시])) ?(?:([ap])\.?m\b\.?|uhr\b|hs?\b|[时時시])?"
    r"(?:z\b|(?<=:\d\d:\d\d) ?[+-]\d\d:?\d\d$|\+\d\d:\d\d$)?"
)
_RANGE = re.compile(r"\s*(?:[-–—~,;/&+]|\s[^\W\d]{1,5}\s(?=\d)|\s(?=\d))\s*")


class When(NamedTuple):
    """As much of a moment as a cell states."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    weekday: int | None = None  # only where there is no date
    seconds: int | None = None  # since midnight
    swappable: bool = False  # day and month are two numbers, and were read in that order

    def swapped(self) -> "When":
        return self._replace(month=self.day, day=self.month) if self.swappable else self

    @property
    def is_clock(self) -> bool:
        """Whether it is only a time of day."""
        return self.seconds is not None and self == When(seconds=self.seconds)

    def date_near(self, anchor: date) -> date | None:
        """None if there is no such day. A missing year is the one that comes nearest."""
        days = []
        for year in [self.year] if self.year else range(anchor.year - 1, anchor.year + 2):
            try:
                days.append(date(year, self.month or 0, self.day or 0))
            except (ValueError, OverflowError):
                continue
        return min(days, key=lambda day: abs(day - anchor), default=None)


@lru_cache(maxsize=20_000)
def parse_when(text: str) -> When | None:
    """ "2 Mar 2026", "02.03.26 14:30", "2026年3月2日", "Tue 2pm" or "14:30"."""
    if len(text) > _LONGEST or re.fullmatch(r"\d+[.,]\d+", text):
        return None
    text = re.sub(r"(?<=\d)t(?=\d)", " ", unicodedata.normalize("NFKC", text).casefold())
    text = re.sub(r"(?<=\d\d )(\d\d?)\.(\d\d)$", r"\1:\2", text)
    seconds = None
    if clock := _CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[5] == "p") if clock[5] else int(clock[1])
        seconds = hour * 3600 + int(clock[2] or clock[4] or 0) * 60 + int(clock[3] or 0)
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
        if re.search(r"\d:\d", text):  # a span of hours
            return None
    numbers, month, weekday = [], None, None
    for word in fold(text).split():
        if word.isdecimal():
            numbers.append(word)
        elif (named := number_of(word, "months")) is not None:
            month = named + 1  # the last counts, since "mar." may be a Tuesday
            weekday = number_of(word, "weekdays")
        elif not is_only(word, "lists", "date_filler"):
            weekday = number_of(word, "weekdays", 2) if len(word) > 1 else None
            if weekday is None:
                return None
    if not numbers:
        known = weekday is not None or (seconds is not None and month is None)
        return When(weekday=weekday, seconds=seconds) if known else None
    when = _day(numbers, month, text)
    leap_year = date(2024, 7, 1)
    if when is None or not (when.date_near(leap_year) or when.swapped().date_near(leap_year)):
        return None
    return when._replace(seconds=seconds)


def _day(words: list[str], month: int | None, text: str) -> When | None:
    if len(words) == 1 and len(words[0]) == 8:
        words = [words[0][:4], words[0][4:6], words[0][6:]]
    numbers, year = list(map(int, words)), None
    year_first = len(words[0]) == 4
    if len(numbers) == (2 if month else 3):
        year = numbers.pop(0 if year_first else -1)
        year += 2000 * (year < 100)
    if len(numbers) != (1 if month else 2) or not 1900 < (year or 2000) < 2200:
        return None
    if month:
        return When(year, month, numbers[0])
    if year_first or re.search("[月월]", text):
        return When(year, *numbers[:2])  # type: ignore[arg-type]
    return When(year, numbers[1], numbers[0], swappable=not re.search(r"\d\. ?\d", text))


def is_moment(text: str) -> bool:
    """A date with its year, or a time of day. "May 5" may as well be a name."""
    when = parse_when(text)
    return bool(when and (when.year or when.seconds is not None))


def is_clock(text: str) -> bool:
    when = parse_when(text)
    return bool(when and when.is_clock)


def is_range_of_hours(text: str) -> bool:
    """Such as "06:00-14:00", but not "6-14", which could be anything."""
    return bool(re.search(r"\d[:.h]\d\d|[ap]m", text.casefold())) and len(
        clocks_in(text) or ()
    ) in (2, 4, 6)


def from_serial(number: float) -> When | None:
    """Excel's count of days, or a date written as 20260302."""
    if 19_000_000 < number < 22_000_000 and number % 1 == 0:
        return parse_when(f"{number:.0f}")
    if not _SERIALS[0] <= number < _SERIALS[1]:
        return None
    moment = _EXCEL_DAY_ZERO + timedelta(minutes=round(number * 1440))
    seconds = moment.hour * 3600 + moment.minute * 60 if number % 1 else None
    return When(moment.year, moment.month, moment.day, seconds=seconds)


def clocks_as_numbers(texts: list[str]) -> list[When | None] | None:
    """A column such as 0630, 1130 or 6.30, 8.00, or of Excel's fractions of a day."""
    filled = list(filter(None, texts))
    digits = [re.fullmatch(r"(\d\d?(?=[.,])|[01]\d|2[0-3])[.,]?([0-5]\d)", text) for text in filled]
    padded = any(re.fullmatch(r"0\d{3}|\d+[.,]\d0", text) for text in filled)
    if padded and all(match and int(match[1]) < 24 for match in digits):
        seconds = [int(match[1]) * 3600 + int(match[2]) * 60 for match in digits if match]
    elif filled and all(re.fullmatch(r"0[.,]\d+", text) for text in filled):
        seconds = [round(float(text.replace(",", ".")) * 1440) * 60 for text in filled]
    else:
        return None
    found = dict(zip(filled, seconds, strict=True))
    return [When(seconds=found[text]) if text else None for text in texts]


def date_in(caption: str) -> When | None:
    """The first whole date in a title such as "Plan for Tuesday 22 Dec 2026"."""
    words = [word.strip("()[],;:") for word in caption[:200].split()]
    for first in range(len(words)):
        for last in range(min(first + 7, len(words)), first, -1):
            when = parse_when(" ".join(words[first:last]))
            if when and when.year:
                return when
    return None


def clocks_in(text: str) -> list[int] | None:
    """The seconds since midnight of each time in "6:00-14:00, 14.30 to 10pm" or "6-14"."""
    clocks = []
    for part in filter(None, _RANGE.split(text[:1000])):
        if plain := re.fullmatch(r"(\d\d?)(?:[.,]?([0-5]\d))?", part):
            seconds: int | None = int(plain[1]) * 3600 + int(plain[2] or 0) * 60
        else:
            when = parse_when(part)
            seconds = when.seconds if when and when.is_clock else None
        if seconds is None or seconds > DAY:
            return None
        clocks.append(seconds)
    return clocks


def weekdays_in(text: str) -> list[int] | None:
    """From "Mon-Fri", "Sa, So", "lundi à vendredi" or "daily", with Monday as 0."""
    found: list[int] = []
    for part in re.split(r"[,;&+、]|(?<! t)/", text):
        if named := [days for kind, days in _SETS_OF_DAYS.items() if mentions(part, kind)]:
            found += named[0]
            continue
        spans = False
        for word in fold(re.sub("[-–—~至到]", " to ", part)).split():
            day = int(word) - 1 if word in [*"1234567"] else number_of(word, "weekdays", 2)
            if is_only(word, "lists", "closes"):
                spans = bool(found)
            elif day is not None:
                steps = (day - found[-1]) % 7 if spans else 1
                found += [(day - back) % 7 for back in reversed(range(steps))]
                spans = False
            elif not is_only(word, "lists", "date_filler"):
                return None
    return sorted(set(found)) or None
