"""The Solve page's "Advanced" box: algorithm, budget, pinned jobs and parameters."""

from typing import Any

import streamlit as st

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.solvers.registry import ALGORITHMS, Algorithm
from dwoa.store.runs import Request
from dwoa.studies import plugins
from dwoa.ui.glossary import PARAMETERS
from dwoa.ui.text import plain
from dwoa.ui.work_queue import time_cap

_FIELD_WIDTH = 180


def pick_settings(instance: Instance) -> Request:
    with st.expander("Advanced", type="compact"):
        try:
            plugins.load(plugins.gather())
        except InputError as error:
            st.warning(plain(error))
        name = st.selectbox(
            "Algorithm",
            [name for name, algorithm in ALGORITHMS.items() if not algorithm.beyond(instance)],
            format_func=lambda name: f"{name}: {ALGORITHMS[name].summary}",
            key="solve_algorithm",
            persist_state="session",
        )
        algorithm = ALGORITHMS[name]
        if beyond := ALGORITHMS["dwoa"].beyond(instance):
            st.caption(f"The paper's algorithms cannot plan with {wording.all_of(beyond)}.")
        with st.container(horizontal=True):
            settings = _budget(algorithm)
        with st.container(horizontal=True):
            settings |= _parameters(algorithm)
        instance = _with_pins(instance)
    return Request(instance, name, settings)


def _budget(algorithm: Algorithm) -> dict[str, Any]:
    usual = algorithm.default_time_limit
    chosen = {
        "time_limit": _field(
            "Time limit (seconds)",
            "time_limit",
            value=None,
            min_value=0.0,
            max_value=float(time_cap()),
            step=1.0,
            format="%g",
            placeholder=wording.number(min(usual, time_cap())) if usual else "none",
            help=f"This server ends every run after {wording.number(time_cap())} s at the latest.",
        ),
        "iterations": _field(
            "Iterations",
            "iterations",
            value=None,
            min_value=0,
            placeholder="automatic",
            help="End after this many rounds of the search.",
        ),
        "seed": _field(
            "Seed",
            "seed",
            value=0,
            min_value=0,
            help="Starts the random choices. The same seed and iterations give the same order.",
        ),
    }
    return {name: value for name, value in chosen.items() if value is not None}


def _parameters(algorithm: Algorithm) -> dict[str, Any]:
    """Those that the user changed."""
    changed = {}
    for name, default in algorithm.defaults.items():
        key, hint = f"{algorithm.name}_{name}", PARAMETERS.get(name)
        value: Any = None
        if isinstance(default, bool):
            value = st.toggle(plain(name), default, key=f"solve_{key}", persist_state="session")
        elif isinstance(default, int):
            value = _field(plain(name), key, value=default, help=hint)
        elif isinstance(default, float | None):
            number = _field(
                plain(name),
                key,
                value=default,
                step=0.1,
                format="%g",
                placeholder="automatic",
                help=hint,
            )
            value = int(number) if number is not None and number.is_integer() else number
        if value not in (None, default):
            changed[name] = value
    return changed


def _with_pins(instance: Instance) -> Instance:
    names = instance.job_names
    first = st.multiselect(
        "Jobs that must go first, in this order",
        names,
        default=[names[job] for job in instance.first],
        placeholder="None: any job may go first",
        select_all=False,
        key=f"solve_first_{hash((instance.name, names, instance.first))}",
        persist_state="session",
    )
    unchanged = first == [names[job] for job in instance.first]
    return instance if unchanged else instance.replace(first=first)


def _field(label: str, key: str, **options: Any) -> Any:
    return st.number_input(
        label, key=f"solve_{key}", width=_FIELD_WIDTH, persist_state="session", **options
    )
