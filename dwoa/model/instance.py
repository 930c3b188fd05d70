"""A plant and its jobs: times, rules and a goal."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dwoa.model import given
from dwoa.model.decimals import as_amounts, read_only, unscaled
from dwoa.model.errors import InputError
from dwoa.model.goals import Goal, find_goal
from dwoa.model.moments import Moment, Origin
from dwoa.model.names import Names
from dwoa.model.rules import fingerprint, rules_of
from dwoa.model.scaling import Scaling
from dwoa.model.shifts import checked_shifts
from dwoa.model.ticks import NEVER, Pairs

_BY_JOB = ("times", "job_names", "families", "due_dates", "weights", "release_times", "deadlines")
_SAME_AS_ATTRIBUTE = (
    *("times", "job_names", "machine_names", "name", "unit", "families", "first", "notes"),
    *("objective", "weights", "start", "shifts", "running_costs", "capacities", "alternatives"),
    *("skip_zeros", "max_waits", "lines", "fixed", "details"),
)


class Instance:
    """Jobs that visit the machines in the same order, and by default never wait between them.

    Each argument is also an attribute. An instance does not change: `replace` and `select` make
    new ones. Jobs and machines are given by name or by index. Where each has a value, give a list
    of all or a mapping of some. A point in time is the time from zero or, with a `start`, a date.

    Args:
        times: Jobs × machines: nested lists, an array or a DataFrame.
        job_names: By default a DataFrame's index, or J1, J2 and so on.
        machine_names: By default a DataFrame's columns, or M1, M2 and so on.
        name: What to call the instance.
        unit: Of all times, such as "min" or "h". Against dates, an unknown one is a minute.
        changeovers: `[machine][from_job][to_job]`, or one table for every machine. An infinite
            entry forbids that succession.
        families: Each job's product family.
        family_changeovers: The same tables by family, in the order in which `families` first
            names them.
        due_dates: When each job should end, or None.
        first: Jobs pinned to the front of the order.
        notes: Sentences on what was guessed, left out or rounded.
        objective: "makespan", "tardiness", "late-jobs", "flow-time" or "cost".
        weights: How much each job counts in tardiness, late jobs and flow time; 1 by default.
        release_times: Before when each job cannot start.
        deadlines: By when each job must end.
        start: The date and time of zero.
        downtime: `(machine, from, to)` triples, with None for every machine.
        shifts: A list of `Shift`s, outside which machines are closed.
        changeover_costs: A from/to table by job or by family, paid once whenever one job follows
            another into a line; or one table for each machine, paid there.
        running_costs: For each machine, the cost of a unit of time from its first start to its
            last end.
        capacities: How many jobs each machine holds at once, or None for any number.
        alternatives: Groups of neighbouring machines. A job uses one of each group, on which its
            time is not zero.
        skip_zeros: Whether a job skips the machines on which its time is zero. If not, it passes
            them in its turn.
        max_waits: How long a job may wait after each machine but the last: one row, or one for
            each job.
        lines: The number of identical lines. A job runs wholly on one.
        fixed: Jobs that keep a given timetable, as `{job: {"starts": …, "ends": …, "places": …,
            "line": …}}` with the rows of a `Schedule`. See `Scenario.freeze`.
        frozen_until: Before when no job starts, fixed ones aside.
        details: Columns of text that stay with the jobs, such as `{"Customer": […]}`.
    """

    def __init__(
        self,
        times: Any,
        *,
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
        name: str = "",
        unit: str = "",
        changeovers: Any = None,
        families: Iterable[object] | None = None,
        family_changeovers: Any = None,
        due_dates: Any = None,
        first: Iterable[int | str] = (),
        notes: Iterable[str] = (),
        objective: str = "makespan",
        weights: Any = None,
        release_times: Any = None,
        deadlines: Any = None,
        start: Any = None,
        downtime: Any = None,
        shifts: Any = None,
        changeover_costs: Any = None,
        running_costs: Any = None,
        capacities: Any = None,
        alternatives: Any = None,
        skip_zeros: bool = False,
        max_waits: Any = None,
        lines: int = 1,
        fixed: Mapping[Any, Mapping[str, Any]] | None = None,
        frozen_until: Any = None,
        details: Mapping[str, Any] | None = None,
    ) -> None:
        if hasattr(times, "columns") and hasattr(times, "index"):
            job_names = _labels(times.index) if job_names is None else job_names
            machine_names = _labels(times.columns) if machine_names is None else machine_names
            times = times.to_numpy()
        self.num_jobs, self.num_machines = given.table_shape(times)
        self.name, self.unit = str(name), str(unit)
        jobs = self.job_names = Names.checked(job_names, self.num_jobs, "job")
        machines = self.machine_names = Names.checked(machine_names, self.num_machines, "machine")
        self.families = None if families is None else tuple(map(str, families))
        if self.families is not None and len(self.families) != self.num_jobs:
            raise InputError(f"There are {len(self.families)} families for {self.num_jobs} jobs.")
        if family_changeovers is not None and changeovers is not None:
            raise InputError("Give changeovers by job or by family, not both.")
        if not isinstance(skip_zeros, bool | np.bool_ | None):
            raise InputError(f"skip_zeros must be True or False, not {skip_zeros!r}.")
        self.details = given.details(details, jobs)
        self.objective = find_goal(objective).name

        origin, count = Origin(start, self.unit), self.num_machines
        times = as_amounts(
            times, lambda j, m: f"The time of job {jobs[j]} on machine {machines[m]}"
        )
        checked = given.Given(
            objective=self.objective,
            origin=origin,
            times=times,
            first=jobs.find_all(first, "The list of pinned jobs"),
            changeovers=given.from_to(changeovers, "changeover", count, jobs=jobs, families=None)
            or given.from_to(
                family_changeovers, "changeover", count, jobs=None, families=self.families
            ),
            due_dates=given.moments(due_dates, jobs, "due date", origin),
            release_times=given.moments(release_times, jobs, "release time", origin),
            deadlines=given.moments(deadlines, jobs, "deadline", origin),
            frozen_until=origin.moment(frozen_until, "frozen_until", day_ends=False),
            downtime=given.downtime(downtime, machines, origin),
            shifts=() if shifts is None else checked_shifts(shifts, machines),
            weights=given.amounts(weights, jobs, "weight", 1),
            changeover_costs=given.from_to(
                changeover_costs, "changeover cost", count, jobs=jobs, families=self.families
            ),
            running_costs=given.amounts(running_costs, machines, "running cost", 0),
            lines=given.lines(lines),
            capacities=given.capacities(capacities, machines),
            alternatives=given.alternatives(alternatives, jobs, machines, times, skip_zeros),
            skip_zeros=bool(skip_zeros),
            max_waits=given.max_waits(max_waits, jobs, machines),
            fixed=given.fixed(fixed, jobs, machines, given.lines(lines)),
        )
        if self.goal.needs and all(getattr(checked, need) is None for need in self.goal.needs):
            needs = " or ".join(self.goal.needs).replace("_", " ")
            raise InputError(f"The objective {self.objective} needs {needs}.")
        scaling = Scaling(checked)
        self.ticks = scaling.ticks  # for the package, as are `goal`, `arguments` and `fingerprint`
        self.notes = tuple(notes)
        self.notes += tuple(note for note in dict.fromkeys(scaling.notes) if note not in self.notes)
        self._keep(checked)

    def _keep(self, checked: given.Given) -> None:
        """Set the attributes to what is planned with: rounded where the ticks are."""
        ticks, origin = self.ticks, checked.origin
        self.times: np.ndarray = read_only(ticks.in_units(ticks.times))
        self.first, self.start, self.shifts = checked.first, origin.start, checked.shifts
        self.lines, self.capacities, self.fixed = checked.lines, checked.capacities, checked.fixed
        self.alternatives, self.skip_zeros = checked.alternatives, checked.skip_zeros
        self.max_waits = None if checked.max_waits is None else read_only(checked.max_waits)
        self.weights = self.running_costs = None
        if checked.weights is not None:
            self.weights = read_only(unscaled(ticks.weights, ticks.weight_scale))
        if checked.running_costs is not None:
            self.running_costs = read_only(ticks.running_costs / (ticks.cost_scale / ticks.scale))

        def offsets(moments: list[Moment] | None, whole: np.ndarray | None) -> np.ndarray | None:
            if moments is None or whole is None:
                return None if moments is None else read_only(origin.offsets(moments))
            return read_only(np.where(whole == NEVER, np.nan, whole / ticks.scale))

        dues_count = "due_dates" in self.goal.reads
        self.due_dates = offsets(checked.due_dates, ticks.due if dues_count else None)
        self.release_times = offsets(checked.release_times, ticks.release)
        self.deadlines = offsets(checked.deadlines, ticks.deadline)
        self.frozen_until = checked.frozen_until and ticks.in_units(ticks.frozen_until)
        self.downtime = tuple(
            (machine, origin.offset(begins), origin.offset(ends))
            for machine, begins, ends in checked.downtime
        )
        dated = ("due_dates", "release_times", "deadlines", "frozen_until", "downtime")
        self._moments = {name: getattr(checked, name) for name in dated}

    @property
    def goal(self) -> Goal:
        return find_goal(self.objective)

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The rules that bear on a plan, all of which every `Schedule` obeys."""
        return rules_of(self.ticks)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.ticks)

    @property
    def changeovers(self) -> np.ndarray | None:
        """`[machine][from_job][to_job]`, also where they were given by family."""
        pairs = self.ticks.changeovers
        if (tables := self._machine_changeovers()) is None:
            return None
        return tables[:, pairs.rows[:, None], pairs.rows]

    @property
    def family_changeovers(self) -> np.ndarray | None:
        """`[machine][from_family][to_family]`, where changeovers were given by family."""
        return np.array(self._machine_changeovers()) if self.ticks.changeovers.by_family else None

    @property
    def changeover_costs(self) -> np.ndarray | None:
        """In the shape in which they were given."""
        return _in_units(self.ticks.changeover_costs, self.ticks.cost_scale)

    def arguments(self) -> dict[str, Any]:
        """The constructor's arguments that make this instance again, with dates as dates."""
        pairs = self.ticks.changeovers
        arguments = {name: getattr(self, name) for name in _SAME_AS_ATTRIBUTE} | self._moments
        arguments |= {"changeovers": None, "family_changeovers": None}
        arguments[_keyword(pairs)] = _in_units(pairs, self.ticks.scale)
        return arguments | {"changeover_costs": self.changeover_costs}

    def replace(self, **changes: Any) -> "Instance":
        """A changed copy: `instance.replace(objective="tardiness", lines=2)`.

        Args:
            **changes: Any of the constructor's arguments. The others stay as they are.
        """
        arguments = self.arguments()
        if changes.keys() & {"changeovers", "family_changeovers"}:
            arguments |= {"changeovers": None, "family_changeovers": None}
        return Instance(**arguments | changes)

    def select(
        self, jobs: Iterable[int | str], job_names: Iterable[object] | None = None
    ) -> "Instance":
        """A copy with just some jobs, each with its dates, changeovers and other data.

        Args:
            jobs: Their names or indices, in the order in which the copy lists them.
            job_names: New names for them. These are needed if a job is listed twice.
        """
        kept = [self.job_names.find(job) for job in jobs]
        arguments = self.arguments()
        for name in _BY_JOB:
            if arguments[name] is not None:
                arguments[name] = [arguments[name][job] for job in kept]
        if job_names is not None:
            arguments["job_names"] = job_names
        if self.max_waits is not None and self.max_waits.ndim == 2:
            arguments["max_waits"] = self.max_waits[kept]
        arguments["first"] = [kept.index(job) for job in self.first if job in kept]
        arguments["fixed"] = {kept.index(j): steps for j, steps in self.fixed.items() if j in kept}
        arguments["details"] = {
            key: [texts[j] for j in kept] for key, texts in self.details.items()
        }
        for name, pairs in (
            (_keyword(self.ticks.changeovers), self.ticks.changeovers),
            ("changeover_costs", self.ticks.changeover_costs),
        ):
            if pairs.given and kept:
                rows = pairs.rows[kept].tolist()
                rows = np.array(list(dict.fromkeys(rows)) if pairs.by_family else rows)
                arguments[name] = arguments[name][..., rows[:, None], rows]
        return Instance(**arguments)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.num_jobs} jobs × {self.num_machines} machines>"

    def _machine_changeovers(self) -> np.ndarray | None:
        if (tables := _in_units(self.ticks.changeovers, self.ticks.scale)) is None:
            return None
        return np.broadcast_to(tables, (self.num_machines, *tables.shape[-2:]))


def _in_units(pairs: Pairs, scale: int) -> np.ndarray | None:
    if not pairs.given:
        return None
    tables = unscaled(pairs.tables, scale)
    if pairs.forbidden.any():
        tables = np.where(pairs.forbidden, np.inf, tables)
    return tables if pairs.per_machine else tables[0]


def _keyword(changeovers: Pairs) -> str:
    return "family_changeovers" if changeovers.by_family else "changeovers"


def _labels(axis: Any) -> list[object] | None:
    """A DataFrame's labels, unless they are merely its default numbering."""
    labels = list(axis)
    return None if labels == list(range(len(labels))) else labels
