"""Whether the visitor's window is as narrow as a phone's, which Streamlit does not tell a page."""

import streamlit as st

_NARROW = "screen_is_narrow"
_WATCH = """
export default function ({ data, setStateValue }) {
  const narrow = matchMedia("(max-width: 40rem)");
  const report = () => setStateValue("narrow", narrow.matches);
  if (narrow.matches !== data.narrow) report();
  narrow.addEventListener("change", report);
  return () => narrow.removeEventListener("change", report);
}
"""
_watcher = st.components.v2.component("screen", js=_WATCH)


def watch() -> None:
    """Once on each page. A window counts as wide until it says otherwise, which runs the page."""
    known = {"narrow": is_narrow()}
    state = _watcher(key="screen", data=known, default=known, on_narrow_change=lambda: None)
    st.session_state[_NARROW] = bool(state["narrow"])


def is_narrow() -> bool:
    return st.session_state.get(_NARROW, False)
