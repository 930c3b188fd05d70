"""`dwoa inspect` and `dwoa instances add`, and reading a file for other commands."""

import argparse
from pathlib import Path
from typing import Any

from dwoa.catalogue import benchmark, examples, find_entry, orlib
from dwoa.formats.reading import read, read_all
from dwoa.model.instance import Instance


def add_commands(subparsers: Any) -> None:
    instances = subparsers.add_parser("instances", help="manage the benchmarks on this computer")
    add = instances.add_subparsers(required=True).add_parser("add", help="install OR-Library's")
    add.add_argument("file", help="OR-Library's flowshop1.txt")
    add.set_defaults(run=_add)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Adds the positional `source`, and the hints on how to read it."""
    parser.add_argument("source", metavar="FILE_OR_BENCHMARK")


def load_instance(arguments: argparse.Namespace) -> Instance:
    source = arguments.source
    if not Path(source).is_file():
        if find_entry(source):
            return benchmark(source)
        if source in examples():
            return examples()[source]
    return read(source)


def _add(arguments: argparse.Namespace) -> None:
    print(f"Installed {len(orlib.install(read_all(arguments.file)))} benchmarks.")
