"""A comparison as the sheets of a workbook, or as a table of its runs."""

import pandas as pd

from dwoa.studies import tables
from dwoa.studies.results import Selection


def run_table(selection: Selection) -> pd.DataFrame:
    """Every run. Its first five columns are those that an import needs."""
    columns = ["instance", "algorithm", "seed", "makespan", "time", "lower_bound", "gap", "error"]
    return selection.runs[columns].sort_values(columns[:3])


def sheets(selection: Selection) -> dict[str, pd.DataFrame]:
    frames = {"Overview": tables.overview(selection).frame}
    for name, measure in tables.MEASURES.items():
        frames[f"{name} by size"] = tables.by_size(selection, measure).frame
        frames[f"{name} by instance"] = tables.by_instance(selection, measure).frame
    if not (missing := tables.missing_runs(selection)).empty:
        frames[tables.MISSING] = missing
    return frames
