"""The switch between the sources of jobs."""

import streamlit as st

from dwoa.catalogue import examples
from dwoa.display import wording
from dwoa.model.instance import Instance
from dwoa.ui.jobs.benchmarks import pick_benchmark
from dwoa.ui.jobs.grid import type_jobs
from dwoa.ui.jobs.preview import show_jobs
from dwoa.ui.jobs.upload import paste_jobs, upload_jobs
from dwoa.ui.text import plain


def pick_instance() -> Instance | None:
    """None while there is nothing to solve. Each source keeps its state for the whole session."""
    sources = {
        "Example": _pick_example,
        "Upload": upload_jobs,
        "Paste": paste_jobs,
        "Type": type_jobs,
        "Benchmark": pick_benchmark,
    }
    source = st.segmented_control(
        "Where are your jobs?",
        list(sources),
        default="Example",
        required=True,
        key="jobs_source",
        persist_state="session",
    )
    return sources[source]()


def _pick_example() -> Instance:
    factories = examples()
    chosen = st.selectbox(
        "Example",
        list(factories),
        format_func=lambda key: factories[key].name,
        key="jobs_example",
        persist_state="session",
        width=420,
    )
    instance = factories[chosen]
    with st.expander(plain(f"Jobs table: {wording.size(instance)}")):
        show_jobs(instance)
    return instance
