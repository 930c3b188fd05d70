"""The machines, ranked by what more speed or one more of each would save."""

from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.run import Run
from dwoa.model.result import Result
from dwoa.plots.gains import gains_chart
from dwoa.scenarios.gains import PERCENT, Gain, gains, trials
from dwoa.ui import tasks
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task, time_cap

_TASK = "gains"
_MOST_SECONDS = 60  # for all trials together; a solve that finds its proof ends sooner


def show_gains(baseline: Run) -> None:
    result = baseline.result
    subject = baseline.id or id(result)
    if st.session_state.get("gains_subject") != subject:
        st.session_state["gains_subject"] = subject
        tasks.forget(_TASK)
    st.caption(
        f"Solves the baseline again with each machine in turn {PERCENT} % faster, and with one "
        "more of it, in a minute at most. The busiest machine does not always save the most."
    )
    if st.button("Rank the machines", icon=":material/speed:", disabled=tasks.is_busy(_TASK)):
        tasks.start(_TASK, partial(_rank, result), "Trying each machine")
    if ranking := tasks.follow(_TASK, curve=False):
        _show(ranking, result)


def _rank(baseline: Result, task: Task) -> list[Gain]:
    found: list[Gain] = []
    for gain in gains(baseline, task.solve, min(_MOST_SECONDS, 0.9 * time_cap())):
        if task.stop.is_set():
            break
        found.append(gain)
        task.note = f"{len(found)} of {wording.count(len(trials(baseline)), 'trial')} done."
    return sorted(found, key=lambda gain: -gain.saving)


def _show(ranking: list[Gain], baseline: Result) -> None:
    instance, most = baseline.instance, ranking[0].saving
    goal = wording.goal_label(instance).partition(" (")[0].lower()
    if most > 0:
        best = wording.listing([_name(gain) for gain in ranking if gain.saving == most])
        saved = plain(f"{wording.goal_amount(instance, most)} of {goal}")
        st.markdown(f"What helps most is **{plain(best)}**: it saves {saved}.")
    else:
        st.markdown(f"No single machine lowers the {goal}, by more speed or by one more of it.")
    st.plotly_chart(
        gains_chart(ranking, wording.goal_unit(instance)),
        config={"displayModeBar": False},
        alt="What each machine would save, beside its utilisation.",
    )
    notes = ["Utilisation is the share of the total time in which a machine works on a job."]
    if not all(gain.proven for gain in ranking):
        notes.append("\\* Not proven optimal in the time allowed: the true saving may differ.")
    if len(ranking) < (planned := len(trials(baseline))):
        notes.append(f"Only {len(ranking)} of {planned} trials gave a plan in time.")
    st.caption(" ".join(notes))


def _name(gain: Gain) -> str:
    return f"one more {gain.machine}" if gain.one_more else f"{gain.machine} {PERCENT} % faster"
