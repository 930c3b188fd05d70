"""The Gantt chart: a row for each place of each machine, and a block of rows for each line.

A browser slows down with every bar that it must keep. So a large schedule is drawn as one strip
for each row, a heatmap whose cells have the bars' widths. Plotly paints those on a canvas,
afresh at each zoom, and hovering still names the very job under the pointer.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dwoa.display.stations import Station
from dwoa.display.timetable import positions as position_numbers
from dwoa.display.wording import with_unit
from dwoa.model.schedule import Schedule
from dwoa.plots.colouring import groups, palette
from dwoa.plots.gantt_marks import marks, shapes
from dwoa.plots.gantt_steps import THICKNESS, DrawnSteps, Trace
from dwoa.plots.style import INK, figure, plain_label, short_label

BAR_LABELS = Path(__file__).with_name("bar_labels.js").read_text("utf-8")  # for any page with one
MOST_BARS = 400  # up to here each bar is drawn by itself
MOST_HOVERS = 120_000  # beyond, the names and times would be tens of megabytes
_MOST_IN_KEY = 20
_TALLEST_LEGEND = 110  # pixels. On a phone it scrolls, and leaves the room to the chart
_CHANGEOVER = "rgba(135, 149, 161, 0.55)"


def gantt(
    schedule: Schedule,
    *,
    colour_by: str = "job",
    colours: Mapping[str, str] | None = None,
    until: float | None = None,
    positions: range | None = None,
    legend: bool = True,
    height: int | None = None,
) -> go.Figure:
    """Draw every job, or as a close-up those at these `positions` of the order.

    Row y is `display.stations.stations(schedule)[y]`. For charts that are to be compared, give
    the same `until`, where the axis ends, and the same `colours`, from `colouring.palette`.
    """
    instance, order = schedule.instance, schedule.sequence
    steps = DrawnSteps(schedule, [order[position] for position in positions or range(len(order))])
    colours = colours or palette(colour_by, instance)
    group = groups(colour_by, schedule)
    fills = np.array([colours[name] for name in group])
    small = len(steps.job) <= MOST_BARS
    work = _bars(steps, fills) if small else _strips(steps, fills)
    key = _key(steps, colour_by, group, colours)

    left = schedule.starts[steps.jobs].min() if positions else 0
    right = left + 1.01 * ((until or schedule.ends[steps.jobs].max()) - left or 1)
    rows = len(steps.stations)
    row_height = np.clip(480 / rows, 26 if small else 16, max(46, 140 / rows))  # in pixels
    drawn = figure(
        [*work, *key, *marks(steps)],
        shapes=shapes(steps, left, right),
        height=height or 90 + 4 * len(key) * legend + rows * int(row_height),
        showlegend=legend,
        barmode="overlay",
        bargap=1 - THICKNESS,
        uniformtext={"mode": "hide", "minsize": 11},
        hovermode="closest",
        xaxis=_time_axis(steps, left, right),
        yaxis={
            "tickvals": list(range(rows)),
            "ticktext": [_row_label(station) for station in steps.stations],
            "range": [rows - 0.5, -0.5],
            "fixedrange": True,
            "showgrid": False,
            "ticklabelstandoff": 6,
        },
    )
    tallest = min(_TALLEST_LEGEND, drawn.layout.height // 3)
    return drawn.update_layout(
        legend={"itemclick": False, "itemdoubleclick": False, "maxheight": tallest}
    )


def _bars(steps: DrawnSteps, fills: np.ndarray) -> list[Trace]:
    job, places = steps.job, steps.places[steps.row]
    work: Trace = _bar_trace(steps, steps.row, steps.start, steps.end) | {
        "text": steps.labels[job],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": INK},
        "hovertext": steps.about[job] + "<br>" + places,
        "showlegend": False,
        "width": THICKNESS,
        "meta": {"ink": INK},
        "marker": {
            "color": fills[job].tolist(),
            "line": {"color": "rgba(16, 24, 31, 0.35)", "width": 0.5},
            "cornerradius": 2,
        },
    }
    if (late := steps.late_by[job] > 0).any():
        work["marker"]["pattern"] = {
            "shape": np.where(late, "/", "").tolist(),
            "fillmode": "overlay",
            "bgcolor": "white",  # each bar's own colour wins, but with none here Plotly warns
            "fgopacity": 0.25,
            "solidity": 0.2,
        }
    if not (needed := steps.changeover > 0).any():
        return [work]
    changes = _bar_trace(steps, steps.row[needed], steps.end[needed], steps.ready[needed]) | {
        "name": "Changeover",
        "width": THICKNESS / 2.5,
        "hovertext": "Changeover after " + steps.names[job[needed]] + "<br>" + places[needed],
        "marker": {"color": _CHANGEOVER, "line": {"width": 0}},
        "showlegend": True,
    }
    return [work, changes]


def _bar_trace(steps: DrawnSteps, rows: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "base": steps.on_axis(starts).tolist(),
        "x": steps.widths(ends - starts),
        "customdata": steps.spans(starts, ends),
        "hovertemplate": f"%{{hovertext}}<br>{steps.span_template}",
    }


def _strips(steps: DrawnSteps, fills: np.ndarray) -> list[Trace]:
    """Each step gives a cell of work, one of changeover if there are any, and an empty one."""
    colours, shades = np.unique([*fills, _CHANGEOVER], return_inverse=True)
    corners = [steps.start, steps.end, *[steps.ready] * bool(steps.changeover.any())]
    edges = np.column_stack(corners)
    cells = np.full(edges.shape, np.nan, np.float32)
    labels = np.full(edges.shape, "", object)
    cells[:, 0], cells[:, 1:-1] = shades[steps.job], shades[-1]
    labels[:, 0] = (steps.labels + np.where(steps.late_by, " (late)", "").astype(object))[steps.job]
    labels[:, 1:-1] = "Changeover"
    about = labels.copy()
    if has_details := bool(steps.instance.details or steps.instance.families):
        about[:, 0] = steps.about[steps.job]

    last = len(colours) - 1
    common = {
        "type": "heatmap",
        "zmin": 0,
        "zmax": last,
        "colorscale": [[shade / last, colour] for shade, colour in enumerate(colours.tolist())],
        "showscale": False,
        "hoverongaps": False,
        "meta": {"ink": INK},
    }
    strips = []
    rows, firsts = np.unique(steps.row, return_index=True)
    for row, here in zip(rows.tolist(), map(slice, firsts, [*firsts[1:], None]), strict=True):
        times = edges[here].ravel()
        strip = common | {"x": steps.on_axis(times), "z": cells[here].reshape(1, -1)[:, :-1]}
        strip["y"] = [row - THICKNESS / 2, row + THICKNESS / 2]
        if len(steps.job) > MOST_HOVERS:
            strip["hoverinfo"] = "skip"
        else:
            strip["text"] = labels[here].reshape(1, -1)[:, :-1]
            strip["customdata"] = steps.spans(times[:-1], times[1:])[None]
            if has_details:
                strip["hovertext"] = about[here].reshape(1, -1)[:, :-1]
            job = "%{hovertext}" if has_details else "<b>%{text}</b>"
            strip["hovertemplate"] = f"{job}<br>{steps.places[row]}<br>{steps.span_template}"
        strips.append(strip)
    return strips


def _key(
    steps: DrawnSteps, colour_by: str, group: list[str], colours: Mapping[str, str]
) -> list[Trace]:
    """What the colours stand for, where they are few and the bars do not say it themselves."""
    first_jobs: dict[str, int] = {}
    for job in steps.jobs:
        first_jobs.setdefault(group[job], job)
    by_job = colour_by == "job"
    if len(first_jobs) > _MOST_IN_KEY or (by_job and not steps.is_numbered):
        return []
    numbers = position_numbers(steps.schedule)
    entry = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "showlegend": True}
    return [
        entry
        | {
            "name": f"{numbers[job]} · " * by_job + short_label(name, 20),
            "marker": {"symbol": "square", "size": 12, "color": colours[name]},
        }
        for name, job in first_jobs.items()
    ]


def _row_label(station: Station) -> str:
    """The line is named once, at the top of its block."""
    label = " · ".join(filter(None, [short_label(station.machine_name, 16), station.place_name]))
    is_top = station.line_name and not (station.machine or station.place)
    return f"<b>{station.line_name}</b>  {label}" if is_top else label


def _time_axis(steps: DrawnSteps, left: float, right: float) -> dict[str, Any]:
    axis = {"range": steps.on_axis(np.array([left, right])).tolist(), "showgrid": True}
    if steps.clock is not None:
        return axis | {"type": "date"}
    title = plain_label(with_unit("Time from the start", steps.instance.unit))
    return axis | {"type": "linear", "title": {"text": title}, "tickformat": ",.12~r"}
