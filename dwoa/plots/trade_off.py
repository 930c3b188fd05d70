"""What one goal costs in another: a point for each plan that no other beats on both."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dwoa.display.wording import goal_amount, goal_label, goal_unit, with_unit
from dwoa.model.result import Result
from dwoa.plots.style import ACCENT, WARNING, figure, plain_label


def point_labels(plans: Sequence[Result], other: str) -> list[str]:
    """Such as "Total lateness: 25 min · Cost: 340"."""
    one = plans[0].instance
    sides = one, one.replace(objective=other)
    return [
        " · ".join(
            f"{goal_label(side)}: {goal_amount(side, plan.schedule.value_of(side.objective))}"
            for side in sides
        )
        for plan in plans
    ]


def trade_off_chart(plans: Sequence[Result], other: str, shown: Result) -> go.Figure:
    """The first trace has the `plans` in their order. A ring marks the one that is `shown`."""
    front = {
        "type": "scatter",
        "name": "Plans that no other found beats on both",
        "x": [plan.value for plan in plans],
        "y": [plan.schedule.value_of(other) for plan in plans],
        "mode": "lines+markers",
        "line": {"color": ACCENT, "width": 1.5, "shape": "hv", "dash": "dot"},
        "marker": {"size": 13},
        "text": [plain_label(label) for label in point_labels(plans, other)],
        "hoverinfo": "text",
    }
    ring = {
        "type": "scatter",
        "name": "The plan above",
        "x": [shown.value],
        "y": [shown.schedule.value_of(other)],
        "mode": "markers",
        "marker": {"symbol": "circle-open", "size": 22, "color": WARNING, "line": {"width": 2}},
        "hoverinfo": "skip",
    }
    across, up = (
        {
            "title": {"text": plain_label(with_unit(goal_label(side), goal_unit(side)))},
            "tickformat": ",.12~r",
            "fixedrange": True,
        }
        for side in (shown.instance, shown.instance.replace(objective=other))
    )
    return figure([front, ring], height=340, xaxis=across, yaxis=up, hovermode="closest")
