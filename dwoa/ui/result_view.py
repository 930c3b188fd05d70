"""A result on a page: the answer, the Gantt chart, the tables and the curve."""

from collections.abc import Callable

import streamlit as st

from dwoa.catalogue import recognise
from dwoa.display import answer, timetable, wording
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.plots.colouring import colourings
from dwoa.plots.convergence import convergence, goal_axis
from dwoa.plots.gantt import MOST_BARS, MOST_HOVERS, gantt
from dwoa.plots.style import CHART_CONFIG
from dwoa.ui import screen
from dwoa.ui.answer_view import NextStep, show_answer, show_late_jobs
from dwoa.ui.rows import show_table
from dwoa.ui.text import plain

_CLOSE_UP_JOBS, _ON_A_PHONE = 12, 5
_A_MOMENT = 5  # seconds of searching, whose curve a planner need not see


def show_result(
    result: Result,
    *,
    key: str = "result",
    actions: Callable[[], object] | None = None,
    next_step: NextStep | None = None,
    beside_chart: Callable[[], object] | None = None,
    below_chart: Callable[[], object] | None = None,
) -> None:
    """`actions` draws buttons below the answer. The other callables add a page's own controls."""
    show_answer(result)
    show_late_jobs(result.schedule, key, next_step)
    if actions:
        actions()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Gantt chart", width="stretch")
        colour_by = pick_colouring(result.instance, key=key)
        if beside_chart:
            beside_chart()
    _show_gantt(result.schedule, key, colour_by)
    if below_chart:
        below_chart()
    _show_tables(result.schedule, key)
    if result.history:
        _show_search(result, key)


def pick_colouring(*instances: Instance, key: str) -> str:
    """A `colour_by` for `gantt`. Where there is only one, nothing is asked."""
    if len(choices := colourings(*instances)) == 1:
        return choices[0]
    return st.segmented_control(
        "Colour by",
        choices,
        default=choices[0],
        required=True,
        format_func=str.capitalize,
        key=f"{key}_colour_{'_'.join(choices)}",
        persist_state="session",
    )


def _show_gantt(schedule: Schedule, key: str, colour_by: str) -> None:
    instance, bars = schedule.instance, len(schedule.steps.job)
    st.plotly_chart(
        gantt(schedule, colour_by=colour_by),
        key=f"{key}_gantt",
        config=CHART_CONFIG,
        alt=f"Gantt chart of {wording.size(instance)}. The timetable has the same times.",
    )
    notes = [
        f"All {instance.num_jobs:,} jobs; short bars show as you zoom in." * (bars > MOST_BARS),
        "Drag to zoom in, double-click to zoom out.",
        "Point at a bar for its job and times."
        if bars <= MOST_HOVERS
        else "For names and times, find a job below.",
        answer.clock_note(instance),
    ]
    st.caption(" ".join(filter(None, notes)))
    if bars > MOST_BARS or (screen.is_narrow() and instance.num_jobs > _CLOSE_UP_JOBS):
        _close_up(schedule, key, colour_by)


@st.fragment
def _show_tables(schedule: Schedule, key: str) -> None:
    st.subheader("Job order")
    show_table(timetable.order_table(schedule))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Timetable by machine", width="stretch")
        titles = timetable.timetable_titles(schedule)
        title = st.selectbox(
            "Timetable of",
            titles,
            index=None,
            placeholder="All machines",
            key=f"{key}_timetable",
            label_visibility="collapsed",
            width=260,
        )
    if title in titles:
        show_table(timetable.timetables(schedule)[title])
    else:
        show_table(timetable.machine_table(schedule))


@st.fragment
def _close_up(schedule: Schedule, key: str, colour_by: str) -> None:
    """One job with its neighbours, where the whole chart is too crowded to tell them apart."""
    instance = schedule.instance
    names = [instance.job_names[job] for job in schedule.sequence]
    position = st.selectbox(
        "Find a job",
        range(len(names)),
        index=None,
        format_func=lambda position: f"{position + 1}. {names[position]}",
        placeholder="Choose or type a job",
        key=f"{key}_close_up",
        width=320,
    )
    if position is not None:
        most = _ON_A_PHONE if screen.is_narrow() else _CLOSE_UP_JOBS
        width = min(max(MOST_BARS // instance.num_machines, 1), most, len(names))
        first = min(max(position - width // 3, 0), len(names) - width)
        chart = gantt(schedule, colour_by=colour_by, positions=range(first, first + width))
        st.plotly_chart(chart, key=f"{key}_close_up_gantt", config=CHART_CONFIG)
        st.caption(f"Positions {first + 1:,} to {first + width:,} of {len(names):,}.")


@st.fragment
def _show_search(result: Result, key: str) -> None:
    is_of_interest = result.algorithm != "auto" or result.runtime > _A_MOMENT
    fold = st.expander(
        "How the search went",
        expanded=is_of_interest,
        key=f"{key}_search_{is_of_interest}",
        on_change="rerun",
    )
    if fold.open:
        entry = recognise(result.instance)
        optimum = entry.optimum if entry and result.status != "optimal" else None
        # A curve that never fell needs something to be measured against. Others would be squashed.
        is_flat = optimum is None and result.history[0].value == result.value
        listed = answer.listed(result.instance) if is_flat else None
        fold.plotly_chart(
            convergence(
                {result.algorithm: result.history},
                optimum=optimum,
                listed=listed.value if listed else None,
                **goal_axis(result.instance),
            ),
            key=f"{key}_convergence",
            config=CHART_CONFIG,
            alt="The value of the best plan, and its lower bound, as the search went on.",
        )
    fold.caption(plain(f"Algorithm {wording.how_solved(result)}."))
