"""The frame of every page. Each page calls it itself, because a link may open any page first."""

import time
from contextlib import suppress
from pathlib import Path

import streamlit as st
from streamlit.errors import StreamlitPageNotFoundError

from dwoa.plots.gantt import BAR_LABELS
from dwoa.ui import screen, warm_up
from dwoa.ui.access import require_access

_MARK = Path(__file__).with_name("mark.svg").read_text("utf-8")
_STYLE = Path(__file__).with_name("shell.css")
_SECTIONS = {
    "Plan": (
        ("app.py", "Solve", "play_circle"),
        ("pages/what_if.py", "What if", "alt_route"),
        ("pages/runs.py", "Runs", "history"),
    ),
    "Research": (
        ("pages/compare.py", "Compare", "leaderboard"),
        ("pages/studies.py", "Studies", "science"),
    ),
}


def configure(title: str) -> None:
    """The look alone, for a guest who may see one run and no more."""
    st.set_page_config(f"{title} · DWOA", _MARK, layout="wide", initial_sidebar_state=216)
    st.html(_STYLE)
    _run_script(BAR_LABELS)
    screen.watch()


def open_page(title: str) -> None:
    """The first call of a page: its look, the password check and the sidebar."""
    configure(title)
    require_access()
    warm_up.begin()
    st.logo(_MARK, size="large")
    with st.sidebar:
        for section, pages in _SECTIONS.items():
            with st.container(gap="xsmall"):
                st.caption(section)
                for path, label, icon in pages:
                    with suppress(StreamlitPageNotFoundError):  # when a page is run on its own
                        st.page_link(path, label=label, icon=f":material/{icon}:", width="stretch")
        st.caption(
            "DWOA schedules no-wait flow shops. It is named after the discrete whale "
            "optimization algorithm."
        )


def link_to_solve() -> None:
    """The way on from a page that has nothing to show yet."""
    if st.button("Go to Solve", icon=":material/play_arrow:"):
        st.switch_page("app.py")


def scroll_to(key: str) -> None:
    """Bring the container with this key into view, once it is drawn."""
    scroll = f"document.querySelector('.st-key-{key}')?.scrollIntoView({{behavior: 'smooth'}})"
    # The comment differs each time, or the browser would not run the same script again.
    _run_script(f"setTimeout(() => {scroll}, 100) // {time.monotonic()}")


def _run_script(source: str) -> None:
    st.html(f"<script class='dwoa'>{source}</script>", unsafe_allow_javascript=True)
