"""What a file's settings say."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import Any

from dwoa.display.wording import listing
from dwoa.model.goals import GOALS
from dwoa.readers.building.machine_names import machines_in
from dwoa.readers.building.machines import MachineColumn
from dwoa.readers.findings import Caution, Fact, Finding
from dwoa.readers.grids.dates import is_clock, parse_when
from dwoa.readers.grids.grid import Grid, quote
from dwoa.readers.hints import CHOICES, Hints
from dwoa.readers.tables.settings import setting_named
from dwoa.readers.tables.table import SideTable
from dwoa.readers.vocabulary import fold, is_only, sounds_like_rule


@dataclass
class Settings:
    hints: Hints  # the user's, filled in where they gave none
    arguments: dict[str, Any] = field(default_factory=dict)  # for the instance
    start: str = ""  # a date, a time of day, or both
    waits: list[tuple[str, Grid]] = field(default_factory=list)  # each label with its one cell

    def columns_about(self, machines: list[str]) -> list[MachineColumn]:
        """A wait holds after the machines that its label names, or else after all."""
        everyone = list(range(len(machines)))
        return [
            MachineColumn(
                "wait",
                label,
                cell.place(cell.row_name(0, label)),
                cell,
                [machines_in(label, machines) or everyone],
            )
            for label, cell in self.waits
        ]


def read_settings(tables: list[SideTable], hints: Hints, notes: list[Finding]) -> Settings:
    settings = Settings(hints)
    for table in (table for table in tables if table.kind == "settings"):
        read, unused = [], []
        for row, label in enumerate(table.body.texts(column=0)):
            name, text = setting_named(label), table.body.text(row, 1)
            if name == "max_waits":
                settings.waits.append((label, table.body.take([row], [1])))
            elif _apply(settings, name, text):
                read.append(f"{label.rstrip(':')}: {text}")
            elif text and (name or sounds_like_rule(label) or is_clock(text)):
                place = table.body.place(table.body.row_name(row, label))
                notes.append(Caution(f"{place} is not obeyed: {quote(text)} was not understood."))
            else:
                unused.append(quote(label))
        notes += [Fact(f"{table.place}: read as settings ({'; '.join(read)}).")] * bool(read)
        notes += [Fact(f"{table.place}: left out {listing(unused, 30)}.")] * bool(unused)
    return settings


def _apply(settings: Settings, name: str, text: str) -> bool:
    """False if the value is not understood."""
    if name == "start":  # its date and its time may be two settings
        joined = f"{settings.start} {text}".strip()
        settings.start = joined if parse_when(joined) else settings.start
        return bool(text) and settings.start == joined
    if (value := _value(name, text)) is None:
        return False
    if not hasattr(settings.hints, name):
        settings.arguments[name] = value
    elif getattr(settings.hints, name) is None:
        settings.hints = replace(settings.hints, **{name: value})
    return True


def _value(name: str, text: str) -> Any:
    match name:
        case "frozen_until":
            try:
                return _moment(text) or float(text)
            except ValueError:
                return None
        case "objective":
            goals = GOALS.items()
            return next(
                (n for n, goal in goals if fold(text) in map(fold, (n, goal.aim, goal.label))), None
            )
        case "skip_zeros":
            return next((w == "yes" for w in ("yes", "no") if is_only(text, "lists", w)), None)
        case "dates":
            return text if text in CHOICES["dates"] else None
        case "unit":
            return text or None
        case "lines":
            return int(text) if text.isdecimal() and len(text) < 9 else None
    return None


def _moment(text: str) -> datetime | None:
    when = parse_when(text)
    if not when or not when.year:
        return None
    days = {each.date_near(date.today()) for each in (when, when.swapped())}
    moments = [datetime.combine(day, time()) for day in days if day]
    return moments[0] + timedelta(seconds=when.seconds or 0) if len(moments) == 1 else None
