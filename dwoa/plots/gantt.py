"""The Gantt chart: a row for each machine, a colour for each job.

A browser slows down with every bar that it must keep. So a large schedule is drawn as one strip
for each machine, a heatmap whose cells have the bars' widths. Plotly paints those on a canvas,
afresh at each zoom, and hovering still names the very job under the pointer.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dwoa.display.timetable import changeovers_after, clock_text, clock_times, lateness
from dwoa.display.wording import amount, with_unit
from dwoa.model.moments import seconds_per
from dwoa.model.schedule import Schedule
from dwoa.plots.style import INK, WARNING, figure, job_colours, plain_label, short_label

STRIP_LABELS = Path(__file__).with_name("strip_labels.js")  # for any page that shows a chart
MOST_BARS = 400  # up to here each bar is drawn by itself, with a name where that fits
MOST_HOVERS = 120_000  # beyond, the names and times would be tens of megabytes
_MOST_IN_KEY = 20
_THICKNESS = 0.76
_CHANGEOVER = "rgba(135, 149, 161, 0.55)"

Trace = dict[str, Any]


def gantt(
    schedule: Schedule,
    *,
    start: datetime | None = None,
    until: float | None = None,
    colours: Mapping[str, str] | None = None,
    positions: range | None = None,
) -> go.Figure:
    """Draw every job, or as a close-up those at these `positions` of the order.

    With a `start` the axis shows clock times. For charts that are to be compared, give the same
    `until`, where the axis ends, and the same `colours`, from `style.job_colours`.
    """
    instance = schedule.instance
    shown = positions or range(instance.num_jobs)
    chart = _Chart(schedule, np.array(schedule.sequence)[shown], start)
    colours = colours or job_colours(instance)
    job_fills = [colours[instance.job_names[job]] for job in chart.jobs]
    small = len(shown) * instance.num_machines <= MOST_BARS
    traces = _bars(chart, job_fills) if small else _strips(chart, job_fills)

    key = _key(chart, job_fills)

    left, right = chart.starts.min(), until or chart.ends.max()
    rows = instance.num_machines
    lowest_row = 32 if small else 16  # pixels; Plotly hides the names on lower bars
    drawn = figure(
        [*key, *traces, *_late_marks(chart)],
        height=90 + 4 * len(key) + rows * int(np.clip(480 / rows, lowest_row, 46)),
        barmode="overlay",
        bargap=1 - _THICKNESS,
        uniformtext={"mode": "hide", "minsize": 11},
        hovermode="closest",
        xaxis=_time_axis(chart, left, left + 1.01 * (right - left or 1)),
        yaxis={
            "tickvals": list(range(rows)),
            "ticktext": [short_label(name, 20) for name in instance.machine_names],
            "range": [rows - 0.5, -0.5],
            "fixedrange": True,
            "showgrid": False,
            "ticklabelstandoff": 6,
        },
    )
    return drawn.update_layout(legend={"itemclick": False, "itemdoubleclick": False})


@dataclass
class _Chart:
    """The jobs to draw, in running order. Tables of times are machines × jobs."""

    schedule: Schedule
    jobs: np.ndarray
    start: datetime | None

    def __post_init__(self) -> None:
        instance = self.schedule.instance
        self.unit = instance.unit
        self.starts = self.schedule.starts[self.jobs].T
        self.ends = self.schedule.ends[self.jobs].T
        self.names = np.array([plain_label(instance.job_names[job]) for job in self.jobs], object)
        self.machines = [plain_label(name) for name in instance.machine_names]
        self.late_by = lateness(self.schedule)[self.jobs]
        self.changeovers = changeovers_after(self.schedule)[self.jobs].T

    def on_axis(self, times: np.ndarray) -> np.ndarray:
        """As text, for Plotly would shift a date given as a number into the browser's zone."""
        if self.start is None:
            return times
        return np.datetime_as_string(clock_times(times, self.unit, self.start))

    def widths(self, durations: np.ndarray) -> np.ndarray:
        return durations * (1.0 if self.start is None else 1000.0 * seconds_per(self.unit))

    def spans(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """The pairs that `span_template` shows."""
        pairs = np.stack([starts, ends], axis=-1)
        return pairs if self.start is None else clock_text(pairs, self.unit, self.start)

    @property
    def span_template(self) -> str:
        if self.start is not None:
            return "%{customdata[0]} to %{customdata[1]}<extra></extra>"
        span = "%{customdata[0]:,.15~r} to %{customdata[1]:,.15~r}"
        return f"{span} {plain_label(self.unit)}<extra></extra>"


def _bars(chart: _Chart, fills: list[str]) -> list[Trace]:
    row, job = np.indices(chart.starts.shape).reshape(2, -1)
    starts, ends = chart.starts.ravel(), chart.ends.ravel()
    machines, late = np.array(chart.machines, object)[row], chart.late_by[job] > 0
    work: Trace = _bar_trace(chart, row, starts, ends) | {
        "text": chart.names[job],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": INK},
        "hovertext": "<b>"
        + chart.names[job]
        + np.where(late, "</b> (late)", "</b>").astype(object)
        + "<br>"
        + machines,
        "showlegend": False,
        "marker": {
            "color": np.array(fills)[job].tolist(),
            "line": {"color": "rgba(16, 24, 31, 0.35)", "width": 0.5},
            "cornerradius": 2,
        },
    }
    if late.any():
        work["marker"]["pattern"] = {
            "shape": np.where(late, "/", "").tolist(),
            "fillmode": "overlay",
            "fgcolor": INK,
            "fgopacity": 0.25,
            "solidity": 0.2,
        }
    changeovers = chart.changeovers.ravel()
    if not (needed := changeovers > 0).any():
        return [work]
    changes = _bar_trace(chart, row[needed], ends[needed], (ends + changeovers)[needed]) | {
        "name": "Changeover",
        "width": _THICKNESS / 2.5,
        "hovertext": "Changeover after " + chart.names[job[needed]] + "<br>" + machines[needed],
        "marker": {"color": _CHANGEOVER, "line": {"width": 0}},
        "showlegend": True,
    }
    return [work, changes]


def _bar_trace(chart: _Chart, rows: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "base": chart.on_axis(starts).tolist(),
        "x": chart.widths(ends - starts),
        "customdata": chart.spans(starts, ends),
        "hovertemplate": f"%{{hovertext}}<br>{chart.span_template}",
    }


def _strips(chart: _Chart, fills: list[str]) -> list[Trace]:
    """Each job gives a cell of work, one of changeover if there are any, and an empty one."""
    palette, shades = np.unique([*fills, _CHANGEOVER], return_inverse=True)
    corners = [chart.starts, chart.ends]
    if with_changeovers := chart.changeovers.any():
        corners.append(chart.ends + chart.changeovers)
    step = len(corners)
    edges = np.stack(corners, axis=-1).reshape(len(chart.machines), -1)
    cells = np.full(edges.shape[1] - 1, np.nan, np.float32)
    names = np.full(len(cells), "", object)
    cells[::step] = shades[:-1]
    names[::step] = chart.names + np.where(chart.late_by > 0, " (late)", "").astype(object)
    if with_changeovers:
        cells[1::step], names[1::step] = shades[-1], "Changeover"

    last = len(palette) - 1
    common = {
        "type": "heatmap",
        "z": cells[None],
        "zmin": 0,
        "zmax": last,
        "colorscale": [[shade / last, colour] for shade, colour in enumerate(palette.tolist())],
        "showscale": False,
        "hoverongaps": False,
        "meta": {"ink": INK},
    }
    strips = []
    for row, (machine, times) in enumerate(zip(chart.machines, edges, strict=True)):
        strip = {"x": chart.on_axis(times), "y": [row - _THICKNESS / 2, row + _THICKNESS / 2]}
        hover: Trace = {"hoverinfo": "skip"}
        if chart.starts.size <= MOST_HOVERS:
            hover = {
                "text": names[None],
                "customdata": chart.spans(times[:-1], times[1:])[None],
                "hovertemplate": f"<b>%{{text}}</b><br>{machine}<br>{chart.span_template}",
            }
        strips.append(common | strip | hover)
    return strips


def _key(chart: _Chart, fills: list[str]) -> list[Trace]:
    """The jobs' colours, where there are few jobs and their names are too long for most bars."""
    names = [chart.schedule.instance.job_names[job] for job in chart.jobs[: _MOST_IN_KEY + 1]]
    if len(names) > _MOST_IN_KEY or max(map(len, names)) <= len("J1000"):
        return []
    entry = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "showlegend": True}
    return [
        entry
        | {"name": short_label(name), "marker": {"symbol": "square", "size": 12, "color": fill}}
        for name, fill in zip(names, fills, strict=True)
    ]


def _late_marks(chart: _Chart) -> list[Trace]:
    """A flag where each late job leaves the last machine."""
    late = np.flatnonzero(chart.late_by)
    if not late.size:
        return []
    delays = (plain_label(amount(delay, chart.unit)) for delay in chart.late_by[late])
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": "Ends late",
        "showlegend": True,
        "x": chart.on_axis(chart.ends[-1, late]),
        "y": np.full(late.size, len(chart.machines) - 1 - _THICKNESS / 2),
        "marker": {"symbol": "triangle-down", "size": 12, "color": WARNING},
        "text": [f"<b>{n}</b> is {d} late" for n, d in zip(chart.names[late], delays, strict=True)],
        "hoverinfo": "text",
        "cliponaxis": False,
    }
    return [marks]


def _time_axis(chart: _Chart, left: float, right: float) -> dict[str, Any]:
    axis = {"range": chart.on_axis(np.array([left, right])).tolist(), "showgrid": True}
    if chart.start is not None:
        return axis | {"type": "date"}
    title = plain_label(with_unit("Time from the start", chart.unit))
    return axis | {"type": "linear", "title": {"text": title}, "tickformat": ",.12~r"}
