"""A part of a page that redraws itself, and goes on doing so on a busy server."""

import itertools
import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import streamlit as st

Arguments = ParamSpec("Arguments")
_SILENCE_SECONDS = 5


def polling(seconds: float) -> Callable[[Callable[Arguments, None]], Callable[Arguments, None]]:
    """`st.fragment(run_every=seconds)`, which runs the whole page again if its timer is lost.

    A poll that arrives just as a run of the page ends makes Streamlit drop what that run has not
    yet sent, which may be the new timer. The page would then wait for ever.
    """

    def decorate(draw: Callable[Arguments, None]) -> Callable[Arguments, None]:
        @wraps(draw)
        def poll(*arguments: Arguments.args, **options: Arguments.kwargs) -> None:
            draw(*arguments, **options)
            _put_off_alarm()

        return st.fragment(poll, run_every=seconds)

    return decorate


def _put_off_alarm() -> None:
    calls = itertools.count()

    def alarm() -> None:
        if next(calls):  # the first call is ours, and any other is its timer's
            st.rerun()

    # The browser starts a timer afresh only when its interval changes.
    st.fragment(alarm, run_every=_SILENCE_SECONDS + time.monotonic() % 1)()
