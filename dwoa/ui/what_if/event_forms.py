"""Forms for planning again: the time now, and what has gone wrong."""

import streamlit as st

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.scenarios.changes.changeovers import has_changeovers, has_families
from dwoa.scenarios.comparison import job_order
from dwoa.scenarios.plan import Plan
from dwoa.scenarios.scenario import Scenario
from dwoa.ui.draft import Draft
from dwoa.ui.what_if import fields

_SHOWN, _EARLIER = "The plan shown", "The plan before these changes"


def freeze(draft: Draft) -> None:
    scenario = draft.scenario
    with fields.form(draft, "freeze"):
        at = fields.moment("Plan again from", scenario.instance, _now(draft))
        plan = _followed(draft)
        st.caption("What has begun by then stays put. Then enter what has gone wrong.")

        def change() -> Scenario:
            frozen = scenario.freeze(at, plan)
            if not frozen.instance.frozen_until:
                raise InputError("Choose a time after the start of the plan.")
            return frozen

        fields.submit(draft, change)


def breakdown(draft: Draft) -> None:
    scenario, instance = draft.scenario, draft.scenario.instance
    with fields.form(draft, "breakdown"):
        machine = st.selectbox("Machine", instance.machine_names)
        _note_what_stops(instance)
        start = fields.moment("Down from", instance, _now(draft))
        lasts = fields.length("For", instance)
        is_now = not instance.frozen_until and st.checkbox("What has begun by then stays put", True)
        plan = _followed(draft) if is_now else None

        def change() -> Scenario:
            if start is None or not lasts:
                raise InputError("Say when the machine goes down, and for how long.")
            frozen = scenario.freeze(start, plan) if is_now else scenario
            before = frozen if frozen.instance.frozen_until else scenario
            return before.breakdown(machine, start, fields.later(start, lasts, instance))

        fields.submit(draft, change)


def overrun(draft: Draft) -> None:
    scenario, instance = draft.scenario, draft.scenario.instance
    with fields.form(draft, "overrun"):
        job = st.selectbox("Job", _jobs_to_come(draft))
        machine = st.selectbox("Machine", instance.machine_names)
        extra = fields.length("Longer by", instance)
        _note_unless_frozen(draft)

        def change() -> Scenario:
            if not extra:
                raise InputError("Say how much longer the job takes.")
            return scenario.overrun(job, machine, extra)

        fields.submit(draft, change)


def late_delivery(draft: Draft) -> None:
    scenario = draft.scenario
    with fields.form(draft, "delivery"):
        jobs = _jobs_to_come(draft)
        job = st.selectbox("Job whose material is late", jobs, None, placeholder="Choose")
        until = fields.moment("Can start from", scenario.instance, _now(draft))
        _note_unless_frozen(draft)

        def change() -> Scenario:
            if job is None:
                raise InputError("Choose the job whose material is late.")
            return scenario.late_delivery(job, until)

        fields.submit(draft, change)


def rush_order(draft: Draft) -> None:
    """A job of no family would need no changeovers, and plans would use it to skip clean-downs."""
    scenario, instance = draft.scenario, draft.scenario.instance
    costs = instance.ticks.changeover_costs
    by_family = has_families(instance) and (costs.by_family or not costs.given)
    kinds = (by_family and instance.families) or instance.job_names
    models = dict(zip(reversed(kinds), reversed(instance.job_names), strict=True))  # the first job
    with fields.form(draft, "add"):
        name = st.text_input("Name of the new job")
        kind = None
        if has_changeovers(instance) or instance.families:
            label = "Family" if by_family else "Changeovers like those of"
            kind = st.selectbox(label, list(dict.fromkeys(kinds)), None, placeholder="Choose")
        with fields.row():
            times = [
                fields.length(machine, instance, key=f"new_time_{place}")
                for place, machine in enumerate(instance.machine_names)
            ]
        due = fields.moment("Due, if it has a date", instance, None)
        is_firm = st.checkbox("It must be on time", help="Then no plan may let it end later.")

        def change() -> Scenario:
            if kind is None and has_changeovers(instance):
                what = "the new job's family" if by_family else "a job that the new one is like"
                raise InputError(f"Choose {what}, so that the plan allows for its changeovers.")
            if not any(times):
                raise InputError("Give the new job its times.")
            if is_firm and due is None:
                raise InputError("Say when the new job is due.")
            like, deadline = None if kind is None else models[kind], due if is_firm else None
            return scenario.add_job(name.strip(), times, like, due=due, deadline=deadline)

        fields.submit(draft, change)


def _now(draft: Draft) -> float:
    ticks = draft.scenario.instance.ticks
    return ticks.in_units(ticks.frozen_until)


def _jobs_to_come(draft: Draft) -> list[str]:
    """In running order, with those that have ended last."""
    if draft.shown is None:
        return list(draft.scenario.instance.job_names)
    schedule = draft.shown.schedule
    ended = dict(zip(schedule.instance.job_names, schedule.ends[:, -1] < _now(draft), strict=True))
    return sorted(job_order(schedule), key=ended.__getitem__)


def _followed(draft: Draft) -> Result | None:
    """The plan that the shop has worked to. A what-if that was only tried is not that plan."""
    scenario, shown = draft.scenario, draft.shown
    if shown is None or Plan.of(shown.schedule).same_as(scenario.state.followed):
        return None
    was_adopted = any(change.kind in ("freeze", "improve") for change in scenario.recorded)
    choice = st.radio("So far the shop has followed", [_EARLIER, _SHOWN], int(was_adopted))
    return shown if choice == _SHOWN else None


def _note_what_stops(instance: Instance) -> None:
    if instance.lines > 1:
        st.caption("The machine stops on every line. One line cannot be stopped alone.")
    if "capacities" in instance.rules:
        st.caption(
            "A machine that holds several jobs stops as a whole. To stop one of two ovens, list "
            "them in your jobs table as alternatives, each with its own name."
        )


def _note_unless_frozen(draft: Draft) -> None:
    if not _now(draft):
        st.caption("To keep what has begun, first plan again from a given time.")
