"""`dwoa instances add`: install the benchmarks that we may not ship."""

import argparse

from dwoa.catalogue import orlib, recognise
from dwoa.model.errors import InputError
from dwoa.readers.reading import read_all


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    instances = subparsers.add_parser("instances", help="install benchmarks on this computer")
    commands = instances.add_subparsers(required=True, title="commands", metavar="COMMAND")
    add = commands.add_parser(
        "add",
        help="install the Carlier, Heller and Reeves benchmarks from a file",
        description="Install the Carlier, Heller and Reeves benchmarks from a file, where DWOA "
        "cannot download them. Taillard's are built in, and your own files need no adding.",
    )
    add.add_argument("file", metavar="FILE", help="your copy of OR-Library's flowshop1.txt")
    add.set_defaults(run=_add)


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
