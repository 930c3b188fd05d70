"""One run of a study, with its Gantt chart."""

import streamlit as st

from dwoa.catalogue.orlib import NotDownloadedError
from dwoa.model import wording
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.studies.results import Selection
from dwoa.studies.sources import instance_of
from dwoa.ui.compare.address import in_address, pick_instance
from dwoa.ui.result_view import show_result
from dwoa.ui.text import plain

_BEST_SEED = "Best"


def show_run(selection: Selection) -> None:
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
    run = runs.get(seed) or min(runs.values(), key=lambda run: run.makespan or 0)
    try:
        instance = instance_of(results, name)
    except NotDownloadedError as error:
        st.markdown(f"{wording.MAKESPAN}: **{wording.number(run.makespan or 0)}**")
        st.warning(plain(error))
        return
    contender = results.contenders[results.algorithms.index(label)]
    result = Result(
        schedule=Schedule(instance, run.sequence or []),
        algorithm=contender.algorithm,
        lower_bound=run.lower_bound,
        runtime=run.time or 0,
        iterations=run.iterations or 0,
        seed=run.seed,
        parameters=contender.parameters,
        history=run.history or [],
    )
    show_result(result, key="study_run")
