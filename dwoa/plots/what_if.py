"""A baseline's and a scenario's Gantt charts, as a pair."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from dwoa.display.stations import stations
from dwoa.model.schedule import Schedule
from dwoa.plots.colouring import palette
from dwoa.plots.gantt import gantt
from dwoa.plots.gantt_steps import THICKNESS, DrawnSteps
from dwoa.plots.style import INK

PAIRED_ZOOM = Path(__file__).with_name("paired_zoom.js")
_AXIS_STEP = 0.05
_ROOM, _MARGINS, _LEGEND_ROW, _LOWEST_ROW, _HIGHEST_ROW = 220, 66, 19, 10, 44  # in pixels
_IN_LEGEND_ROW = 5
_PIN_OUTLINE = {"color": "#ffffff", "width": 1.5}


def paired_gantts(old: Schedule, new: Schedule, colour_by: str = "job") -> list[go.Figure]:
    """The baseline's chart and the scenario's, with one time axis and the same colours."""
    shared = pairing(old, new, colour_by)
    return [_paired_gantt(side, **shared, legend=side is new) for side in (old, new)]


def pairing(old: Schedule, new: Schedule, colour_by: str) -> dict[str, Any]:
    """The options that two charts share.

    The axis grows in steps, so that most changes leave the baseline's chart as it is.
    """
    longer = max(new.makespan / old.makespan - 1, 0) if old.makespan else 0
    until = old.makespan * (1 + _AXIS_STEP * (math.floor(longer / _AXIS_STEP) + 1))
    return {
        "colour_by": colour_by,
        "colours": palette(colour_by, old.instance, new.instance),
        "until": until or new.makespan,
        "zoom_together": old.instance.start == new.instance.start,
    }


def compact_gantt(
    schedule: Schedule,
    *,
    is_lower: bool = False,
    is_alone: bool = False,
    names_jobs: bool = True,
    is_narrow: bool = False,
    **shared: Any,
) -> go.Figure:
    """One of a pair that fits a screen, if it has up to twenty rows. The lower has the legend.

    Where a list of the jobs stands beside it, the legend need not name them.
    """
    chart = _paired_gantt(schedule, **shared, legend=is_lower)
    if shared["colour_by"] == "job" and not names_jobs:
        chart.data = [trace for trace in chart.data if trace.x[0] is not None]
    entries = sum(bool(part.showlegend) for part in (*chart.data, *chart.layout.shapes))
    rows = len(stations(schedule))
    row_height = min(max(_ROOM * (1 + is_alone) // rows, _LOWEST_ROW), _HIGHEST_ROW)
    legend_rows = min(math.ceil(entries / _IN_LEGEND_ROW), 3)
    if is_narrow:  # an entry on each row, but the legend stays well below the chart's height
        legend_rows = min(entries, max(rows * row_height // (2 * _LEGEND_ROW), 1), 5)
    legend = _LEGEND_ROW * legend_rows + 10
    chart.layout.height = _MARGINS + legend * is_lower + rows * row_height
    chart.layout.legend.maxheight = legend + _LEGEND_ROW  # should a row wrap
    chart.layout.xaxis.title.text = None  # the heading above it has the unit
    chart.layout.yaxis.tickfont.size = min(row_height, 12)
    return chart


def _paired_gantt(schedule: Schedule, *, zoom_together: bool, **options: Any) -> go.Figure:
    chart = gantt(schedule, **options)
    chart.layout.meta = {"paired": zoom_together}
    return chart.add_traces(list(_pins(schedule)))


def _pins(schedule: Schedule) -> Iterator[dict[str, Any]]:
    """A mark on each step of a job that is fixed, but has not begun."""
    instance = schedule.instance
    pinned = [j for j in instance.fixed if schedule.starts[j, 0] >= (instance.frozen_until or 0)]
    if pinned:
        steps = DrawnSteps(schedule, pinned)
        yield {
            "type": "scatter",
            "mode": "markers",
            "name": "Pinned",
            "showlegend": True,
            "x": steps.on_axis((steps.start + steps.end) / 2),
            "y": steps.row - THICKNESS / 2,
            "marker": {"symbol": "diamond", "size": 7, "color": INK, "line": _PIN_OUTLINE},
            "hoverinfo": "skip",
            "cliponaxis": False,
        }
