"""Starting and ending the dashboard's web server; see also serve.py."""

import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.responses import HTMLResponse
from starlette.routing import Route
from streamlit.web.cli import main as streamlit

from dwoa.model.errors import InputError
from dwoa.paths import shipped
from dwoa.ui import tasks, warm_up
from dwoa.ui.access import refusal
from dwoa.ui.work_queue import FAULT

_NO_CACHE = {"Cache-Control": "no-cache"}  # it names scripts that an upgrade replaces
_NAME_THE_ROOT = (
    "<script>window.__streamlit = {BACKEND_BASE_URL: new URL('.', location).href}</script>"
)


def serve(host: str, port: int | None) -> None:
    if reason := refusal(host):
        raise InputError(reason)
    _require_free(host, port or 0)
    # Not `App.run`, which ignores the STREAMLIT_… environment variables.
    command = ["run", str(shipped("serve.py")), f"--server.address={host}"]
    if port:
        command.append(f"--server.port={port}")
    warm_up.begin()
    # The web server shuts down first and then passes Ctrl+C on, to which click says "Aborted!".
    signal.signal(signal.SIGINT, lambda *_: sys.exit())
    streamlit(command, prog_name="streamlit")


def page_routes() -> list[Route]:
    """Streamlit's own HTML for a link to a page, told where the server's root is.

    Otherwise it first looks for the server below the page's path, and logs two errors.
    """
    html = (Path(st.__file__).with_name("static") / "index.html").read_text("utf-8")
    html = html.replace("<head>", f"<head>{_NAME_THE_ROOT}", 1)
    return [
        Route(f"{base}/{page.stem}", lambda _: HTMLResponse(html, headers=_NO_CACHE))
        for page in shipped("pages").glob("*.py")
        for base in ("", "/{base:path}")
    ]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Streamlit opens the browser for a plain script, but not for an `st.App`.
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=[_own_url()], daemon=True).start()
    yield
    tasks.stop_all()  # else Ctrl+C would wait for the searches


def explain_fault(_: Exception) -> bool:
    """In place of Streamlit's message. The traceback is in the log already."""
    st.error(FAULT, icon=":material/error:")
    return True


def _own_url() -> str:
    host, port, base = (
        st.get_option(f"server.{key}") for key in ("address", "port", "baseUrlPath")
    )
    host = "localhost" if host in ("", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    return f"{scheme}://{host}:{port}/{base.strip('/')}"


def _require_free(host: str, port: int) -> None:
    """Streamlit would answer an address that is not this computer's with a traceback."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:  # TypeError: the name cannot be encoded
        where = f"{host}, port {port}" if port else host
        raise InputError(f"Cannot listen on {where}: {error}. Change --host or --port.") from None
