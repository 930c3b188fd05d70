"""What a Gantt chart shows beside the work: closed time, waits, late jobs and the lines' blocks."""

import itertools
from collections.abc import Iterator

import numpy as np

from dwoa.display.timetable import waits_after
from dwoa.display.wording import duration
from dwoa.plots.gantt_steps import DrawnSteps, Trace
from dwoa.plots.style import ACCENT, MUTED, WARNING, plain_label

_CLOSED = "rgba(135, 149, 161, 0.2)"


def marks(steps: DrawnSteps) -> list[Trace]:
    return [*_waits(steps), *_late_flags(steps)]


def shapes(steps: DrawnSteps, left: float, right: float) -> list[Trace]:
    return [*_closed_time(steps, left, right), *_line_borders(steps), *_frozen_past(steps)]


def _waits(steps: DrawnSteps) -> Iterator[Trace]:
    """A dotted line just under the row that the job has left, since another job may be on it."""
    if not steps.instance.ticks.overtaking:
        return
    waits = waits_after(steps.schedule)[steps.kept]
    if not len(at := np.flatnonzero(waits)):
        return
    unit, ends = steps.instance.unit, steps.end[at]
    words = [
        f"<b>{steps.names[job]}</b> waits {plain_label(duration(wait, unit))}"
        for job, wait in zip(steps.job[at], waits[at].tolist(), strict=True)
    ]
    yield {
        "type": "scatter",
        "mode": "lines",
        "name": "Waits",
        "showlegend": True,
        "x": steps.on_axis(np.column_stack([ends, ends + waits[at], ends]).ravel()),
        "y": (steps.row[at, None] + np.array([0.5, 0.5, np.nan])).ravel(),  # NaN lifts the pen
        "line": {"color": ACCENT, "width": 3, "dash": "3px,2px"},
        "text": np.repeat(np.array(words, object), 3),
        "hoverinfo": "text",
    }


def _late_flags(steps: DrawnSteps) -> Iterator[Trace]:
    """A flag where each late job leaves its last machine."""
    last_row = np.zeros(steps.instance.num_jobs, np.int64)
    np.maximum.at(last_row, steps.job, steps.row)
    if not (late := [job for job in steps.jobs if steps.late_by[job]]):
        return
    delays = (plain_label(duration(by, steps.instance.unit)) for by in steps.late_by[late].tolist())
    yield {
        "type": "scatter",
        "mode": "markers",
        "name": "Ends late",
        "showlegend": True,
        "x": steps.on_axis(steps.schedule.ends[late, -1]),
        "y": last_row[late] - 0.45,
        "marker": {"symbol": "triangle-down", "size": 12, "color": WARNING},
        "text": [f"<b>{n}</b> is {d} late" for n, d in zip(steps.names[late], delays, strict=True)],
        "hoverinfo": "text",
        "cliponaxis": False,
    }


def _closed_time(steps: DrawnSteps, left: float, right: float) -> Iterator[Trace]:
    """All of it as one path, in which neighbouring rows with the same hours share rectangles."""
    ticks = steps.instance.ticks
    if not ticks.calendar:
        return
    closed = []
    for machine in range(ticks.num_machines):
        periods = ticks.in_units(ticks.calendar.closed(machine, int(right * ticks.scale)))
        periods = periods[(periods[:, 1] > left) & (periods[:, 0] < right)].clip(left, right)
        # In a path, Plotly takes an underscore between a date and its time.
        closed.append([[str(x).replace("T", "_") for x in pair] for pair in steps.on_axis(periods)])
    path, top = "", -0.5
    for periods, rows in itertools.groupby(closed[station.machine] for station in steps.stations):
        bottom = top + len(list(rows))
        path += "".join(f"M{a},{top}L{b},{top}L{b},{bottom}L{a},{bottom}Z" for a, b in periods)
        top = bottom
    if path:
        look = {"fillcolor": _CLOSED, "line": {"width": 0}, "layer": "below"}
        yield {"type": "path", "path": path, "name": "Closed", "showlegend": True, **look}


def _line_borders(steps: DrawnSteps) -> Iterator[Trace]:
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1}
    for row, (above, below) in enumerate(itertools.pairwise(steps.stations)):
        if above.line != below.line:
            yield across | {"y0": row + 0.5, "y1": row + 0.5, "line": {"color": MUTED, "width": 2}}


def _frozen_past(steps: DrawnSteps) -> Iterator[Trace]:
    if steps.instance.frozen_until:
        (at,) = steps.on_axis(np.array([steps.instance.frozen_until])).tolist()
        down = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": at, "x1": at}
        line = {"color": MUTED, "width": 2, "dash": "dash"}
        yield down | {"line": line, "name": "Planned from here", "showlegend": True}
