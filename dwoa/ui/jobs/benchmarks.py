"""Choosing a benchmark, and getting OR-Library's when offline."""

import streamlit as st

from dwoa.catalogue import CATALOGUE, benchmark, orlib
from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.reading import read_all
from dwoa.ui.jobs.preview import show_jobs
from dwoa.ui.text import plain


def pick_benchmark() -> Instance | None:
    def describe(name: str) -> str:
        entry = CATALOGUE[name]
        return f"{name} ({entry.suite}, {entry.jobs} jobs × {entry.machines} machines)"

    name = st.selectbox(
        "Benchmark",
        list(CATALOGUE),
        format_func=describe,
        filter_mode="contains",
        key="jobs_benchmark",
        persist_state="session",
        width=420,
        help="The standard test instances of the research literature. Type to search.",
    )
    if instance := benchmark_or_help(name):
        entry = CATALOGUE[name]
        with st.expander(plain(f"Jobs table: {wording.size(instance)}")):
            show_jobs(instance)
            st.caption(plain(f"Proven optimum: {entry.optimum:,}. From {entry.credit}."))
    return instance


def benchmark_or_help(name: str) -> Instance | None:
    """The benchmark; or, if it cannot be downloaded, the reason and a way to upload it."""
    entry = CATALOGUE[name]
    if entry.seed is not None:
        return benchmark(name)
    if instance := orlib.installed(entry):
        return instance
    # Every click reruns the page, and must not wait for the time-out again.
    if "orlib_failure" not in st.session_state:
        try:
            with st.spinner("Downloading from OR-Library…"):
                return benchmark(name)
        except orlib.NotDownloadedError as error:
            st.session_state.orlib_failure = error.cause
    st.warning(
        f"{name} comes from OR-Library, and the download failed: "
        f"{plain(st.session_state.orlib_failure)}. Get [flowshop1.txt]({orlib.URL}) in another "
        "way, and upload it here."
    )
    upload = st.file_uploader("OR-Library's flowshop1.txt", key="orlib_file", max_upload_size=1)
    st.button("Try the download again", on_click=st.session_state.pop, args=("orlib_failure", None))
    if upload:
        try:
            if name in orlib.install(read_all(upload.getvalue())):
                st.rerun()
            st.error(f"This file does not have {name} as OR-Library publishes it.")
        except InputError as error:
            st.error(plain(error))
    return None
