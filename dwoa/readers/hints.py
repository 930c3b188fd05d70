"""What the user can tell the reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from dwoa.model.errors import InputError

ROLES = {
    "machine": "Times on a machine",
    "job": "Job name",
    "due": "Due date",
    "quantity": "Quantity",
    "family": "Product family",
    "pinned": "Pinned position",
    "ignore": "Leave out",
    "stage": "Machine name (one row per step)",
    "time": "Time (one row per step)",
    "step": "Step number (one row per step)",
}


@dataclass(frozen=True)
class Hints:
    """See `dwoa.read`."""

    sheet: str | int | None = None
    instance: str | int | None = None
    jobs_in: str | None = None
    header: bool | None = None
    roles: Mapping[str | int, str] = field(default_factory=dict)
    blanks_as_zero: bool = False
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    start: datetime | None = None

    def __post_init__(self) -> None:
        for name, allowed in (
            ("jobs_in", ("rows", "columns")),
            ("decimal", (".", ",")),
            ("header", (True, False)),
            ("blanks_as_zero", (True, False)),
        ):
            if getattr(self, name) not in (None, *allowed):
                raise InputError(
                    f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {getattr(self, name)!r}."
                )
        for name, kind, wanted in (
            ("roles", Mapping, 'a mapping such as {"B": "due"}'),
            ("encoding", str | None, 'a name such as "cp1250"'),
            ("unit", str | None, 'a name such as "min"'),
            ("start", datetime | None, "a datetime"),
        ):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be {wanted}, not {getattr(self, name)!r}.")
        for role in self.roles.values():
            if role not in list(ROLES):
                raise InputError(f"There is no role {role!r}. There are: {', '.join(ROLES)}.")
