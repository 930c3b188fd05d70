"""A form for each kind of change, and the choice between them."""

from collections.abc import Iterable
from functools import partial, reduce

import numpy as np
import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.model.goals import GOALS
from dwoa.scenarios.changes.changeovers import changeover_labels, has_families
from dwoa.scenarios.comparison import job_order
from dwoa.scenarios.retiming import carried_over
from dwoa.scenarios.scenario import Scenario
from dwoa.scenarios.typed_order import parse_order
from dwoa.ui.draft import Draft
from dwoa.ui.rows import heights
from dwoa.ui.screen import is_narrow
from dwoa.ui.text import plain
from dwoa.ui.what_if import event_forms, fields

_MOST_SEPARATE_EDITS = 10  # more at once are listed, and undone, as one change


@st.fragment
def show_forms(draft: Draft) -> None:
    """Another page may open one form, by its name under "kind" in the session's state."""
    wanted = st.session_state.pop("kind", None)
    for name, forms in _FORMS.items():
        if wanted in forms:
            st.session_state.update({"kinds": name, f"kinds_{name}": wanted})
    _choose_one("kinds", _FORMS)
    group = st.segmented_control("What would you change?", list(_FORMS), required=True, key="kinds")
    forms = _FORMS[str(group)]
    _choose_one(f"kinds_{group}", forms)
    kind = st.pills(
        "The change",
        list(forms),
        required=True,
        key=f"kinds_{group}",
        label_visibility="collapsed",
        wrap=True,
    )
    forms[str(kind)](draft)


def _choose_one(key: str, names: Iterable[str]) -> None:
    """In every run: a browser may skip the one that first drew the choice, and then has none."""
    st.session_state[key] = st.session_state.get(key) or next(iter(names))


def _speed(draft: Draft) -> None:
    with st.form(f"speed_{draft.key}", border=False):  # goes on showing the machine just changed
        machine = st.selectbox("Machine", draft.scenario.instance.machine_names)
        percent = fields.percent("Faster", "Slower")
        st.caption("10 % faster means that each of its times is 10 % shorter: 60 becomes 54.")
        fields.submit(draft, lambda: draft.scenario.speed_up(machine, percent))


def _another_machine(draft: Draft) -> None:
    scenario = draft.scenario
    with fields.form(draft, "machine"):
        machine = st.selectbox(
            "One more like", scenario.instance.machine_names, key="one_more_like"
        )
        percent = fields.percent("Faster", "Slower", default=0)
        name = st.text_input("Its name, if it has its own").strip()
        st.caption(
            "With neither, the machine holds one more job at once. Otherwise the new one is an "
            "alternative, with its own times and running cost."
        )

        def change() -> Scenario:
            if name or percent:
                return scenario.add_alternative(machine, name or f"New {machine}", percent)
            return scenario.add_place(machine)

        fields.submit(draft, change)


def _another_line(draft: Draft) -> None:
    with fields.form(draft, "line"):
        lines = draft.scenario.instance.lines
        st.caption(f"One more line with the same machines makes {lines + 1}. A job runs on one.")
        fields.submit(draft, draft.scenario.add_line)


def _wait(draft: Draft) -> None:
    scenario, instance = draft.scenario, draft.scenario.instance
    with fields.form(draft, "wait"):
        machines = instance.machine_names[:-1]
        machine = st.selectbox("After", machines, None, placeholder="Every machine")
        time = fields.length("Up to", instance)
        st.caption("A job that waits frees its machine.")
        fields.submit(draft, lambda: scenario.allow_wait(time, machine))


def _goal(draft: Draft) -> None:
    instance = draft.scenario.instance
    goals = [
        name
        for name, goal in GOALS.items()
        if name != instance.objective
        and (not goal.needs or any(getattr(instance, need) is not None for need in goal.needs))
    ]
    with fields.form(draft, "goal"):
        st.caption(f"The goal is now “{instance.goal.aim}”.")
        goal = st.radio("The new goal", goals, format_func=lambda name: GOALS[name].aim)
        fields.submit(draft, lambda: draft.scenario.set_goal(goal))


def _start(draft: Draft) -> None:
    with fields.form(draft, "start"):
        start = fields.date_and_time("The plan starts", draft.scenario.instance.start)
        st.caption("Dates and shifts stay where they are on the calendar.")
        fields.submit(draft, lambda: draft.scenario.set_start(start))


def _times(draft: Draft) -> None:
    if is_narrow():  # where a grid would be cut off
        _times_of_one_job(draft)
    else:
        _grid_of_times(draft)


def _times_of_one_job(draft: Draft) -> None:
    instance = draft.scenario.instance
    job = st.selectbox("Job", instance.job_names, key=f"times_of_{draft.key}")
    row = instance.job_names.find(job)
    with fields.form(draft, f"times_of_{row}"):
        cells: dict[tuple[int | str, int | str], float] = {}
        with fields.row():
            for at, (machine, old) in enumerate(
                zip(instance.machine_names, instance.times[row], strict=True)
            ):
                key = f"time_{draft.key}_{draft.step}_{row}_{at}"
                if (time := fields.length(machine, instance, key, old)) != old:
                    cells[job, machine] = time
        fields.submit(draft, lambda: draft.scenario.set_times(cells))


