"""An instance as a table on the page."""

import re
from functools import partial

import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.exports.instance_export import export_instance
from dwoa.model.instance import Instance
from dwoa.scenarios.changes import changeover_labels
from dwoa.ui.rows import show_rows
from dwoa.ui.text import plain

FORMATS = {"xlsx": "Excel", "csv": "CSV", "json": "JSON"}
_MOST_ROWS = 8


def show_jobs(instance: Instance) -> None:
    """The table, its changeovers, and downloads."""
    columns: list[tuple[str, object]] = [("Job", instance.job_names)]
    if instance.families:
        columns.append(("Family", instance.families))
    columns += zip(instance.machine_names, instance.times.T, strict=True)
    if instance.due_dates is not None:
        columns.append((wording.with_unit("Due", instance.unit), instance.due_dates))
    _show(columns, f"The jobs table: {wording.size(instance)}")
    times = wording.with_unit("Time", instance.unit)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(f"{times} of each job on each machine."), width="content")
        wanted = instance.ticks.changeovers.given and st.toggle("Show the changeovers")
        offer_downloads(instance)
    if wanted:
        _show_changeovers(instance)


def _show_changeovers(instance: Instance) -> None:
    tables, machine = instance.ticks.changeovers.tables, 0
    alike = (tables == tables[0]).all()
    if not alike:
        names = instance.machine_names
        machine = names.index(st.selectbox("Changeovers on", names, width=260))
    labels, times = changeover_labels(instance), instance.ticks.in_units(tables[machine])
    _show([("From \\ To", labels), *zip(labels, times.T, strict=True)], "The changeovers")
    between = "families" if instance.ticks.changeovers.by_family else "jobs"
    where = "every machine" if alike else "this machine"
    label = wording.with_unit("Time", instance.unit)
    st.caption(plain(f"{label} that {where} needs between two {between}."))


def _show(columns: list[tuple[str, object]], alt: str) -> None:
    # Columns go by number, since a machine may be called "Job".
    show_rows(
        pd.DataFrame({str(at): cells for at, (_, cells) in enumerate(columns)}),
        _MOST_ROWS,
        column_config={
            str(at): st.column_config.Column(label, pinned=at == 0)
            for at, (label, _) in enumerate(columns)
        },
        alt=alt,
    )


def offer_downloads(instance: Instance) -> None:
    stem = re.sub(r"[^\w.-]+", "-", instance.name).strip("-.")[:60] or "jobs"
    with st.popover("Download this table", icon=":material/download:", type="tertiary"):
        for extension, label in FORMATS.items():
            st.download_button(
                label,
                partial(export_instance, instance, extension),
                f"{stem}.{extension}",
                on_click="ignore",
                key=f"jobs_download_{extension}",
                width="stretch",
            )
