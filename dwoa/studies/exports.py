"""A comparison as the sheets of a workbook, or as a table of its runs."""

import pandas as pd

from dwoa.studies import tables
from dwoa.studies.results import Selection
from dwoa.studies.variants import spell_rules


def run_table(selection: Selection) -> pd.DataFrame:
    """Every run, in a form that can be imported again."""
    results = selection.results
    columns = ["instance", "algorithm", "seed", "value", "time", "lower_bound", "gap", "error"]
    runs = selection.runs[columns].sort_values(columns[:3])
    runs = runs.rename(columns={"value": results.objective})
    return runs.assign(rules=spell_rules(results.rules)) if results.rules else runs


def sheets(selection: Selection) -> dict[str, pd.DataFrame]:
    frames = {"Overview": tables.overview(selection).frame}
    for name, measure in tables.measures(selection.results).items():
        frames[f"{name} by size"] = tables.by_size(selection, measure).frame
        frames[f"{name} by instance"] = tables.by_instance(selection, measure).frame
    if not (missing := tables.missing_runs(selection)).empty:
        frames[tables.MISSING] = missing
    return frames
