"""The critical-difference diagram of Demšar (2006): mean ranks along one axis."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dwoa.plots.style import MUTED, figure, short_label

_ROW = 26  # pixels; y counts these rows, downwards from the axis
_BAR_STEP = 0.45
_MARGIN = 0.4  # ranks beyond either end of the axis


def critical_difference(
    ranks: pd.Series, alike: list[list[str]], colours: Mapping[str, str]
) -> go.Figure:
    """`ranks` has the best first. A bar joins each group of those that are `alike`.

    The better half is named on the left and the rest on the right, so that no lines cross.
    """
    count, half = len(ranks), (len(ranks) + 1) // 2
    left, right = 1 - _MARGIN, count + _MARGIN
    rows = [1 + _BAR_STEP * len(alike) + row for row in range(half)]
    ends = [(left, y) for y in rows] + [(right, y) for y in rows[: count - half][::-1]]
    labels = [f"{short_label(str(name), 20)} ({rank:.2f})" for name, rank in ranks.items()]
    traces = [
        _line([rank, rank, x], [0, y, y], colours[name], 2)
        | {"marker": {"size": [9, 0, 0], "opacity": 1}}
        | {"hovertemplate": f"{label}<extra></extra>"}
        for (name, rank), (x, y), label in zip(ranks.items(), ends, labels, strict=True)
    ]
    for level, group in enumerate(alike, 1):
        # A dot for each member shows where a bar ends, also between ranks that are all but equal.
        traces.append(
            _line(ranks[group].tolist(), [_BAR_STEP * level] * len(group), MUTED, 5)
            | {"marker": {"size": 8}, "hoverinfo": "text"}
            | {"text": f"Not told apart: {', '.join(short_label(name) for name in group)}"}
        )
    traces.append({"type": "scatter", "yaxis": "y2"})  # an axis without a trace is not drawn

    names = {"range": [rows[-1] + 0.5, 0], "showgrid": False, "fixedrange": True}
    return figure(
        traces,
        height=round(90 + _ROW * (rows[-1] + 0.5)),
        showlegend=False,
        xaxis={
            "title": {"text": "Mean rank (1 is best)"},
            "range": [left, right],
            "side": "top",
            "dtick": 1 + count // 12,
            "tick0": 1,
            "ticks": "outside",
            "tickangle": 0,
            "showline": True,
            "linecolor": MUTED,
            "showgrid": False,
            "fixedrange": True,
        },
        yaxis=names | {"tickvals": rows, "ticktext": labels[:half]},
        yaxis2=names
        | {"tickvals": rows[: count - half], "ticktext": labels[half:][::-1]}
        | {"side": "right", "overlaying": "y", "tickmode": "array"},
    )


def _line(x: list[float], y: list[float], colour: str, width: int) -> dict[str, Any]:
    line = {"color": colour, "width": width}
    look = {"mode": "lines+markers", "line": line, "cliponaxis": False}
    return {"type": "scatter", "x": x, "y": y, **look}
