"""`dwoa app`: the dashboard."""

import argparse

from dwoa.model.settings import whole_number


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    app = subparsers.add_parser(
        "app",
        help="open the dashboard in your browser",
        description="Start the dashboard, and open it in your browser. Ctrl+C ends it.",
    )
    app.add_argument(
        "--port",
        type=int,
        metavar="N",
        help="the port to listen on (default: the first free one from 8501)",
    )
    app.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="the address to listen on (default: 127.0.0.1, for this computer only). To let "
        "colleagues in, give 0.0.0.0 and set the environment variable DWOA_PASSWORD",
    )
    app.set_defaults(run=_serve)


def _serve(arguments: argparse.Namespace) -> None:
    from dwoa.ui.server import serve

    if arguments.port is not None:
        whole_number("--port", arguments.port, 1, 65535)
    serve(arguments.host, arguments.port)
