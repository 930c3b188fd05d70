"""Tables of downtime and holidays."""

from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from dwoa.model.moments import seconds_per
from dwoa.readers.building.calendar import Calendar, Stated
from dwoa.readers.building.machine_names import machines_of_rows
from dwoa.readers.building.machines import MachineColumn, name_unused_columns
from dwoa.readers.building.times import TimeReader
from dwoa.readers.findings import Caution, Fact
from dwoa.readers.grids.dates import DAY, When, parse_when
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import mentions, split_unit, unit_named

_LONGEST_DOWNTIME = 36_500 * DAY


class Period(NamedTuple):
    machines: list[int] | None
    begins: Stated
    ends: Stated
    length: float  # where it has no end
    place: str


def read_downtime(
    tables: list[SideTable],
    columns: list[MachineColumn],
    machines: list[str],
    calendar: Calendar,
    reader: TimeReader,
) -> list[Period]:
    """From tables of downtime, and from a machine's "Available from"."""
    periods = []
    for table in (table for table in tables if table.kind == "downtime"):
        body = table.body
        begins, ends = (_moments(table, field, calendar) for field in ("from", "to"))
        lengths = [0.0] * len(body)
        for at in table.columns("time")[:1]:
            label, unit = split_unit(table.headings[at])
            unit = unit or unit_named(label)
            lengths = reader.read(body.column(at), [label], [unit], optional=True)[:, 0].tolist()
        for row, whose in machines_of_rows(table, machines, reader.notes).items():
            place = body.place(body.row_name(row))
            periods.append(Period(whose, begins[row], ends[row], lengths[row], place))
        undated = any(isinstance(when, When) and not when.day for when in begins)
        once = " What has no date happens once, on the first such day." * undated
        weekly = any(isinstance(when, When) and when.weekday is not None for when in begins)
        reader.notes.append(
            (Caution if weekly else Fact)(f"{table.place}: read as downtime.{once}")
        )
        name_unused_columns(table, ("machine", "from", "to", "date", "days", "time"), reader.notes)
    for column in (column for column in columns if column.rule == "available"):
        if not mentions(column.heading, "opens"):
            reader.notes.append(Caution(f"{column.place} is not obeyed. List it as downtime."))
            continue
        for whose, when in zip(
            column.machines, calendar.read(column.cells, column.heading, "release"), strict=True
        ):
            when = when._replace(seconds=when.seconds or 0) if isinstance(when, When) else when
            periods += [Period(whose, 0.0, when, 0, "")] * bool(when)
        reader.notes.append(Fact(f"{column.place}: each machine is down until then."))
    return periods


def _moments(table: SideTable, field: str, calendar: Calendar) -> list[Stated]:
    """The day may stand in a column of its own."""
    own, days = table.columns(field), table.columns("date", "days")
    if field == "from" and not own:
        own, days = days[:1], []
    if len(own) == 1 and not days:
        return calendar.read(table.body.column(own[0]), table.headings[own[0]], "downtime")
    texts = []
    for row in range(len(table.body)):
        text = " ".join(table.body.texts(row, own)).strip()
        when = parse_when(text)
        lacks_day = (text or field == "from") and not (when and when.day)
        texts.append(
            f"{table.text(row, 'date') or table.text(row, 'days')} {text}".strip()
            if lacks_day
            else text
        )
    whens = list(map(parse_when, texts))
    calendar.include(dict(zip(whens, texts, strict=True)), table.body.span(), "downtime")
    return list(whens)


def as_downtime(
    periods: list[Period], calendar: Calendar, reader: TimeReader
) -> list[tuple[Any, ...]]:
    """Once the start is settled."""
    downtime, unit = [], seconds_per(reader.unit or "")
    for period in periods:
        begins, ends = calendar.moment(period.begins), calendar.moment(period.ends)
        if ends is None and begins is not None and 0 < period.length * unit < _LONGEST_DOWNTIME:
            if isinstance(begins, date):
                begins = _as_datetime(begins)
                ends = begins + timedelta(seconds=period.length * unit)
            else:
                ends = begins + period.length
        elif ends is None and type(begins) is date:
            ends = begins  # the whole day
        elif (
            isinstance(begins, datetime)
            and isinstance(ends, datetime)
            and timedelta() < begins - ends < timedelta(1)
        ):
            ends += timedelta(1)  # over midnight
        if (
            begins is None
            or ends is None
            or calendar.offset(ends, True) < calendar.offset(begins, False)
        ):
            note = f"{period.place} is not obeyed: downtime needs a beginning, and an end after it."
            reader.notes += [Caution(note)] * bool(period.place)
            continue
        downtime += [(machine, begins, ends) for machine in period.machines or [None]]  # type: ignore[list-item]
    return downtime


def _as_datetime(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())
