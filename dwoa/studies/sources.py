"""Where results come from: the shipped studies, and the user's store."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from dwoa.catalogue import CATALOGUE
from dwoa.paths import shipped
from dwoa.store import studies, study_runs
from dwoa.store.database import connect, store_path
from dwoa.store.studies import Study, StudyInstance
from dwoa.store.study_runs import StudyRun
from dwoa.studies import archive
from dwoa.studies.plan import Contender, goal_and_rules
from dwoa.studies.results import Results

_SHIPPED_TITLES = {
    "equal-time": "Equal time",
    "equal-iterations": "Equal iterations",
    "ablation": "Ablation",
    "initial-solutions": "Initial solutions",
    "calibration": "Calibration",
    "flow-time": "Flow time",
    "two-lines": "Two lines",
}


@dataclass(frozen=True)
class Source:
    """A study that can be loaded, under a title that no other has."""

    title: str
    origin: Path | Study

    @property
    def version(self) -> object:
        """Changes whenever the results do."""
        study = self.origin
        return (study.id, study.created, study.revision) if isinstance(study, Study) else self.title

    @property
    def objective(self) -> str:
        study = self.origin
        plan = study.plan if isinstance(study, Study) else archive.read_about(study)["plan"]
        return goal_and_rules(plan)[0]


def shipped_sources() -> list[Source]:
    folders = {title: shipped("results") / name for name, title in _SHIPPED_TITLES.items()}
    return [Source(*named) for named in folders.items() if (named[1] / "runs.parquet").exists()]


def stored_sources() -> list[Source]:
    if not store_path().exists():
        return []
    with connect() as connection:
        return [stored_source(study) for study in studies.list_studies(connection)]


def stored_source(study: Study) -> Source:
    whose = "imported" if study.imported else "yours"
    return Source(f"{study.name} ({whose})", study)


def load(source: Source) -> Results:
    if isinstance(source.origin, Study):
        return _stored(source.origin)
    return _shipped(source.origin, source.title)


def benchmark_row(name: str) -> StudyInstance:
    return StudyInstance(name, name, None, CATALOGUE[name].jobs, CATALOGUE[name].machines)


def _shipped(folder: Path, title: str) -> Results:
    about = archive.read_about(folder)
    return Results(
        title=title,
        provenance=(
            f"Computed on {about['date']} with DWOA {about['version']} on "
            f"{' and '.join(about['machines'])}. Rebuild with: {about['command']}"
        ),
        listed=list(map(benchmark_row, about["instances"])),
        summaries=_typed(archive.read_summaries(folder)),
        runs_on=partial(archive.read_runs, folder),
        **_from_plan(about["plan"]),
    )


def _stored(study: Study) -> Results:
    with connect() as connection:
        listed = studies.instances_of(connection, study.id)
        rows = study_runs.summaries(connection, study.id)
    day, machines = date.fromtimestamp(study.created), " and ".join(study.machine.splitlines())
    return Results(
        title=study.name,
        provenance=f"Imported on {day}." if study.imported else f"Begun on {day}. {machines}",
        listed=listed,
        summaries=_typed(pd.DataFrame(rows, columns=study_runs.SUMMARY)),
        runs_on=partial(_stored_runs_on, study.id),
        **_from_plan(study.plan),
    )


def _stored_runs_on(study: int, instance: str) -> list[StudyRun]:
    with connect() as connection:
        return study_runs.runs_on(connection, study, instance)


def _from_plan(plan: dict[str, Any]) -> dict[str, Any]:
    contenders = list(map(Contender.from_dict, plan["contenders"]))
    objective, rules = goal_and_rules(plan)
    return {
        "objective": objective,
        "rules": rules,
        "description": plan["description"],
        "contenders": contenders,
        "runs_each": plan.get("runs_each") or {c.label: len(plan["seeds"]) for c in contenders},
    }


def _typed(summaries: pd.DataFrame) -> pd.DataFrame:
    """A column that is empty throughout would otherwise have no type."""
    return summaries.astype({"value": float, "lower_bound": float, "time": float})
