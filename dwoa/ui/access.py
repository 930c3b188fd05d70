"""Who may use a server that others can reach."""

import hashlib
import hmac
import ipaddress
import os
import secrets
import threading
from time import sleep, time
from urllib.parse import urlsplit

import streamlit as st

_COOKIE = "dwoa_pass"
_PASS_SECONDS = 12 * 3600
_LONGEST_PAUSE = 8
_SIGNING_KEY = secrets.token_bytes(32)  # so a restart signs everybody out


def listens_on_loopback(address: str | None) -> bool:
    """Whether only this computer can reach that address. None means every interface."""
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return (address or "").lower() == "localhost"


def refusal(address: str | None) -> str | None:
    """Why DWOA must not serve on this address, if so."""
    if listens_on_loopback(address) or _password() or os.environ.get("DWOA_NO_PASSWORD") == "1":
        return None
    return (
        "Other computers can reach this server, and it has no password. Set the environment "
        "variable DWOA_PASSWORD and start it again. To work alone, start it with `dwoa app` and "
        "no --host. To let anyone on the network see and delete every run, set DWOA_NO_PASSWORD=1."
    )


def is_local() -> bool:
    """Whether this server can be reached from this computer only."""
    return listens_on_loopback(_address())


def is_guest() -> bool:
    """Whether there is a password that this visitor has not given.

    A password holds on loopback too, because that is where a TLS proxy forwards to.
    """
    held = (st.session_state.get(_COOKIE), st.context.cookies.get(_COOKIE))
    return bool(_password()) and not any(map(_is_valid, held))


def require_access() -> None:
    """Stop the page here, unless this visitor may use the whole app."""
    if reason := refusal(_address()):
        st.title("DWOA needs a password")
        st.error(reason)
        st.stop()
    if is_guest():
        _ask_for_password()
        st.stop()
    if ticket := st.session_state.get(_COOKIE):
        _keep_in_browser(ticket)


class Gate:
    """Judges one attempt at a time and pauses after a wrong one, so more tabs guess no faster."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pause = 1

    def admits(self, attempt: str, password: str) -> bool:
        with self._lock:
            # Digests are equally long, so the comparison does not betray the password's length.
            if hmac.compare_digest(_digest(attempt), _digest(password)):
                self._pause = 1
                return True
            sleep(self._pause)
            self._pause = min(2 * self._pause, _LONGEST_PAUSE)
            return False


_gate = Gate()


def _ask_for_password() -> None:
    with st.container(width=420):
        st.title("Sign in to DWOA")
        with st.form("sign_in", clear_on_submit=True, border=False):
            attempt = st.text_input("Team password", type="password")
            submitted = st.form_submit_button("Sign in", type="primary")
        if not submitted:
            st.caption("Whoever runs this server can give you the password.")
        elif _gate.admits(attempt, _password()):
            st.session_state[_COOKIE] = _ticket(str(int(time()) + _PASS_SECONDS))
            st.rerun()
        else:
            st.error("That is not the password. Try again.")


def _keep_in_browser(ticket: str) -> None:
    """A refresh starts a new Streamlit session, which only a cookie outlives."""
    st.sidebar.html(
        f"<script>document.cookie = '{_COOKIE}={ticket}; path=/; SameSite=Strict'"
        " + (location.protocol === 'https:' ? '; Secure' : '')</script>",
        unsafe_allow_javascript=True,
    )


def _ticket(expiry: str) -> str:
    signature = hmac.digest(_SIGNING_KEY, _digest(f"{expiry} {_password()}"), "sha256")
    return f"{expiry}.{signature.hex()}"


def _is_valid(ticket: object) -> bool:
    if not isinstance(ticket, str):
        return False
    expiry = ticket.partition(".")[0]
    genuine = hmac.compare_digest(_digest(ticket), _digest(_ticket(expiry)))
    return genuine and time() < int(expiry)


def _address() -> str | None:
    """Where the server listens, unless this visit shows that it can be reached from elsewhere.

    Streamlit may have reloaded an edited config file but still listen where it began. And a
    foreign name means a proxy, or a web page that points its own name at this computer.
    """
    marks = (st.context.ip_address, urlsplit(f"//{st.context.headers.get('Host', '')}").hostname)
    from_elsewhere = any(isinstance(mark, str) and not listens_on_loopback(mark) for mark in marks)
    return None if from_elsewhere else st.get_option("server.address")


def _password() -> str:
    return os.environ.get("DWOA_PASSWORD", "")


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).digest()
