"""The tables of a comparison. Every instance weighs the same, and no missing run is hidden."""

from dataclasses import dataclass, replace

import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from dwoa.model.goals import GOALS
from dwoa.studies.plan import unused_name
from dwoa.studies.results import PROVEN, Results, Selection

ALL = "All"
MISSING = "Missing runs"
_HITS = "References hit"


@dataclass(frozen=True)
class Measure:
    column: str  # of `Results.cells`
    title: str
    explanation: str
    decimals: int
    higher_is_better: bool = False
    over_instances: str = "mean"
    relative: bool = False  # it is a percentage of the reference

    def applies_to(self, selection: Selection) -> Selection:
        return selection.with_gaps() if self.relative else selection


MEASURES = {
    "ARPD": Measure(
        "arpd",
        "ARPD (%)",
        "the average relative percentage deviation: how far the mean run is above the reference",
        3,
        relative=True,
    ),
    "BRPD": Measure(
        "brpd",
        "BRPD (%)",
        "the best relative percentage deviation: how far the best run is above the reference",
        3,
        relative=True,
    ),
    "SD": Measure(
        "sd", "SD", "the sample standard deviation of the values of an instance's runs", 2
    ),
    "Time": Measure(
        "time",
        "Time (s)",
        "the mean seconds of a run: by the clock under a time limit, otherwise CPU time",
        4,
    ),
    "Optima hit": Measure(
        "hits",
        "Optima hit",
        "the number of instances on which some run reached the reference",
        0,
        higher_is_better=True,
        over_instances="sum",
    ),
    "Hit rate": Measure(
        "hit_rate",
        "Hit rate (%)",
        "the share of runs that reached the reference",
        1,
        higher_is_better=True,
    ),
}


def measures(results: Results) -> dict[str, Measure]:
    """`MEASURES`, and last the goal's own value, under a name such as "Makespan"."""
    quantity = results.quantity
    # In the literature "mean flow time" is often a mean over jobs, which this is not.
    total = GOALS[results.objective].label.lower()
    value = Measure("value", f"Mean {quantity}", f"the mean over the runs of a plan's {total}", 1)
    named = MEASURES | {quantity.capitalize(): value}
    if results.instances["proven"].all():
        return named
    # A reference that is not proven must not be called an optimum.
    return dict(
        (_HITS, replace(measure, title=_HITS)) if measure.column == "hits" else (name, measure)
        for name, measure in named.items()
    )


@dataclass(frozen=True)
class Table:
    """Five frames with the same rows. The last three have a column for each figure."""

    labels: pd.DataFrame  # what each row is
    notes: pd.DataFrame  # columns that follow the figures
    values: pd.DataFrame
    incomplete: pd.DataFrame  # a run is missing behind this figure
    best: pd.DataFrame
    decimals: list[int]

    @classmethod
    def whole(
        cls,
        labels: pd.DataFrame,
        values: pd.DataFrame,
        decimals: int,
        *,
        notes: pd.DataFrame | None = None,
        best: pd.DataFrame | None = None,
    ) -> "Table":
        """For figures that lack no run."""
        nowhere = pd.DataFrame(False, values.index, values.columns)
        return cls(
            labels,
            labels[[]] if notes is None else notes,
            values,
            nowhere,
            nowhere if best is None else best,
            [decimals] * values.shape[1],
        )

    @property
    def frame(self) -> pd.DataFrame:
        """All columns side by side. An algorithm may be called "Jobs", hence the renaming."""
        frame = pd.concat([self.labels, self.values, self.notes], axis=1)
        names: list[str] = []
        for name in frame.columns:
            names.append(unused_name(name, names))
        return frame.set_axis(names, axis=1).reset_index(drop=True)


def overview(selection: Selection) -> Table:
    """A row for each algorithm, the best by ARPD first, and a column for each measure."""
    every = list(measures(selection.results).values())
    values = pd.DataFrame(
        {m.title: _total(m.applies_to(selection).by_instance(m.column), m) for m in every}
    )
    values = values.sort_values([MEASURES["ARPD"].title, every[-1].title], kind="stable")
    missing = selection.by_instance("missing").sum()[values.index]
    incomplete = pd.DataFrame(dict.fromkeys(values.columns, missing > 0))
    best = pd.DataFrame(
        {m.title: _best(values[[m.title]].T, incomplete[[m.title]].T, m).iloc[0] for m in every}
    )
    labels = pd.DataFrame({"Algorithm": values.index}, index=values.index)
    decimals = [measure.decimals for measure in every]
    return Table(labels, _missing(missing), values, incomplete, best, decimals)


