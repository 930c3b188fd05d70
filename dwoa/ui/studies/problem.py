"""Choosing the goal and the rules that a study lays on all its instances."""

from typing import Any

import streamlit as st

from dwoa.model.given import MOST_LINES
from dwoa.model.goals import GOALS
from dwoa.studies.variants import RULE_KEYS, parse_rules
from dwoa.ui.glossary import GOAL_MEANINGS


def pick_changes() -> dict[str, Any]:
    """What is left blank stays as each instance has it. Raises `InputError` for bad rules."""
    with st.expander("Goal and rules", type="compact"):
        with st.container(horizontal=True):
            objective = st.selectbox(
                "Goal",
                GOALS,
                index=None,
                format_func=lambda name: name.replace("-", " ").capitalize(),
                placeholder="Each instance's own",
                width=220,
                help="\n\n".join(f"**{name}**: {text}" for name, text in GOAL_MEANINGS.items()),
            )
            lines = st.number_input(
                "Lines",
                1,
                MOST_LINES,
                None,
                placeholder="Its own",
                width=170,
                help="The number of identical lines. A job runs wholly on one.",
            )
        typed = st.text_input(
            "Other rules",
            placeholder="max_waits = 10, capacities = {M2 = 3}",
            help=f"As in a plan file: {', '.join(f'`{key}`' for key in RULE_KEYS)}.",
        )
        st.caption(
            "A benchmark's own goal is the makespan, on one line. It has no due dates or costs "
            "until you give them under Other rules, as in `due_dates = 900`."
        )
    chosen = {"objective": objective, "lines": lines}
    return parse_rules(typed) | {key: value for key, value in chosen.items() if value}
