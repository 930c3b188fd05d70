"""The entry points of this method; see `dwoa.solvers.methods.Method`."""

from collections.abc import Callable

from dwoa.solvers.methods import edd
from dwoa.solvers.run import SolverRun


def solve(run: SolverRun) -> None:
    edd(run)


def search(run: SolverRun, population: int) -> None:
    edd(run)


def quick_bound(run: SolverRun, enough: Callable[[], bool]) -> int | None:
    return None
