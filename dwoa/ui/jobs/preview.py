"""An instance as a table on the page."""

import re
from functools import partial

import pandas as pd
import streamlit as st

from dwoa.formats.instance_export import export_instance
from dwoa.model import wording
from dwoa.model.instance import Instance
from dwoa.ui.text import plain

FORMATS = {"xlsx": "Excel", "csv": "CSV", "json": "JSON"}
_ROW_HEIGHT = 30
_VISIBLE_ROWS = 6


def show_jobs(instance: Instance) -> None:
    """The table, what else the instance holds, and downloads."""
    columns: list[tuple[str, object]] = [("Job", instance.job_names)]
    columns += zip(instance.machine_names, instance.times.T, strict=True)
    if instance.families:
        columns.append(("Product family", instance.families))
    if instance.due_dates is not None:
        columns.append(("Due date", instance.due_dates))
    # Columns go by number, since a machine may be called "Job".
    st.dataframe(
        pd.DataFrame({str(at): cells for at, (_, cells) in enumerate(columns)}),
        column_config={
            str(at): st.column_config.Column(label, pinned=at == 0)
            for at, (label, _) in enumerate(columns)
        },
        hide_index=True,
        placeholder="",
        row_height=_ROW_HEIGHT,
        height=38 + int(_ROW_HEIGHT * min(instance.num_jobs, _VISIBLE_ROWS + 0.5)),
        alt=f"The jobs table: {wording.size(instance)}",
    )
    facts = [f"{wording.with_unit('Time', instance.unit)} of each job on each machine."]
    if instance._has_changeovers:
        facts.append(f"Changeovers depend on the {'family' if instance._by_family else 'job'}.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(" ".join(facts)))
        offer_downloads(instance)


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
