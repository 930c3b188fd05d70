"""Storing a plan, and running what is left of it."""

import itertools
import random
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from dwoa.catalogue import recognise
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.store import studies, study_runs
from dwoa.store.database import StoreError, connect
from dwoa.store.instances import load_instance, save_instance
from dwoa.store.studies import Study, StudyInstance
from dwoa.store.study_runs import StudyRun
from dwoa.studies import plugins
from dwoa.studies.plan import Contender, Plan
from dwoa.studies.task import Task, Workers


def save_plan(plan: Plan, restart: bool = False) -> None:
    """A stored study of the same name keeps its runs if the plan has them, unless we `restart`."""
    with connect() as connection:
        connection.execute("BEGIN IMMEDIATE")
        former = studies.find_study(connection, plan.name)
        if former and restart:
            studies.delete_study(connection, former)
        elif former:
            studies.require_idle(former)
            _require_compatible(connection, former, plan)
        instances = [_saved(connection, *named) for named in plan.instances.items()]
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
    )


def retry_failures(name: str) -> None:
    """Forget the failed runs, so that the next sitting makes them again."""
    study = stored_study(name)
    studies.require_idle(study)
    with connect() as connection:
        study_runs.forget_failures(connection, study.id)


def run_study(
    name: str, workers: Workers, on_run: Callable[[StudyRun], object] = lambda run: None
) -> None:
    """Run what the stored study lacks, storing each run as it ends, until done or asked to stop."""
    _work(_claim(name, workers), workers, on_run)


def start_study(name: str, workers: Workers) -> None:
    """`run_study` in the background, for as long as this process lives."""
    study = _claim(name, workers)

    def work() -> None:
        with suppress(InputError, StoreError):  # these are stored as the study's failure
            _work(study, workers, lambda run: None)

    threading.Thread(target=work, name="study", daemon=True).start()


def _claim(name: str, workers: Workers) -> Study:
    with connect() as connection:
        return studies.claim(connection, name, workers.description)


def _work(study: Study, workers: Workers, on_run: Callable[[StudyRun], object]) -> None:
    failure = None
    try:
        with connect() as connection:
            plan = stored_plan(connection, study)
            tasks = _remaining(plan, study_runs.finished(connection, study.id))
            with closing(workers.run(tasks)) as runs:
                for run in runs:
                    if run:
                        with connection:
                            study_runs.add_runs(connection, study.id, [run])
                        on_run(run)
                    if studies.stop_requested(connection, study.id):
                        break
    except Exception as error:
        failure = str(error)
        raise
    finally:
        with connect() as connection:
            studies.release(connection, study.id, failure)


def _remaining(plan: Plan, finished: set[tuple[str, str, int]]) -> Iterator[Task]:
    """Seed by seed, so that a study in progress can be compared already.

    Within a seed the order is shuffled: then the pace so far foretells the time left, and a busy
    spell of the machine falls on all algorithms alike.
    """
    imported = plugins.gather(plan.imports)
    pairs = list(itertools.product(plan.instances, plan.contenders))
    for seed in plan.seeds:
        random.Random(seed).shuffle(pairs)
        for name, contender in pairs:
            if (name, contender.label, seed) not in finished:
                yield Task(name, plan.instances[name], contender, seed, imported)


def _saved(connection: sqlite3.Connection, name: str, instance: Instance) -> StudyInstance:
    entry = recognise(instance)
    key = save_instance(connection, instance)
    benchmark = entry.name if entry else None
    return StudyInstance(name, benchmark, key, instance.num_jobs, instance.num_machines)


def _require_compatible(connection: sqlite3.Connection, study: Study, plan: Plan) -> None:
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
            f"{changed[0]}. Give the plan another name, or add --restart to discard those runs."
        )
