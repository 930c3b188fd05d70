"""`dwoa study`: run a study, or list those that there are."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from dwoa.model.errors import InputError
from dwoa.model.settings import whole_number

if TYPE_CHECKING:
    from dwoa.studies.task import Workers

_ERRORS_SHOWN = 5


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    study = subparsers.add_parser("study", help="compare algorithms over instances and seeds")
    commands = study.add_subparsers(required=True, metavar="COMMAND")
    run = commands.add_parser("run", help="run a study, or resume it")
    run.add_argument(
        "study", metavar="NAME_OR_PLAN", help="a TOML plan, or a name from `dwoa study list`"
    )
    run.add_argument("--workers", type=int, metavar="N", help="runs at a time (default: all cores)")
    run.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    run.add_argument("--restart", action="store_true", help="discard the study's stored runs")
    run.add_argument("--retry-failed", action="store_true", help="run failed runs again")
    run.set_defaults(run=_run)
    commands.add_parser("list", help="list shipped and stored studies").set_defaults(run=_list)


def _run(arguments: argparse.Namespace) -> None:
    from dwoa.machine import usable_cores
    from dwoa.studies.cluster import ClusterWorkers
    from dwoa.studies.local import LocalWorkers

    count = usable_cores() if arguments.workers is None else arguments.workers
    whole_number("--workers", count, 1, 4096)
    name = _prepare(arguments.study, arguments.restart, arguments.retry_failed)
    workers = ClusterWorkers(arguments.scheduler) if arguments.scheduler else LocalWorkers(count)
    run_with_progress(name, workers)


def run_with_progress(name: str, workers: "Workers") -> None:
    from tqdm import tqdm

    from dwoa.store.database import connect
    from dwoa.store.study_runs import failures
    from dwoa.studies.runner import run_study, stored_study

    before = stored_study(name)
    # The pace is a mean over all runs, because they differ too much for a recent one to tell.
    with tqdm(desc=name, total=before.planned, initial=before.done, unit="run", smoothing=0) as bar:
        try:
            run_study(name, workers, lambda run: bar.update())
        except KeyboardInterrupt:
            bar.close()
            print("Stopped. The same command resumes the study.", file=sys.stderr)
            raise
    after = stored_study(name)
    with connect() as connection:
        errors = failures(connection, after.id)
    print(
        f"{name}: {after.done:,} of {after.planned:,} runs are stored, "
        f"{after.done - before.done:,} of them new. See them on the Compare page of `dwoa app`."
    )
    if errors:
        print(f"Failed: {sum(count for *_, count in errors):,}. --retry-failed runs them again.")
    for algorithm, error, count in errors[:_ERRORS_SHOWN]:
        print(f"  {count} × {algorithm}: {error}")


def _prepare(wanted: str, restart: bool, retry_failed: bool) -> str:
    """Get the study into the store, and return its name."""
    from dwoa.store.database import connect
    from dwoa.store.studies import find_study
    from dwoa.studies.plan_file import read_plan, shipped_plans
    from dwoa.studies.runner import retry_failures, save_plan, stored_plan

    with connect() as connection:
        stored = find_study(connection, wanted)
        path = Path(wanted)
        if stored and not (path.suffix == ".toml" and path.is_file()):
            plan = stored_plan(connection, stored)
        elif wanted in shipped_plans():
            plan = read_plan(shipped_plans()[wanted])
        elif path.suffix == ".toml" or path.is_file():
            plan = read_plan(path)
        else:
            raise InputError(
                f"{wanted!r} is neither a .toml plan nor a study. The shipped studies are "
                f"{', '.join(shipped_plans())}; `dwoa study list` shows your own too."
            )
    save_plan(plan, restart)
    if retry_failed:
        retry_failures(plan.name)
    return plan.name


def _list(_: argparse.Namespace) -> None:
    from dwoa.store.database import connect
    from dwoa.store.studies import list_studies
    from dwoa.studies.plan_file import shipped_plans

    print(f"Shipped: {', '.join(shipped_plans())}")
    with connect() as connection:
        for study in list_studies(connection):
            print(f"{study.name}: {study.state}, {study.done:,} of {study.planned:,} runs")
