"""Choosing the jobs table: an example, a file, pasted or typed times, or a benchmark."""

import streamlit as st

from dwoa.catalogue import CATALOGUE, benchmark, examples
from dwoa.formats.reading import read
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance


def pick_instance() -> Instance | None:
    source = st.segmented_control(
        "Where are your jobs?", ["Example", "Upload", "Benchmark"], default="Example", required=True
    )
    try:
        if source == "Upload":
            upload = st.file_uploader("Your jobs table")
            return read(upload.getvalue()) if upload else None
        if source == "Benchmark":
            return benchmark(st.selectbox("Benchmark", list(CATALOGUE)))
    except InputError as error:
        st.text(str(error))
        return None
    factories = examples()
    return factories[st.selectbox("Example", factories, format_func=lambda k: factories[k].name)]
