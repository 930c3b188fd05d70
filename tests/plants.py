"""Tiny plants with any mix of rules, and exhaustive answers that share nothing with the package.

Everything here reads an instance's public attributes, and steps through whole units of time.
"""

import itertools
import math
from datetime import datetime, timedelta
from functools import cache

import numpy as np

import dwoa

GOALS = ("makespan", "tardiness", "late-jobs", "flow-time", "cost")
LINE_RULES = (
    *("changeovers", "forbidden", "first", "release_times", "deadlines", "downtime", "shifts"),
    "frozen_until",
)
SHOP_RULES = ("capacities", "alternatives", "skip_zeros", "max_waits")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def some_rules(seed, choices, share=0.35):
    rng = np.random.default_rng([seed, 1])
    return [rule for rule in choices if rng.random() < share]


def random_plant(seed, jobs, machines, objective, rules, longest=4):
    """Times are whole hours. `rules` come from the lists above, or are "lines"."""
    rng = np.random.default_rng(seed)
    times = rng.integers(1, longest + 1, (jobs, machines))
    times *= rng.random(times.shape) >= (0.3 if "skip_zeros" in rules else 0.08)
    span = jobs * longest * 2 // 3 + machines * longest // 2

    def sometimes(values, share):
        return [int(value) if rng.random() < share else None for value in values]

    given = {"objective": objective, "unit": "h", "start": datetime(2026, 3, 5, 7)}
    given["due_dates"] = sometimes(rng.integers(0, span + 1, jobs), 0.85)
    given["weights"] = rng.integers(0, 4, jobs) if rng.random() < 0.7 else None
    layers = [(), (), (machines,)]
    if objective == "cost" or rng.random() < 0.2:
        given["changeover_costs"] = rng.integers(0, 9, (*layers[rng.integers(3)], jobs, jobs))
        given["running_costs"] = rng.integers(0, 3, machines) if rng.random() < 0.7 else None
    if {"changeovers", "forbidden"} & set(rules):
        keyword, size = "changeovers", jobs
        if rng.random() < 0.4:
            given["families"] = rng.integers(0, 3, jobs)
            keyword, size = "family_changeovers", len(set(given["families"]))
        shape = *layers[rng.integers(3)], size, size
        table = rng.integers(0, longest, shape) * float("changeovers" in rules)
        table[(rng.random(shape) < 0.3 / len(shape) * 2) & ("forbidden" in rules)] = math.inf
        given[keyword] = table
    closures = rng.integers(0, span, 3).tolist()
    late = dwoa.Shift("Mon-Sat", "09:00", "03:00", [("15:00", "16:00")], [0])
    options = {
        "first": rng.permutation(jobs)[: rng.integers(1, 3)].tolist(),
        "release_times": sometimes(rng.integers(0, span // 2 + 1, jobs), 0.6),
        "deadlines": sometimes(times.sum(1) + rng.integers(0, span + 1, jobs), 0.5),
        "downtime": [
            (sometimes([rng.integers(machines)], 0.7)[0], at, at + int(rng.integers(1, longest)))
            for at in closures
        ],
        "shifts": [dwoa.Shift("Mon-Sun", "06:00", "22:00"), late][: rng.integers(1, 3)],
        "frozen_until": int(rng.integers(1, longest)),
        "capacities": [[1, 2, 2, None][pick] for pick in rng.integers(0, 4, machines)],
        "skip_zeros": True,
        "max_waits": rng.integers(0, 3, (*[(), (jobs,)][rng.integers(2)], machines - 1)),
        "lines": 2 + int(rng.random() < 0.25),
    }
    given |= {rule: options[rule] for rule in rules if rule in options}
    if "alternatives" in rules and machines > 1:
        at = int(rng.integers(machines - 1))
        given["alternatives"] = [[at, at + 1]]
        times[:, at] += (times[:, at : at + 2].sum(1) == 0) * ("skip_zeros" not in rules)
    return dwoa.Instance(times, **given)


def with_fixed_jobs(instance, seed):
    """One or two jobs get a timetable that heeds neither their times nor any other rule."""
    rng, fixed, machines = np.random.default_rng([seed, 2]), {}, instance.num_machines
    room = [count or 1 for count in instance.capacities or [1] * machines]
    moment = int(max(0, *_filled(instance.release_times, 1, 0)))  # no flow time is negative
    for job in rng.permutation(instance.num_jobs)[: rng.integers(1, 3)].tolist():
        is_used = (rng.random(machines) < 0.8) | (not instance.ticks.overtaking)
        lengths = np.column_stack([rng.random(machines) < 0.2, rng.integers(0, 3, machines)])
        moments = moment + rng.integers(3) + (lengths * is_used[:, None]).cumsum()
        fixed[job] = {
            "starts": moments[::2].tolist(),
            "ends": moments[1::2].tolist(),
            "places": np.where(is_used, rng.integers(room), -1).tolist(),
            "line": int(rng.integers(instance.lines)),
        }
        moment = moments[rng.choice([1, -1])]
    return instance.replace(fixed=fixed)


class Referee:
    """A plan here is `{job: (line, start, end, {machine: (place, start, end)})}` in start order."""

    def __init__(self, instance):
        self.instance, jobs = instance, instance.num_jobs
        self.times, self.machines = instance.times.tolist(), range(instance.num_machines)
        self.weights = _filled(instance.weights, jobs, 1)
        self.releases = _filled(instance.release_times, jobs, 0)
        self.dues = _filled(instance.due_dates, jobs, math.inf)
        self.deadlines = _filled(instance.deadlines, jobs, math.inf)
        self.capacities = instance.capacities or [1] * instance.num_machines
        self.changeovers, self.costs = instance.changeovers, instance.changeover_costs
        waits = 0 if instance.max_waits is None else instance.max_waits
        self.waits = [[*row, 0] for row in np.broadcast_to(waits, (jobs, len(self.machines) - 1))]
        grouped = {machine: group for group in instance.alternatives for machine in group}
        self.stages = list(dict.fromkeys(grouped.get(at, (at,)) for at in self.machines))
        self.is_open = cache(self._is_open)
        self.fixed = {job: _entry(**steps) for job, steps in instance.fixed.items()}
        self.pinned = [job for job in instance.first if job not in self.fixed]

    def _is_open(self, machine, hour):
        instance = self.instance
        if any(at in (None, machine) and a <= hour < b for at, a, b in instance.downtime):
            return False
        shifts = [s for s in instance.shifts if machine in (s.machines or ())]
        shifts = shifts or [s for s in instance.shifts if s.machines is None]
        now = shifts and instance.start + timedelta(hours=hour)
        for shift in shifts:
            begins, ends = int(shift.start[:2]), int(shift.end[:2])
            into = (now.hour - begins) % 24
            day = DAYS[(now - timedelta(hours=into)).weekday()]
            pause = any(int(a[:2]) <= now.hour < int(b[:2]) for a, b in shift.breaks)
            if day in shift.days and into < ((ends - begins) % 24 or 24) and not pause:
                return True
        return not shifts

    def earliest(self, job):
        return int(max(self.releases[job], self.instance.frozen_until or 0, 0))

    def fits(self, machine, start, end):
        return all(self.is_open(machine, hour) for hour in range(start, end))

    def is_ready(self, machine, before, left, job, arrives):
        """Whether `job` may arrive then, after `before`."""
        is_excused = self.changeovers is None or self.fixed.keys() >= {before, job}
        needed = 0 if is_excused else self.changeovers[machine, before, job]
        worked = sum(self.is_open(machine, hour) for hour in range(left, arrives)) if needed else 0
        return arrives >= left and worked >= needed

    def routes(self, job, start):
        """Every way for the job to pass the machines, as (end, {machine: (start, end)})."""
        routes = [(start, 0, {})]
        for stage in self.stages:
            may_skip = self.instance.skip_zeros or len(stage) > 1
            choices = [at for at in stage if self.times[job][at] or not may_skip]
            if not choices:
                added = min(self.waits[job][at] for at in stage)
                routes = [(end, (wait + added) * bool(steps), steps) for end, wait, steps in routes]
                continue
            routes = [
                (ends, self.waits[job][at], steps | {at: (begins, ends)})
                for end, wait, steps in routes
                for begins in range(end, end + int(wait) + 1)
                for at in choices
                if self.fits(at, begins, ends := begins + int(self.times[job][at]))
            ]
        return [(end, steps) for end, _, steps in routes if end <= self.deadlines[job]]

    def successions(self, plan):
        """(machine, job, its end, next job, its start) for every place."""
        visits = {}
        for turn, (job, (line, _, _, steps)) in enumerate(plan.items()):
            for at, (place, start, end) in steps.items():
                if self.capacities[at] is not None:
                    visits.setdefault((line, at, place), []).append((start, end, turn, job))
        return [
            (at, one[3], one[1], other[3], other[0])
            for (_, at, _), queue in visits.items()
            for one, other in itertools.pairwise(sorted(queue))
        ]

    def value(self, plan, whole=True):
        """Unless `whole`, without the changeover costs, which another job may yet lower."""
        ends = {job: entry[2] for job, entry in plan.items()}
        if self.instance.objective == "cost":
            return self._running_cost(plan) + (self._changeover_cost(plan) if whole else 0)
        if self.instance.objective == "makespan":
            return max(ends.values())
        term = {
            "tardiness": lambda job: max(ends[job] - self.dues[job], 0),
            "late-jobs": lambda job: ends[job] > self.dues[job],
            "flow-time": lambda job: ends[job] - self.releases[job],
        }[self.instance.objective]
        return sum(self.weights[job] * term(job) for job in plan)

    def _running_cost(self, plan):
        moments = {}
        for line, _, _, steps in plan.values():
            for at, (_, start, end) in steps.items():
                moments.setdefault((line, at), []).extend([start, end])
        rates = _filled(self.instance.running_costs, len(self.machines), 0)
        return sum(rates[at] * (max(seen) - min(seen)) for (_, at), seen in moments.items())

    def _changeover_cost(self, plan):
        if self.costs is None:
            return 0
        if self.costs.ndim == 3:
            return sum(self.costs[at, a, b] for at, a, _, b, _ in self.successions(plan))
        lines = [[job for job in plan if plan[job][0] == k] for k in range(self.instance.lines)]
        return sum(self.costs[pair] for jobs in lines for pair in itertools.pairwise(jobs))

    def judge(self, schedule):
        """Assert that a schedule obeys every rule, and return its value."""
        plan, instance = {}, self.instance
        assert sorted(schedule.sequence) == list(range(instance.num_jobs))
        free = [job for job in schedule.sequence if job not in self.fixed]
        assert free[: len(self.pinned)] == self.pinned
        assert (np.diff(schedule.starts[schedule.sequence, 0]) >= 0).all()
        tables = schedule.starts, schedule.ends, schedule.places, schedule.lines
        for job in schedule.sequence:
            line, start, end, steps = plan[job] = _entry(*(table[job].tolist() for table in tables))
            route = end, {at: step[1:] for at, step in steps.items()}
            if job in self.fixed:
                held = self.fixed[job]
                assert (line, start, end) == held[:3] and steps.keys() == held[3].keys()
                assert all(steps[at][1:] == step[1:] for at, step in held[3].items())
            else:
                assert start >= self.earliest(job) and route in self.routes(job, start)
            assert 0 <= line < instance.lines
            assert all(steps[at][0] < (self.capacities[at] or math.inf) for at in steps)
        assert all(self.is_ready(*succession) for succession in self.successions(plan))
        return self.value(plan)


def best_over_orders(instance):
    """The optimum where no job overtakes, or None if there is no plan.

    For up to seven jobs, none of them fixed.
    """
    referee, best = Referee(instance), math.inf
    routes = cache(referee.routes)
    lasts = 400 if instance.shifts else 10 * instance.times.sum() + 100
    delays_pay = instance.objective == "cost" and instance.running_costs is not None
    opening = 24 * 8 if instance.shifts else max([0, *(end for *_, end in instance.downtime)])
    opening += max(map(referee.earliest, range(instance.num_jobs)))

    def entries(plan, job, line):
        """Its first possible start, and later ones too if it opens a line that costs to run."""
        before = next((j for j in reversed(plan) if plan[j][0] == line), None)
        pinned = [plan[j][1] for j in instance.first if j in plan]
        floor = max([referee.earliest(job), *pinned, 0 if before is None else plan[before][1]])
        changes_over = before is not None and referee.changeovers is not None
        if changes_over and np.isinf(referee.changeovers[:, before, job]).any():
            return
        for start in range(floor, int(min(lasts, referee.deadlines[job])) + 1):
            for end, steps in routes(job, start):
                if before is None or all(
                    referee.is_ready(at, before, plan[before][3][at][2], job, steps[at][0])
                    for at in steps
                ):
                    yield line, start, end, {at: (0, *step) for at, step in steps.items()}
                    if before is not None or not delays_pay or start >= opening:
                        return

    def extend(plan):
        nonlocal best
        left = [job for job in range(instance.num_jobs) if job not in plan]
        if plan and referee.value(plan, whole=not left) >= best:
            return
        if not left:
            best = referee.value(plan)
        lines = [entry[0] for entry in plan.values()]
        pinned = instance.first[len(plan) : len(plan) + 1]
        # Free jobs fill one line after another, so that each plan comes up once.
        lowest = lines[-1] if len(plan) > len(instance.first) else 0
        for job in pinned or left:
            for line in range(lowest, min(max(lines, default=-1) + 2, instance.lines)):
                for entry in entries(plan, job, line):
                    extend(plan | {job: entry})

    extend({})
    return None if best == math.inf else best


def best_over_starts(instance, until, at_most=math.inf):
    """The optimum of any plant among plans whose jobs start by `until`. For three or four jobs.

    None if no such plan has a value of `at_most` or less, which is much quicker to find out.
    """
    referee, best = Referee(instance), at_most + 1
    routes = cache(referee.routes)

    def free_places(plan, line, at, start, end):
        if referee.capacities[at] is None:
            return [0]
        others = [steps[at] for on, _, _, steps in plan.values() if on == line and at in steps]
        taken = {place for place, begins, ends in others if begins < end and start < ends}
        return sorted(set(choices([step[0] for step in others], referee.capacities[at])) - taken)

    def choices(in_use, count):
        """Lines or places that are not in use yet are all alike, unless fixed jobs name theirs."""
        return range(count if referee.fixed else min(max(in_use, default=-1) + 2, count))

    def extend(plan, now):
        nonlocal best
        left = [job for job in range(instance.num_jobs) if job not in plan]
        if plan and referee.value(plan, whole=not left) >= best:
            return
        if not left:
            if all(referee.is_ready(*pair) for pair in referee.successions(plan)):
                best = referee.value(plan)
            return
        lines = choices([entry[0] for entry in plan.values()], instance.lines)
        fixed = {job: referee.fixed[job] for job in left if job in referee.fixed}
        next_fixed = min((entry[1] for entry in fixed.values()), default=until)
        for job, entry in fixed.items():
            if entry[1] == next_fixed:
                extend(plan | {job: entry}, next_fixed)
        pinned = [job for job in referee.pinned if job in left]
        for job in pinned[:1] or [job for job in left if job not in fixed]:
            for start in range(max(now, referee.earliest(job)), min(until, next_fixed) + 1):
                for (end, steps), line in itertools.product(routes(job, start), lines):
                    free = (free_places(plan, line, at, *step) for at, step in steps.items())
                    for places in itertools.product(*free):
                        placed = {at: (p, *steps[at]) for at, p in zip(steps, places, strict=True)}
                        extend(plan | {job: (line, start, end, placed)}, start)

    extend({}, 0)
    return None if best == at_most + 1 else best


def _entry(starts, ends, places, line):
    """A job's part of a plan, in whole hours."""
    assert not np.mod([starts, ends], 1).any()
    starts, ends = np.array([starts, ends], int).tolist()
    steps = enumerate(zip(places, starts, ends, strict=True))
    return line, starts[0], ends[-1], {at: step for at, step in steps if step[0] >= 0}


def _filled(values, count, default):
    if values is None:
        return [default] * count
    return [default if math.isnan(value) else value for value in values.tolist()]