def _grid_of_times(draft: Draft) -> None:
    """No form here: the grid reports an edit late, and a quick click on Apply would miss it."""
    instance = draft.scenario.instance
    # Columns go by number, since some names mean something to the editor.
    columns = {str(place): name for place, name in enumerate(instance.machine_names)}
    index = pd.Index(instance.job_names, name="Job")
    edited = st.data_editor(
        pd.DataFrame(instance.times.astype(float), index, list(columns)),
        column_config={
            column: st.column_config.NumberColumn(name, min_value=0, required=True)
            for column, name in columns.items()
        },
        disabled=["_index"],
        key=f"times_{draft.key}_{draft.step - draft.grid_steps}",
        **heights(instance.num_jobs, 9),
    ).to_numpy(float)
    times = plain(wording.with_unit("Times", instance.unit))
    st.caption(f"{times}: type or paste over them. Each edit takes effect at once.")
    cells = {(job, at): edited[job, at] for job, at in np.argwhere(edited != instance.times)}

    def edit() -> Scenario:
        separately = len(cells) <= _MOST_SEPARATE_EDITS
        batches = [dict([cell]) for cell in cells.items()] if separately else [cells]
        scenario = reduce(Scenario.set_times, batches, draft.scenario)
        draft.grid_steps += 1
        return scenario

    tried, draft.typed = draft.typed, cells  # a time that was refused or rounded still differs
    if cells and cells != tried:
        fields.attempt(lambda: draft.change_to(edit()))


def _copy(draft: Draft) -> None:
    with fields.form(draft, "copy"):
        with fields.row():
            job = st.selectbox("Job", draft.scenario.instance.job_names)
            copies = st.number_input("Copies", 1, 1000, width=fields.NARROW)
        fields.submit(draft, lambda: draft.scenario.copy_job(job, copies))


def _drop(draft: Draft) -> None:
    with fields.form(draft, "drop"):
        jobs = st.multiselect("Jobs to drop", draft.scenario.instance.job_names, select_all=False)
        fields.submit(draft, lambda: draft.scenario.drop_jobs(jobs))


def _changeovers(draft: Draft) -> None:
    scenario, instance = draft.scenario, draft.scenario.instance
    pick_machine = partial(
        st.selectbox, "On", instance.machine_names, None, placeholder="Every machine"
    )
    anything = "Any family" if has_families(instance) else "Any job"
    with fields.form(draft, "changeover"):
        st.caption("A changeover is the time that a machine needs between two jobs.")
        with fields.row():
            from_ = st.selectbox("From", changeover_labels(instance), None, placeholder=anything)
            to = st.selectbox("To", changeover_labels(instance), None, placeholder=anything)
            machine = pick_machine(key="changeover_machine")
            time = fields.length("Takes", instance)
        fields.submit(draft, lambda: scenario.set_changeover(time, from_, to, machine))
    if instance.ticks.changeovers.given:
        with fields.form(draft, "cut"):
            st.caption("Or change all changeovers by a percentage.")
            cut_on = pick_machine(key="cut_machine")
            percent = fields.percent("Shorter", "Longer")
            fields.submit(draft, lambda: scenario.cut_changeovers(percent, cut_on))


def _go_first(draft: Draft) -> None:
    instance = draft.scenario.instance
    first = [instance.job_names[job] for job in instance.first]
    with fields.form(draft, "first"):
        label = "Jobs that must go first, in this order"
        jobs = st.multiselect(label, instance.job_names, first, select_all=False)
        st.caption("They are timed afresh. To keep jobs that have begun, use Plan again.")

        def change() -> Scenario:
            if jobs == first:
                raise InputError("Choose the jobs that must go first.")
            return draft.scenario.pin(jobs)

        fields.submit(draft, change)


def _own_order(draft: Draft) -> None:
    scenario = draft.scenario
    shown = job_order((draft.shown or draft.baseline.result).schedule)
    with fields.form(draft, "order"):
        order = "\n".join(carried_over(scenario.instance, shown))
        text = st.text_area("Your order", order, height=200)
        st.caption("Job names or row numbers: one on each line, or with commas between them.")
        fields.submit(draft, lambda: scenario.use_order(parse_order(text, scenario.instance)))


_FORMS = {
    "Plant": {
        "Machine speed": _speed,
        "Another machine": _another_machine,
        "Another line": _another_line,
        "Allow a wait": _wait,
        "Changeovers": _changeovers,
        "Another goal": _goal,
        "Another start": _start,
    },
    "Jobs": {
        "Edit times": _times,
        "Add a job": event_forms.rush_order,
        "Copy a job": _copy,
        "Drop jobs": _drop,
        "Go first": _go_first,
        "Your own order": _own_order,
    },
    "Plan again": {
        "From a given time": event_forms.freeze,
        "Breakdown": event_forms.breakdown,
        "Overrun": event_forms.overrun,
        "Late delivery": event_forms.late_delivery,
        "Rush order": event_forms.rush_order,
    },
}
