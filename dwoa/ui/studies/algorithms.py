"""Choosing a study's algorithms and their parameters."""

import streamlit as st

from dwoa.model.errors import InputError
from dwoa.solvers.registry import ALGORITHMS
from dwoa.studies import plugins
from dwoa.ui.glossary import explain_algorithms, explain_parameters
from dwoa.ui.text import plain

EXAMPLE = '''import numpy as np

import dwoa


def shuffle(search):
    """Tries random orders."""
    random = np.random.default_rng(search.seed)
    search.offer(range(search.num_jobs))
    for _ in search.iterate(default=1000):
        search.offer(random.permutation(search.num_jobs))


dwoa.register("shuffle", shuffle)
'''


def pick_algorithms() -> list[tuple[str, str]]:
    """Each variant's algorithm, and its parameters as typed."""
    try:
        plugins.load(plugins.gather())
    except InputError as error:
        st.error(plain(error))
    names = st.multiselect(
        "Algorithms", ALGORITHMS, ["dwoa", "iiga", "dwoa-plus"], select_all=False, wrap=True
    )
    st.caption(explain_algorithms(names))
    with st.expander("Parameters", type="compact"):
        variants = [(name, variant) for name in names for variant in _ask_for_variants(name)]
        st.caption(
            "Type only what you change. To compare settings, put a semicolon between them: "
            "`d = 6; d = 12, limit = 5`"
        )
    with st.expander("Add an algorithm of your own", type="compact"):
        st.markdown("On the computer that runs DWOA, make this folder:")
        st.code(str(plugins.plugin_folder()), language=None, wrap_lines=True)
        st.markdown("Put a file such as `shuffle.py` into it, and reload this page.")
        st.code(EXAMPLE)
        st.caption("In Python, `help(dwoa.Search)` lists what else `search` has.")
    return variants


def _ask_for_variants(name: str) -> list[str]:
    defaults = ALGORITHMS[name].defaults
    usual = ", ".join(f"{key} = {value!r}" for key, value in defaults.items())
    typed = st.text_input(
        plain(name),
        placeholder=usual or "It has no parameters",
        disabled=not defaults,
        key=f"parameters_{name}",
        help=explain_parameters(defaults, "\n\n") or None,
    )
    return typed.strip().rstrip(";").split(";")
