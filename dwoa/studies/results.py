"""The runs of a study, shipped or stored, measured against each instance's reference."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from dwoa.catalogue import CATALOGUE
from dwoa.display.wording import listing
from dwoa.store.studies import StudyInstance
from dwoa.store.study_runs import StudyRun
from dwoa.studies.plan import Contender, unused_name

OWN_SUITE = "Other"
_LARGE = (100, 200)  # jobs
_TOLERANCE = 1e-13  # relative: another program's 0.1 + 0.2 is our 0.3


@dataclass(frozen=True, eq=False)
class Results:
    title: str
    description: str
    provenance: str
    listed: list[StudyInstance]
    contenders: list[Contender]
    runs_each: dict[str, int]  # how many runs each algorithm should have on an instance
    summaries: pd.DataFrame  # the columns `study_runs.SUMMARY`
    runs_on: Callable[[str], list[StudyRun]]

    @property
    def algorithms(self) -> list[str]:
        return [contender.label for contender in self.contenders]

    @cached_property
    def instances(self) -> pd.DataFrame:
        """By name. The `reference` is the optimum where that is `proven`, else the best found."""
        table = pd.DataFrame(self.listed, columns=StudyInstance._fields).set_index("name")
        table = table.astype({"jobs": "Int64", "machines": "Int64"})
        entries = [CATALOGUE.get(instance.benchmark or "") for instance in self.listed]
        table["suite"] = [entry.suite if entry else OWN_SUITE for entry in entries]
        table["size"] = [f"{i.jobs}×{i.machines}" if i.jobs else "unknown" for i in self.listed]
        optimum = pd.Series([entry and entry.optimum for entry in entries], table.index, float)
        runs = self.summaries
        table["bound"] = optimum.fillna(runs.groupby("instance")["lower_bound"].max())
        possible = runs[~_is_below(runs["makespan"], runs["instance"].map(table["bound"]))]
        table["reference"] = optimum.fillna(possible.groupby("instance")["makespan"].min())
        table["proven"] = table["reference"] <= table["bound"] * (1 + _TOLERANCE)
        return table

    @cached_property
    def runs(self) -> pd.DataFrame:
        """With each run's `gap` in percent. An `impossible` run, like a failed one, has none."""
        runs = self.summaries.copy()
        bound, reference = (runs["instance"].map(self.instances[c]) for c in ("bound", "reference"))
        runs["impossible"] = _is_below(runs["makespan"], bound)
        runs["error"] = runs["error"].astype(object)
        runs.loc[runs["impossible"], "error"] = [
            f"Its makespan is below {least:.12g}, and it is proven that no schedule is shorter."
            for least in bound[runs["impossible"]]
        ]
        gap = 100 * (runs["makespan"] - reference) / reference
        reached = runs["makespan"] <= reference * (1 + _TOLERANCE)
        runs["gap"] = gap.mask(reached, 0.0).mask(runs["impossible"])
        return runs

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Each measure of `tables`, and the `missing` runs, by instance and algorithm."""
        runs = self.runs.dropna(subset="gap")
        groups = runs.assign(hit=runs["gap"] == 0).groupby(["instance", "algorithm"])
        cells = groups.agg(
            runs=("gap", "size"),
            arpd=("gap", "mean"),
            brpd=("gap", "min"),
            sd=("makespan", "std"),
            time=("time", "mean"),
            hit_rate=("hit", "mean"),
            makespan=("makespan", "mean"),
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
    partners = _partners(main.listed, other.listed)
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


def _partners(ours: list[StudyInstance], theirs: list[StudyInstance]) -> dict[str, StudyInstance]:
    """For each of our names, the same instance in their study. A name alone is the last resort."""
    by_content = {instance.benchmark or instance.key: instance for instance in theirs}
    by_name = {instance.name: instance for instance in theirs}
    partners = {}
    for instance in ours:
        content, namesake = instance.benchmark or instance.key, by_name.get(instance.name)
        if content and content in by_content:
            partners[instance.name] = by_content[content]
        elif namesake and not (content and (namesake.benchmark or namesake.key)):
            partners[instance.name] = namesake
    return partners


def _is_below(makespan: pd.Series, bound: pd.Series) -> pd.Series:
    return makespan < bound.astype(float) * (1 - _TOLERANCE)
