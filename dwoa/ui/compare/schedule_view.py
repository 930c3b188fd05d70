"""One run of a study, with its Gantt chart."""

from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.result_json import schedule_from
from dwoa.exports.run import Run
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.store.database import connect
from dwoa.store.instances import load_instance
from dwoa.studies.results import Results, Selection
from dwoa.studies.variants import varied
from dwoa.ui.compare.address import in_address, pick_instance
from dwoa.ui.jobs.benchmarks import benchmark_or_help
from dwoa.ui.result_view import show_result
from dwoa.ui.sharing import share_controls
from dwoa.ui.text import plain

_BEST_SEED = "Best"


def show_schedule(selection: Selection) -> None:
    results = selection.results
    with st.container(horizontal=True):
        name = pick_instance(selection)
        label = st.selectbox("Run of", selection.algorithms, width=220, **in_address("run_of"))
        runs = {
            str(run.seed): run
            for run in results.runs_on(name)
            if run.algorithm == label and run.sequence is not None
        }
        seeds = [_BEST_SEED, *sorted(runs, key=int)]
        seed = st.selectbox("Seed", seeds, width=140, **in_address("seed"))
    if not runs:
        st.info(
            f"There is no job order from {plain(label)} on {plain(name)}: imported results have "
            "none, and nor have runs that failed or are still to come. Choose another algorithm."
        )
        return
    run = runs.get(seed) or min(runs.values(), key=lambda run: run.value or 0)
    instance = _instance(results, name)
    if instance is None:
        st.markdown(f"The {results.quantity} of this run: **{wording.number(run.value or 0)}**")
        return
    contender = results.contenders[results.algorithms.index(label)]
    result = Result(
        schedule=schedule_from(instance, run.sequence or [], run.timetable),
        algorithm=contender.algorithm,
        lower_bound=run.lower_bound,
        runtime=run.time or 0,
        iterations=run.iterations or 0,
        seed=run.seed,
        parameters=contender.parameters,
        history=run.history or [],
    )
    settings = contender.keywords(instance, run.seed)
    shareable = Run(result, f"{name} by {label}", settings=settings, version=str(run.version))
    show_result(result, key="study_run", actions=partial(share_controls, shareable))


def _instance(results: Results, name: str) -> Instance | None:
    listed = next(listed for listed in results.listed if listed.name == name)
    if listed.key is None:
        benchmark = benchmark_or_help(listed.benchmark or name)
        return benchmark and varied(benchmark, results.rules | {"objective": results.objective})
    with connect() as connection:
        return load_instance(connection, listed.key)
