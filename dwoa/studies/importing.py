"""Another program's results, stored as a study."""

from collections import Counter
from dataclasses import asdict

from dwoa.catalogue import find_entry
from dwoa.store import studies
from dwoa.store.database import connect
from dwoa.store.studies import Study, StudyInstance
from dwoa.store.study_runs import add_runs
from dwoa.studies.plan import MAX_NAME_LENGTH, Contender, require_name, require_size, unused_name
from dwoa.studies.results_file import read_runs
from dwoa.studies.runner import stored_study
from dwoa.studies.sources import benchmark_row

_DESCRIPTION = "Results of another program. They come without job orders or curves."


def import_results(name: str, content: bytes) -> Study:
    """Later, `Results` flags the values that cannot be true."""
    runs, notes, objective, rules = read_runs(content)
    counts = Counter(run[:2] for run in runs)
    runs_each: dict[str, int] = {}
    for (_, algorithm), count in counts.items():
        runs_each[algorithm] = max(runs_each.get(algorithm, 0), count)
    instances = [
        benchmark_row(label) if find_entry(label) else StudyInstance(label, None, None, None, None)
        for label in dict.fromkeys(instance for instance, _ in counts)
    ]
    require_size(len(instances), len(runs_each), 1)
    plan = {
        "description": " ".join([_DESCRIPTION, *notes]),
        "contenders": [asdict(Contender(label, algorithm="")) for label in runs_each],
        "runs_each": runs_each,
        "objective": objective,
        "rules": rules,
    }
    name = name.strip()[:MAX_NAME_LENGTH]
    require_name(name)
    with connect() as connection:
        connection.execute("BEGIN IMMEDIATE")
        name = unused_name(name, {study.name for study in studies.list_studies(connection)})
        study = studies.save_study(connection, name, plan, instances, len(runs), imported=True)
        add_runs(connection, study, runs)
    return stored_study(name)
