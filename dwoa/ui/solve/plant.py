"""The problem that the Solve page poses: the picked jobs, with the user's goal and plant."""

from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dwoa.model.errors import InputError
from dwoa.model.goals import GOALS
from dwoa.model.instance import Instance
from dwoa.ui.glossary import GOAL_MEANINGS
from dwoa.ui.solve.edits import Edits, rows_of
from dwoa.ui.solve.hours import Hours, closed_periods, edit_hours, hours_of, plant_shifts
from dwoa.ui.solve.machines import Machines, edit_machines, machine_changes, machines_of, own_shifts
from dwoa.ui.text import plain


def pick_plant(
    source: Instance, edits: Edits, question: DeltaGenerator, folds: DeltaGenerator
) -> Instance | None:
    """None, with the reason on the page, while an entry cannot be used.

    The editors go into `folds` first, because costs typed there add a goal to the `question`.
    """
    with folds:
        hours, machines = edit_hours(source, edits), edit_machines(source, edits)
    with question:
        costs = machines.table["Cost"]
        objective = _pick_goal(source, edits, costs if costs.any() else None)
    try:
        changes = plant_changes(source, hours, machines)
        if objective != source.objective:
            changes["objective"] = objective
        return source.replace(**changes) if changes else source
    except InputError as error:
        st.warning(plain(error), icon=":material/edit:")
        return None


def plant_changes(source: Instance, hours: Hours, machines: Machines) -> dict[str, Any]:
    """Only what was edited, so that all the rest of the source stays just as it is."""
    given, changes = hours_of(source), machine_changes(source, machines)
    if hours.start != given.start:
        changes["start"] = hours.start
    shifts = [*plant_shifts(hours), *own_shifts(machines)]
    if shifts != [*plant_shifts(given), *own_shifts(machines_of(source))]:
        changes["shifts"] = shifts
    if (periods := closed_periods(hours)) != closed_periods(given):
        changes["downtime"] = periods
    if hours.start is None and (shifts or rows_of(hours.days_off)):
        raise InputError("Shifts and days off need a start. Give one under Working hours.")
    return changes


def supported_goals(instance: Instance, **changes: Any) -> list[str]:
    def has(name: str) -> bool:
        values = changes[name] if name in changes else getattr(instance, name)
        return values is not None and not np.isnan(values).all()

    return [name for name, goal in GOALS.items() if not goal.needs or any(map(has, goal.needs))]


def _pick_goal(source: Instance, edits: Edits, running_costs: Any) -> str:
    goals = supported_goals(source, running_costs=running_costs)
    usual = "tardiness" if "tardiness" in goals else "makespan"
    if source.objective != "makespan" and source.objective in goals:
        usual = source.objective

    def ask(goal: str, key: str) -> str:
        return st.pills(
            "What matters most?",
            goals,
            default=goal if goal in goals else usual,
            required=True,
            format_func=lambda name: GOALS[name].aim,
            help="\n\n".join(f"**{GOALS[name].aim}.** {GOAL_MEANINGS[name]}" for name in goals),
            key=key,
        )

    goal = edits.value("objective", usual, True, ask)
    return goal if goal in goals else usual
