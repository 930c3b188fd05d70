"""Starting the dashboard."""

import socket

from streamlit.web.cli import main as streamlit

from dwoa.model.errors import InputError
from dwoa.paths import shipped
from dwoa.ui import warm_up
from dwoa.ui.access import refusal


def serve(host: str, port: int | None) -> None:
    if reason := refusal(host):
        raise InputError(reason)
    _require_free(host, port or 0)
    # Streamlit finds the rest of its settings in the folder .streamlit beside app.py.
    command = ["run", str(shipped("app.py")), f"--server.address={host}"]
    if port:
        command.append(f"--server.port={port}")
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
