"""Uploading or pasting a jobs table, and showing how it was read.

Input is compared with what was read last, and not taken in a callback: any click can cut a
callback short, and Streamlit does not call it again.
"""

import contextlib
from functools import partial

import streamlit as st

from dwoa.catalogue import orlib, recognise
from dwoa.exports.instance_template import template
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.limits import MAX_MEGABYTES
from dwoa.readers.reading import read_all
from dwoa.ui.jobs.corrections import offer_choices, offer_roles, take_corrections
from dwoa.ui.jobs.findings import show_notes, show_questions
from dwoa.ui.jobs.given_file import GivenFile
from dwoa.ui.jobs.preview import FORMATS, show_reading
from dwoa.ui.text import plain

_PASTE_EXAMPLE = "Job\tMixer\tOven\tPacking\nRolls\t10\t20\t5\nCake\t20\t35\t12"


def upload_jobs() -> Instance | None:
    if "upload" not in st.session_state:  # the box comes back empty, but what it gave us stays
        st.session_state.upload_read = None
    upload = st.file_uploader(
        "Your jobs table: Excel, OpenDocument, CSV, text or JSON",
        key="upload",
        max_upload_size=MAX_MEGABYTES,
        help="Changeovers, shifts or orders in a file of their own? Drop it here after the jobs.",
    )
    if (file_id := upload and upload.file_id) != st.session_state.upload_read:
        with st.spinner("Reading the file…"):
            _replace_file("upload", _opened(upload.getvalue(), upload.name) if upload else None)
        st.session_state.upload_read = file_id
    given = st.session_state.get("upload_file")
    instance = _review(given, "upload") if given else None
    if instance is None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("A row for each job and a column for each machine works best.")
            for extension in ("xlsx", "csv"):
                st.download_button(
                    f"{FORMATS[extension]} template",
                    partial(template, extension),
                    f"jobs-template.{extension}",
                    on_click="ignore",
                    icon=":material/download:",
                    type="tertiary",
                )
    return instance


def paste_jobs() -> Instance | None:
    text = st.text_area(
        "Copy the cells in your spreadsheet, with their headings, and paste them here",
        placeholder=_PASTE_EXAMPLE,
        height=140,
        key="paste",
        persist_state="session",
    )
    if text != st.session_state.get("paste_read", ""):
        data = text.encode("utf-8", "replace")
        _replace_file("paste", GivenFile(data, "Pasted jobs") if text.strip() else None)
        st.session_state.paste_read = text
    given = st.session_state.get("paste_file")
    st.button("Read the table")  # leaving the box is what sends its text
    return _review(given, "paste") if given else None


def _opened(data: bytes, name: str) -> GivenFile:
    given = GivenFile(data, name)
    first = given.reading.instance
    if first and (entry := recognise(first)) and entry.seed is None:
        with contextlib.suppress(InputError):  # a favour: the upload works without it
            orlib.install(read_all(data))
    earlier = st.session_state.get("upload_file") or st.session_state.get("upload_earlier")
    return (earlier and earlier.joined_with(given)) or given


def _replace_file(source: str, given: GivenFile | None) -> None:
    earlier = st.session_state.get(f"{source}_file")
    if earlier and earlier.reading.instance:
        st.session_state[f"{source}_earlier"] = earlier
    st.session_state[f"{source}_file"] = given


def _review(given: GivenFile, source: str) -> Instance | None:
    """Shows the table as read, or what is wrong with it, and the ways to correct that."""
    take_corrections(given)
    reading, name = given.reading, plain(" + ".join([given.name, *given.extras]))
    if reading.instance:
        st.markdown(f"**{name}:** {plain(reading.summary)}")
    else:
        st.error(f"**{name}:** {plain(reading.error)}")
    show_questions(given)
    earlier = st.session_state.get(f"{source}_earlier")
    if reading.error and earlier and earlier is not given and source == "upload":
        st.button(
            f"Go back to {plain(earlier.name)}", on_click=_replace_file, args=(source, earlier)
        )
    show_reading(reading)
    offer_choices(given)
    offer_roles(given)
    show_notes(given)
    return reading.instance
