"""Turning what the user gave into ticks, with a note on whatever had to be rounded."""

import math
from typing import Any

import numpy as np

from dwoa.model.calendar import Calendar, gaps, merged
from dwoa.model.decimals import MAX_TICKS, choose_decimals, read_only, to_whole
from dwoa.model.errors import InputError
from dwoa.model.given import FromTo, Given
from dwoa.model.goals import GOALS
from dwoa.model.moments import Moment
from dwoa.model.shifts import WEEK, open_seconds
from dwoa.model.ticks import NEVER, UNLIMITED, Pairs, Ticks, Timetable

_MOST_WEEKS = 10_000  # solvers write the shifts out, week by week


class Scaling:
    def __init__(self, given: Given) -> None:
        self._given = given
        self._jobs, self._machines = given.times.shape
        self._reads = GOALS[given.objective].reads
        self.notes: list[str] = []

        self._off_shift = _seconds_off_shift(given)
        self._moments: list[Moment] = [  # those that can hold a job up
            given.frozen_until,
            *(given.release_times or ()),
            *(moment for period in given.downtime for moment in period[1:]),
            *(time for job in given.fixed.values() for time in job["starts"] + job["ends"]),
        ]
        with np.errstate(over="ignore"):
            self._horizon = self._longest_plan()
            self.ticks = self._ticks()

    def _ticks(self) -> Ticks:
        given, jobs, machines = self._given, self._jobs, self._machines
        weights = np.ones(jobs) if given.weights is None else given.weights
        weight_scale = 10 ** self._decimals([weights], weights.sum(), "weights")
        rates = np.zeros(machines) if given.running_costs is None else given.running_costs
        # A goal adds up many times, and its sum must stay exact too.
        terms = weights.sum() * weight_scale if "weights" in self._reads else 1
        terms = rates.sum() * given.lines if "running_costs" in self._reads else terms
        decimals, scale = self._time_scale(max(terms, 1))
        cost_scale, costs, rates = self._costs(rates, scale)

        times = to_whole(given.times, scale)
        stages, usable = np.ones(machines, np.int64), (times > 0) | (not given.skip_zeros)
        for group in given.alternatives:
            stages[list(group[1:])], usable[:, group] = 0, times[:, group] > 0
        waits = np.zeros(times.shape, np.int64)
        if given.max_waits is not None:
            waits[:, :-1] = np.rint(np.minimum(given.max_waits * scale, MAX_TICKS))
        capacities = [count or UNLIMITED for count in given.capacities or [1] * machines]
        return Ticks(
            objective=given.objective,
            scale=scale,
            decimals=decimals,
            horizon=math.ceil(self._horizon * scale) + times.size + 2 * jobs,  # all rounded up
            times=times,
            changeovers=self._pairs(given.changeovers, scale),
            first=given.first,
            release=self._whole_moments(given.release_times, scale, 0),
            frozen_until=max(int(self._whole_moments([given.frozen_until], scale, 0)[0]), 0),
            deadline=self._whole_moments(given.deadlines, scale, NEVER),
            due=self._whole_moments(given.due_dates, scale, NEVER),
            calendar=self._calendar(scale),
            weights=to_whole(weights, weight_scale),
            weight_scale=weight_scale,
            changeover_costs=costs,
            running_costs=rates,
            cost_scale=cost_scale,
            lines=given.lines,
            capacities=read_only(np.array(capacities, np.int64)),
            stages=read_only(stages.cumsum() - 1),
            usable=read_only(usable),
            max_waits=read_only(waits),
            is_fixed=read_only(np.isin(np.arange(jobs), list(given.fixed))),
            fixed=self._fixed(scale),
        )

    def _longest_plan(self) -> float:
        """Idle time beyond a changeover and a week of shifts can be cut out of any plan."""
        given = self._given
        latest = np.nanmax(given.origin.offsets([0, *self._moments]))
        pause = _finite(given.changeovers).max()
        if any(map(len, self._off_shift)):
            week = float(WEEK * given.origin.second)
            if latest + given.times.sum() + self._jobs * pause > _MOST_WEEKS * week:
                raise InputError("With these shifts the plan would take centuries. Check the unit.")
            least_open = 1 - max(np.diff(closed).sum() for closed in self._off_shift) / WEEK
            pause = pause / least_open + 2 * week
        may_wait = given.max_waits is not None and given.max_waits.any()
        return latest + given.times.sum() + (given.times.size if may_wait else self._jobs) * pause

    def _time_scale(self, terms: float) -> tuple[int, int]:
        """The decimals, and the ticks in a unit: more than decimals give if dates need them."""
        given, origin = self._given, self._given.origin
        moments = [*self._moments, *(given.deadlines or ())]
        moments += (given.due_dates or []) if "due_dates" in self._reads else []
        parts = origin.denominator(moments)
        if seconds := {int(second) for closed in self._off_shift for second in closed.ravel()}:
            parts = math.lcm(parts, (math.gcd(WEEK, *seconds) * origin.second).denominator)
        offsets = origin.offsets(moments)
        offsets = offsets[offsets <= self._horizon]  # later ones bind no plan
        waits = np.zeros(0) if given.max_waits is None else given.max_waits
        tables = [given.times, _finite(given.changeovers), offsets, waits[waits <= self._horizon]]
        longest = (self._horizon - offsets.min(initial=0)) * parts * terms
        decimals = self._decimals([t * parts if parts > 1 else t for t in tables], longest, "times")
        return decimals, parts * 10**decimals

    def _costs(self, rates: np.ndarray, scale: int) -> tuple[int, Pairs, np.ndarray]:
        given, tables = self._given, _finite(self._given.changeover_costs)
        most = given.times.size * tables.max() + rates.sum() * given.lines * self._horizon
        table_scale = 10 ** self._decimals([tables], most, "costs")
        # Under another goal, the times were scaled without a thought for these.
        per_tick = most * scale if "running_costs" in self._reads and rates.any() else most
        rate_scale = 10 ** self._decimals([rates], per_tick, "costs")
        cost_scale = math.lcm(table_scale, rate_scale * scale) if rates.any() else table_scale
        costs = self._pairs(given.changeover_costs, table_scale, cost_scale // table_scale)
        rates = to_whole(rates, rate_scale) * (cost_scale // (rate_scale * scale))
        return cost_scale, costs, read_only(rates)

    def _decimals(self, tables: list[np.ndarray], largest_sum: float, what: str) -> int:
        decimals, exact = choose_decimals(tables, largest_sum, what)
        if not exact:
            self.notes.append(f"{what.capitalize()} were rounded to {decimals} decimal places.")
        return decimals

    def _pairs(self, given: FromTo | None, scale: int, factor: int = 1) -> Pairs:
        tables, rows, by_family = given or (np.zeros((1, 1)), np.zeros(self._jobs, np.int64), False)
        if tables.max(initial=0, where=np.isfinite(tables)) * scale * factor > NEVER:
            raise InputError("The costs are too large for times this fine. Use a larger unit.")
        shape = -1, *tables.shape[-2:]
        return Pairs(
            tables=read_only(to_whole(_finite(given), scale).reshape(shape) * factor),
            forbidden=read_only(np.isinf(tables).reshape(shape)),
            rows=read_only(rows),
            given=given is not None,
            by_family=by_family,
            per_machine=tables.ndim == 3,
        )

    def _whole_moments(self, moments: list[Moment] | None, scale: int, absent: int) -> np.ndarray:
        if moments is None:
            return read_only(np.full(self._jobs, absent, np.int64))
        offsets = np.nan_to_num(self._given.origin.offsets(moments) * scale, nan=absent)
        return to_whole(offsets.clip(-NEVER, NEVER), 1)

    def _calendar(self, scale: int) -> Calendar:
        given, machines = self._given, range(self._machines)
        moments = [moment for period in given.downtime for moment in period[1:]]
        periods = self._whole_moments(moments, scale, 0).reshape(-1, 2).clip(0)
        owners = np.array([-1 if at is None else at for at, _, _ in given.downtime], np.int64)
        downtime = tuple(merged(periods[(owners == -1) | (owners == at)]) for at in machines)
        if not any(map(len, self._off_shift)):
            return Calendar(downtime, (np.zeros((0, 2), np.int64),) * len(machines), 0)
        second = given.origin.second * scale
        off_shift = (merged(closed.astype(object) * second) for closed in self._off_shift)
        return Calendar(downtime, tuple(off_shift), int(WEEK * second))

    def _fixed(self, scale: int) -> Timetable:
        fixed = self._given.fixed
        jobs = np.array(
            sorted(fixed, key=lambda j: fixed[j]["starts"] + fixed[j]["ends"]), np.int64
        )

        def table(key: str, shape: Any, factor: int) -> np.ndarray:
            values = np.zeros(shape, np.int64)  # costs no memory until it is written to
            for job, steps in fixed.items():
                values[job] = np.rint(np.multiply(steps[key], factor))
            return read_only(values)

        shape = self._given.times.shape
        starts, ends = table("starts", shape, scale), table("ends", shape, scale)
        return Timetable(
            jobs, starts, ends, table("places", shape, 1), table("line", self._jobs, 1)
        )


def _seconds_off_shift(given: Given) -> list[np.ndarray]:
    if not given.shifts:
        return []
    if (start := given.origin.start) is None:
        raise InputError("Shifts need a start: the date and time at which the plan begins.")
    machines = range(given.times.shape[1])
    return [gaps(np.array(open_seconds(given.shifts, at, start)), WEEK) for at in machines]


def _finite(given: FromTo | None) -> np.ndarray:
    """The tables, with 0 for a succession that is forbidden."""
    return np.zeros((1, 1)) if given is None else np.nan_to_num(given.tables, posinf=0)
