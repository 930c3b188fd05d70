"""The buttons below a result: try a what-if, copy its link, download it."""

import json
import secrets
from dataclasses import replace
from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from dwoa.exports.outputs import OUTPUTS, file_name
from dwoa.exports.run import Run
from dwoa.store import runs
from dwoa.ui import access
from dwoa.ui.draft import Draft, note_latest
from dwoa.ui.text import plain

_COPY_SCRIPT = """<span id="{id}"></span><script>
(async () => navigator.clipboard.writeText({link}))()
  .then(() => "The link is copied.", () => "Copy the link from the box below.")
  .then((words) => {{ document.getElementById("{id}").textContent = words; }});
</script>"""


def share_controls(run: Run) -> None:
    note_latest(run)
    if run.store_error:
        st.warning(
            "This run is not saved, so it has no link. Download it to keep it. "
            + plain(run.store_error),
            icon=":material/warning:",
        )
    _buttons(run)


def downloads(run: Run) -> None:
    """Each file is made when it is asked for, and from memory: none needs the store."""
    with st.popover("Download or print", icon=":material/download:"):
        for extension, output in OUTPUTS.items():
            with st.container(gap="xxsmall"):
                st.download_button(
                    output.label,
                    partial(output.make, run),
                    file_name(run, extension),
                    key=f"download{extension}",
                    on_click="ignore",
                    width="stretch",
                )
                st.caption(output.purpose)


def run_link(run_id: str) -> str:
    """By the address that this browser uses, which behind a proxy is not the server's own."""
    visited = urlsplit(st.context.url or f"http://localhost:{st.get_option('server.port')}")
    path = "/".join(filter(None, [st.get_option("server.baseUrlPath").strip("/"), "runs"]))
    return f"{visited.scheme}://{visited.netloc}/{path}?id={run_id}"


@st.fragment
def _buttons(run: Run) -> None:
    with st.container(horizontal=True):
        label = "Use as the baseline" if run.scenario else "Try a what-if"
        if st.button(label, icon=":material/alt_route:"):
            Draft(_saved(run)).make_current()
            st.switch_page("pages/what_if.py")
        wants_link = st.button("Copy link", icon=":material/link:", disabled=bool(run.store_error))
        downloads(run)
    if wants_link:
        run = _saved(run)
        if run.id:
            _show_link(run_link(run.id))
        else:
            st.error(plain(run.store_error), icon=":material/error:")


def _saved(run: Run) -> Run:
    """A study's run is not among the stored runs until somebody needs its id."""
    if run.id or run.store_error:
        return run
    result, ids = run.result, st.session_state.setdefault("saved_on_demand", {})
    key = (
        run.title,
        result.instance.fingerprint,
        result.runtime,
        run.start,
        result.value,
        *result.sequence,
    )
    if key not in ids:
        run = runs.keep(run)
        if run.id is None:
            return run
        ids[key] = run.id
    return replace(run, id=ids[key])


def _show_link(link: str) -> None:
    with st.container(border=True, gap="xsmall"):
        # A new id each time, or the browser would not run the same script again.
        script = _COPY_SCRIPT.format(
            id=f"copy-{secrets.token_hex(4)}", link=json.dumps(link).replace("<", r"\u003c")
        )
        st.html(script, unsafe_allow_javascript=True)
        st.code(link, language=None, wrap_lines=True)
        if not access.listens_on_loopback(urlsplit(link).hostname):
            st.caption("Anyone who has this link and can reach this server can see this run.")
        elif access.is_local():
            st.caption(
                "This link works only on this computer. To let colleagues open it, set the "
                "environment variable `DWOA_PASSWORD` and start DWOA with "
                "`dwoa app --host 0.0.0.0`. Or send them the report, under Download or print."
            )
        else:
            st.caption(
                "This link works only on this computer, because you opened DWOA by a local "
                "address. For colleagues, put this computer's network name in its place."
            )
