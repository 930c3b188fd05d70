"""The makespan falling, and its lower bound rising, as a run goes on."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from dwoa.display.wording import with_unit
from dwoa.model.result import Progress
from dwoa.plots.style import MUTED, figure, plain_label, series_colours, short_label

_MOST_MARKERS = 40


def convergence(
    histories: Mapping[str, Sequence[Progress]],
    *,
    unit: str = "",
    optimum: float | None = None,
    listed: float | None = None,
) -> go.Figure:
    """A curve for each label, with its bound dashed beneath.

    The known `optimum`, and the makespan of the jobs as `listed`, are level lines if given.
    """
    traces = []
    alone = len(histories) == 1
    colours = series_colours(list(histories))
    for (label, history), colour in zip(histories.items(), colours, strict=True):
        name = "Best order so far" if alone else short_label(label, 40)
        found = [(state.time, state.makespan) for state in history]
        traces.append(_steps(found, name, label, {"color": colour, "width": 2.5}))
        if proven := [(state.time, state.lower_bound) for state in history if state.lower_bound]:
            if len(proven) == 1:  # worked out when the run had ended, but true all along
                proven.insert(0, (0, proven[0][1]))
            name = "No order can beat this (lower bound)" if alone else f"{name}: lower bound"
            line = {"color": MUTED if alone else colour, "width": 2, "dash": "dash"}
            traces.append(_steps(proven, name, label, line) | {"showlegend": alone})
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
            "title": {"text": plain_label(with_unit("Total time", unit))},
            "tickformat": ",.12~r",
        },
    )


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
