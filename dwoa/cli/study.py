"""`dwoa study`: run a study, or list those that there are."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dwoa.model.errors import InputError
from dwoa.model.goals import GOALS
from dwoa.model.settings import whole_number

if TYPE_CHECKING:
    from dwoa.studies.plan import Plan
    from dwoa.studies.task import Workers

_ERRORS_SHOWN = 5
_BAR = "{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed}{postfix}]"  # without tqdm's forecast
_EXAMPLE = """\
example:
  Save these lines as trial.toml:

    instances = ["ta001..ta003", "ta031"]
    algorithms = ["dwoa", "iiga", "neh"]
    seeds = 3
    iterations = 100

  Then: dwoa study run trial.toml
"""


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    study = subparsers.add_parser(
        "study",
        help="compare algorithms on many instances",
        description="A study runs several algorithms on several instances, many times each. "
        "Its tables and tests are on the Compare page of `dwoa app`.",
    )
    commands = study.add_subparsers(required=True, title="commands", metavar="COMMAND")
    run = commands.add_parser(
        "run",
        help="run a study, or resume it",
        description="Run a study. Each run is stored as it ends, so after Ctrl+C the same "
        "command resumes it.",
        epilog=_EXAMPLE,
    )
    run.add_argument(
        "study",
        metavar="NAME_OR_PLAN",
        help="a plan file such as the one below, or a name from `dwoa study list`",
    )
    add = run.add_argument
    add("--workers", type=int, metavar="N", help="runs at a time (default: one for each core)")
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="run on a Dask cluster instead, such as tcp://127.0.0.1:8786",
    )
    add("--restart", action="store_true", help="discard the study's stored runs, and begin again")
    add("--retry-failed", action="store_true", help="make the runs that failed again")
    add = run.add_argument_group(
        "another goal or further rules",
        "These apply to every instance, and make a separate study whose name says so.",
    ).add_argument
    add("--objective", metavar="GOAL", help=f"what to minimise: {', '.join(GOALS)}")
    add("--lines", type=int, metavar="N", help="the number of identical lines")
    add("--rules", default="", metavar="TEXT", help='as in a plan: "max_waits = 10, weights = 2"')
    run.set_defaults(run=_run)
    commands.add_parser(
        "list",
        help="list the studies",
        description="List the studies that come with DWOA, then your own with their progress.",
    ).set_defaults(run=_list)


def _run(arguments: argparse.Namespace) -> None:
    from dwoa.machine import usable_cores
    from dwoa.studies.cluster import ClusterWorkers
    from dwoa.studies.local import LocalWorkers
    from dwoa.studies.variants import parse_rules

    count = usable_cores() if arguments.workers is None else arguments.workers
    whole_number("--workers", count, 1, 4096)
    given = {"objective": arguments.objective, "lines": arguments.lines}
    changes = {key: value for key, value in given.items() if value is not None}
    changes |= parse_rules(arguments.rules)
    name = _prepare(arguments.study, changes, arguments.restart, arguments.retry_failed)
    workers = ClusterWorkers(arguments.scheduler) if arguments.scheduler else LocalWorkers(count)
    run_with_progress(name, workers)


def run_with_progress(name: str, workers: "Workers") -> None:
    from tqdm import tqdm

    from dwoa.store.database import connect
    from dwoa.store.study_runs import failures
    from dwoa.studies.forecast import spell_time_left
    from dwoa.studies.runner import run_study, stored_study

    before = stored_study(name)
    # With `miniters=0` the bar's clock also runs while no run ends, as when workers compile.
    with tqdm(
        desc=name,
        total=before.planned,
        initial=before.done,
        bar_format=_BAR,
        miniters=0,
        mininterval=1,
    ) as bar:

        def advance(done: int, seconds_left: float | None) -> None:
            outlook = "" if done == before.planned else spell_time_left(seconds_left)
            bar.set_postfix_str(outlook, refresh=False)
            bar.update(done - bar.n)

        try:
            run_study(name, workers, advance)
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


def _prepare(wanted: str, changes: dict[str, Any], restart: bool, retry_failed: bool) -> str:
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
    plan = _variant(plan, changes)
    save_plan(plan, restart)
    if retry_failed:
        retry_failures(plan.name)
    return plan.name


def _variant(plan: "Plan", changes: dict[str, Any]) -> "Plan":
    """Another goal or rule makes another study, with a name that says so."""
    from dwoa.studies.plan import MAX_NAME_LENGTH
    from dwoa.studies.variants import spell_rules

    changed = plan.varied(changes)
    if all(changed.instances[n].fingerprint == i.fingerprint for n, i in plan.instances.items()):
        return plan
    rules = {key: changes[key] for key in sorted(changes) if key != "objective"}
    words = [changed.objective * (changed.objective != plan.objective), spell_rules(rules)]
    name = f"{plan.name} ({', '.join(filter(None, words))})"
    if len(name) > MAX_NAME_LENGTH:
        raise InputError("That is too much for the study's name. Put the goal and rules in a plan.")
    return replace(changed, name=name)


def _list(_: argparse.Namespace) -> None:
    from dwoa.store.database import connect
    from dwoa.store.studies import list_studies
    from dwoa.studies.plan_file import shipped_plans

    print(f"Shipped: {', '.join(shipped_plans())}")
    with connect() as connection:
        for study in list_studies(connection):
            print(f"{study.name}: {study.state}, {study.done:,} of {study.planned:,} runs")
