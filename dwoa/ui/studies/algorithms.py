"""Choosing a study's algorithms and their parameters."""

import streamlit as st

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.solvers.registry import ALGORITHMS
from dwoa.studies import plugins
from dwoa.ui.glossary import explain_algorithms, explain_parameters
from dwoa.ui.text import plain

_USUAL = ["dwoa", "iiga", "dwoa-plus"]
_USUAL_FOR_ANY_PROBLEM = ["auto", "dwoa-plus", "edd"]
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


def pick_algorithms(samples: list[Instance]) -> list[tuple[str, str]]:
    """Each variant's algorithm, and its parameters as typed. All can solve some of `samples`."""
    try:
        plugins.load(plugins.gather())
    except InputError as error:
        st.error(plain(error))
    able = [a.name for a in ALGORITHMS.values() if not samples or not all(map(a.beyond, samples))]
    usual = _USUAL if set(_USUAL) <= set(able) else _USUAL_FOR_ANY_PROBLEM
    names = st.multiselect("Algorithms", able, usual, select_all=False, wrap=True)
    unable = " The others cannot plan with this goal and these rules."
    st.caption(explain_algorithms(names) + unable * (len(able) < len(ALGORITHMS)))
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
