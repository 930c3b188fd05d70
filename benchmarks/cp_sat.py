"""CP-SAT alone, with an interval for each step as PyJobShop models it: the peer for real plants.

python benchmarks/cp_sat.py ../shared/data/plants/shared-50.json --seconds 60
"""

import argparse
import json
import math
from collections import defaultdict
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

import dwoa
from dwoa.model.ticks import NEVER, UNLIMITED, Ticks

RULES = {"release_times", "deadlines", "downtime", "capacities", "skip_zeros", "max_waits", "lines"}
GOALS = {"makespan", "tardiness", "flow-time"}


class Outcome(NamedTuple):
    value: float | None  # None if it found no plan
    bound: float
    seconds: float  # not counting the building of the model


def cp_sat(instance: dwoa.Instance, seconds: float = 60, workers: int = 8) -> Outcome:
    if unknown := {*instance.rules, instance.objective} - RULES - GOALS:
        raise ValueError(f"The interval model does not cover: {', '.join(sorted(unknown))}.")
    model, solver = _interval_model(instance.ticks), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    started = perf_counter()
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value, bound = (
        instance.goal.in_units(instance.ticks, round(points) if math.isfinite(points) else 0)
        for points in (solver.objective_value, solver.best_objective_bound)
    )
    return Outcome(value if found else None, bound, perf_counter() - started)


def _interval_model(ticks: Ticks) -> cp_model.CpModel:
    model, horizon = cp_model.CpModel(), ticks.horizon
    steps: dict[tuple[int, int], list[Any]] = defaultdict(list)  # by line and machine
    ends = []
    for job, (times, waits) in enumerate(zip(ticks.times.tolist(), ticks.max_waits, strict=True)):
        on_line = [model.new_bool_var("") for _ in range(ticks.lines)]
        model.add_exactly_one(on_line)
        end, allowed = None, 0
        for machine, time in enumerate(times):
            if ticks.usable[job, machine]:
                start = model.new_int_var(int(ticks.earliest[job]), horizon, "")
                if end is not None:
                    model.add_linear_constraint(start - end, 0, allowed)
                for line, there in enumerate(on_line):
                    step = model.new_optional_fixed_size_interval_var(start, time, there, "")
                    steps[line, machine].append(step)
                end, allowed = start + time, 0
            allowed += int(waits[machine])
        ends.append(int(ticks.earliest[job]) if end is None else end)
        if ticks.deadline[job] < NEVER:
            model.add(ends[-1] <= int(ticks.deadline[job]))

    for (_, machine), intervals in steps.items():
        capacity = int(ticks.capacities[machine])
        closed = [
            model.new_fixed_size_interval_var(closes, opens - closes, "")
            for closes, opens in ticks.calendar.downtime[machine].tolist()
        ]
        if capacity == 1:
            model.add_no_overlap(intervals + closed)
        elif capacity != UNLIMITED or closed:
            room = capacity or ticks.num_jobs
            demands = [1] * len(intervals) + [room] * len(closed)
            model.add_cumulative(intervals + closed, demands, room)

    if ticks.objective == "makespan":
        makespan = model.new_int_var(0, horizon, "")
        model.add_max_equality(makespan, ends)
        model.minimize(makespan)
        return model
    terms = []
    since = ticks.due if ticks.objective == "tardiness" else ticks.release
    for end, weight, moment in zip(ends, ticks.weights.tolist(), since.tolist(), strict=True):
        if moment < NEVER:
            past = model.new_int_var(0, max(horizon - moment, 0), "")
            model.add_max_equality(past, [0, end - moment])
            terms.append(weight * past)
    model.minimize(sum(terms))
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="JSON with the arguments of Instance")
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    for path in arguments.files:
        outcome = cp_sat(dwoa.Instance(**json.loads(path.read_text("utf-8"))), arguments.seconds)
        print(f"{path.stem:<14} {outcome}", flush=True)


if __name__ == "__main__":
    main()
