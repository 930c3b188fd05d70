"""The goal's value falling, and its lower bound rising, as a run goes on."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from dwoa.display.wording import goal_label, goal_unit, with_unit
from dwoa.model.instance import Instance
from dwoa.model.result import Progress
from dwoa.plots.style import MUTED, figure, plain_label, series_colours, short_label

_MOST_MARKERS = 40


def convergence(
    histories: Mapping[str, Sequence[Progress]],
    *,
    label: str = "Total time",
    unit: str = "",
    optimum: float | None = None,
    listed: float | None = None,
) -> go.Figure:
    """A curve for each history, with its bound dashed beneath. `label` and `unit` are the goal's.

    The known `optimum`, and the value of the jobs as `listed`, are level lines if given.
    """
    traces = []
    alone = len(histories) == 1
    colours = series_colours(list(histories))
    for (run, history), colour in zip(histories.items(), colours, strict=True):
        name = "Best plan so far" if alone else short_label(run, 40)
        found = [(state.time, state.value) for state in history]
        traces.append(_steps(found, name, run, {"color": colour, "width": 2.5}))
        if proven := [(state.time, state.lower_bound) for state in history if state.lower_bound]:
            if len(proven) == 1:  # worked out when the run had ended, but true all along
                proven.insert(0, (0, proven[0][1]))
            name = "No plan can beat this (lower bound)" if alone else f"{name}: lower bound"
            line = {"color": MUTED if alone else colour, "width": 2, "dash": "dash"}
            traces.append(_steps(proven, name, run, line) | {"showlegend": alone})
    end = max((state.time for history in histories.values() for state in history), default=0)
    for name, level in (("Known optimum", optimum), ("Order in the file", listed)):
        if level is not None:
            line = {"color": MUTED, "width": 1.5, "dash": "dot"}
            traces.append(_steps([(0, level), (end, level)], name, name, line) | {"mode": "lines"})
    return figure(
        traces,
        height=340,
        showlegend=True,
        xaxis={"title": {"text": "Seconds of searching"}, "rangemode": "tozero"},
        yaxis={
            "title": {"text": plain_label(with_unit(label, unit))},
            "tickformat": ",.12~r",
        },
    )


def goal_axis(instance: Instance) -> dict[str, Any]:
    """The `label` and `unit` for runs on this instance."""
    return {"label": goal_label(instance), "unit": goal_unit(instance)}


def _steps(
    points: list[tuple[float, float]], name: str, group: str, line: dict[str, Any]
) -> dict[str, Any]:
    """A line through the points at which the value changes, and the last."""
    kept = [
        point
        for index, point in enumerate(points)
        if index in (0, len(points) - 1) or point[1] != points[index - 1][1]
    ]
    return {
        "type": "scatter",
        "x": [time for time, _ in kept],
        "y": [value for _, value in kept],
        "name": name,
        "legendgroup": group,
        "mode": "lines+markers" if len(kept) <= _MOST_MARKERS else "lines",
        "marker": {"size": 6},
        "line": line | {"shape": "hv"},
        "hovertemplate": f"{name}<br>%{{y:,.12~r}} after %{{x:.3~r}} s<extra></extra>",
    }
