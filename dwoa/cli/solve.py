"""`dwoa solve`: one run, in the terminal."""

import argparse
import json
import os
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from dwoa.catalogue import recognise
from dwoa.cli.source import add_reading_flags, load_and_tell
from dwoa.display import answer, wording
from dwoa.display.timetable import late_jobs
from dwoa.model.errors import InputError
from dwoa.model.goals import GOALS
from dwoa.model.result import Result
from dwoa.solvers.background import is_compiling, solve_stoppably
from dwoa.solvers.registry import ALGORITHMS, find_algorithm

_SETTINGS = ("time_limit", "iterations", "seed", "threads", "first")
_EXAMPLES = """\
examples:
  dwoa solve bakery
  dwoa solve orders.xlsx --objective tardiness --output plan.html
  dwoa solve ta031 --algorithm dwoa --iterations 600 --json
"""


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    solve = subparsers.add_parser(
        "solve",
        help="find the best job order",
        description="Find the best job order. Ctrl+C ends the search and gives the best so far. "
        "The run is stored, and is on the Runs page of `dwoa app`.",
        epilog=_EXAMPLES,
    )
    add = solve.add_argument
    goals = ", ".join(f"{goal.name} ({goal.aim.lower()})" for goal in GOALS.values())
    add(
        "--objective",
        choices=GOALS,
        metavar="GOAL",
        help=f"what to aim for: {goals}. Default: makespan, unless the file names a goal",
    )
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="the longest time to search (default: 30 for auto)",
    )
    add("--first", action="append", metavar="JOB", help="pin a job to the front; may be repeated")
    add(
        "--output",
        type=Path,
        metavar="FILE",
        help="also write a report (.html), a workbook (.xlsx), the timetable (.csv) or a run "
        "file (.json)",
    )
    add("--json", action="store_true", help="print the result as one JSON object, for programs")
    add = solve.add_argument_group("how to search (for experiments)").add_argument
    add(
        "--algorithm",
        default="auto",
        metavar="NAME",
        help=f"one of: {', '.join(ALGORITHMS)} (default: auto, which also seeks a proof)",
    )
    add("--iterations", type=int, metavar="N", help="end after this many iterations")
    add("--seed", type=int, default=0, metavar="N", help="for the random choices (default: 0)")
    add("--threads", type=int, metavar="N", help="the cores to use (default: all)")
    add(
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="set a parameter of the algorithm, such as d=9 for dwoa; may be repeated",
    )
    add_reading_flags(solve)
    solve.set_defaults(run=_solve)


def _solve(arguments: argparse.Namespace) -> None:
    from dwoa.store import runs
    from dwoa.studies import plugins

    if arguments.algorithm not in ALGORITHMS:  # a broken file must not stop the built-in ones
        plugins.load(plugins.gather())
    algorithm = find_algorithm(arguments.algorithm)
    parameters = dict(map(_parameter, arguments.parameter))
    algorithm.require_known(parameters)
    given = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    settings = given | parameters
    if arguments.output:
        from dwoa.exports.outputs import check_output, write_run

        check_output(arguments.output)
        _spare_input(Path(arguments.source), arguments.output)
    instance = load_and_tell(arguments)
    if arguments.objective:
        instance = instance.replace(objective=arguments.objective)

    stop = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        run = runs.record(
            lambda: solve_stoppably(instance, algorithm.name, stop, on_compile=_warn, **settings),
            instance,
            algorithm.name,
            settings,
        )
    finally:
        signal.signal(signal.SIGINT, before)

    if stop.is_set():
        _tell("Stopped. This is the best order found so far.")
    if run.store_error:
        _tell(f"This run was not saved. {run.store_error}")
    print(json.dumps(_as_json(run.result, run.id)) if arguments.json else _as_text(run.result))
    if arguments.output:
        write_run(run, arguments.output)
    if stop.is_set() and is_compiling():  # an orderly exit would pull LLVM from under that thread
        sys.stdout.flush()
        os._exit(0)


def _spare_input(source: Path, output: Path) -> None:
    with suppress(OSError):  # one of them does not exist
        if output.samefile(source):
            raise InputError(f"--output would overwrite {source}, the jobs. Choose another name.")


def _parameter(assignment: str) -> tuple[str, Any]:
    name, equals, text = assignment.partition("=")
    if not equals:
        raise InputError(f"Write --parameter as NAME=VALUE, not {assignment!r}.")
    try:
        return name.strip(), json.loads(text)
    except ValueError:
        return name.strip(), text


def _warn() -> None:
    _tell("Compiling the solver for this computer. This happens once, and can take a minute.")


def _tell(message: str) -> None:
    print(message, file=sys.stderr)


def _as_json(result: Result, run_id: str | None) -> dict[str, Any]:
    instance = result.instance
    return {
        "instance": instance.name,
        "algorithm": result.algorithm,
        "makespan": result.makespan,
        "objective": instance.objective,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "status": result.status,
        "unit": instance.unit,
        "sequence": result.sequence,
        "order": [instance.job_names[job] for job in result.sequence],
        "lines": result.schedule.lines.tolist(),
        "starts": result.schedule.starts[:, 0].tolist(),
        "rules": instance.rules,
        "runtime": result.runtime,
        "iterations": result.iterations,
        "seed": result.seed,
        "run_id": run_id,
    }


def _as_text(result: Result) -> str:
    instance, schedule, unit = result.instance, result.schedule, result.instance.unit
    names = instance.job_names
    lines = [f"{instance.name or 'Jobs'}: {wording.size(instance)}"]
    value = wording.amount(result.value, wording.goal_unit(instance))
    lines += [f"{wording.goal_label(instance)}: {value}", wording.status_sentence(result)]
    if instance.start or instance.objective != "makespan":
        lines.append(answer.headline(schedule))
    if instance.objective == "makespan" and (listed := answer.listed(instance)):
        lines.append(
            f"Time saved: {wording.amount(wording.difference(listed.value, result.value), unit)} "
            f"against the order in the file ({wording.amount(listed.value, unit)})"
        )
    else:
        lines.append(answer.gain(schedule))
    if (entry := recognise(instance)) and result.status != "optimal":
        gap = wording.percent_above(result.makespan, entry.optimum)
        lines.append(f"Gap to the known optimum: {gap} above {wording.number(entry.optimum)}")
    if late := late_jobs(schedule):
        listing = wording.listing([names[job] for job in late])
        lines.append(f"Late: {listing}. {answer.lateness_note(instance)}".strip())
    if instance.rules:
        lines.append(answer.rules_obeyed(instance))
    lines.append(f"Found by {result.algorithm} in {wording.seconds(result.runtime)}")
    for line in sorted(set(schedule.lines.tolist())):
        order = ", ".join(names[job] for job in result.sequence if schedule.lines[job] == line)
        lines.append(f"Order{f' on line {line + 1}' * (instance.lines > 1)}: {order}")
    return "\n".join(lines)
