"""What one cell holds: nothing, text, a date, a number or a duration."""

import json
import math
import re
import unicodedata
from array import array
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from typing import Any

from dwoa.readers.grids.dates import parse_when
from dwoa.readers.grids.guarded import unguard
from dwoa.readers.limits import MAX_DISTINCT_CELLS, MAX_DISTINCT_TEXTS, check_count
from dwoa.readers.vocabulary import SECONDS_IN, is_literal, unit_named


class Kind(IntEnum):
    """Every kind from NUMBER on has a numeric value."""

    BLANK = 0
    TEXT = 1
    DATE = 2
    NUMBER = 3
    UNCLEAR = 4  # 1.200 or 1,200; the value is 1.2
    CLOCK = 5  # 1:30; the value is 90
    SPAN = 6  # 1:30:00 or a duration cell; the value is in seconds
    SECONDS = 7
    MINUTES = 8
    HOURS = 9


SECONDS_OF_KIND = {
    Kind.CLOCK: 60,
    Kind.SPAN: 1,
    Kind.SECONDS: 1,
    Kind.MINUTES: 60,
    Kind.HOURS: 3600,
}
_UNIT_KINDS = {"s": Kind.SECONDS, "min": Kind.MINUTES, "h": Kind.HOURS}
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\ufeff\ud800-\udfff]"
)
_RULE = re.compile(r"[-–—_=+*:. ]*")  # a dash for "nothing", or a line drawn in text
_PLAIN = re.compile(r"[+-]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\W\d]+)\.?")
_HOURS_MINUTES = re.compile(r"(\d{1,6}) ?h(?:rs?)? ?(\d\d?) ?(?:m|mins?)?")
_ISO_SPAN = re.compile(r"PT(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{2,4}(?:[ T].{4,20})?")
_DATE_IN_WORDS = re.compile(r"(?<!\d)20\d\d(?!\d)|^\d\d?[- ]\w{3,4}[- ]\d\d$")
_LONGEST_NUMBER = 60
_LARGEST = 1e100  # so that no sum overflows
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


class Lexicon(dict[Any, int]):
    """Numbers each distinct cell, so that a sheet is an array of codes and is parsed once.

    Code 0 is the blank cell.
    """

    def __init__(self) -> None:
        super().__init__({"": 0, None: 0})
        self.cells: list[str | float] = [""]
        self.kinds = bytearray([Kind.BLANK])
        self.numbers = array("d", [math.nan])
        self.decimal_marks: set[str] = set()  # those that some number proves
        self._texts = 0

    def __missing__(self, raw: Any) -> int:
        cell = _tidy(raw)
        if cell != raw:
            self[raw] = self[cell] if cell in self else self._add(cell)
            return self[raw]
        return self._add(cell)

    def text(self, code: int) -> str:
        cell = self.cells[code]
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def _add(self, cell: str | float) -> int:
        check_count(len(self), MAX_DISTINCT_CELLS, "different values")
        kind, number, mark = parse(cell) if isinstance(cell, str) else (Kind.NUMBER, cell, "")
        if kind == Kind.TEXT:
            self._texts += 1
            check_count(self._texts, MAX_DISTINCT_TEXTS, "different texts")
        if mark:
            self.decimal_marks.add(mark)
        self[cell] = len(self.cells)
        self.cells.append(cell)
        self.kinds.append(kind)
        self.numbers.append(number)
        return self[cell]


def parse(text: str) -> tuple[Kind, float, str]:
    """The text's kind, its numeric value, and the decimal mark that it proves."""
    if len(text) > _LONGEST_NUMBER:
        return Kind.TEXT, math.nan, ""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−٫٬", "-.'"))
    if grouped := _GROUPED.fullmatch(text):
        separator, mark = grouped[1], grouped[2] or ""
        if separator in ".," and not mark and text.count(separator) == 1:
            return Kind.UNCLEAR, float(text.replace(",", ".")), ""
        number = float(text.replace(separator, "").replace(",", "."))
        return Kind.NUMBER, number, mark or {".": ",", ",": "."}.get(separator, "")
    if plain := _PLAIN.fullmatch(text):
        number = float(text.replace(",", "."))
        if abs(number) < _LARGEST:
            return Kind.NUMBER, number, plain[1] or plain[2] or ""
    kind, number = _parse_duration(text) or (Kind.TEXT, math.nan)
    return Kind.DATE if kind == Kind.TEXT and _is_date(text) else kind, number, ""


def _is_date(text: str) -> bool:
    """With a year, since "May 5" may as well be a name."""
    when = parse_when(text) if _DATE_IN_WORDS.search(text) else None
    return bool(_DATE.fullmatch(text) or (when and when.year and when.day))


def is_number(text: str) -> bool:
    return parse(text.strip())[0] >= Kind.NUMBER


def as_name(text: str) -> str:
    """A cell as the name of a job, a machine or a family."""
    if is_literal(text):
        try:
            return str(json.loads(text)).encode("utf-8", "replace").decode()
        except ValueError:
            return text
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def _parse_duration(text: str) -> tuple[Kind, float] | None:
    if clock := _CLOCK.fullmatch(text) or _HOURS_MINUTES.fullmatch(text):
        minutes = int(clock[1]) * 60 + int(clock[2])
        if clock.re is _HOURS_MINUTES:
            return Kind.MINUTES, minutes
        return (Kind.SPAN, minutes * 60 + float(clock[3])) if clock[3] else (Kind.CLOCK, minutes)
    if span := _ISO_SPAN.fullmatch(text):
        parts = zip(span.groups("0"), ("h", "min", "s"), strict=True)
        return Kind.SPAN, sum(float(count) * SECONDS_IN[unit] for count, unit in parts)
    if (amount := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(amount[2])) in _UNIT_KINDS:
        kind, number, _ = parse(amount[1])
        if kind == Kind.NUMBER:
            return _UNIT_KINDS[unit], number
    return None


def _tidy(raw: Any) -> str | float:
    """A finite number as it is, and anything else as trimmed text."""
    if isinstance(raw, str):
        if raw.isalnum() and raw.isascii():
            return raw
        text = " ".join(_INVISIBLE.sub("", unguard(raw)).split())
        return "" if _RULE.fullmatch(text) else unicodedata.normalize("NFC", text)
    if isinstance(raw, int | float):
        return raw if abs(raw) < _LARGEST else "infinite" if raw == raw else "NaN"
    if isinstance(raw, date) and not isinstance(raw, datetime):
        raw = datetime.combine(raw, time())
    if isinstance(raw, time):
        raw = datetime.combine(_EXCEL_DAY_ZERO, raw)
    if isinstance(raw, datetime):
        if raw.year > 1900:
            return raw.isoformat(" ", "minutes").removesuffix(" 00:00")
        raw = raw - _EXCEL_DAY_ZERO  # a duration of a day or more, formatted as a time of day
    if isinstance(raw, timedelta):
        minutes, seconds = divmod(round(raw.total_seconds(), 2), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:05.2f}".removesuffix(".00")
    return str(raw)
