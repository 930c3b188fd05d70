"""The controls that overrule the reader's guesses."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from dwoa.readers.grids.decoding import CODE_PAGES
from dwoa.readers.hints import ROLES, UNITS, Hints
from dwoa.readers.roles.columns import Column
from dwoa.readers.roles.doubts import key_of
from dwoa.readers.roles.layout import Layout
from dwoa.ui.jobs.given_file import GivenFile
from dwoa.ui.text import plain

_MOST_ROLES_AT_ONCE = 24


def take_corrections(given: GivenFile) -> None:
    """Apply each control that no longer stands as it was drawn."""
    for key, (drawn, apply) in list(given.controls.items()):
        if (value := st.session_state.get(key, drawn)) != drawn:
            apply(value)


def offer_choices(given: GivenFile) -> None:
    """Sheet, instance, orientation and unit: what most corrections are about."""
    reading, layout = given.reading, given.layout
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(reading.sheets) > 1:
            sheets = {sheet: sheet for sheet in reading.sheets}
            _choose(given, "Sheet", sheets, reading.sheet, "sheet")
        if len(reading.titles) > 1:
            titles = dict(enumerate(reading.titles, 1))
            _choose(given, "Table in the file", titles, reading.index + 1, "instance")
        if layout is None:
            return
        asked = any(getattr(finding, "hint", "") == "unit" for finding in reading.findings)
        if reading.instance and (given.hints.unit or not reading.instance.unit) and not asked:
            _choose(given, "Unit of time", {None: "Not stated", **UNITS}, given.hints.unit, "unit")
        st.button(
            "Swap jobs and machines",
            icon=":material/swap_horiz:",
            on_click=given.correct,
            kwargs={"jobs_in": "rows" if layout.jobs_in == "columns" else "columns"},
        )
        corrected = given.hints != Hints(sheet=given.hints.sheet, instance=given.hints.instance)
        if corrected and not given.recalled:
            st.button("Undo my corrections", type="tertiary", on_click=given.undo_corrections)
    if corrected and given.saved and not given.recalled:
        st.caption("Your answers are kept for the next file with these headings.")


def offer_roles(given: GivenFile) -> None:
    layout = given.layout
    if layout is None:
        return
    kind = "row" if layout.body.transposed else "column"
    with st.expander(f"Set what each {kind} holds", key="jobs_roles"):
        columns = layout.columns
        if len(columns) > _MOST_ROLES_AT_ONCE:
            titles = [layout.body.column_name(column.index, column.label) for column in columns]
            title = st.selectbox(kind.capitalize(), titles, width=300)
            columns = [columns[titles.index(title)]]
        with st.container(horizontal=True):
            for column in columns:
                _choose_role(given, layout, column)
            for other in given.reading.lists:  # whose columns go by their headings
                for column in other.columns:
                    if column.role in ROLES and isinstance(
                        key_of(other.body, column, other.columns), str
                    ):
                        _choose_role(given, other, column)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            answers = {True: "Headings", False: "The first job"}
            _choose(
                given,
                f"The first {'column' if kind == 'row' else 'row'} holds",
                answers,
                layout.has_header,
                "header",
            )
            if not layout.body.origin.sheet:
                encodings = {None: "Automatic"} | {name: name for name in ("utf-8", *CODE_PAGES)}
                _choose(
                    given,
                    "Encoding, if names look wrong",
                    encodings,
                    given.hints.encoding,
                    "encoding",
                )


def _choose_role(given: GivenFile, layout: Layout, column: Column) -> None:
    body = layout.body

    def key(column: Column) -> str | int:
        return key_of(body, column, layout.columns)

    def set_role(role: str) -> None:
        together = ("job", "stage", "time") if layout.is_long and role != "machine" else ()
        roles = {key(other): other.role for other in layout.columns if other.role in together}
        given.set_roles({k: old for k, old in roles.items() if old != role} | {key(column): role})

    name = body.column_name(column.index, column.label)
    if not column.label:
        name += f": {', '.join(body.texts(slice(2), column.index))[:16]} …"
    if layout is not given.layout:
        name = f"{body.origin.sheet or 'list'}, {name}"
    role = given.hints.roles.get(key(column), column.role)
    _choose(given, plain(name[0].upper() + name[1:]), ROLES, role, set_role)


def _choose(
    given: GivenFile, label: str, options: Mapping[Any, str], current: Any, hint: str | Callable
) -> None:
    """A menu that shows how the file is read now, and changes a hint or calls a function."""
    key, values = f"{given.key}_{label}", list(options)
    shown = values.index(current) if current in values else None

    def apply(at: int) -> None:
        given.correct(**{hint: values[at]}) if isinstance(hint, str) else hint(values[at])

    given.controls[key] = shown, apply
    st.selectbox(label, range(len(values)), shown, lambda at: options[values[at]], key, width=210)
