"""The machines, ranked by what making each one faster would save."""

from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.run import Run
from dwoa.model.result import Result
from dwoa.plots.what_if import savings_chart
from dwoa.scenarios.speed import PERCENT, MachineSaving, machine_savings
from dwoa.ui import tasks
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task, time_cap

_TASK = "speed"
_USUAL_SECONDS = 90  # for all machines together; a solve that finds its proof ends sooner


def show_speed_ranking(baseline: Run) -> None:
    result = baseline.result
    subject = baseline.id or id(result)
    if st.session_state.get("speed_subject") != subject:
        st.session_state["speed_subject"] = subject
        tasks.forget(_TASK)
    st.caption(
        f"Solves the baseline again with each machine in turn {PERCENT} % faster. "
        "The busiest machine is not always the one that saves the most."
    )
    if st.button("Rank the machines", icon=":material/speed:", disabled=tasks.is_busy(_TASK)):
        tasks.start(_TASK, partial(_rank, result), "Trying each machine")
    if ranking := tasks.follow(_TASK, curve=False):
        _show(ranking, result)


def _rank(baseline: Result, task: Task) -> list[MachineSaving]:
    machines = baseline.instance.num_machines
    share = min(_USUAL_SECONDS, time_cap()) / (machines + 1)
    savings: list[MachineSaving] = []
    for saving in machine_savings(baseline, partial(task.solve, time_limit=share)):
        if task.stop.is_set():
            break
        savings.append(saving)
        task.note = f"{len(savings)} of {wording.count(machines, 'machine')} done."
    return sorted(savings, key=lambda row: -row.saving)


def _show(ranking: list[MachineSaving], baseline: Result) -> None:
    instance, most = baseline.instance, ranking[0].saving
    if most:
        best = wording.listing([row.machine for row in ranking if row.saving == most])
        saved = wording.amount(most, instance.unit)
        st.markdown(f"Speed helps most on **{plain(best)}**: it saves {plain(saved)}.")
    else:
        st.markdown("No single machine saves any time by being faster.")
    st.plotly_chart(
        savings_chart(ranking, instance.unit),
        config={"displayModeBar": False},
        alt="The time that each machine would save, beside its utilisation.",
    )
    notes = ["Utilisation is the share of the total time in which a machine works on a job."]
    if not all(row.proven for row in ranking):
        notes.append("\\* Not proven optimal in the time allowed: the true saving may differ.")
    if len(ranking) < instance.num_machines:
        notes.append(f"Stopped after {len(ranking)} of {instance.num_machines} machines.")
    st.caption(" ".join(notes))
