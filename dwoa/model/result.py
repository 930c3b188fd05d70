"""What a run found, and how it got there."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from dwoa.model.instance import Instance
from dwoa.model.schedule import Schedule


class _Point(NamedTuple):
    time: float
    iteration: int
    makespan: float
    lower_bound: float | None


class Progress(_Point):
    """The state of a run, `time` seconds after its start.

    It unpacks as `time, iteration, makespan, lower_bound`. The bound is on `value`, the
    objective's value, which is an attribute only.
    """

    _value: float | None = None

    def __new__(
        cls,
        time: float,
        iteration: int,
        makespan: float,
        lower_bound: float | None,
        value: float | None = None,
    ) -> "Progress":
        point = super().__new__(cls, time, iteration, makespan, lower_bound)
        if value is not None and value != makespan:
            point._value = value
        return point

    @property
    def value(self) -> float:
        return self.makespan if self._value is None else self._value

    def _replace(self, **changes: Any) -> "Progress":  # type: ignore[override]
        fields: dict[str, Any] = {**self._asdict(), "value": self._value, **changes}
        return Progress(**fields)


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The best schedule of a run, and what is proven about it.

    Attributes:
        schedule: The timetable. Its `instance`, `sequence` and `makespan` are also found here.
        value: That of the instance's objective. The next three speak of it.
        lower_bound: No plan that obeys the rules has a lower value; None if nothing is proven.
        gap: How far the value is above that bound, in percent.
        status: "optimal" if the value equals the bound, and otherwise "feasible".
        runtime: Seconds, not counting compilation.
        algorithm, parameters, seed, iterations: What ran, and for how many iterations.
        history: A `Progress` for each improvement, and one for the end.
    """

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
    def value(self) -> float:
        return self.schedule.value

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.lower_bound == self.value else "feasible"

    @property
    def gap(self) -> float | None:
        """The value is at most this many percent above the best possible."""
        if self.status == "optimal":
            return 0.0
        if not self.lower_bound:
            return None
        return 100 * (self.value - self.lower_bound) / abs(self.lower_bound)
