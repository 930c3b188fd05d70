"""`dwoa inspect` and `dwoa instances add`."""

import argparse
import json

from dwoa.catalogue import orlib, recognise
from dwoa.cli.source import add_reading_flags, flags_of, open_questions, other_notes, read_source
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_to_dict
from dwoa.model.rules import RULES
from dwoa.readers.reading import read_all

_NOT_REPORTED = ("format", "version", "changeovers", "family_changeovers", "changeover_costs")
_PREVIEW_JOBS = 5
_PREVIEW_MACHINES = 10


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    inspect = subparsers.add_parser("inspect", help="show what a file is read as, and the guesses")
    add_reading_flags(inspect)
    inspect.add_argument("--json", action="store_true", help="print one JSON object")
    inspect.set_defaults(run=_inspect)

    instances = subparsers.add_parser("instances", help="install benchmarks on this computer")
    add = instances.add_subparsers(required=True, metavar="COMMAND").add_parser(
        "add", help="install the Carlier, Heller and Reeves benchmarks from a file"
    )
    add.add_argument("file", metavar="FILE", help="OR-Library's flowshop1.txt")
    add.set_defaults(run=_add)


def _inspect(arguments: argparse.Namespace) -> None:
    reading = read_source(arguments)
    instance, layout = reading.result(), reading.layout
    entry = recognise(instance)
    if arguments.json:
        data = instance_to_dict(instance)
        report = {
            "name": instance.name,
            "jobs": instance.num_jobs,
            "machines": instance.num_machines,
            "summary": reading.summary,
            "notes": instance.notes,
            "questions": [
                {
                    "question": question.asks,
                    "meanwhile": question.outcome,
                    "flags": flags_of(question),
                }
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
        keys = ("unit", "job_names", "machine_names", "families", "due_dates", "times")
        rest = {key: data[key] for key in data if key not in _NOT_REPORTED}
        print(json.dumps(rest | report | {key: data.get(key) for key in keys}))
        return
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


def _add(arguments: argparse.Namespace) -> None:
    instances = read_all(arguments.file)
    names = orlib.install(instances)
    if not names:
        raise InputError(
            f"{arguments.file} has none of the Carlier, Heller and Reeves benchmarks; they are in "
            f"{orlib.URL}. Taillard's are built in, and your own files need no adding."
        )
    print(f"Installed {len(names)} benchmark{'s' * (len(names) > 1)}: {', '.join(names)}.")
    if others := [instance.name for instance in instances if not recognise(instance)]:
        print(f"Skipped, because they match no benchmark's fingerprint: {', '.join(others)}.")
