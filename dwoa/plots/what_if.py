"""A scenario's charts."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import plotly.graph_objects as go

from dwoa.display.wording import number, with_unit
from dwoa.model.schedule import Schedule
from dwoa.plots.gantt import gantt
from dwoa.plots.style import ACCENT, MUTED, figure, job_colours, plain_label, short_label
from dwoa.scenarios.speed import MachineSaving

PAIRED_ZOOM = Path(__file__).with_name("paired_zoom.js")


def paired_gantts(old: Schedule, new: Schedule, start: datetime | None) -> list[go.Figure]:
    """The baseline's chart and the scenario's, with one time axis and the same job colours."""
    until = max(old.makespan, new.makespan)
    colours = job_colours(old.instance, new.instance)
    charts = (gantt(side, start=start, until=until, colours=colours) for side in (old, new))
    return [chart.update_layout(meta={"paired": True}) for chart in charts]


def savings_chart(ranking: Sequence[MachineSaving], unit: str) -> go.Figure:
    """A row for each machine: the time that it saves, and beside that its utilisation."""
    rows = list(range(len(ranking)))
    bars: dict[str, object] = {"type": "bar", "orientation": "h", "y": rows, "hoverinfo": "skip"}
    bars |= {"textposition": "outside", "cliponaxis": False}
    savings = bars | {
        "x": [row.saving for row in ranking],
        "text": [number(row.saving) + ("" if row.proven else " *") for row in ranking],
        "marker": {"color": ACCENT},
    }
    utilisation = bars | {
        "x": [100 * row.utilisation for row in ranking],
        "text": [f"{100 * row.utilisation:.0f} %" for row in ranking],
        "marker": {"color": MUTED},
        "xaxis": "x2",
    }
    axis = {"side": "top", "showticklabels": False, "showgrid": False, "fixedrange": True}
    saved = plain_label(with_unit("Time saved", unit))
    amounts = [0, *(row.saving for row in ranking)]
    reach = [1.3 * min(amounts), 1.3 * max(amounts) or 1]  # with room for the figures
    return figure(
        [savings, utilisation],
        height=50 + 32 * len(rows),
        showlegend=False,
        xaxis=axis | {"domain": [0, 0.56], "title": {"text": saved}, "range": reach},
        xaxis2=axis | {"domain": [0.62, 1], "title": {"text": "Utilisation"}, "range": [0, 140]},
        yaxis={
            "tickvals": rows,
            "ticktext": [short_label(row.machine, 20) for row in ranking],
            "range": [len(rows) - 0.5, -0.5],
            "ticklabelstandoff": 6,
            "fixedrange": True,
            "showgrid": False,
        },
    )
