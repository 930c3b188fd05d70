"""From a list of jobs to a timetable."""

from collections.abc import Iterable, Sequence

import numpy as np

from dwoa.jit import interpreted, is_loaded
from dwoa.model.errors import BrokenRule
from dwoa.model.instance import Instance
from dwoa.model.placing.jobs import place_jobs
from dwoa.model.placing.places import number_places
from dwoa.model.placing.tables import Layout, Shop, empty_layout, no_wishes, shop_of
from dwoa.model.steps import timetable_of
from dwoa.model.ticks import UNLIMITED, UNUSED, Ticks, Timetable

_FEW_STEPS = 300  # Python places this many in less time than numba takes to load


def place_in_order(
    instance: Instance, order: Sequence[int], lines: Sequence[int] | None = None
) -> Timetable:
    """Each job takes its earliest fit, on `lines[job]` or else on the line where it ends soonest.

    The result may still miss a deadline or have a forbidden changeover: that is for the check.
    """
    ticks = instance.ticks
    shop = shop_of(ticks, 0 if lines is None else max(lines) + 1)
    layout, wishes, jobs = empty_layout(ticks, shop), no_wishes(ticks), locked_first(ticks, order)
    if lines is not None:
        wishes.lines[:] = lines
    is_small = ticks.times.size * shop.lines <= _FEW_STEPS
    place = interpreted(place_jobs) if is_small and not is_loaded(place_jobs) else place_jobs
    with np.errstate(over="ignore"):  # in the totals of other goals, which we do not read
        fits = place(shop, layout, wishes, jobs, 0, len(jobs))
    if not fits:
        name = instance.job_names[jobs[layout.placed[0]]]
        words = f"{name} would never again find its machines open for long enough."
        raise BrokenRule(words, False, [name], ["shifts"])
    return timetable_in(ticks, shop, layout)


def locked_first(ticks: Ticks, order: Iterable[int]) -> np.ndarray:
    """The list as the kernels need it: fixed jobs, pinned jobs, and then the others in order."""
    jobs = dict.fromkeys([*ticks.fixed.sequence.tolist(), *ticks.pinned, *map(int, order)])
    return np.array(list(jobs), np.int64)


def timetable_in(ticks: Ticks, shop: Shop, layout: Layout) -> Timetable:
    """The timetable of a layout in which all jobs are placed."""
    lanes, lines = layout.lanes[:, :-1], layout.job_lines
    places = lanes - lines[:, None] * shop.first_lanes[-1] - shop.first_lanes[:-2]
    places = np.where(lanes == UNUSED, UNUSED, np.where(shop.room[:-1] == 1, places, 0))
    starts = np.where(lanes == UNUSED, layout.starts[:, -1:], layout.starts[:, :-1])
    for machine in np.flatnonzero((shop.room[:-1] > 1) & (ticks.capacities != UNLIMITED)):
        number_places(starts[:, machine], layout.ends[:, machine], lines, places[:, machine])
    return timetable_of(ticks, layout.order, starts, places, lines)
