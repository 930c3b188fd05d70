"""A form for each kind of change."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.scenarios.changes.changeovers import changeover_labels, has_families
from dwoa.scenarios.comparison import job_order
from dwoa.scenarios.retiming import carried_over
from dwoa.scenarios.scenario import Scenario
from dwoa.scenarios.typed_order import parse_order
from dwoa.ui.draft import Draft
from dwoa.ui.rows import heights
from dwoa.ui.text import plain

_MOST_SEPARATE_EDITS = 10  # more at once are listed, and undone, as one change


@st.fragment
def show_forms(draft: Draft) -> None:
    kind = st.pills(
        "What would you change?",
        list(_FORMS),
        default="Machine speed",
        required=True,
        key="kind",
        wrap=True,
    )
    _FORMS[kind](draft)


def try_change(draft: Draft, change: Callable[[], Scenario]) -> None:
    """A change that cannot be made says why, and leaves the scenario as it was."""
    try:
        scenario = change()
    except InputError as error:
        st.error(plain(error), icon=":material/error:")
        return
    draft.change_to(scenario)
    st.rerun()


def _speed(draft: Draft) -> None:
    with st.form(f"speed_{draft.key}", border=False):  # goes on showing the machine just changed
        with _row():
            machine = st.selectbox("Machine", draft.scenario.instance.machine_names)
            percent = _percent("Faster", "Slower")
        st.caption("10 % faster means that each of its times is 10 % shorter: 60 becomes 54.")
        _submit(draft, lambda: draft.scenario.speed_up(machine, percent))


def _times(draft: Draft) -> None:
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
        try_change(draft, edit)


def _add(draft: Draft) -> None:
    instance = draft.scenario.instance
    with _form(draft, "add"):
        with _row():
            name = st.text_input("Name of the new job")
            like = None
            if instance.ticks.changeovers.given or instance.families:
                label = "Same family and changeovers as"
                like = st.selectbox(label, instance.job_names, None, placeholder="No other job")
        with _row():
            times = [
                _time(plain(wording.with_unit(machine, instance.unit)), key=f"new_time_{place}")
                for place, machine in enumerate(instance.machine_names)
            ]
        _submit(draft, lambda: draft.scenario.add_job(name.strip(), times, like))


def _copy(draft: Draft) -> None:
    with _form(draft, "copy"):
        with _row():
            job = st.selectbox("Job", draft.scenario.instance.job_names)
            copies = st.number_input("Copies", 1, 1000, width=150)
        _submit(draft, lambda: draft.scenario.copy_job(job, copies))


def _drop(draft: Draft) -> None:
    with _form(draft, "drop"):
        jobs = st.multiselect("Jobs to drop", draft.scenario.instance.job_names, select_all=False)
        _submit(draft, lambda: draft.scenario.drop_jobs(jobs))


def _changeovers(draft: Draft) -> None:
    scenario, instance = draft.scenario, draft.scenario.instance
    pick_machine = partial(
        st.selectbox, "On", instance.machine_names, None, placeholder="Every machine"
    )
    anything = "Any family" if has_families(instance) else "Any job"
    with _form(draft, "changeover"):
        st.caption("A changeover is the time that a machine needs between two jobs.")
        with _row():
            from_ = st.selectbox("From", changeover_labels(instance), None, placeholder=anything)
            to = st.selectbox("To", changeover_labels(instance), None, placeholder=anything)
            machine = pick_machine(key="changeover_machine")
            time = _time(plain(wording.with_unit("Takes", instance.unit)))
        _submit(draft, lambda: scenario.set_changeover(time, from_, to, machine))
    if instance.ticks.changeovers.given:
        with _form(draft, "cut"):
            st.caption("Or change all changeovers by a percentage.")
            with _row():
                cut_on = pick_machine(key="cut_machine")
                percent = _percent("Shorter", "Longer")
            _submit(draft, lambda: scenario.cut_changeovers(percent, cut_on))


def _pins(draft: Draft) -> None:
    instance = draft.scenario.instance
    planned = [
        job
        for job in job_order(draft.baseline.result.schedule)
        if job in instance.job_names.indices
    ]
    pinned = [instance.job_names[job] for job in instance.first]
    with _form(draft, "pins"):
        started = st.number_input(
            "Jobs that have started, counted from the front of the baseline's order",
            0,
            len(planned),
        )
        chosen = st.multiselect(
            "Jobs that must go first, in this order", instance.job_names, pinned, select_all=False
        )
        jobs = list(dict.fromkeys([*planned[:started], *chosen]))

        def pin() -> Scenario:
            if jobs == pinned:
                raise InputError("Say how many jobs have started, or choose some to go first.")
            return draft.scenario.pin(jobs)

        _submit(draft, pin)


def _own_order(draft: Draft) -> None:
    scenario = draft.scenario
    shown = carried_over(
        scenario.instance, job_order((draft.run or draft.baseline).result.schedule)
    )
    with _form(draft, "order"):
        text = st.text_area("Your order", "\n".join(shown), height=200)
        st.caption("Job names or row numbers: one on each line, or with commas between them.")
        _submit(draft, lambda: scenario.use_order(parse_order(text, scenario.instance)))


_FORMS = {
    "Machine speed": _speed,
    "Edit times": _times,
    "Add a job": _add,
    "Copy a job": _copy,
    "Drop jobs": _drop,
    "Changeovers": _changeovers,
    "Pin jobs": _pins,
    "Your own order": _own_order,
}


def _form(draft: Draft, name: str) -> Any:
    """Fresh after each change that was made, but as the user left it after one that was not."""
    return st.form(f"{name}_{draft.key}_{draft.step}", border=False)


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _percent(less: str, more: str) -> float:
    """How much shorter times become."""
    size = st.number_input("By (%)", 0.0, 10_000.0, 10.0, step=5.0, format="%g", width=130)
    way = st.segmented_control(
        "Direction", [less, more], default=less, required=True, label_visibility="collapsed"
    )
    return size if way == less else -size


def _time(label: str, key: str | None = None) -> float:
    return st.number_input(label, 0.0, value=0.0, step=1.0, format="%g", key=key, width=130)


def _submit(draft: Draft, change: Callable[[], Scenario]) -> None:
    if st.form_submit_button("Apply change", type="primary"):
        try_change(draft, change)
