"""What more speed on each machine, or one more of it, would save."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dwoa.display.wording import number, with_unit
from dwoa.plots.style import ACCENT, MUTED, figure, plain_label, short_label
from dwoa.scenarios.gains import PERCENT, Gain

_ONE_MORE = "#e69f00"


def gains_chart(gains: Sequence[Gain], unit: str) -> go.Figure:
    """A row for each machine, in the order given: what it saves, and its utilisation."""
    utilisation = {gain.machine: 100 * gain.utilisation for gain in gains}
    rows = {machine: row for row, machine in enumerate(utilisation)}
    bars: dict[str, object] = {"type": "bar", "orientation": "h", "hoverinfo": "skip"}
    bars |= {"textposition": "outside", "cliponaxis": False, "constraintext": "none"}
    traces = []
    for one_more, name in enumerate([f"{PERCENT} % faster", "One more"]):
        shown = [gain for gain in gains if gain.one_more == one_more]
        traces.append(
            bars
            | {
                "name": name,
                "x": [gain.saving for gain in shown],
                "y": [rows[gain.machine] + 0.4 * one_more - 0.2 for gain in shown],
                "width": 0.36,
                "text": [
                    number(round(gain.saving, 3)) + " *" * (not gain.proven) for gain in shown
                ],
                "marker": {"color": _ONE_MORE if one_more else ACCENT},
            }
        )
    busy = bars | {
        "x": list(utilisation.values()),
        "y": list(rows.values()),
        "width": 0.5,
        "text": [f"{share:.0f} %" for share in utilisation.values()],
        "marker": {"color": MUTED},
        "xaxis": "x2",
        "showlegend": False,
    }
    axis = {"side": "top", "showticklabels": False, "showgrid": False, "fixedrange": True}
    saved = plain_label(with_unit("Saved", unit))
    amounts = [0, *(gain.saving for gain in gains)]
    reach = [1.4 * min(amounts), 1.4 * max(amounts) or 1]  # with room for the figures
    return figure(
        [*traces, busy],
        height=90 + 42 * len(rows),
        barmode="overlay",
        showlegend=True,
        xaxis=axis | {"domain": [0, 0.6], "title": {"text": saved}, "range": reach},
        xaxis2=axis | {"domain": [0.66, 1], "title": {"text": "Utilisation"}, "range": [0, 160]},
        yaxis={
            "tickvals": list(rows.values()),
            "ticktext": [short_label(machine, 20) for machine in rows],
            "range": [len(rows) - 0.5, -0.5],
            "ticklabelstandoff": 6,
            "fixedrange": True,
            "showgrid": False,
        },
    )
