"""Typing the jobs straight into a grid."""

import numpy as np
import pandas as pd
import streamlit as st

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.readers.findings import OpenQuestionError
from dwoa.readers.hints import UNITS
from dwoa.readers.limits import MAX_MACHINES, check_size
from dwoa.ui import screen
from dwoa.ui.jobs.preview import offer_downloads
from dwoa.ui.row_forms import edit_all_rows
from dwoa.ui.text import plain

_STARTING_ROWS = 4


def type_jobs() -> Instance | None:
    with st.container(horizontal=True):
        names = st.text_input(
            "Machines, in the order that jobs visit them, with commas between",
            "Machine 1, Machine 2, Machine 3",
            key="grid_machines",
            width=640,
            persist_state="session",
        )
        unit = st.selectbox(
            "Unit of time",
            list(UNITS),
            format_func=UNITS.__getitem__,
            key="grid_unit",
            persist_state="session",
            width=160,
        )
    machines = [name.strip() for name in names.split(",") if name.strip()][:MAX_MACHINES]
    if not machines:
        st.caption("Name at least one machine.")
        return None
    frame = _edit(machines)
    try:
        instance = _instance(frame, machines, unit)
    except InputError as error:
        st.warning(plain(error))
        if isinstance(error, OpenQuestionError):
            st.button("Treat blanks as zero", on_click=_fill_blanks, args=(len(machines),))
        return None
    if instance is None:
        adding = "" if screen.is_narrow() else " The empty row at the end adds a job."
        st.caption(f"Type each job's time on each machine.{adding}")
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{wording.size(instance)}**")
        offer_downloads(instance)
    return instance


def _edit(machines: list[str]) -> pd.DataFrame:
    """The grid as the user has left it. Times stay in it while their machine is unlisted."""
    state = st.session_state
    if "grid_typed" not in state:
        state.grid_typed = pd.DataFrame({"job": [f"Job {n + 1}" for n in range(_STARTING_ROWS)]})
        state.grid_revision = 0
    columns = [str(at) for at in range(len(machines))]
    config = {"job": st.column_config.TextColumn("Job")} | {
        column: st.column_config.NumberColumn(machine, min_value=0)
        for column, machine in zip(columns, machines, strict=True)
    }
    missing = {column: np.nan for column in columns if column not in state.grid_typed}
    typed = state.grid_typed.assign(**missing)
    if screen.is_narrow():
        edited = edit_all_rows(typed[list(config)], config, f"grid_rows_{state.grid_revision}")
        state.grid_typed = edited.join(typed.drop(columns=list(config)))
        return edited
    key = f"grid_{state.grid_revision}_{machines}"
    if key not in state:  # the editor keeps only changes, and forgets them when it leaves the page
        state.grid_base = typed.reset_index(drop=True)
    state.grid_typed = st.data_editor(
        state.grid_base,
        column_order=list(config),
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key=key,
        alt="The jobs table, to type into",
    )
    return state.grid_typed[list(config)]


def _fill_blanks(machines: int) -> None:
    frame, columns = st.session_state.grid_typed, [str(at) for at in range(machines)]
    started = frame[columns].notna().any(axis=1)
    frame.loc[started, columns] = frame.loc[started, columns].fillna(0)
    st.session_state.grid_revision += 1


def _instance(frame: pd.DataFrame, machines: list[str], unit: str) -> Instance | None:
    """Rows without any time are not jobs yet."""
    times = frame.iloc[:, 1:].to_numpy(float, na_value=np.nan)
    rows = np.flatnonzero(~np.isnan(times).all(axis=1))
    if not rows.size:
        return None
    check_size(len(rows), len(machines))
    typed = frame["job"].fillna("").tolist()
    jobs = [typed[row].strip() or f"Job {row + 1}" for row in rows]
    if (blanks := np.argwhere(np.isnan(times[rows]))).size:
        job, machine = blanks[0]
        raise OpenQuestionError(f"The time of {jobs[job]} on {machines[machine]} is blank.")
    return Instance(
        times[rows], job_names=jobs, machine_names=machines, name="Your jobs", unit=unit
    )
