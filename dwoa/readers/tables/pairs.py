"""Machine numbers among the times, by which a job shop shows itself."""

import numpy as np

from dwoa.readers.findings import job_shop_error
from dwoa.readers.grids.grid import Grid


def are_pairs(grid: Grid) -> bool:
    """Whether the rows are machine/time pairs. A job shop is refused."""
    return grid.width % 2 == 0 and are_routes(grid.take(columns=slice(0, None, 2)))


def refuse_job_shop(grid: Grid) -> None:
    """Where the grid lists routes that differ."""
    are_routes(grid)


def are_routes(grid: Grid) -> bool:
    """Whether each row lists all machines, from 0 or from 1. A job shop is refused."""
    routes = grid.values
    numbers = np.sort(routes, axis=1) - np.arange(grid.width)
    if not ((numbers == 0).all() or (numbers == 1).all()):
        return False
    different = np.flatnonzero((routes != routes[0]).any(axis=1))
    if different.size:
        raise job_shop_error(
            f"{grid.row_name(different[0])} visits the machines in another order than "
            f"{grid.row_name(0)}"
        )
    return True
