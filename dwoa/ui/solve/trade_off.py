"""The question "What does it cost?": the plans between two goals, any of which can be opened."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from dwoa.exports.run import Run
from dwoa.model.goals import GOALS
from dwoa.model.instance import Instance
from dwoa.model.result import Result
from dwoa.plots.trade_off import point_labels, trade_off_chart
from dwoa.solvers.background import run_stoppably
from dwoa.solvers.trade_off.driver import trade_off
from dwoa.store import runs
from dwoa.ui import tasks
from dwoa.ui.solve import solving
from dwoa.ui.solve.plant import supported_goals
from dwoa.ui.text import plain
from dwoa.ui.work_queue import Task

_KEY = "solve_trade_off"
_ASKED = f"{_KEY}_asked"


class _Question(NamedTuple):
    instance: Instance
    other: str
    opened: dict[int, Run]  # by point, so that a second click does not store a plan again


def show_trade_off(run: Run) -> None:
    instance = run.result.instance
    goals = supported_goals(instance)
    if instance.objective == "makespan" and not any(GOALS[goal].needs for goal in goals):
        return  # a plain table of times poses no such question
    fold = st.expander("What does it cost?", key=f"{_KEY}_fold", on_change="rerun")
    if not fold.open:
        return
    others = sorted(set(goals) - {instance.objective}, key=lambda g: (g != "cost", goals.index(g)))
    with fold:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            other = st.selectbox(
                f"Weigh “{instance.goal.aim}” against",
                others,
                format_func=lambda name: GOALS[name].aim,
                key=f"{_KEY}_other_{'_'.join(others)}",
                width=280,
            )
            if st.button("Draw the trade-off", disabled=tasks.is_busy(_KEY)):
                st.session_state[_ASKED] = _Question(instance, other, {})
                tasks.start(_KEY, partial(_work, instance, other), "Weighing the two goals")
        asked = st.session_state.get(_ASKED)
        if not (asked and solving.same_problem(asked.instance, instance)):
            tasks.forget(_KEY)
        elif plans := tasks.follow(_KEY, curve=False):
            _show_plans(plans, asked, run.result)
        elif plans is not None:
            st.caption(
                "Stopped while the solver was being prepared, so there are no plans to show."
            )


def _work(instance: Instance, other: str, task: Task) -> list[Result]:
    def search() -> list[Result]:
        return trade_off(instance, instance.objective, other, threads=task.threads, stop=task.stop)

    return run_stoppably(search, task.stop, so_far=lambda: [])


def _show_plans(plans: list[Result], asked: _Question, shown: Result) -> None:
    state, labels = st.session_state, point_labels(plans, asked.other)
    # With new keys after each choice, the same point can be chosen again.
    chart, box = (f"{_KEY}_{part}_{state.get(f'{_KEY}_choices', 0)}" for part in ("chart", "box"))

    def open_plan(point: int | None) -> None:
        state[f"{_KEY}_choices"] = state.get(f"{_KEY}_choices", 0) + 1
        if point is not None:
            if point not in asked.opened:
                name = (
                    f"{asked.instance.name or 'Your jobs'}: trade-off {point + 1} of {len(plans)}"
                )
                asked.opened[point] = runs.keep(Run(plans[point], name))
            solving.show(asked.opened[point])

    def clicked() -> int | None:
        points = state[chart].selection.points
        return next((point["point_index"] for point in points if not point["curve_number"]), None)

    if len(plans) == 1:
        st.markdown(f"One plan is the best found on both. {plain(labels[0])}.")
        st.button("Open this plan", on_click=open_plan, args=(0,))
        return
    st.container(key=_KEY).plotly_chart(
        trade_off_chart(plans, asked.other, shown),
        key=chart,
        on_select=lambda: open_plan(clicked()),
        selection_mode="points",
        config={"displayModeBar": False},
        alt="The trade-off between the two goals. The list below has the same plans.",
    )
    st.selectbox(
        "Click a point to open its plan, or choose it here",
        range(len(plans)),
        index=None,
        format_func=labels.__getitem__,
        key=box,
        on_change=lambda: open_plan(state[box]),
        width=520,
    )
