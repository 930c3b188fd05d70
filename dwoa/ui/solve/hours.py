"""The Solve page's working hours: the start, shifts and their breaks, days off and downtime."""

from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from dwoa.display.timetable import clock_times
from dwoa.display.wording import with_unit
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.shifts import Shift
from dwoa.ui import screen
from dwoa.ui.row_forms import moment_box
from dwoa.ui.solve.edits import Edits, rows_of
from dwoa.ui.solve.shift_text import days_text, read_spans, read_time, spans_text

FOLD = "solve_hours"
_DATES = "datetime64[s]"
_DAY = timedelta(days=1)


class Hours(NamedTuple):
    """As the editors show them. A machine's own shifts are in the table of machines."""

    start: datetime | None
    shifts: pd.DataFrame
    days_off: pd.DataFrame
    downtime: pd.DataFrame


def hours_of(instance: Instance) -> Hours:
    shifts = [
        (days_text(shift.days), shift.start, shift.end, spans_text(shift.breaks))
        for shift in instance.shifts
        if shift.machines is None
    ]
    periods = instance.arguments()["downtime"] if instance.downtime else ()
    # Times from the start stay so, since they move with it.
    is_dated = not periods or any(isinstance(cell, datetime) for row in periods for cell in row)
    days_off, downtime = [], []
    for machine, *span in periods:
        begins, ends = (_as_date(instance, moment) for moment in span) if is_dated else span
        if (
            is_dated
            and machine is None
            and begins.time() == ends.time() == time()
            and begins < ends
        ):
            days_off.append((begins, ends - _DAY))
        else:
            name = None if machine is None else instance.machine_names[machine]
            downtime.append((name, begins, ends))
    moment = _DATES if is_dated else "float64"
    return Hours(
        instance.start,
        _frame(shifts, Days="string", From="string", To="string", Breaks="string"),
        _frame(days_off, First=_DATES, Last=_DATES),
        _frame(downtime, Machine="string", From=moment, To=moment),
    )


def edit_hours(source: Instance, edits: Edits) -> Hours:
    given, columns = hours_of(source), st.column_config
    fold = st.expander("Working hours", type="compact", key=FOLD, on_change="rerun")
    shown = bool(fold.open)

    def table(name: str, title: str, hint: str, **config: Any) -> pd.DataFrame:
        if shown:
            st.markdown(f"**{title}** :gray[{hint}]")
        options = {"num_rows": "dynamic", "width": 640, "alt": title}
        return edits.table(name, getattr(given, name), shown, config, **options)

    def moment(label: str) -> Any:
        if pd.api.types.is_float_dtype(given.downtime[label]):
            return columns.NumberColumn(with_unit(label, source.unit), min_value=0)
        return columns.DatetimeColumn(format="ddd D MMM YYYY HH:mm", step=60)

    with fold:
        return Hours(
            edits.value("start", given.start, shown, start_box),
            table(
                "shifts",
                "Shifts",
                "Click the empty row to add one. " * (not screen.is_narrow())
                + "With none, work runs day and night.",
                Days=columns.TextColumn(default="Mon-Fri", help="Such as Mon-Fri, or Sat, Sun"),
                From=columns.TextColumn(default="06:00"),
                To=columns.TextColumn(default="14:00"),
                Breaks=columns.TextColumn(help="Such as 10:00-10:30, 12:30-12:45"),
            ),
            table(
                "days_off",
                "Days off",
                "For a single day, the first is enough.",
                First=columns.DateColumn("First day", format="ddd D MMM YYYY"),
                Last=columns.DateColumn("Last day", format="ddd D MMM YYYY"),
            ),
            table(
                "downtime",
                "Downtime",
                "With no machine named, all of them stop.",
                Machine=columns.SelectboxColumn(options=list(source.machine_names)),
                From=moment("From"),
                To=moment("To"),
            ),
        )


def start_box(value: datetime | None, key: str, **options: Any) -> datetime | None:
    return moment_box("Start date and time", value, key, width=220, **options)


def plant_shifts(hours: Hours) -> list[Shift]:
    shifts = []
    for days, start, end, breaks in rows_of(hours.shifts):
        if None in (days, start, end):
            raise InputError("Each shift needs its days, and the times from and to.")
        shifts.append(Shift(days, read_time(start), read_time(end), read_spans(breaks or "")))
    return shifts


def closed_periods(hours: Hours) -> list[tuple[Any, ...]]:
    """The `downtime` of an instance, in which a last day counts to its end."""
    rows = rows_of(hours.days_off)
    days = [((first or last).date(), (last or first).date()) for first, last in rows]
    for first, last in days:
        if last < first:
            raise InputError(f"The days off end on {last}, before they begin on {first}.")
    return [*((None, *span) for span in days), *rows_of(hours.downtime)]


def _as_date(instance: Instance, moment: Any) -> datetime:
    assert instance.start is not None
    if isinstance(moment, datetime):
        return moment
    return clock_times(moment, instance.unit, instance.start).item()


def _frame(rows: list[Any], **types: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(types)).astype(types)
