"""The typical course of an algorithm's runs on one instance."""

from typing import Literal

import numpy as np
import pandas as pd

from dwoa.model.result import Progress

_POINTS = 200
_EARLIEST = 1e-6  # seconds; a logarithmic axis has no zero


def median_curve(histories: list[list[Progress]], by: Literal["time", "iteration"]) -> pd.DataFrame:
    """Quartiles (`low`, `median`, `high`) of the best value so far, indexed by `by`.

    The curve begins once every run has a schedule. A run that ends early keeps its last value.
    """
    clocks = [np.array([getattr(step, by) for step in history]) for history in histories]
    start, end = max(clock[0] for clock in clocks), max(clock[-1] for clock in clocks)
    grid = np.unique(np.geomspace(max(start, _EARLIEST), max(end, _EARLIEST), _POINTS))
    if by == "iteration":  # early iterations matter on either kind of axis
        grid = np.unique(np.append(np.linspace(start, end, _POINTS), grid).round()).astype(int)
    values = [
        np.array([step.value for step in history])[
            np.searchsorted(clock, np.maximum(grid, start), side="right") - 1
        ]
        for clock, history in zip(clocks, histories, strict=True)
    ]
    quartiles = np.quantile(values, [0.25, 0.5, 0.75], axis=0)
    # The curve is drawn in steps, so points at which nothing changes would only slow the browser.
    changes = np.diff(quartiles, prepend=np.inf).any(axis=0) | (grid == grid[-1])
    return pd.DataFrame(quartiles.T, index=grid, columns=["low", "median", "high"])[changes]
