"""Background work as a page sees it. A task belongs to one session, and outlives any click.

if st.button("Go", disabled=tasks.is_busy("go")):
    tasks.start("go", lambda task: task.solve(instance), "Searching")
if result := tasks.follow("go"):
    ...
"""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from dwoa.display import wording
from dwoa.machine import usable_cores
from dwoa.plots.convergence import convergence
from dwoa.solvers.background import is_compiling
from dwoa.ui import warm_up
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task, WorkQueue, time_cap

_COMPILING = (
    "Preparing the solver for this computer. This happens once and can take a minute; "
    "you can go on using the page."
)
_POLL_SECONDS = 0.5
_SHUTDOWN_SECONDS = 5
_QUICK_SECONDS = 0.3  # work that is over this soon never shows a progress box
_queue = WorkQueue(workers=max(usable_cores(), 2), capacity=20, ready=warm_up.ready)


def start(key: str, work: Callable[[Task], Any], title: str = "Searching") -> Task:
    """Put `work(task)` in line, in place of this session's earlier task under this key."""
    forget(key)
    warm_up.begin()
    task = _tasks()[key] = Task(work, title)
    _queue.submit(task)
    task.done.wait(_QUICK_SECONDS)
    return task


def find(key: str) -> Task | None:
    return _tasks().get(key)


def is_busy(key: str) -> bool:
    task = find(key)
    return task is not None and not task.done.is_set()


def forget(key: str) -> None:
    """Stop the task, if there is one, and drop what it gave."""
    if task := _tasks().pop(key, None):
        _queue.stop(task)


def stop_all() -> None:
    """Of every session, as the server shuts down."""
    _queue.stop_all(_SHUTDOWN_SECONDS)


def follow(key: str, *, curve: bool = True) -> Any:
    """What the task returned. Until it has, or if it failed, show that and return None.

    The whole page is run again when the task ends.
    """
    task = find(key)
    if task is None:
        return None
    if not task.done.is_set():
        _watch(task, key, curve)
        return None
    if task.error:
        st.error(plain(task.error), icon=":material/error:")
    elif task.started is None:
        st.caption("Stopped before the search began.")
    elif task.capped:
        st.info(
            f"This server ends a run after {wording.number(time_cap())} s. "
            "This is the best found by then."
        )
    return task.value


def show_warm_up() -> None:
    """Say that the solver is being compiled, for as long as it is."""
    if not warm_up.finished.is_set():
        _watch_warm_up()


@st.fragment(run_every=2)
def _watch_warm_up() -> None:
    # No rerun of the page when it ends: that could interrupt somebody who is typing.
    if warm_up.is_slow():
        st.info(_COMPILING, icon="spinner")


def _tasks() -> dict[str, Task]:
    return st.session_state.setdefault("tasks", {})


@st.fragment(run_every=_POLL_SECONDS)
def _watch(task: Task, key: str, curve: bool) -> None:
    if task.done.is_set():
        st.rerun()
    history = list(task.history)
    with st.container(border=True, key=f"{key}_progress"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_headline(task), width="stretch")
            st.button(
                "Stop",
                key=f"{key}_stop",
                icon=":material/stop_circle:",
                on_click=_stop,
                args=(task,),
            )
        if is_compiling() or (task.started is None and warm_up.is_slow()):
            st.info(_COMPILING, icon="spinner")
        if task.note:
            st.caption(plain(task.note))
        elif history and curve:
            best = history[-1]
            so_far = plain(wording.amount(best.makespan, task.unit))
            proven = f" · {wording.verdict(best.makespan, best.lower_bound)}"
            st.markdown(f"Best so far: **{so_far}**{proven if best.lower_bound else ''}")
        if history and curve:
            chart = convergence({task.algorithm: history}, unit=task.unit)
            st.plotly_chart(chart, key=f"{key}_curve", config={"staticPlot": True})


def _stop(task: Task) -> None:
    _queue.stop(task)
    task.done.wait(_QUICK_SECONDS)


def _headline(task: Task) -> str:
    if task.stop.is_set():
        return "**Stopping…**"
    if task.started is not None:
        return f"**{plain(task.title)}…** :gray[{time.monotonic() - task.started:.0f} s]"
    place = _queue.place(task) or 1
    if place == 1 and not warm_up.ready.is_set():
        return "**Starting…**"
    return f"**Waiting: you are number {place} in line.** Your run starts by itself."
