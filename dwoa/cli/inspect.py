"""`dwoa inspect`: what a file is read as."""

import argparse
import json
import math
from typing import TYPE_CHECKING, Any

from dwoa.catalogue import recognise
from dwoa.cli.source import add_reading_flags, flags_of, open_questions, other_notes, read_source
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_to_dict
from dwoa.model.rules import RULES

if TYPE_CHECKING:
    from dwoa.readers.document import Reading

_ALWAYS_REPORTED = ("unit", "job_names", "machine_names", "families", "times")
_NOT_REPORTED = ("format", "version", "changeovers", "family_changeovers", "changeover_costs")
_PREVIEW_JOBS = 5
_PREVIEW_MACHINES = 10


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    inspect = subparsers.add_parser(
        "inspect",
        help="show how a file is read",
        description="Show the jobs and rules that are read from a file, and what had to be "
        "guessed. Nothing is solved. The flags that correct a guess also work for `dwoa solve`.",
    )
    add_reading_flags(inspect)
    inspect.add_argument("--json", action="store_true", help="print one JSON object, for programs")
    inspect.set_defaults(run=_inspect)


def _inspect(arguments: argparse.Namespace) -> None:
    reading = read_source(arguments)
    if arguments.json:
        print(json.dumps(_as_json(reading)))
    else:
        _print_summary(reading)


def _as_json(reading: "Reading") -> dict[str, Any]:
    instance, layout = reading.result(), reading.layout
    entry, data = recognise(instance), instance_to_dict(instance)
    arguments = dict.fromkeys(_ALWAYS_REPORTED) | {
        key: value for key, value in data.items() if key not in _NOT_REPORTED
    }
    return arguments | {
        "name": instance.name,
        "due_dates": _due_times(instance),
        "jobs": instance.num_jobs,
        "machines": instance.num_machines,
        "summary": reading.summary,
        "notes": instance.notes,
        "questions": [
            {"question": question.asks, "meanwhile": question.outcome, "flags": flags_of(question)}
            for question in reading.questions
        ],
        "rules": instance.rules,
        "jobs_in": layout and layout.jobs_in,
        "left_out": layout.left_out if layout else [],
        "sheet": reading.sheet or None,
        "sheets": reading.sheets,
        "instances": reading.titles or [instance.name],
        "benchmark": entry and entry.name,
        "has_changeovers": instance.ticks.changeovers.given,
    }


def _due_times(instance: Instance) -> list[float | None] | None:
    """Times from the start, also for those given as dates: programs rely on numbers here."""
    if instance.due_dates is None:
        return None
    return [None if math.isnan(due) else due for due in instance.due_dates.tolist()]


def _print_summary(reading: "Reading") -> None:
    instance = reading.result()
    if reading.questions:
        print(*open_questions(reading), "", sep="\n")
    print(f"{instance.name}: {reading.summary}")
    if instance.unit:
        print(f"Unit: {instance.unit}")
    if instance.rules:
        print(f"Rules: {', '.join(RULES[rule].words for rule in instance.rules)}")
    if len(reading.titles) > 1:
        print(f"Instances (choose with --instance): {', '.join(reading.titles)}")
    if len(reading.sheets) > 1:
        print(f"Sheets (choose with --sheet): {', '.join(reading.sheets)}")
    print(f"\n{_preview(instance)}")
    if notes := other_notes(reading):
        print("\nNotes:", *notes, sep="\n- ")


def _preview(instance: Instance) -> str:
    rows = [["", *instance.machine_names]]
    for name, times in zip(instance.job_names[:_PREVIEW_JOBS], instance.times, strict=False):
        rows.append([name, *(f"{time:.12g}" for time in times)])
    if instance.num_machines > _PREVIEW_MACHINES:
        rows = [[*row[: _PREVIEW_MACHINES + 1], "..."] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    if instance.num_jobs > _PREVIEW_JOBS:
        lines.append(f"... and {instance.num_jobs - _PREVIEW_JOBS:,} more")
    return "\n".join(lines)
