"""Compute the shipped studies, and write each into its folder here.

If it is interrupted, the same command resumes it. Once all is written it clears its runs from
the store, so that the next rebuild computes afresh.
"""

import argparse
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

from dwoa import InputError, __version__
from dwoa.cli.study import run_with_progress
from dwoa.machine import usable_cores
from dwoa.solvers.registry import find_algorithm
from dwoa.store import studies, study_runs
from dwoa.store.database import StoreError, connect
from dwoa.store.study_runs import StudyRun
from dwoa.studies import archive
from dwoa.studies.local import LocalWorkers
from dwoa.studies.plan import Plan
from dwoa.studies.plan_file import read_plan, shipped_plans
from dwoa.studies.runner import save_plan, stored_study


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"default: {', '.join(shipped_plans())}")
    parser.add_argument("--workers", type=int, default=usable_cores(), help="runs at a time")
    parser.add_argument(
        "--only", nargs="+", metavar="ALGORITHM", help="compute these; keep the others' runs"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - shipped_plans().keys():
        parser.error(f"there is no shipped study named {unknown.pop()}")

    computed: list[tuple[Plan, list[StudyRun]]] = []
    for name in arguments.names or shipped_plans():
        path = shipped_plans()[name]
        plan = read_plan(path)
        chosen = [c for c in plan.contenders if not arguments.only or c.algorithm in arguments.only]
        if chosen:
            part = replace(plan, name=f"rebuilding {name}", contenders=chosen)
            earlier = [
                run
                for other, runs in computed
                if (other.objective, other.rules) == (plan.objective, plan.rules)
                for run in runs
            ]
            runs = compute(part, earlier, LocalWorkers(arguments.workers))
            write(path.parent, plan, runs, stored_study(part.name).machine)
            computed.append((part, runs))
    for part, _ in computed:
        with connect() as connection:
            studies.delete_study(connection, stored_study(part.name))


def compute(plan: Plan, earlier: list[StudyRun], workers: LocalWorkers) -> list[StudyRun]:
    """A run that an `earlier` study has made already, as DWOA's in two tables, is shared."""
    save_plan(plan)
    study = stored_study(plan.name)
    settings = {contender.label: contender.settings for contender in plan.contenders}
    with connect() as connection:
        finished = study_runs.finished(connection, study.id)
        shared = {
            run[:3]: run
            for run in earlier
            if settings.get(run.algorithm) == run.settings
            and run.instance in plan.instances
            and run.seed in plan.seeds
            and run[:3] not in finished
        }
        study_runs.add_runs(connection, study.id, shared.values())
    run_with_progress(plan.name, workers)
    with connect() as connection:
        runs = [
            run for name in plan.instances for run in study_runs.runs_on(connection, study.id, name)
        ]
    if sum(run.error is None for run in runs) < plan.size:
        raise InputError(f"Runs of {plan.name!r} are missing or failed, so it is not written.")
    return runs


def write(folder: Path, plan: Plan, runs: list[StudyRun], machine: str) -> None:
    others = {contender.label for contender in plan.contenders} - {run.algorithm for run in runs}
    machines = machine.splitlines()
    if others and (folder / "runs.parquet").exists():
        runs = runs + [run for run in archive.read_runs(folder) if run.algorithm in others]
        machines += archive.read_about(folder)["machines"]
    about = {
        "command": f"python results/rebuild.py {folder.name}",
        "date": date.today().isoformat(),
        "version": __version__,
        "machines": list(dict.fromkeys(machines)),
        "default_parameters": {
            contender.algorithm: find_algorithm(contender.algorithm).defaults
            for contender in plan.contenders
        },
        "plan": plan.to_dict(),
        "instances": list(plan.instances),
    }
    archive.write_archive(folder, about, runs)


if __name__ == "__main__":
    try:
        main()
    except (InputError, StoreError) as error:
        sys.exit(str(error))
