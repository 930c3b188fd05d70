"""The top of a result: the answer, its figures, and what holds up the late jobs."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from dwoa.catalogue import recognise
from dwoa.display import answer, timetable, wording
from dwoa.display.hold_up import HoldUp, hold_ups
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.ui.glossary import GOAL_MEANINGS
from dwoa.ui.text import plain

NextStep = Callable[[HoldUp, str], object]  # draws a button, with the given key
_MOST_EXPLAINED = 10


def show_answer(result: Result) -> None:
    instance = result.instance
    words, figures = st.columns([3, 2], gap="medium", vertical_alignment="center")
    with words.container(gap="xxsmall"):
        st.header(plain(answer.headline(result.schedule)))
        st.markdown(plain(answer.gain(result.schedule)))
        st.caption(plain(answer.rules_obeyed(instance)))
    with figures.container(border=True, gap="xxsmall"):
        with st.container(horizontal=True, gap="medium"):
            meaning = GOAL_MEANINGS[instance.objective]
            _figure(result, wording.goal_label(instance), result.value, meaning)
            if (saved := answer.saving(result.schedule)) is not None:
                what = "Time " if instance.objective == "makespan" else ""
                label = f"{what}{'saved' if saved >= 0 else 'lost'}".capitalize()
                _figure(result, label, abs(saved), "Against the order in the file.")
        look = ":green[:material/verified: {}]" if result.status == "optimal" else "{}"
        st.markdown(look.format(f"**{wording.status_sentence(result)}**"))
        if entry := recognise(instance):
            gap = wording.percent_above(result.value, entry.optimum)
            st.caption(
                f"Gap to the known optimum: **{gap}**. "
                f"The best possible for {entry.name} is {wording.number(entry.optimum)}."
            )


def show_late_jobs(schedule: Schedule, key: str, next_step: NextStep | None = None) -> None:
    """The latest job in the open, and the next ones folded away."""
    instance, late_by = schedule.instance, timetable.lateness(schedule)
    if not (late := int(np.count_nonzero(late_by))):
        return
    jobs = np.argsort(-late_by, kind="stable")[: min(late, _MOST_EXPLAINED)].tolist()
    reasons = hold_ups(schedule, jobs)

    def explain(job: int, reason: HoldUp, note: str = "") -> None:
        by = plain(wording.duration(late_by[job].item(), instance.unit))
        lead = f":orange[:material/schedule:] **{plain(instance.job_names[job])}: {by} late.**"
        words, button = st.columns([4, 1], vertical_alignment="center")
        words.markdown(f"{lead} {plain(f'{reason.cause} {note or reason.advice}')}")
        if next_step:
            with button:
                next_step(reason, f"{key}_late_{job}")

    with st.container(border=True, gap="xsmall", key=f"{key}_late"):
        explain(jobs[0], reasons[0], answer.lateness_note(instance))
        if late > 1:
            with st.expander(wording.count(late - 1, "more late job"), type="compact"):
                for job, reason in zip(jobs[1:], reasons[1:], strict=True):
                    explain(job, reason)
                if late > len(jobs):
                    st.caption("These are the latest. The job order below has every late job.")


def _figure(result: Result, label: str, value: float, meaning: str) -> None:
    shown = plain(wording.goal_amount(result.instance, value))
    st.metric(label, shown, help=meaning, width="content")
