"""What the user can tell the reader."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from dwoa.model.errors import InputError

ROLES = {
    "machine": "Times on a machine",
    "job": "Job name",
    "due": "Due date",
    "deadline": "Hard deadline",
    "release": "Earliest start",
    "clock": "Time of day for the date on its left",
    "priority": "Priority",
    "weight": "Weight",
    "wait": "Longest wait",
    "quantity": "Quantity",
    "family": "Product family",
    "pinned": "Pinned position",
    "detail": "Just information",
    "ignore": "Leave out",
    "stage": "Machine name (one row per step)",
    "time": "Time (one row per step)",
    "step": "Step number (one row per step)",
}
REPEATABLE_ROLES = ("machine", "wait", "clock", "detail", "ignore")
CHOICES = {
    "jobs_in": ("rows", "columns"),
    "decimal": (".", ","),
    "quantity": ("batches", "pieces", "information"),
    "priority": ("low-first", "high-first"),
    "dates": ("day-first", "month-first", "numbers"),
    **dict.fromkeys(("header", "blanks_as_zero", "skip_zeros", "orders"), (True, False)),
}
UNITS = {"min": "Minutes", "h": "Hours", "s": "Seconds", "days": "Days"}
START_DAYS = ("first-date", "today", "tomorrow")


@dataclass(frozen=True)
class Hints:
    """See `dwoa.read`. None leaves the matter to the reader."""

    sheet: str | int | None = None
    instance: str | int | None = None
    jobs_in: str | None = None
    header: bool | None = None
    roles: Mapping[str | int, str] = field(default_factory=dict)
    blanks_as_zero: bool = False
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    start: datetime | str | None = None
    dates: str | None = None
    quantity: str | None = None
    priority: str | None = None
    skip_zeros: bool | None = None
    alternatives: Any = None
    lines: int | None = None
    orders: bool | None = None

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                wanted = " or ".join(map(repr, allowed))
                raise InputError(f"{name} must be {wanted}, not {getattr(self, name)!r}.")
        for name, kind, wanted in (
            ("roles", Mapping, 'a mapping such as {"B": "due"}'),
            ("encoding", str | None, 'a name such as "cp1250"'),
            ("unit", str | None, 'a name such as "min"'),
            ("lines", int | None, "a whole number"),
        ):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be {wanted}, not {getattr(self, name)!r}.")
        if not isinstance(self.start, datetime) and self.start not in (None, *START_DAYS):
            days = ", ".join(map(repr, START_DAYS))
            raise InputError(f"start must be a datetime or one of {days}, not {self.start!r}.")
        for role in self.roles.values():
            if role not in list(ROLES):
                raise InputError(f"There is no role {role!r}. There are: {', '.join(ROLES)}.")
        if not isinstance(self.alternatives, bool | None):
            groups = tuple(map(_group, _group(self.alternatives)))
            object.__setattr__(self, "alternatives", groups)


def _group(given: Any) -> tuple[Any, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(
            'alternatives must be True, False or groups of machines: [["Oven 1", "Oven 2"]].'
        )
    return tuple(given)
