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
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.plots.convergence import convergence, goal_axis
from dwoa.solvers.background import is_compiling
from dwoa.ui.polling import polling
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task, WorkQueue, time_cap

_COMPILING = (
    "Preparing the solver for this computer. This happens once and can take a minute; "
    "you can go on using the page."
)
_POLL_SECONDS = 0.5
_REDRAW_SECONDS = 2
_SHUTDOWN_SECONDS = 5
_QUICK_SECONDS = 0.3  # work that is over this soon never shows a progress box
_queue = WorkQueue(workers=max(usable_cores(), 2), capacity=20)


def start(key: str, work: Callable[[Task], Any], title: str = "Searching") -> Task:
    """Put `work(task)` in line, in place of this session's earlier task under this key."""
    forget(key)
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


def follow(key: str, *, curve: bool = True, with_plan: bool = False) -> Any:
    """What the task returned. Until it has, or if it failed, show that and return None.

    The whole page is run again when the task ends and, `with_plan`, for each `plan_so_far`.
    """
    task = find(key)
    if task is None:
        return None
    if not task.done.is_set():
        if with_plan:
            _renew_plan(task)
        _watch(task, key, curve, with_plan)
        return None
    task.solving = task.plan_shown = None  # a search's tables can be large, and a tab stays open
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


def plan_so_far(key: str) -> Result | None:
    """The plan to show below `follow(key, with_plan=True)` while the search goes on."""
    task = find(key)
    return task.plan_shown if task else None


def _tasks() -> dict[str, Task]:
    return st.session_state.setdefault("tasks", {})


@polling(_POLL_SECONDS)
def _watch(task: Task, key: str, curve: bool, with_plan: bool) -> None:
    if task.done.is_set() or (with_plan and _renew_plan(task)):
        st.rerun()
    solving, history = task.solving, list(task.history)
    with st.container(border=True, key=f"{key}_progress"):
        with st.container(horizontal=True, vertical_alignment="center"):
            words = _headline(task)
            if solving and history and curve and not task.note:
                words += f" · {_best_so_far(solving.instance, history[-1])}"
            st.markdown(words, width="stretch")
            st.button(
                "Stop",
                key=f"{key}_stop",
                icon=":material/stop_circle:",
                on_click=_stop,
                args=(task,),
            )
        if is_compiling():
            st.info(_COMPILING, icon="spinner")
        if task.note:
            st.caption(plain(task.note))
        if solving and history and curve and solving.algorithm != "auto":
            chart = convergence({solving.algorithm: history}, **goal_axis(solving.instance))
            st.plotly_chart(chart, key=f"{key}_curve", config={"staticPlot": True})


def _renew_plan(task: Task) -> bool:
    """Take a better plan or bound to show, but ever more seldom: each one redraws the page."""
    solving, shown = task.solving, task.plan_shown
    if solving is None or not task.history:
        return False
    if shown:
        is_due = time.monotonic() > task.plan_shown_at + max(_REDRAW_SECONDS, shown.runtime / 2)
        latest = task.history[-1]
        if not is_due or (latest.value, latest.lower_bound) == (shown.value, shown.lower_bound):
            return False
    task.plan_shown, task.plan_shown_at = solving.result(), time.monotonic()
    return task.plan_shown is not None


def _best_so_far(instance: Instance, best: Progress) -> str:
    value = plain(wording.goal_amount(instance, best.value))
    proven = f" · {wording.verdict(best.value, best.lower_bound)}" if best.lower_bound else ""
    return f"Best so far: {wording.goal_label(instance).lower()} **{value}**{proven}"


def _stop(task: Task) -> None:
    _queue.stop(task)
    task.done.wait(_QUICK_SECONDS)


def _headline(task: Task) -> str:
    if task.stop.is_set():
        return "**Stopping…**"
    if task.started is not None:
        return f"**{plain(task.title)}…** :gray[{time.monotonic() - task.started:.0f} s]"
    place = _queue.place(task) or 1
    return f"**Waiting: you are number {place} in line.** Your run starts by itself."
