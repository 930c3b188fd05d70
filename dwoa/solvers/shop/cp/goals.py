"""The goals as sums of CP-SAT's variables. Changeover costs are with the successions."""

from collections import defaultdict
from typing import Any

from dwoa.model.ticks import NEVER, UNLIMITED
from dwoa.solvers.shop.cp.steps import Step, Variables


def goal_terms(variables: Variables, objective: str) -> list[Any]:
    ticks, model, until = variables.ticks, variables.model, variables.until
    if objective == "cost":
        _begin_in_the_first_week(variables)
        return _running_costs(variables)
    if objective == "makespan":
        makespan = model.new_int_var(0, until, "")
        for job in variables.jobs:
            model.add(makespan >= job.end)
        return [makespan]
    terms = []
    dates = ticks.release if objective == "flow-time" else ticks.due
    facts = ticks.weights.tolist(), dates.tolist(), ticks.is_fixed.tolist()
    for job, weight, date, is_fixed in zip(variables.jobs, *facts, strict=True):
        if not weight or date >= (NEVER if objective == "flow-time" else until):
            continue
        if objective == "late-jobs":
            late = variables.flag()
            model.add(job.end <= date).only_enforce_if(~late)
            terms.append(weight * late)
        else:
            # A fixed job may end before its own release, and then has a negative flow time.
            least = min(-date, 0) if objective == "flow-time" and is_fixed else 0
            past = model.new_int_var(least, max(until - date, 0), "")
            model.add(past >= job.end - date)
            terms.append(weight * past)
    return terms


def _begin_in_the_first_week(variables: Variables) -> None:
    """Once all jobs are released and no downtime is to come, a week later costs just the same."""
    ticks, model = variables.ticks, variables.model
    if not variables.scope.is_held.any():
        settled = max(ticks.calendar.settled, int(ticks.earliest.max())) + ticks.calendar.week
        early = [variables.flag() for _ in variables.jobs]
        for job, is_early in zip(variables.jobs, early, strict=True):
            model.add(job.entry.moment <= settled).only_enforce_if(is_early)
        model.add_bool_or(early)


def _running_costs(variables: Variables) -> list[Any]:
    ticks, model = variables.ticks, variables.model
    visits: dict[tuple[int, int], list[Step]] = defaultdict(list)
    for step in (step for job in variables.jobs for step in job.steps):
        for line in step.on_line if ticks.running_costs[step.machine] else ():
            visits[step.machine, line].append(step)
    dearest = (ticks.running_costs * ticks.times.mean(axis=0) / ticks.capacities.clip(1)).argmax()
    terms = []
    for (machine, line), steps in visits.items():
        variables.count(3 * len(steps))
        first, last, span = (model.new_int_var(0, 2 * variables.until, "") for _ in range(3))
        model.add(span == last - first)
        if variables.floats and machine == dearest:
            model.add(first == variables.until)
        is_unused = variables.flag()
        opens: list[Any] = []
        closes: list[Any] = []
        for step in steps:
            there = step.on_line[line]
            model.add_implication(there, ~is_unused)
            model.add(first <= step.start).only_enforce_if(there)
            model.add(last >= step.end).only_enforce_if(there)
            for flags, limit in ((opens, first >= step.start), (closes, last <= step.end)):
                flags.append(variables.flag())
                model.add(limit).only_enforce_if(flags[-1])
                model.add_implication(flags[-1], there)
        model.add_bool_or([is_unused, *opens])
        model.add_bool_or([is_unused, *closes])
        if (places := int(ticks.capacities[machine])) != UNLIMITED:
            work = sum(step.time * step.on_line[line] for step in steps)
            model.add(min(places, len(steps)) * span >= work)
        terms.append(int(ticks.running_costs[machine]) * span)
    return terms
