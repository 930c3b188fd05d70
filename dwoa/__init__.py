"""No-wait flow shop scheduling. The names listed here are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

from dwoa._version import __version__
from dwoa.catalogue import benchmark
from dwoa.model.errors import InputError, NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule, evaluate
from dwoa.model.shifts import Shift
from dwoa.readers.reading import read, read_all
from dwoa.solvers.driver import solve
from dwoa.solvers.registry import register
from dwoa.solvers.search import Search

# These are imported when first used, to keep the start of a plain solve quick.
_HOMES = {"Scenario": "dwoa.scenarios.scenario", "trade_off": "dwoa.solvers.trade_off.driver"}

if TYPE_CHECKING:
    from dwoa.scenarios.scenario import Scenario
    from dwoa.solvers.trade_off.driver import trade_off
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'dwoa' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})


__all__ = [
    "InputError",
    "Instance",
    "NoSchedule",
    "Progress",
    "Result",
    "Scenario",
    "Schedule",
    "Search",
    "Shift",
    "__version__",
    "benchmark",
    "evaluate",
    "read",
    "read_all",
    "register",
    "solve",
    "trade_off",
]
