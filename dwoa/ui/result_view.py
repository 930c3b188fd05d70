"""A result on a page: the figures that matter, the Gantt chart, the curve and the tables."""

from collections.abc import Callable
from datetime import datetime

import pandas as pd
import streamlit as st

from dwoa.catalogue import recognise
from dwoa.display import timetable, wording
from dwoa.model.errors import InputError
from dwoa.model.result import Result
from dwoa.model.schedule import Schedule
from dwoa.plots.convergence import convergence
from dwoa.plots.gantt import MOST_BARS, MOST_HOVERS, gantt
from dwoa.plots.style import CHART_CONFIG
from dwoa.ui.rows import show_rows
from dwoa.ui.text import plain

_CLOSE_UP_JOBS = 12
_MOST_ROWS = 15


def show_result(
    result: Result,
    *,
    key: str = "result",
    start: datetime | None = None,
    start_key: str | None = None,
    actions: Callable[[datetime | None], object] | None = None,
) -> datetime | None:
    """Returns the start date and time that the user chose, at first `start`.

    `actions(start)` draws buttons below the figures.
    """
    show_figures(result)
    action_row = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Gantt chart", width="stretch")
        start = pick_start(result.schedule, key=start_key or f"{key}_start", value=start)
    if actions:
        with action_row:
            actions(start)
    show_gantt(result.schedule, key=key, start=start)
    _show_tables(result.schedule, start)
    if result.history:
        _show_search(result, key)
    return start


def show_figures(result: Result) -> None:
    instance, makespan = result.instance, result.makespan
    listed = timetable.listed_makespan(instance)
    saved = wording.difference(listed, makespan)
    entry = recognise(instance)
    cards = iter(st.columns(3 if entry else 2, border=True))
    with next(cards).container(gap="xsmall"):
        show_total(result)
    with next(cards).container(gap="xsmall"):
        st.metric(
            "Time saved" if saved >= 0 else "Time lost",
            plain(wording.amount(abs(saved), instance.unit)),
        )
        before = f"the order in the file ({plain(wording.amount(listed, instance.unit))})"
        if saved and listed:
            share = f"{100 * abs(saved) / listed:.3g} %"
            st.markdown(f"{share} {'shorter' if saved > 0 else 'longer'} than {before}")
        else:
            st.markdown(f"The same as {before}")
    if entry:
        with next(cards).container(gap="xsmall"):
            st.metric("Gap to the known optimum", wording.percent_above(makespan, entry.optimum))
            st.markdown(f"The best possible for {entry.name} is {wording.number(entry.optimum)}")


def show_total(result: Result, label: str = wording.MAKESPAN) -> None:
    """The makespan, and what is proven about it."""
    st.metric(
        label,
        plain(wording.amount(result.makespan, result.instance.unit)),
        help="From the start of the first job to the end of the last.",
    )
    look = ":green[:material/verified: {}]" if result.status == "optimal" else "{}"
    st.markdown(look.format(f"**{wording.status_sentence(result)}**"))


def pick_start(schedule: Schedule, *, key: str, value: datetime | None = None) -> datetime | None:
    """When the first job starts, if the user wants clock times."""
    start = st.datetime_input(
        "Start date and time, for clock times",
        value,
        min_value=datetime(1970, 1, 1),
        max_value=datetime(2200, 1, 1),
        format="YYYY-MM-DD",
        key=key,
        width=260,
        persist_state="session",
    )
    try:
        if start:
            timetable.order_table(schedule, start)  # its latest times must fit a calendar
    except InputError as error:
        st.warning(plain(error))
        return None
    return start


def show_gantt(schedule: Schedule, *, key: str, start: datetime | None = None) -> None:
    instance = schedule.instance
    bars = instance.num_jobs * instance.num_machines
    st.plotly_chart(
        gantt(schedule, start=start),
        key=f"{key}_gantt",
        config=CHART_CONFIG,
        alt=f"Gantt chart of {wording.size(instance)}. The timetable has the same times.",
    )
    notes = [
        f"All {instance.num_jobs:,} jobs; short bars show as you zoom in."
        if bars > MOST_BARS
        else "",
        "Drag to zoom in, double-click to zoom out.",
        "Point at a bar for its job and times."
        if bars <= MOST_HOVERS
        else "For names and times, find a job below.",
        timetable.clock_note(instance.unit) if start else "",
    ]
    st.caption(" ".join(filter(None, notes)))
    if instance.due_dates is not None:
        show_lateness(schedule)
    if bars > MOST_BARS:
        _close_up(schedule, key, start)


def show_lateness(schedule: Schedule) -> None:
    late = [schedule.instance.job_names[job] for job in timetable.late_jobs(schedule)]
    if late:
        which = f"**{wording.count(len(late), 'late job')}:** {plain(wording.listing(late))}."
        st.warning(f"{which} {timetable.LATENESS_NOTE}", icon=":material/schedule:")
    else:
        st.caption(f"No job is late. {timetable.LATENESS_NOTE}")


def show_table(table: pd.DataFrame) -> None:
    """A table from `dwoa.display.timetable`."""
    clock = table.select_dtypes("datetime")
    with_seconds = any(clock[name].dt.second.any() for name in clock)
    moment = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm" + ":ss" * with_seconds)
    show_rows(table, _MOST_ROWS, column_config=dict.fromkeys(clock, moment))


@st.fragment
def _close_up(schedule: Schedule, key: str, start: datetime | None) -> None:
    """One job among hundreds, with its neighbours."""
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
        width = min(max(MOST_BARS // instance.num_machines, 1), _CLOSE_UP_JOBS, len(names))
        first = min(max(position - width // 3, 0), len(names) - width)
        chart = gantt(schedule, start=start, positions=range(first, first + width))
        st.plotly_chart(chart, key=f"{key}_close_up_gantt", config=CHART_CONFIG)
        st.caption(f"Positions {first + 1:,} to {first + width:,} of {len(names):,}.")


def _show_tables(schedule: Schedule, start: datetime | None) -> None:
    tables = {
        "Job order": timetable.order_table(schedule, start),
        "Timetable by machine": timetable.machine_table(schedule, start),
    }
    narrow = start is None and all(table.shape[1] <= 5 for table in tables.values())
    places = st.columns(2, gap="medium") if narrow else [st.container(), st.container()]
    for place, (title, table) in zip(places, tables.items(), strict=True):
        with place:
            st.subheader(title)
            show_table(table)


def _show_search(result: Result, key: str) -> None:
    st.subheader("How the search went")
    entry = recognise(result.instance)
    optimum = entry.optimum if entry and result.status != "optimal" else None
    # A curve that never fell needs something to be measured against; any other would be squashed.
    flat = optimum is None and result.history[0].makespan == result.makespan
    listed = timetable.listed_makespan(result.instance) if flat else None
    histories = {result.algorithm: result.history}
    st.plotly_chart(
        convergence(histories, unit=result.instance.unit, optimum=optimum, listed=listed),
        key=f"{key}_convergence",
        config=CHART_CONFIG,
        alt="The total time of the best order, and its lower bound, as the search went on.",
    )
    st.caption(plain(f"Algorithm {wording.how_solved(result)}."))
