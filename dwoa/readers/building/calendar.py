"""The moments that a file states, and the start of work that they count from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import numpy as np

from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.model.moments import Origin
from dwoa.model.shifts import DAYS, Shift
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact, Guess, OpenQuestionError, Question, ask
from dwoa.readers.grids.cells import Kind
from dwoa.readers.grids.dates import DAY, When, clocks_as_numbers, date_in, from_serial, parse_when
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import START_DAYS
from dwoa.readers.vocabulary import mentions, split_unit

Stated = When | float | None  # a number is the time from the start
_USUAL_START = 6 * 3600
_EARLIEST_CLOCK = 4 * 3600  # under this, 1:30 is likelier a duration than a time of day
_JUST_BEFORE = timedelta(hours=3)  # a time of day this long before the start is not tomorrow's
_SERIAL_SPREAD = 1100  # days


class Calendar:
    """First `read` every moment, then `settle` the start, and then ask for each `moment`."""

    def __init__(self, reader: TimeReader, work: float, setting: str = "") -> None:
        self.start: datetime | None = None
        self._reader, self._hints, self._notes = reader, reader.hints, reader.notes
        self._work = work  # the sum of all times
        self._setting = parse_when(setting) if setting else None  # what the file calls its start
        self._whens: dict[When, str] = {}  # each with its text
        self._places: list[str] = []  # the columns that have any
        self._job_days: list[When] = []  # the dates that are not those of downtime
        self._binding = False  # some bind the plan, unlike due dates
        self._month_first = False

    def read(
        self, cells: Grid, heading: str, role: str, clocks: Grid | None = None
    ) -> list[Stated]:
        """One column. A cell that is no moment gets a caution, and never stops the reading.

        `role` is that of a job's column, or "downtime". `clocks` has each date's time of day.
        """
        label, unit = split_unit(heading)
        name, texts = cells.column_name(0, heading), cells.texts(column=0)
        whens = self._whens_in(cells, heading)
        for row, text in enumerate(clocks.texts(column=0) if clocks else ()):
            if (day := whens[row]) and (clock := parse_when(text)):
                whens[row] = day._replace(seconds=clock.seconds)
        if not any(whens) and mentions(heading, "week") and cells.numeric.any():
            self._notes.append(Caution(f"Left out {name}: give dates, not numbers of weeks."))
            return [None] * len(cells)
        if not unit and mentions(label, "days") and self._reader.unit in ("s", "min", "h"):
            unit = "days"
        binding = role != "due"
        counted = cells.numeric & np.array([[when is None] for when in whens])
        if (cells.kinds[counted] >= Kind.CLOCK).any() and not self._reader.unit:
            self._reader.seconds_per_unit()
            self._reader.unit = "min"
        numbers = np.full(cells.codes.shape, np.nan)
        if counted.any():
            amounts = replace(cells, codes=cells.codes * counted)
            numbers = self._reader.read(amounts, [label], [unit], optional=True)
        stated: list[Stated] = [
            when or (None if np.isnan(number) else max(number, 0) if binding else number)
            for when, number in zip(whens, numbers[:, 0].tolist(), strict=True)
        ]
        unread = [row for row, text in enumerate(texts) if text and stated[row] is None]
        if unread:
            more = f", and {len(unread) - 1:,} more like it" * (len(unread) > 1)
            note = (
                f"{cells.place(cells.row_name(unread[0]), name)} is neither a date nor a time: "
                f"{quote(texts[unread[0]])}. It is left out{more}."
            )
            self._notes.append(Caution(note))
        self.include(dict(zip(whens, texts, strict=True)), name, role)
        return stated

    def include(self, texts: dict[When | None, str], place: str, role: str) -> None:
        whens = {when: text for when, text in texts.items() if when}
        self._whens |= whens
        self._places += [place] * bool(whens)
        self._job_days += [when for when in whens if when.day and role != "downtime"]
        self._binding |= role != "due" and any(
            not when.is_clock or _EARLIEST_CLOCK <= (when.seconds or 0) < DAY for when in whens
        )

    def settle(self, shifts: Sequence[Shift], titles: Sequence[str]) -> None:
        """Fixes the start: by the hint, the file's setting or a date in a title, or by asking."""
        wanted, stated = self._hints.start, self._setting
        if not (self._whens or shifts or stated):
            self.start = self.start_on(wanted, ()) if isinstance(wanted, str) else wanted
            return
        is_set = bool(stated and stated.day)
        title = stated if is_set else next(filter(None, map(date_in, titles)), None)
        if title and title.swappable:
            self.include({title: f"{title.day}/{title.month}"}, "the start", "due")
        # Holidays say nothing about which days are planned.
        dated = title or self._job_days or any(w.day and w.seconds is not None for w in self._whens)
        default = "first-date" if dated else "today"
        if not (title or stated or shifts or self._binding):
            default = ""  # due dates alone say too little about when work starts
        if wanted or default:
            self._settle_order(title)
            if self._whens or shifts:
                self._reader.seconds_per_unit()
        if isinstance(wanted, datetime):
            self.start = wanted.replace(tzinfo=None)
        else:
            starts = self._starts(shifts, titles, title)
            if not dated and wanted != "first-date":
                del starts["first-date"]
            if (is_set or (title and shifts)) and not wanted:
                self.start = starts[default]
            else:
                question = self._question(starts, default)
                self.start = starts.get(ask(question, self._hints, self._notes))
        if self.start:
            undated = any(when.seconds is None for when in self._job_days)
            rule = " A job that is due on a day is due at that day's end." * undated
            finding = Fact if wanted or is_set else Guess
            self._notes.append(finding(f"The plan starts on {_spelt(self.start)}.{rule}"))

    def moment(self, stated: Stated) -> float | date | None:
        """As `Instance` takes it. Without a start a date is lost, and 1:30 is a duration."""
        if not isinstance(stated, When):
            return stated
        if self.start is None:
            return (
                (stated.seconds or 0) / self._reader.seconds_per_unit() if stated.is_clock else None
            )
        today = self.start.date()
        if stated.is_clock:
            moment = _at(today, stated.seconds or 0)
            return moment + timedelta(days=moment < self.start - _JUST_BEFORE)
        if stated.weekday is not None:
            day = today + timedelta(days=(stated.weekday - today.weekday()) % 7)
        else:
            day = self._in_order(stated).date_near(today) or today
        return day if stated.seconds is None else _at(day, stated.seconds)

    def offset(self, moment: float | date, day_ends: bool) -> float:
        """The time from the start."""
        if not isinstance(moment, date):
            return moment
        return Origin(self.start, self._reader.unit or "").offset(
            moment if isinstance(moment, datetime) else _at(moment, DAY * day_ends)
        )

    def _whens_in(self, cells: Grid, heading: str) -> list[When | None]:
        """Each cell's date or time of day; None for a number that counts from the start."""
        texts, kinds, unit = cells.texts(column=0), cells.kinds[:, 0], split_unit(heading)[1]
        may_be_clock = np.isin(kinds, (Kind.CLOCK, Kind.SPAN)) & (unit != "s")
        if any(re.fullmatch(r"\d\d?h\d\d", text) for text in texts):  # French for 14:30
            may_be_clock |= kinds > Kind.SECONDS
        whens = [
            parse_when(text) if worded else None
            for text, worded in zip(texts, cells.wordy[:, 0] | may_be_clock, strict=True)
        ]
        if unit or self._hints.dates == "numbers":
            return whens
        name = cells.column_name(0, heading)
        if serials := self._serials(cells, heading):
            self._notes.append(Guess(f"Read the numbers in {name} as dates, as Excel counts them."))
            return [serials.get(row, when) for row, when in enumerate(whens)]
        too_soon = np.nanmax(cells.values, initial=0) < self._work / len(cells)
        is_padded = any(re.fullmatch(r"0\d{3}", text) for text in texts)
        may_be_clocks = self._reader.unit in ("s", "min") and (too_soon or is_padded)
        if may_be_clocks and (clocks := clocks_as_numbers(texts)):
            self._notes.append(Guess(f"Read the numbers in {name} as times of day."))
            return clocks
        return whens

    def _serials(self, cells: Grid, heading: str) -> dict[int, When]:
        """Numbers that can only be days: close together, and far beyond the work's end."""
        rows = np.flatnonzero(cells.kinds[:, 0] == Kind.NUMBER).tolist()
        numbers = cells.values[rows, 0]
        if not rows:
            return {}
        whens = {row: when for row in rows if (when := from_serial(float(cells.values[row, 0])))}
        close = np.ptp(numbers) <= _SERIAL_SPREAD or numbers.min() > 10**7
        beyond = mentions(heading, "date") or 2 * self._work < numbers.min()
        return whens if len(whens) == len(rows) and close and beyond else {}

    def _settle_order(self, title: When | None) -> None:
        """Whether 03/02/2026 is in February or in March."""
        unclear = [when for when in [*self._whens, title] if when and when.swappable]
        anchor = date.today()
        readings = {
            "day-first": [when.date_near(anchor) for when in unclear],
            "month-first": [when.swapped().date_near(anchor) for when in unclear],
        }
        valid = {order: days for order, days in readings.items() if None not in days}
        example = quote(self._whens.get(unclear[0], "")) if unclear else ""
        if not valid:
            raise InputError(
                f"In {listing(self._places)}, some dates have the day first and others the month. "
                "Write them all in one way, such as 2025-01-31."
            )
        order = next(iter(valid))
        if len(valid) > 1 and readings["day-first"] != readings["month-first"]:
            clear = [
                w.date_near(anchor)
                for w in [title, *self._whens]
                if w and w.day and not w.swappable
            ]
            near = next(filter(None, clear), None)
            likelier = near and min(
                valid, key=lambda way: max(abs(day - near) for day in valid[way] if day)
            )
            choices = {"day-first": "Day, then month", "month-first": "Month, then day"}
            question = Question(f"Is {example} day/month or month/day?", "dates", choices, likelier)
            if not likelier and self._hints.dates not in choices:
                raise OpenQuestionError(
                    f"In {listing(self._places)}, dates such as {example} could be day/month or "
                    "month/day. Say which.",
                    question,
                )
            order = ask(question, self._hints, self._notes)
        self._month_first = order == "month-first"

    def _in_order(self, when: When) -> When:
        return when.swapped() if self._month_first else when

    def _starts(
        self, shifts: Sequence[Shift], titles: Sequence[str], title: When | None
    ) -> dict[str, datetime]:
        """What each of the days that the hint `start` can name comes to."""
        first = self._first_day(title)
        starts = {day: self.start_on(day, shifts, first) for day in START_DAYS}
        if title and title.seconds is not None and any(mentions(t, "start") for t in titles):
            starts["first-date"] = _at(first, title.seconds)
        if self._setting and (seconds := self._setting.seconds) is not None:
            starts = {day: _at(start.date(), seconds) for day, start in starts.items()}
        return starts

    def _first_day(self, title: When | None) -> date:
        """The title's, or else the first of the jobs' dates or of the downtime shortly before."""
        today = date.today()

        def days(whens: Iterable[When]) -> list[date]:
            found = (
                self._in_order(w).date_near(today) or w.swapped().date_near(today) for w in whens
            )
            return list(filter(None, found))

        if title:
            return min(days([title]), default=today)
        stops = days(when for when in self._whens if when.day and when.seconds is not None)
        first = min(days(self._job_days) or stops, default=today)
        return min([first, *(day for day in stops if first - day <= timedelta(7))])

    def start_on(self, which: str, shifts: Sequence[Shift], first: date | None = None) -> datetime:
        """When work starts on one of the days that the hint `start` can name."""
        day = (
            first
            if first and which == "first-date"
            else date.today() + timedelta(which == "tomorrow")
        )
        for later in range(1 if which == "first-date" else 7):
            weekday = DAYS[(day.weekday() + later) % 7]
            if opens := [shift.start for shift in shifts if weekday in shift.days]:
                hours, minutes = map(int, min(opens).split(":")[:2])
                return _at(day + timedelta(later), hours * 3600 + minutes * 60)
        on_the_day = [
            when.seconds
            for when in self._whens
            if when.seconds is not None and when.day and self._in_order(when).date_near(day) == day
        ]
        return _at(day, min([_USUAL_START, *on_the_day]))

    def _question(self, starts: dict[str, datetime], default: str) -> Question:
        labels = {day: _spelt(start) for day, start in starts.items()}
        if starts["today"] == starts["tomorrow"]:  # today is no working day
            del labels["today" if self._hints.start == "tomorrow" else "tomorrow"]
        for later, day in enumerate(("today", "tomorrow")):
            if day in labels and starts[day].date() == date.today() + timedelta(later):
                labels[day] = f"{day.capitalize()}, {starts[day]:%H:%M}"
            elif day in labels:  # not the date alone, which may be the file's first one too
                labels[day] = f"Next working day, {labels[day]}"
        places, meanwhile = listing(self._places), ""
        if not default and any(when.day or when.weekday is not None for when in self._whens):
            meanwhile = f"The dates in {places} are not used until you say when work starts."
        elif not default:
            meanwhile = (
                f"Until you set the start, {places} counts as time from it, not time of day."
            )
        return Question("When does work start?", "start", labels, default or None, meanwhile)


def _at(day: date, seconds: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(seconds=seconds)


def _spelt(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b %Y, %H:%M}"
