"""The `dwoa` command. Each module here adds its commands, and imports what is slow inside them."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from textwrap import fill
from typing import Any, NoReturn

from dwoa._version import __version__
from dwoa.cli import app, inspect, instances, solve, study
from dwoa.model.errors import InputError
from dwoa.store.database import StoreError

_BAD_INPUT = 2
_INTERRUPTED = 130
_EXAMPLES = """\
to begin:
  dwoa app                open the dashboard
  dwoa solve bakery       solve an example in the terminal
  dwoa solve --help       explain a command
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, description: str = "", **settings: Any) -> None:
        # This formatter keeps the lines of the examples, but then wraps no description either.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(description=fill(description, 78), formatter_class=formatter, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _keep_names_whole() -> None:
    """A job's name may not fit the code page, which Windows also uses for files and pipes."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(
        prog="dwoa",
        description="Find the best job order for a no-wait flow shop: a line on which each job "
        "goes from one machine to the next without waiting.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"dwoa {__version__}")
    parser.set_defaults(run=lambda _: parser.print_help())
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (app, solve, inspect, instances, study):
        module.add_commands(subparsers)
    _keep_names_whole()
    try:
        arguments = parser.parse_args(argv)
        arguments.run(arguments)
        sys.stdout.flush()
    except (InputError, StoreError) as error:
        print(f"dwoa: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # as with `| head`; Python would complain again on leaving
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
