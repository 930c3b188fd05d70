"""Charts that compare algorithms. `colours` maps each algorithm to its own."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dwoa.plots.style import ACCENT, MUTED, figure, plain_label, short_label

_HEIGHT = 460
# Colour alone cannot tell nine curves apart for everyone.
_DASHES = (
    *("solid", "dash", "dashdot", "dot", "longdash", "longdashdot"),
    *("2px,7px", "8px,2px,2px,2px,2px,2px", "16px,2px"),
)
_SYMBOLS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "cross",
    "triangle-down",
    "x",
    "star",
    "hourglass",
)
# Ticks at 1, 2 and 5: more would overlap.
_LOGARITHMIC = {"type": "log", "tickformat": ",.3~r", "nticks": 8, "dtick": "D2"}


def median_curves(
    curves: Mapping[str, pd.DataFrame],
    colours: Mapping[str, str],
    *,
    by_time: bool,
    quantity: str,
    reference: tuple[str, float],
) -> go.Figure:
    """Each curve has the columns low, median and high. `reference` is a named level."""
    bands, lines = [], []
    for name, curve in curves.items():
        x, label, colour = curve.index.tolist(), short_label(name, 40), colours[name]
        shared = {"type": "scatter", "x": x, "legendgroup": name}
        edge = shared | {"mode": "lines", "line": {"width": 0, "shape": "hv"}}
        edge |= {"showlegend": False, "hoverinfo": "skip"}
        bands.append(edge | {"y": curve["low"].tolist()})
        bands.append(
            edge | {"y": curve["high"].tolist(), "fill": "tonexty", "fillcolor": _faint(colour)}
        )
        at = "after %{x:.3~r} s" if by_time else "at iteration %{x:,}"
        dash = _DASHES[list(colours).index(name) % len(_DASHES)]
        lines.append(
            shared
            | {
                "y": curve["median"].tolist(),
                "name": label,
                "mode": "lines+markers",
                "line": {"color": colour, "width": 2.2, "shape": "hv", "dash": dash},
                "marker": {"size": [0] * (len(x) - 1) + [9], "opacity": 1, "line": {"width": 0}},
                "hovertemplate": f"{label}: %{{y:,.12~r}} {at}<extra></extra>",
            }
        )
    chart = figure(
        bands + lines,
        height=_HEIGHT,
        showlegend=True,
        xaxis=_axis("Seconds", log=True) if by_time else _axis("Iterations"),
        yaxis=_axis(quantity) | {"tickformat": ",.12~r"},
    )
    name, level = reference
    line = {"color": MUTED, "width": 1.5, "dash": "dot"}
    label_on_line = {"text": name, "textposition": "start", "yanchor": "top"}
    return chart.add_hline(level, line=line, label=label_on_line)


def box_plots(gaps: Mapping[str, pd.Series], colours: Mapping[str, str]) -> go.Figure:
    """Whiskers reach the extremes. The quartiles are computed here: a study may have 10⁵ runs."""
    traces = []
    for position, (name, values) in enumerate(gaps.items()):
        parts = ("lowerfence", "q1", "median", "q3", "upperfence")
        quantiles = zip(parts, values.quantile([0, 0.25, 0.5, 0.75, 1]), strict=True)
        traces.append(
            {part: [value] for part, value in quantiles}
            | {
                "type": "box",
                "orientation": "h",
                "y": [position],
                "name": short_label(name),
                "mean": [values.mean()],
                "line": {"color": colours[name]},
                "hoverinfo": "x",
            }
        )
    return figure(
        traces,
        height=120 + 42 * len(traces),
        showlegend=False,
        xaxis=_axis("Gap to the reference (%)") | {"showgrid": True, "hoverformat": ".3f"},
        yaxis=_names(list(gaps)),
    )


def gap_against_time(
    gaps: pd.DataFrame, times: pd.DataFrame, colours: Mapping[str, str]
) -> go.Figure:
    """Both are groups of instances × algorithms. The last row, for all groups, is drawn large."""
    small = len(gaps) - 1
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": short_label(name, 40),
            "x": times[name].tolist()[::-1],  # the legend shows the first marker
            "y": gaps[name].tolist()[::-1],
            "text": list(map(plain_label, gaps.index))[::-1],
            "marker": {
                "color": colours[name],
                "symbol": _SYMBOLS[list(colours).index(name) % len(_SYMBOLS)],
                "size": [18] + [7] * small,
                "opacity": [1] + [0.6] * small,
                "line": {"width": 0},
            },
            "hovertemplate": (
                f"{short_label(name, 40)}, %{{text}}<br>"
                "%{y:.3f} % in %{x:.3~r} s<extra></extra>"
            ),
        }
        for name in gaps
    ]
    return figure(
        traces,
        height=_HEIGHT,
        showlegend=True,
        xaxis=_axis("Mean seconds of a run", log=True),
        yaxis=_axis("Mean gap to the reference (%)"),
    )


def factor_plot(levels: pd.DataFrame, span: tuple[float, float], response: str) -> go.Figure:
    """One parameter's rows of `factors.mean_responses`. A shared `span` makes plots comparable."""
    low, high = span
    margin = 0.08 * (high - low) or 1
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": list(map(plain_label, levels["level"])),
        "y": levels["response"].tolist(),
        "line": {"color": ACCENT},
        "marker": {"size": 8},
        "hovertemplate": "%{x}: %{y:.4f}<extra></extra>",
    }
    return figure(
        [line],
        height=260,
        xaxis=_axis(levels["parameter"].iloc[0]) | {"type": "category"},
        yaxis=_axis(response) | {"range": [low - margin, high + margin]},
    )


def _axis(title: str, log: bool = False) -> dict[str, Any]:
    return {"title": {"text": plain_label(title)}, **(_LOGARITHMIC if log else {})}


def _names(names: list[str]) -> dict[str, Any]:
    """An axis by position, since two long names may be cut to the same label."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(short_label, names))}
    return ticks | {"autorange": "reversed", "showgrid": False}


def _faint(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red}, {green}, {blue}, 0.16)"
