"""The runs of a study, shipped or stored, measured against each instance's reference."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dwoa.catalogue import CATALOGUE
from dwoa.display.wording import listing
from dwoa.model.errors import InputError
from dwoa.store.studies import StudyInstance
from dwoa.store.study_runs import StudyRun
from dwoa.studies import references
from dwoa.studies.plan import Contender, unused_name

OWN_SUITE = "Other"
PROVEN, BEST_KNOWN, BEST_FOUND = "proven optimum", "our best known", "best found"
_LARGE = (100, 200)  # jobs
_TOLERANCE = 1e-13  # relative: another program's 0.1 + 0.2 is our 0.3


@dataclass(frozen=True, eq=False)
class Results:
    title: str
    description: str
    provenance: str
    objective: str
    rules: dict[str, Any]  # that the study laid on all its instances
    listed: list[StudyInstance]
    contenders: list[Contender]
    runs_each: dict[str, int]  # how many runs each algorithm should have on an instance
    summaries: pd.DataFrame  # the columns `study_runs.SUMMARY`
    runs_on: Callable[[str], list[StudyRun]]

    @property
    def algorithms(self) -> list[str]:
        return [contender.label for contender in self.contenders]

    @property
    def quantity(self) -> str:
        """What the runs' values are, such as "flow time"."""
        return self.objective.replace("-", " ")

    @cached_property
    def instances(self) -> pd.DataFrame:
        """By name. The `reference` is the best value known or found, and `kind` says which."""
        table = pd.DataFrame(self.listed, columns=StudyInstance._fields).set_index("name")
        table = table.astype({"jobs": "Int64", "machines": "Int64"})
        entries = [CATALOGUE.get(instance.benchmark or "") for instance in self.listed]
        table["suite"] = [entry.suite if entry else OWN_SUITE for entry in entries]
        table["size"] = [f"{i.jobs}×{i.machines}" if i.jobs else "unknown" for i in self.listed]
        known = references.known(self.objective, self.rules)
        rows = [known.get(i.benchmark or "", (np.nan, np.nan)) for i in self.listed]
        before = pd.DataFrame(rows, table.index, references.Known._fields, float)
        runs = self.summaries
        bounds = runs.groupby("instance")["lower_bound"].max().reindex(table.index)
        # No goal has a value below zero, and no run's bound can overrule a known plan.
        table["bound"] = np.fmin(np.fmax(before["bound"], bounds).fillna(0), before["value"])
        possible = runs[~_is_below(runs["value"], runs["instance"].map(table["bound"]))]
        found = possible.groupby("instance")["value"].min().reindex(table.index)
        table["reference"] = np.maximum(np.fmin(before["value"], found), table["bound"])
        table["proven"] = table["reference"] == table["bound"]
        is_known = table["reference"] == before["value"]
        table["kind"] = np.select([table["proven"], is_known], [PROVEN, BEST_KNOWN], BEST_FOUND)
        return table

    @cached_property
    def runs(self) -> pd.DataFrame:
        """With whether each run is `usable`, whether it `hit` the reference, and its `gap` in %.

        There is no gap to a reference of 0. An `impossible` run counts as a failed one.
        """
        runs = self.summaries.copy()
        bound, reference = (runs["instance"].map(self.instances[c]) for c in ("bound", "reference"))
        runs["impossible"] = _is_below(runs["value"], bound)
        runs["error"] = runs["error"].astype(object)
        runs.loc[runs["impossible"], "error"] = [
            f"Its {self.quantity} is below {least:.12g}, and it is proven that no plan's is."
            for least in bound[runs["impossible"]]
        ]
        runs["usable"] = runs["value"].notna() & ~runs["impossible"]
        runs["hit"] = runs["usable"] & (runs["value"] <= reference * (1 + _TOLERANCE))
        excess = (runs["value"] - reference).mask(runs["hit"], 0.0).where(runs["usable"])
        runs["gap"] = 100 * excess / reference.where(reference > 0)
        return runs

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Each measure of `tables`, and the `missing` runs, by instance and algorithm."""
        groups = self.runs[self.runs["usable"]].groupby(["instance", "algorithm"])
        cells = groups.agg(
            runs=("gap", "size"),
            arpd=("gap", "mean"),
            brpd=("gap", "min"),
            sd=("value", "std"),
            time=("time", "mean"),
            hit_rate=("hit", "mean"),
            value=("value", "mean"),
        )
        cells["hits"] = (cells["hit_rate"] > 0).astype(float)
        cells["hit_rate"] *= 100
        every = [self.instances.index, self.algorithms]
        cells = cells.reindex(pd.MultiIndex.from_product(every, names=["instance", "algorithm"]))
        cells["runs"] = cells["runs"].fillna(0).astype(int)
        planned = cells.index.get_level_values("algorithm").map(self.runs_each)
        cells["missing"] = planned.to_numpy() - cells["runs"]
        return cells


@dataclass(frozen=True, eq=False)
class Selection:
    """The part of a study that the filters leave."""

    results: Results
    instances: pd.DataFrame
    algorithms: list[str]

    def by_instance(self, column: str) -> pd.DataFrame:
        """A column of `Results.cells`, as instances × algorithms."""
        table = self.results.cells[column].unstack()
        return table.loc[self.instances.index, self.algorithms]

    @cached_property
    def runs(self) -> pd.DataFrame:
        runs = self.results.runs
        chosen = runs["instance"].isin(self.instances.index)
        return runs[chosen & runs["algorithm"].isin(self.algorithms)]

    @property
    def title(self) -> str:
        """For a caption, which must not pass a part off as the whole study."""
        shown, total = len(self.instances), len(self.results.instances)
        if shown == total:
            return self.results.title
        ordered = self.instances.sort_values(["jobs", "machines"])
        about = "; ".join(listing(list(ordered[column].unique())) for column in ("suite", "size"))
        return f"{self.results.title}, {shown:,} of {total:,} instances ({about})"

    def with_gaps(self) -> "Selection":
        """Without the instances whose reference is 0, of which no percentage can be taken."""
        return replace(self, instances=self.instances[self.instances["reference"] != 0])

    def complete(self) -> "Selection":
        """Only the instances on which no run is missing."""
        whole = (self.by_instance("missing") == 0).all(axis=1)
        return replace(self, instances=self.instances[whole])


def size_choices(results: Results) -> dict[str, list[str]]:
    """Each size, after the ranges such as "100+ jobs" that hold several but not all."""
    jobs = results.instances.sort_values(["jobs", "machines"]).groupby("size", sort=False)["jobs"]
    by_size = jobs.first().fillna(0)
    ranges = {f"{least}+ jobs": list(by_size.index[by_size >= least]) for least in _LARGE}
    useful = {name: sizes for name, sizes in ranges.items() if 1 < len(sizes) < len(by_size)}
    return useful | {size: [size] for size in by_size.index}


def select(
    results: Results,
    suites: Iterable[str] = (),
    sizes: Iterable[str] = (),
    algorithms: Iterable[str] = (),
) -> Selection:
    """An empty filter lets everything through. `sizes` are keys of `size_choices`."""
    instances, choices = results.instances, size_choices(results)
    sizes = [size for choice in sizes for size in choices.get(choice, [choice])]
    for column, wanted in (("suite", list(suites)), ("size", sizes)):
        if wanted:
            instances = instances[instances[column].isin(wanted)]
    labels = set(algorithms) or set(results.algorithms)
    return Selection(results, instances, [name for name in results.algorithms if name in labels])


def combine(main: Results, other: Results) -> Results:
    """`main`, with the other study's algorithms on the instances that the two share."""
    if main.objective != other.objective:
        raise InputError(
            f"{main.title} minimises the {main.quantity} and {other.title} the {other.quantity}, "
            "so they cannot be compared."
        )
    partners = _partners(main, other)
    if not partners:
        raise InputError(f"{other.title} has no instance of {main.title} under the same rules.")
    labels = {
        label: unused_name(f"{label} ({other.title})", main.algorithms + other.algorithms)
        if label in main.algorithms
        else label
        for label in other.algorithms
    }
    theirs = pd.DataFrame(
        [(partner.name, name) for name, partner in partners.items()], columns=["instance", "ours"]
    ).merge(other.summaries)
    theirs = theirs.assign(instance=theirs.pop("ours"), algorithm=theirs["algorithm"].map(labels))

    def runs_on(name: str) -> list[StudyRun]:
        added = other.runs_on(partners[name].name) if name in partners else []
        renamed = (run._replace(instance=name, algorithm=labels[run.algorithm]) for run in added)
        return [*main.runs_on(name), *renamed]

    return replace(
        main,
        provenance=f"{main.provenance}\n{other.title}: {other.provenance}",
        # Imported results know only an instance's name, which the other study fills out.
        listed=[i if i.key else partners.get(i.name, i)._replace(name=i.name) for i in main.listed],
        contenders=main.contenders + [replace(c, label=labels[c.label]) for c in other.contenders],
        runs_each=main.runs_each | {labels[name]: runs for name, runs in other.runs_each.items()},
        summaries=pd.concat([main.summaries, theirs], ignore_index=True),
        runs_on=runs_on,
    )


def covers(main: Results, other: Results) -> bool:
    """Whether `main` poses every problem that the other study does."""
    return main.objective == other.objective and len(_partners(other, main)) == len(other.listed)


def _partners(main: Results, other: Results) -> dict[str, StudyInstance]:
    """For each of our names, the same problem in their study. A name alone is the last resort."""
    by_key, by_benchmark, by_name = (
        {label: instance for instance in other.listed if (label := getattr(instance, field))}
        for field in ("key", "benchmark", "name")
    )
    partners = {}
    for instance in main.listed:
        partner = by_key.get(instance.key)  # the stored instance holds the rules
        if not partner and main.rules == other.rules:
            partner, namesake = by_benchmark.get(instance.benchmark), by_name.get(instance.name)
            if not partner and namesake and (_is_bare(instance) or _is_bare(namesake)):
                partner = namesake
        if partner:
            partners[instance.name] = partner
    return partners


def _is_bare(instance: StudyInstance) -> bool:
    return not (instance.benchmark or instance.key)


def _is_below(value: pd.Series, bound: pd.Series) -> pd.Series:
    return value < bound.astype(float) * (1 - _TOLERANCE)
