"""No-wait flow shop scheduling. The names listed here are the whole public interface."""

from dwoa._version import __version__
from dwoa.catalogue import benchmark
from dwoa.model.errors import InputError, NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.model.schedule import Schedule, evaluate
from dwoa.model.shifts import Shift
from dwoa.readers.reading import read, read_all
from dwoa.scenarios.scenario import Scenario
from dwoa.solvers.driver import solve
from dwoa.solvers.registry import register
from dwoa.solvers.search import Search
from dwoa.solvers.trade_off.driver import trade_off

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
