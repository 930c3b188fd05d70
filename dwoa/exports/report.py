"""One HTML file that shows a run with no network, and prints well."""

import math
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dwoa.display import answer, timetable, wording
from dwoa.exports.report_facts import Fact, facts, origins
from dwoa.exports.run import Run
from dwoa.model.schedule import Schedule
from dwoa.plots.convergence import convergence, goal_axis
from dwoa.plots.gantt import MOST_BARS, STRIP_LABELS, gantt
from dwoa.plots.style import CHART_CONFIG
from dwoa.plots.what_if import PAIRED_ZOOM, paired_gantts
from dwoa.scenarios.comparison import moves_table

_PAGE = Path(__file__).with_name("report.html")
_TALLEST_CHART = 1200  # pixels that fit a printed sheet, below a heading
_JOBS_IN_A_CLOSE_UP = 25
_MOST_CLOSE_UPS = 25
_FONT = {"family": "system-ui, sans-serif", "color": "#17242e"}


def html_report(run: Run) -> bytes:
    page = Template(_PAGE.read_text("utf-8"))
    text = page.substitute(
        title=escape(run.title),
        plotly=get_plotlyjs(),
        body="\n".join(_sections(run)),
        scripts="".join(script.read_text("utf-8") for script in (STRIP_LABELS, PAIRED_ZOOM)),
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
        yield _chart("Gantt chart: baseline", before)
        yield _chart("Gantt chart: scenario", after)
        if len(moves := moves_table(old, schedule)):
            yield f"<h2>Jobs that moved</h2>{_table(moves)}"
    else:
        yield _chart("Gantt chart", gantt(schedule))
    yield from _close_ups(schedule)

    yield f"<h2>Job order</h2>{_table(timetable.order_table(schedule))}"
    yield f"<h2>About this run</h2>{_facts(origins(run))}"
    yield f'<h2 class="new-sheet">Timetable by machine: {escape(run.title)}</h2>'
    yield '<div class="machines">'
    yield from (_table(part, title) for title, part in timetable.timetables(schedule).items())
    yield "</div>"
    if result.history:
        curve = convergence({result.algorithm: result.history}, **goal_axis(result.instance))
        yield f'<div class="screen-only">{_chart("How the search went", curve)}</div>'


def _close_ups(schedule: Schedule) -> Iterator[str]:
    """On paper nobody can zoom or hover, so a crowded chart comes again in parts."""
    jobs = len(schedule.sequence)
    size = max(min(_JOBS_IN_A_CLOSE_UP, MOST_BARS // schedule.instance.num_machines), 1)
    if jobs <= _JOBS_IN_A_CLOSE_UP or jobs > _MOST_CLOSE_UPS * size:
        return
    parts = np.array_split(range(jobs), math.ceil(jobs / size))
    for first, last in ((part[0], part[-1] + 1) for part in parts):
        figure = gantt(schedule, positions=range(first, last), legend=False)
        yield _chart(f"Close-up: positions {first + 1} to {last}", figure)


def _facts(listed: list[Fact]) -> str:
    rows = (f"<tr><th>{escape(label)}</th><td>{_text(value)}</td></tr>" for label, value in listed)
    return f'<table class="facts">{"".join(rows)}</table>'


def _chart(title: str, figure: go.Figure) -> str:
    figure.update_layout(font=_FONT, height=min(figure.layout.height, _TALLEST_CHART))
    # Plotly writes "<" and "/" as escapes here, so no name can end the script.
    chart = figure.to_html(
        full_html=False,
        include_plotlyjs=False,
        config=CHART_CONFIG | {"responsive": True},
        default_height=figure.layout.height,
    )
    return f"<figure><h2>{title}</h2>{chart}</figure>"


def _table(table: pd.DataFrame, heading: str | None = None) -> str:
    """The heading is in the table's head, which a browser repeats on every printed sheet."""
    columns = [_cells(table[name]) for name in table]
    sides = [' class="n"' * pd.api.types.is_numeric_dtype(table[name]) for name in table]

    def row(tag: str, cells: Any) -> str:
        pairs = zip(sides, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{side}>{cell}</{tag}>' for side, cell in pairs)}</tr>"

    head = row("th", map(escape, table.columns))
    if heading is not None:
        head = f'<tr><th class="machine" colspan="{len(columns)}">{escape(heading)}</th></tr>{head}'
    body = "\n".join(row("td", cells) for cells in zip(*columns, strict=True))
    return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def _cells(column: pd.Series) -> list[str]:
    if pd.api.types.is_datetime64_any_dtype(column):
        pattern = "%a %d %b %H:%M" + ":%S" * bool(column.dt.second.any())
        return [f"<time>{text}</time>" for text in column.dt.strftime(pattern).fillna("")]
    return ["" if pd.isna(value) else _text(value) for value in column.tolist()]


def _text(value: str | float) -> str:
    return escape(value) if isinstance(value, str) else wording.number(value)
