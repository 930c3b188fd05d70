"""A result as people keep and share it."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from dwoa._version import __version__
from dwoa.model.result import Result

if TYPE_CHECKING:
    from dwoa.scenarios.scenario import Scenario


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


@dataclass(frozen=True, eq=False)
class Run:
    result: Result
    name: str = ""
    note: str = ""
    settings: dict[str, Any] = field(default_factory=dict)  # the keywords given to `solve`
    scenario: "Scenario | None" = None  # what led to the result, if it is a what-if
    created: datetime = field(default_factory=now)
    version: str = __version__
    id: str | None = None  # None unless it is in the store
    store_error: str | None = None

    @property
    def start(self) -> datetime | None:
        return self.result.instance.start

    @property
    def title(self) -> str:
        return self.name or self.result.instance.name or "Schedule"
