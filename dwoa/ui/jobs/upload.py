"""Uploading or pasting a jobs table, and showing how it was read.

Input is compared with what was read last, and not taken in a callback: any click can cut a
callback short, and Streamlit does not call it again.
"""

import contextlib
from datetime import datetime
from functools import partial

import streamlit as st

from dwoa.catalogue import orlib, recognise
from dwoa.exports.instance_export import template
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.errors import BlankCellsError, DecimalMarkError
from dwoa.readers.limits import MAX_MEGABYTES
from dwoa.readers.reading import read_all
from dwoa.ui.jobs.corrections import offer_choices, offer_roles, take_corrections
from dwoa.ui.jobs.given_file import GivenFile
from dwoa.ui.jobs.preview import FORMATS, show_jobs
from dwoa.ui.text import plain

_PASTE_EXAMPLE = "Job\tMixer\tOven\tPacking\nRolls\t10\t20\t5\nCake\t20\t35\t12"


def upload_jobs() -> Instance | None:
    if "upload" not in st.session_state:  # the box comes back empty, but what it gave us stays
        st.session_state.upload_read = None
    upload = st.file_uploader(
        "Your jobs table: Excel, OpenDocument, CSV, text or JSON",
        key="upload",
        max_upload_size=MAX_MEGABYTES,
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


def stated_start(source: str) -> datetime | None:
    """When work starts, if the user has said so for the due dates of this source's file."""
    given = st.session_state.get(f"{source}_file")
    return given.hints.start if given else None


def _opened(data: bytes, name: str) -> GivenFile:
    given = GivenFile(data, name)
    first = given.reading.instance
    if first and (entry := recognise(first)) and entry.seed is None:
        with contextlib.suppress(InputError):  # a favour: the upload works without it
            orlib.install(read_all(data))
    return given


def _replace_file(source: str, given: GivenFile | None) -> None:
    earlier = st.session_state.get(f"{source}_file")
    if earlier and earlier.reading.instance:
        st.session_state[f"{source}_earlier"] = earlier
    st.session_state[f"{source}_file"] = given


def _review(given: GivenFile, source: str) -> Instance | None:
    """Shows the table as read, or what is wrong with it, and the ways to correct that."""
    take_corrections(given)
    reading, instance = given.reading, given.reading.instance
    if instance:
        st.markdown(f"**{plain(given.name)}:** {plain(reading.summary)}")
        show_jobs(instance)
        if instance.notes:
            notes = "\n".join(f"- {plain(note)}" for note in instance.notes)
            doubtful = any("guess" in note.lower() or "Check" in note for note in instance.notes)
            (st.warning if doubtful else st.info)(notes)
    else:
        st.error(f"**{plain(given.name)}:** {plain(reading.error)}")
        _offer_remedies(given, source)
    offer_choices(given)
    offer_roles(given)
    return instance


def _offer_remedies(given: GivenFile, source: str) -> None:
    error, earlier = given.reading.error, st.session_state.get(f"{source}_earlier")
    with st.container(horizontal=True):
        if isinstance(error, BlankCellsError):
            zero = {"blanks_as_zero": True}
            st.button("Treat blanks as zero", type="primary", on_click=given.correct, kwargs=zero)
        if isinstance(error, DecimalMarkError):
            for label, mark in (("Decimal point: 1,234.5", "."), ("Decimal comma: 1.234,5", ",")):
                st.button(label, on_click=given.correct, kwargs={"decimal": mark})
        if earlier and earlier is not given and source == "upload":
            label = f"Go back to {plain(earlier.name)}"
            st.button(label, on_click=_replace_file, args=(source, earlier))
