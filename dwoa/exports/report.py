"""One HTML file that shows a run with no network, and prints well."""

import json
from collections.abc import Iterator
from datetime import datetime
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dwoa.display import answer, timetable, wording
from dwoa.exports.report_facts import Fact, facts, origins
from dwoa.exports.run import Run
from dwoa.model.schedule import Schedule
from dwoa.plots.close_ups import close_ups
from dwoa.plots.convergence import convergence, goal_axis
from dwoa.plots.gantt import BAR_LABELS, MOST_HOVERS, gantt
from dwoa.plots.style import CHART_CONFIG, INK
from dwoa.plots.what_if import PAIRED_ZOOM, paired_gantts
from dwoa.scenarios.comparison import moves_table

_PAGE = Path(__file__).with_name("report.html")
_SCRIPTS = PAIRED_ZOOM, _PAGE.with_suffix(".js")
_TALLEST_CHART = 1200  # pixels that fit a printed sheet, below a heading


def html_report(run: Run) -> bytes:
    page = Template(_PAGE.read_text("utf-8"))
    text = page.substitute(
        title=escape(run.title),
        plotly=get_plotlyjs(),
        body="\n".join(_sections(run)),
        chart_config=escape(json.dumps(CHART_CONFIG | {"responsive": True})),
        scripts=BAR_LABELS + "".join(script.read_text("utf-8") for script in _SCRIPTS),
    )
    return text.encode("utf-8", "replace")


def _sections(run: Run) -> Iterator[str]:
    result, schedule = run.result, run.result.schedule
    headline = escape(answer.headline(schedule))
    yield f'<p class="lead"><b>{headline}</b> · {wording.status_sentence(result)}</p>'
    yield _facts(facts(run))

    if run.scenario:
        old = run.scenario.baseline.schedule
        before, after = paired_gantts(old, schedule)
        # Its bars are numbered in its own order, so on paper it needs its own legend.
        before.update_layout(showlegend=True, height=after.layout.height)
        yield _chart("Gantt chart: baseline", before)
        yield _chart("Gantt chart: scenario", after)
        if len(moves := moves_table(old, schedule)):
            yield f"<h2>Jobs that moved</h2>{_table(moves)}"
    else:
        yield _chart("Gantt chart", gantt(schedule))
    yield from _close_ups(schedule)

    start = timetable.clock_start(schedule)
    yield f"<h2>Job order</h2>{_table(timetable.order_table(schedule), start)}"
    yield f"<h2>About this run</h2>{_facts(origins(run))}"
    yield '<h2 class="new-sheet">Timetable by machine</h2>'
    yield f'<div class="machines">{"".join(_machine_sheets(schedule, run.title))}</div>'
    if result.history:
        curve = convergence({result.algorithm: result.history}, **goal_axis(result.instance))
        yield f'<div class="screen-only">{_chart("How the search went", curve)}</div>'


def _close_ups(schedule: Schedule) -> Iterator[str]:
    if len(schedule.steps.job) > MOST_HOVERS:
        yield "<p>This plan is too large for close-ups. The timetables below have every step.</p>"
        return
    for part in close_ups(schedule):
        figure = gantt(schedule, positions=part, legend=False)
        yield _chart(f"Close-up: positions {part.start + 1:,} to {part.stop:,}", figure)


def _machine_sheets(schedule: Schedule, plan_name: str) -> Iterator[str]:
    """Each hangs at a machine by itself, so it names the plan and its day, and has times first."""
    start = timetable.clock_start(schedule)
    about = escape(plan_name) + (f" · from {start:%a} {start.day} {start:%b %Y}" if start else "")
    for title, table in timetable.timetables(schedule).items():
        first = ["Position", *table.select_dtypes("datetime")]
        table = table[[*first, *table.columns.drop(first)]]
        yield _table(table, start, f"{escape(title)} <span>{about}</span>")


def _facts(listed: list[Fact]) -> str:
    rows = (f"<tr><th>{escape(label)}</th><td>{_text(value)}</td></tr>" for label, value in listed)
    return f'<table class="facts">{"".join(rows)}</table>'


def _chart(title: str, figure: go.Figure) -> str:
    """report.js draws it. Plotly writes "<" and "/" as escapes, so no name can end the script."""
    height = min(figure.layout.height, _TALLEST_CHART)
    figure.update_layout(font_color=INK, height=height)
    return (
        f'<figure><h2>{title}</h2><div class="chart" style="height: {height}px"></div>'
        f'<script type="application/json">{figure.to_json()}</script></figure>'
    )


def _table(table: pd.DataFrame, start: datetime | None = None, heading: str = "") -> str:
    """The `heading` is HTML for the table's head, which a browser repeats on every sheet."""
    columns = [_cells(table[name], start) for name in table]
    sides = [' class="n"' * pd.api.types.is_numeric_dtype(table[name]) for name in table]

    def row(tag: str, cells: Any) -> str:
        pairs = zip(sides, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{side}>{cell}</{tag}>' for side, cell in pairs)}</tr>"

    head = row("th", map(escape, table.columns))
    if heading:
        head = f'<tr><th class="machine" colspan="{len(columns)}">{heading}</th></tr>{head}'
    body = "\n".join(row("td", texts) for texts in zip(*columns, strict=True))
    return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def _cells(column: pd.Series, start: datetime | None) -> list[str]:
    if start and pd.api.types.is_datetime64_any_dtype(column):
        return ["" if pd.isna(at) else f"<time>{wording.clock(at, start)}</time>" for at in column]
    return ["" if pd.isna(value) else _text(value) for value in column.tolist()]


def _text(value: str | float) -> str:
    return escape(value) if isinstance(value, str) else wording.number(value)
