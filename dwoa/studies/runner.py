"""Storing a plan, and running what is left of it."""

import atexit
import itertools
import random
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from dwoa.model.errors import InputError
from dwoa.solvers.registry import ALGORITHMS
from dwoa.store import studies, study_runs
from dwoa.store.database import StoreError, connect
from dwoa.store.instances import load_instance, save_instance
from dwoa.store.studies import Study, StudyInstance
from dwoa.studies import plugins
from dwoa.studies.forecast import Forecast, Kind
from dwoa.studies.plan import Contender, Plan, goal_and_rules
from dwoa.studies.task import Task, Workers
from dwoa.studies.variants import benchmark_behind

_FORECAST_EVERY = 1.0  # seconds
_TIDYING_UP = 5.0  # seconds
OnProgress = Callable[[int, float | None], object]  # gets the runs done and the seconds left


def save_plan(plan: Plan, restart: bool = False) -> None:
    """A stored study of the same name keeps its runs if the plan has them, unless we `restart`."""
    _require_able(plan)
    with connect() as connection:
        connection.execute("BEGIN IMMEDIATE")
        former = studies.find_study(connection, plan.name)
        if former and restart:
            studies.delete_study(connection, former)
        elif former:
            studies.require_idle(former)
            _require_compatible(connection, former, plan)
        instances = [_saved(connection, plan, name) for name in plan.instances]
        studies.save_study(connection, plan.name, plan.to_dict(), instances, plan.size)


def stored_study(name: str) -> Study:
    with connect() as connection:
        if study := studies.find_study(connection, name):
            return study
    raise InputError(f"There is no study named {name!r} in the store.")


def stored_plan(connection: sqlite3.Connection, study: Study) -> Plan:
    if study.imported:
        raise InputError(f"{study.name!r} holds imported results, which cannot be run here.")
    return Plan(
        name=study.name,
        instances={
            instance.name: load_instance(connection, str(instance.key))
            for instance in studies.instances_of(connection, study.id)
        },
        contenders=list(map(Contender.from_dict, study.plan["contenders"])),
        seeds=study.plan["seeds"],
        description=study.plan["description"],
        imports=study.plan["imports"],
        rules=goal_and_rules(study.plan)[1],
    )


def retry_failures(name: str) -> None:
    """Forget the failed runs, so that the study makes them again when it resumes."""
    study = stored_study(name)
    studies.require_idle(study)
    with connect() as connection:
        study_runs.forget_failures(connection, study.id)


def run_study(name: str, workers: Workers, on_progress: OnProgress) -> None:
    """Run what the stored study lacks, storing each run as it ends, until done or asked to stop.

    `on_progress` is called after each run, and several times a second in between.
    """
    _work(_claim(name, workers), workers, on_progress)


def start_study(name: str, workers: Workers) -> None:
    """`run_study` in the background, for as long as this process lives."""
    study = _claim(name, workers)

    def work() -> None:
        with suppress(InputError, StoreError):  # these are stored as the study's failure
            _work(study, workers, lambda done, seconds_left: None)

    thread = threading.Thread(target=work, name="study", daemon=True)
    thread.start()
    # At exit the workers have been ended. The thread must not be cut off as it tidies up.
    atexit.register(thread.join, _TIDYING_UP)


def _claim(name: str, workers: Workers) -> Study:
    with connect() as connection:
        return studies.claim(connection, name, workers.description)


def _work(study: Study, workers: Workers, on_progress: OnProgress) -> None:
    failure = None
    try:
        with connect() as connection:
            _store_runs(connection, study, workers, on_progress)
    except Exception as error:
        failure = str(error)
        raise
    finally:
        with connect() as connection:
            studies.release(connection, study.id, failure)


def _store_runs(
    connection: sqlite3.Connection, study: Study, workers: Workers, on_progress: OnProgress
) -> None:
    plan, finished = stored_plan(connection, study), study_runs.finished(connection, study.id)
    kinds = {
        (name, contender.label): Kind.of(Task(name, instance, contender, 0, ()))
        for name, instance in plan.instances.items()
        for contender in plan.contenders
    }
    left = (kinds[pair] for pair in kinds for seed in plan.seeds if (*pair, seed) not in finished)
    forecast = Forecast(left, workers.count)
    done, seconds_left, next_forecast = len(finished), None, 0.0
    with closing(workers.run(_remaining(plan, finished))) as runs:
        for run in runs:
            now = time.monotonic()
            with connection:
                if run:
                    study_runs.add_runs(connection, study.id, [run])
                    forecast.note(kinds[run[:2]], run.wall_time or 0, now)
                    done += 1
                if now >= next_forecast or (run and seconds_left is None):
                    seconds_left, next_forecast = forecast.seconds_left(now), now + _FORECAST_EVERY
                    studies.set_seconds_left(connection, study.id, seconds_left)
            on_progress(done, seconds_left)
            if studies.stop_requested(connection, study.id):
                break


def _remaining(plan: Plan, finished: set[tuple[str, str, int]]) -> Iterator[Task]:
    """Seed by seed, so that a study in progress can be compared already.

    Within a seed the order is shuffled: then the runs so far foretell the time left, and a busy
    spell of the machine falls on all algorithms alike.
    """
    imported = plugins.gather(plan.imports)
    pairs = list(itertools.product(plan.instances, plan.contenders))
    for seed in plan.seeds:
        random.Random(seed).shuffle(pairs)
        for name, contender in pairs:
            if (name, contender.label, seed) not in finished:
                yield Task(name, plan.instances[name], contender, seed, imported)


def _saved(connection: sqlite3.Connection, plan: Plan, name: str) -> StudyInstance:
    instance = plan.instances[name]
    key, benchmark = save_instance(connection, instance), benchmark_behind(instance, plan.rules)
    return StudyInstance(name, benchmark, key, instance.num_jobs, instance.num_machines)


def _require_able(plan: Plan) -> None:
    """An algorithm that refuses only some instances stays in, and its runs on those fail."""
    instances = list(plan.instances.values())
    for contender in plan.contenders:
        algorithm = ALGORITHMS.get(contender.algorithm)
        if algorithm and all(map(algorithm.beyond, instances)):
            algorithm.require_able(instances[0])


def _require_compatible(connection: sqlite3.Connection, study: Study, plan: Plan) -> None:
    """The new plan must ask for every stored run, exactly as it was made."""
    former = stored_plan(connection, study)
    runs = study_runs.finished(connection, study.id)
    instances, labels, seeds = ({run[part] for run in runs} for part in range(3))
    problems = {name: instance.fingerprint for name, instance in plan.instances.items()}
    changed = [
        *(
            f"the instance {name}"
            for name, instance in former.instances.items()
            if name in instances and problems.get(name) != instance.fingerprint
        ),
        *(
            f"the algorithm {contender.label} or its budget"
            for contender in former.contenders
            if contender.label in labels and contender not in plan.contenders
        ),
        *(f"seed {seed}" for seed in seeds.difference(plan.seeds)),
    ]
    if changed:
        raise InputError(
            f"A study named {plan.name!r} has stored runs, and this plan changes or drops "
            f"{changed[0]}. Give the plan another name, or add --restart to discard those runs. "
            "To resume the study as it was stored, give its name in place of the plan."
        )
