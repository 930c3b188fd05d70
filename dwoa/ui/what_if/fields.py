"""What the forms for changes share."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

import streamlit as st

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.moments import seconds_per
from dwoa.scenarios.scenario import Scenario
from dwoa.ui.draft import Draft
from dwoa.ui.text import plain

NARROW = 125  # pixels; two such fields fit side by side


def attempt(action: Callable[[], object]) -> None:
    """A change that cannot be made says why, and leaves the scenario as it was."""
    try:
        action()
    except InputError as error:
        st.error(plain(error), icon=":material/error:")
        return
    st.rerun()


def submit(draft: Draft, change: Callable[[], Scenario]) -> None:
    if st.form_submit_button("Apply change", type="primary"):
        attempt(lambda: draft.change_to(change()))


def form(draft: Draft, name: str) -> Any:
    """Fresh after each change that was made, but as the user left it after one that was not."""
    return st.form(f"{name}_{draft.key}_{draft.step}", border=False)


def row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def percent(less: str, more: str, default: float = 10) -> float:
    """How much shorter times become."""
    with row():
        size = st.number_input("By (%)", 0.0, 10_000.0, float(default), 5.0, "%g", width=100)
        way = st.segmented_control(
            "Direction", [less, more], default=less, required=True, label_visibility="collapsed"
        )
    return size if way == less else -size


def length(label: str, instance: Instance, key: str | None = None, value: float = 0) -> float:
    """A length of time."""
    label = wording.with_unit(plain(label), plain(instance.unit))
    return st.number_input(
        label, 0.0, value=float(value), step=1.0, format="%g", key=key, width=NARROW
    )


def moment(label: str, instance: Instance, default: float | None) -> datetime | float | None:
    """A date and time where the plan has a start, and else the time from zero."""
    if instance.start is None:
        label = f"{label} ({plain(instance.unit) or 'time'} from the start)"
        value = None if default is None else float(default)
        return st.number_input(label, 0.0, value=value, step=1.0, format="%g")
    return date_and_time(
        label, None if default is None else later(instance.start, default, instance)
    )


def date_and_time(label: str, default: datetime | None) -> datetime | None:
    return st.datetime_input(label, default, datetime.min, datetime.max, format="YYYY-MM-DD")


def later(moment: Any, by: float, instance: Instance) -> Any:
    if not isinstance(moment, datetime):
        return moment + by
    try:
        return moment + timedelta(seconds=round(by * seconds_per(instance.unit)))
    except OverflowError:
        raise InputError("That is after the year 9999. Check the unit of time.") from None
