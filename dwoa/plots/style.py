"""What all charts share. Every colour here reads on a light and on a dark background."""

import html
import itertools
import zlib
from typing import Any

import plotly.graph_objects as go

from dwoa.solvers.registry import ALGORITHMS

ACCENT = "#2f8fbf"
MUTED = "#8795a1"
INK = "#10181f"  # for text on any job's colour
WARNING = "#e0561b"
CHART_CONFIG = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
    "showTips": False,
    "toImageButtonOptions": {"filename": "chart", "width": 1400, "scale": 2},  # on a phone too
}

# After Paul Tol's and Okabe and Ito's colour-blind safe schemes. Twenty colours cannot all be told
# apart, so neighbours alternate between light and dark, and names go with them.
JOB_COLOURS = (
    *("#5b8fc7", "#eedd88", "#44aa99", "#ee8866", "#88ccee", "#c46bb5", "#bbcc33", "#d96f7c"),
    *("#a9e0cf", "#9484cf", "#e69f00", "#4ba566", "#ffaabb", "#20a7d6", "#d9b38c", "#a88a9b"),
    *("#c5b8ec", "#999933", "#b3cde8", "#c67c3a"),
)
_ALGORITHM_COLOURS = {
    "auto": ACCENT,
    "dwoa": "#e69f00",
    "dwoa-plus": "#009e73",
    "dwoa-sin": "#cc79a7",
    "dwoa-cos": "#56b4e9",
    "dwoa-nls": "#7a68b8",
    "dwoa-nr": "#999933",
    "dpso-vnd": "#d55e00",
    "iiga": "#88ccee",
    "tmiig": "#aa4499",
    "dwwo": "#5566cc",
    "iwoa": "#bbcc33",
    "dgwo": "#ee99aa",
    "neh": "#4477aa",
    "sdh": "#cc6677",
    "nn-sdh": "#44aa99",
}
_GRID = "rgba(135, 149, 161, 0.22)"


def plain_label(text: object) -> str:
    """Text that Plotly shows as it is: no tags, no formulas and no `%{…}` fields."""
    escaped = html.escape(str(text), quote=False)
    return escaped.replace("%", "&#37;").replace("$", "&#36;")


def short_label(text: str, most: int = 24) -> str:
    """`plain_label`, cut to what an axis or a legend has room for."""
    return plain_label(text if len(text) <= most else f"{text[: most - 1]}…")


def algorithm_colour(name: str) -> str:
    """The same on every page, whichever other algorithms are shown."""
    return _ALGORITHM_COLOURS.get(name) or JOB_COLOURS[zlib.crc32(name.encode()) % len(JOB_COLOURS)]


def series_colours(labels: list[str]) -> list[str]:
    """For a label that names an algorithm its colour, and for the others unused ones."""
    taken = {_ALGORITHM_COLOURS.get(label) for label in labels}
    spare = [colour for colour in _ALGORITHM_COLOURS.values() if colour not in taken]
    others = itertools.cycle(spare or JOB_COLOURS)
    return [algorithm_colour(label) if label in ALGORITHMS else next(others) for label in labels]


def figure(traces: list[Any], **layout: Any) -> go.Figure:
    """A figure in the product's look. A page's theme adds its text colours."""
    axis = {
        "gridcolor": _GRID,
        "zeroline": False,
        "ticks": "",
        "automargin": True,
        "title": {"standoff": 10},
    }
    look = {
        "xaxis": axis,
        "yaxis": axis,
        "paper_bgcolor": "rgba(0, 0, 0, 0)",
        "plot_bgcolor": "rgba(0, 0, 0, 0)",
    }
    defaults = {
        "template": {"layout": look},
        # A downloaded picture cannot use the page's web font, and a wider one would be cut off.
        "font": {"family": "sans-serif"},
        "modebar": {"bgcolor": "rgba(0, 0, 0, 0)", "color": MUTED, "activecolor": ACCENT},
        "margin": {"l": 0, "r": 8, "t": 30, "b": 0},
        # Below the chart, because on a touch screen the toolbar stays above it.
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "traceorder": "normal",
        },
    }
    return go.Figure(traces, defaults | layout)