def by_instance(selection: Selection, measure: Measure) -> Table:
    instances = selection.instances
    labels = pd.DataFrame(
        {"Instance": instances.index, "Jobs": instances["jobs"], "Machines": instances["machines"]}
    )
    notes = pd.DataFrame({"Reference": instances["reference"], "Reference is": instances["kind"]})
    values, missing = selection.by_instance(measure.column), selection.by_instance("missing")
    return _table(labels, notes, values, missing, measure)


def by_size(selection: Selection, measure: Measure) -> Table:
    """A row for each size of each suite, then one for all. The index holds (suite, size)."""
    instances = selection.instances
    ordered = instances.assign(order=pd.factorize(instances["suite"])[0]).sort_values(
        ["order", "jobs", "machines"], kind="stable"
    )
    # Each instance is listed twice: under its own size, and under all.
    members = pd.concat([ordered, ordered.assign(suite=ALL, size=ALL)])
    keys = [members["suite"].to_numpy(), members["size"].to_numpy()]

    def grouped(frame: pd.DataFrame) -> DataFrameGroupBy:
        return frame.loc[members.index].groupby(keys, sort=False)

    about = grouped(instances).agg(
        {"jobs": "first", "machines": "first", "kind": _kind, "size": "size"}
    )
    about.loc[(ALL, ALL), ["jobs", "machines"]] = pd.NA
    suites = about.index.get_level_values(0)
    labels = pd.DataFrame({"Suite": suites, "Jobs": about["jobs"], "Machines": about["machines"]})
    notes = pd.DataFrame({"Instances": about["size"], "Reference is": about["kind"]})
    figures = selection.by_instance(measure.column)
    counted = instances.index.isin(measure.applies_to(selection).instances.index)
    lacking = figures.isna() & counted[:, None]
    values = grouped(figures).agg(measure.over_instances).mask(grouped(lacking).any())
    missing = grouped(selection.by_instance("missing")).sum()
    return _table(labels, notes, values, missing, measure)


def missing_runs(selection: Selection) -> pd.DataFrame:
    """A row for each instance and algorithm that lacks a usable run, with the reason."""
    counts = selection.by_instance("missing").stack()
    table = counts[counts > 0].rename(MISSING).to_frame()
    failed = selection.runs.dropna(subset="error")
    reasons = failed.groupby(["instance", "algorithm"])["error"].first()
    table["Why"] = reasons.reindex(table.index).astype(object).fillna("Not run.")
    return table.rename_axis(["Instance", "Algorithm"]).reset_index()


def shown(value: float, decimals: int) -> str:
    """A gap that is merely small must not pass for the optimum."""
    if 0 < value < 0.5 * 10**-decimals:
        return f"<{10**-decimals:.{decimals}f}"
    return "" if pd.isna(value) else f"{value:.{decimals}f}"


def _total(figures: pd.DataFrame, measure: Measure) -> pd.Series:
    """Blank where an instance has no figure: means over different instances do not compare."""
    return getattr(figures, measure.over_instances)(skipna=False)


def _table(
    labels: pd.DataFrame,
    notes: pd.DataFrame,
    values: pd.DataFrame,
    missing: pd.DataFrame,
    measure: Measure,
) -> Table:
    notes = notes.join(_missing(missing.sum(axis=1)))
    best = _best(values, missing > 0, measure)
    return Table(labels, notes, values, missing > 0, best, [measure.decimals] * values.shape[1])


def _missing(counts: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({MISSING: counts} if counts.any() else {}, index=counts.index)


def _best(values: pd.DataFrame, incomplete: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """The best of each row among the figures that lack no run. Hitting nothing is no merit."""
    scores = values.mask(incomplete).round(9)
    if measure.higher_is_better:
        scores = -scores.where(scores > 0)
    return scores.eq(scores.min(axis=1), axis=0)


def _kind(kinds: pd.Series) -> str:
    if kinds.nunique() == 1:
        return kinds.iloc[0]
    proven = (kinds == PROVEN).sum()
    return f"proven on {proven:,} of {len(kinds):,}" if proven else "not proven"
