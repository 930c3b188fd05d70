"""Where work is done: each place of each machine on each line. A chart has a row for each."""

from typing import NamedTuple

import numpy as np

from dwoa.model.schedule import Schedule
from dwoa.model.ticks import UNLIMITED

_MOST_IDLE = 4  # an idle second oven is worth a row, but fifty idle shelves are not


class Station(NamedTuple):
    line: int
    machine: int
    place: int
    line_name: str  # "Line 2", or nothing where there is one line
    machine_name: str
    place_name: str  # "2", or nothing where the machine holds one job

    @property
    def label(self) -> str:
        return " · ".join(filter(None, [self.line_name, self.machine_name, self.place_name]))


def stations(schedule: Schedule) -> list[Station]:
    """By line, machine and place. Every line has the same ones."""
    instance, places = schedule.instance, _places(schedule)
    lines = max(int(schedule.lines.max()) + 1, min(instance.lines, _MOST_IDLE))
    return [
        Station(
            line,
            machine,
            place,
            line_name(line) if instance.lines > 1 else "",
            name,
            str(place + 1) if places[machine] > 1 else "",
        )
        for line in range(lines)
        for machine, name in enumerate(instance.machine_names)
        for place in range(places[machine])
    ]


def station_of_steps(schedule: Schedule) -> np.ndarray:
    """For each row of `schedule.steps`, the index of its station."""
    steps, places = schedule.steps, _places(schedule)
    return steps.line * places.sum() + (places.cumsum() - places)[steps.machine] + steps.place


def line_name(line: int) -> str:
    return f"Line {line + 1}"


def _places(schedule: Schedule) -> np.ndarray:
    capacities = schedule.instance.ticks.capacities
    least = np.where(capacities == UNLIMITED, 1, np.minimum(capacities, _MOST_IDLE))
    return np.maximum(schedule.places.max(axis=0) + 1, least)
