"""For a study of one algorithm under several settings: the effect of each parameter."""

from dataclasses import asdict

import pandas as pd

from dwoa.studies.results import Selection

_DEFAULT = "default"


def design(selection: Selection) -> pd.DataFrame:
    """Trials × the parameters and limits that vary. Empty unless all run the same algorithm."""
    trials = [c for c in selection.results.contenders if c.label in selection.algorithms]
    if len({trial.algorithm for trial in trials}) > 1:
        return pd.DataFrame()
    levels = [
        {name: _level(value) for name, value in (trial.parameters | asdict(trial.budget)).items()}
        for trial in trials
    ]
    table = pd.DataFrame(levels, index=[trial.label for trial in trials]).fillna(_DEFAULT)
    return table.loc[:, table.nunique() > 1]


def mean_responses(trials: pd.DataFrame, responses: pd.Series) -> pd.DataFrame:
    """A row for each level of each parameter: the mean response of the trials that have it."""
    rows = []
    for parameter, levels in trials.items():
        for level in sorted(levels.unique(), key=_level_order):
            having = responses[levels.index[levels == level]]
            rows.append((parameter, level, len(having), having.mean(skipna=False)))
    return pd.DataFrame(rows, columns=["parameter", "level", "trials", "response"])


def _level(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    return _DEFAULT if value is None else str(value)


def _level_order(level: str) -> tuple[float, str]:
    try:
        return float(level), level
    except ValueError:
        return float("inf"), level
