"""`dwoa app`: the dashboard."""

import argparse
import socket

from dwoa.model.errors import InputError
from dwoa.model.settings import whole_number
from dwoa.paths import shipped


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    app = subparsers.add_parser("app", help="open the dashboard in your browser")
    app.add_argument("--port", type=int, metavar="N", help="default: the first free from 8501")
    app.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help="the address to listen on; any but this computer's own needs DWOA_PASSWORD",
    )
    app.set_defaults(run=_serve)


def _serve(arguments: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    from dwoa.ui import warm_up
    from dwoa.ui.access import refusal

    if reason := refusal(arguments.host):
        raise InputError(reason)
    # Streamlit finds the rest of its settings in the folder .streamlit beside app.py.
    command = ["run", str(shipped("app.py")), f"--server.address={arguments.host}"]
    if arguments.port is not None:
        command.append(f"--server.port={whole_number('--port', arguments.port, 1, 65535)}")
    _require_free(arguments.host, arguments.port or 0)
    warm_up.begin()
    streamlit(command, prog_name="streamlit")


def _require_free(host: str, port: int) -> None:
    """Streamlit would answer an address that is not this computer's with a traceback."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:  # TypeError: the name cannot be encoded
        where = f"{host}, port {port}" if port else host
        raise InputError(f"Cannot listen on {where}: {error}. Change --host or --port.") from None
