"""The Compare page's choices live in its address, so that a link shows the same view."""

from typing import Any

import streamlit as st

from dwoa.studies.results import Selection
from dwoa.studies.tables import Measure, measures

TABLES, CONVERGENCE, SCHEDULE = "Tables", "Convergence", "Gantt chart"


def in_address(key: str) -> dict[str, Any]:
    """The arguments of a widget whose value is the query parameter `key`."""
    return {"key": key, "bind": "query-params", "persist_state": "page"}


def go_to(**choices: object) -> None:
    """For a widget's callback: set these query parameters."""
    st.session_state.update(choices)


def go_to_study(title: str, **choices: object) -> None:
    cleared = {"suite": [], "size": [], "algorithm": [], "also": [], "complete": False}
    go_to(study=title, **cleared | choices)


def pick_instance(selection: Selection) -> str:
    instances = selection.instances
    return st.selectbox("Instance", instances.index, width=220, **in_address("instance"))


def pick_measure(selection: Selection) -> Measure:
    """At first ARPD, unless that would leave out instances whose reference is 0."""
    choices = measures(selection.results)
    usual = list(choices)[-1] if (selection.results.instances["reference"] == 0).any() else "ARPD"
    name = st.segmented_control(
        "Measure", choices, default=usual, required=True, wrap=True, **in_address("measure")
    )
    return choices.get(name, choices[usual])


def explain(measure: Measure) -> str:
    return f"**{measure.title}** is {measure.explanation}."
