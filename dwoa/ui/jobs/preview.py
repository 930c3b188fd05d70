"""An instance as a table on the page."""

import re
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.exports.instance_export import export_instance
from dwoa.model.instance import Instance
from dwoa.model.rules import RULES
from dwoa.readers.document import Reading
from dwoa.readers.grids.cells import Kind
from dwoa.readers.limits import MAX_JOBS
from dwoa.readers.roles.columns import JOB_ROLES, Column
from dwoa.readers.roles.layout import Layout
from dwoa.readers.vocabulary import is_rate
from dwoa.scenarios.changes import changeover_labels
from dwoa.ui.rows import show_rows
from dwoa.ui.text import plain

FORMATS = {"xlsx": "Excel", "csv": "CSV", "json": "JSON"}
_MOST_ROWS = 8
_ROLE_TAGS = {  # where a role's own name would not do on a heading
    "job": "name",
    "release": "earliest start",
    "clock": "time of day",
    "wait": "longest wait",
    "detail": "info",
    "ignore": "left out",
    "stage": "machine",
}


def show_reading(reading: Reading) -> None:
    """The file's tables, with each column's role on its heading."""
    instance, layout = reading.instance, reading.layout
    if layout is None or layout.table.bare or _is_plain(reading, layout):
        if instance:
            show_jobs(instance)
        return
    for table in (*reading.lists, layout):
        _show([_with_role(table, column) for column in table.columns], "The table as it was read")
        if len(table.body) > MAX_JOBS:
            st.caption(f"These are the first {MAX_JOBS:,} of {len(table.body):,} rows.")
    if instance:
        worked_out = reading.lists or layout.is_long
        worked_out = worked_out or any(
            c.role in JOB_ROLES or is_rate(c.unit) for c in layout.columns
        )
        _show_more(instance, offers_jobs=bool(worked_out))


def show_jobs(instance: Instance) -> None:
    """The table, its changeovers, and downloads."""
    _show_jobs(instance)
    _show_more(instance, offers_jobs=False)


def _is_plain(reading: Reading, layout: Layout) -> bool:
    """Whether the table has only names and times, so that roles would say nothing."""
    only_times = all(c.role in ("job", "machine") and not is_rate(c.unit) for c in layout.columns)
    in_doubt = any(question.hint == "roles" for question in reading.questions)
    return bool(reading.instance) and only_times and not (in_doubt or reading.lists)


def _with_role(layout: Layout, column: Column) -> tuple[str, object]:
    cells = layout.body.take(slice(MAX_JOBS), [column.index])
    heading = column.heading or cells.column_name(0)
    tag = (
        "rate"
        if column.role == "machine" and is_rate(column.unit)
        else _ROLE_TAGS.get(column.role, column.role)
    )
    is_times = (
        column.role in ("machine", "time") and (cells.kinds[cells.filled] == Kind.NUMBER).all()
    )
    return f"{heading} · {tag}", cells.values[:, 0] if is_times else cells.texts(column=0)


def _show_jobs(instance: Instance) -> None:
    columns: list[tuple[str, object]] = [("Job", instance.job_names)]
    if instance.families:
        columns.append(("Family", instance.families))
    columns += zip(instance.machine_names, instance.times.T, strict=True)
    for label, moments in (
        ("Earliest start", instance.release_times),
        ("Due", instance.due_dates),
        ("Hard deadline", instance.deadlines),
    ):
        if moments is not None and instance.start:
            columns.append(
                (label, ["" if np.isnan(at) else wording.when(instance, at) for at in moments])
            )
        elif moments is not None:
            columns.append((wording.with_unit(label, instance.unit), moments))
    if instance.weights is not None:
        columns.append(("Weight", instance.weights))
    _show([*columns, *instance.details.items()], f"The jobs table: {wording.size(instance)}")


def _show_more(instance: Instance, offers_jobs: bool) -> None:
    times = wording.with_unit("Time", instance.unit)
    rules = wording.all_of([RULES[rule].words for rule in instance.rules]) if instance.rules else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        caption = f"With {rules}." if rules else f"{times} of each job on each machine."
        st.caption(plain(caption), width="content")
        jobs_wanted = offers_jobs and st.toggle("Show the jobs as planned")
        wanted = instance.ticks.changeovers.given and st.toggle("Show the changeovers")
        offer_downloads(instance)
    if jobs_wanted:
        _show_jobs(instance)
    if wanted:
        _show_changeovers(instance)


def _show_changeovers(instance: Instance) -> None:
    tables, machine = instance.ticks.changeovers.tables, 0
    alike = (tables == tables[0]).all()
    if not alike:
        names = instance.machine_names
        machine = names.index(st.selectbox("Changeovers on", names, width=260))
    labels, times = changeover_labels(instance), instance.ticks.in_units(tables[machine])
    forbidden = np.broadcast_to(instance.ticks.changeovers.forbidden, tables.shape)[machine]
    if forbidden.any():
        times = np.where(forbidden, "forbidden", np.vectorize(wording.number)(times))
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
