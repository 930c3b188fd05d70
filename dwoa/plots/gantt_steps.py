"""The steps that a Gantt chart draws, with their rows, their labels and their time axis."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.display import timetable
from dwoa.display.stations import station_of_steps, stations
from dwoa.model.moments import seconds_per
from dwoa.model.schedule import Schedule
from dwoa.plots.style import plain_label, short_label

THICKNESS = 0.76  # of a bar, in rows
_SHORT_NAME = len("J1000")

Trace = dict[str, Any]


class DrawnSteps:
    """The steps of some jobs, by row and then by time."""

    def __init__(self, schedule: Schedule, jobs: Sequence[int]) -> None:
        self.schedule, self.instance, self.jobs = schedule, schedule.instance, jobs
        self.clock, self.stations = timetable.clock_start(schedule), stations(schedule)
        steps = schedule.steps
        self.kept = np.isin(steps.job, jobs)
        self.job, self.row = steps.job[self.kept], station_of_steps(schedule)[self.kept]
        self.start, self.end = steps.start[self.kept], steps.end[self.kept]
        self.changeover = steps.changeover[self.kept]
        self.ready = timetable.ready_again(schedule)[self.kept]
        self.late_by = timetable.lateness(schedule)  # by job, like the texts below
        self.names = np.array([plain_label(name) for name in self.instance.job_names], object)
        self.places = np.array([plain_label(station.label) for station in self.stations], object)

    @cached_property
    def is_numbered(self) -> bool:
        """Whether names are too long for a narrow bar, which then shows the job's position."""
        return any(len(name) > _SHORT_NAME or " " in name for name in self.instance.job_names)

    @cached_property
    def labels(self) -> np.ndarray:
        """Of each job's bars. Where one does not fit, bar_labels.js writes its first word."""
        if not self.is_numbered:
            return self.names
        return timetable.positions(self.schedule).astype(str).astype(object) + " · " + self.names

    @cached_property
    def about(self) -> np.ndarray:
        """Each job's first lines in a hover: its label, and the file's text about it."""
        about = "<b>" + self.labels + np.where(self.late_by, "</b> (late)", "</b>").astype(object)
        columns = {"Family": self.instance.families or ()} | self.instance.details
        for heading, texts in columns.items():
            if texts:
                lead = f"<br>{short_label(heading)}: "
                about += np.array([text and lead + short_label(text, 48) for text in texts], object)
        return about

    def on_axis(self, times: np.ndarray) -> np.ndarray:
        """As text, for Plotly would shift a date given as a number into the browser's zone."""
        if self.clock is None:
            return times
        return np.datetime_as_string(timetable.clock_times(times, self.instance.unit, self.clock))

    def widths(self, durations: np.ndarray) -> np.ndarray:
        return durations * (1.0 if self.clock is None else 1e3 * seconds_per(self.instance.unit))

    def spans(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """The pairs that `span_template` shows."""
        pairs = np.stack([starts, ends], axis=-1)
        if self.clock is None or not len(pairs):
            return pairs
        return timetable.clock_text(pairs, self.instance.unit, self.clock)

    @property
    def span_template(self) -> str:
        if self.clock is not None:
            return "%{customdata[0]} to %{customdata[1]}<extra></extra>"
        span = "%{customdata[0]:,.15~r} to %{customdata[1]:,.15~r}"
        return f"{span} {plain_label(self.instance.unit)}<extra></extra>"
