"""What a run found, and how it got there."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule


class Progress(NamedTuple):
    """The state of a run, `time` seconds after its start."""

    time: float
    iteration: int
    makespan: float
    lower_bound: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The best schedule of a run. `history` has each improvement, and ends with the last state."""

    schedule: Schedule
    algorithm: str
    lower_bound: float | None = None
    runtime: float = 0.0
    iterations: int = 0
    seed: int = 0
    parameters: dict[str, Any] = field(default_factory=dict)
    history: list[Progress] = field(default_factory=list, repr=False)

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def sequence(self) -> list[int]:
        return list(self.schedule.sequence)

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.lower_bound == self.makespan else "feasible"

    @property
    def gap(self) -> float | None:
        """The makespan is at most this many percent above the best possible."""
        if self.status == "optimal":
            return 0.0
        if not self.lower_bound:
            return None
        return 100 * (self.makespan - self.lower_bound) / self.lower_bound
