"""The parts of the What-if page that are about one scenario and its baseline."""

from contextlib import suppress
from functools import partial

import streamlit as st

from dwoa.display import wording
from dwoa.exports.run import Run
from dwoa.store import run_list, runs
from dwoa.store.database import StoreError
from dwoa.ui.draft import Draft, current_draft, latest_run
from dwoa.ui.run_tables import goal_value, local_time
from dwoa.ui.text import plain
from dwoa.ui.what_if.fields import attempt

_ADDRESS = "what_if_address"
_MOST_LISTED = 8


def find_draft() -> Draft | None:
    """What the address asks for; else the work in hand, or the result that was seen last."""
    asked = {key: st.query_params[key] for key in ("id", "baseline") if key in st.query_params}
    if asked and asked != st.session_state.get(_ADDRESS):
        run_id = asked.get("id") or asked.get("baseline", "")
        if open_stored(run_id, as_baseline="id" not in asked):
            # Only now, since a rerun can cut this short. On a phone the first run always has one.
            st.session_state[_ADDRESS] = asked
    elif not asked and (latest := latest_run()):
        draft = current_draft()
        if draft is None or (not draft.scenario.changes and latest.created > draft.begun):
            Draft(latest).make_current()
    return current_draft()


def open_stored(run_id: str, *, as_baseline: bool = False) -> bool:
    """Go on with a stored scenario, or start one from any other run. Says whether it could."""
    try:
        run = runs.load_run(run_id)
        if run is None:
            st.info("That run is not here. It may have been deleted: choose another baseline.")
            return False
        (Draft(run) if run.scenario is None or as_baseline else Draft.resume(run)).make_current()
    except StoreError as error:
        st.error(plain(error), icon=":material/error:")
        return False
    return True


def keep_address(draft: Draft) -> None:
    """So that a refresh comes back to the same scenario."""
    key, shown = ("id", draft.run.id) if draft.run else ("baseline", draft.baseline.id)
    if shown and not draft.is_solving() and st.query_params.to_dict() != {key: shown}:
        st.session_state[_ADDRESS] = {key: shown}
        st.query_params.from_dict({key: shown})


def pick_baseline(draft: Draft | None) -> None:
    labels: dict[str, str] = {}
    with suppress(StoreError):  # the result in hand needs no store
        for run in run_list.list_runs():
            if run.makespan is not None:
                made = f"{local_time(run.created):%d %b %H:%M:%S}"
                labels[run.id] = f"{run.name} · {goal_value(run)} · {made}"
    chosen = (draft.baseline.id or "") if draft else None
    if draft and chosen not in labels:
        labels = {chosen or "": _label(draft.baseline)} | labels
    if labels:
        key = f"baseline_{draft.key if draft else ''}"

        def open_chosen() -> None:
            open_stored(st.session_state[key], as_baseline=True)

        st.selectbox(
            "Baseline: the result to start from",
            list(labels),
            None if chosen is None else list(labels).index(chosen),
            lambda run_id: f"Baseline: {labels[run_id]}",
            key,
            on_change=open_chosen,
            placeholder="Choose a run as the baseline",
            label_visibility="collapsed",
            width=620,
        )


def show_changes(draft: Draft) -> None:
    key = f"name_{draft.key}_{draft.name}"  # a copy takes a name of its own
    st.text_input(
        "Scenario name",
        draft.name,
        max_chars=200,
        key=key,
        on_change=lambda: draft.rename(st.session_state[key].strip()),
    )
    if draft.is_borrowed:
        st.caption("Your first edit makes a copy. The scenario that you opened stays as it is.")
    if not draft.scenario.changes:
        st.caption("No changes yet. Drag a job or apply a change, and the new plan appears.")
        return
    changes, undone = list(enumerate(draft.scenario.changes)), None
    earlier = len(changes) - _MOST_LISTED
    if earlier > 0 and not st.toggle("Show the earlier changes", key=f"all_{draft.key}"):
        changes = changes[earlier:]
    for index, words in changes:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.text(f"{index + 1}. {words}", width="stretch")
            if st.button("Remove", f"remove_{draft.key}_{index}_{words}", type="tertiary"):
                undone = index
    if undone is not None:
        attempt(partial(draft.undo, undone))
    st.button(
        "New scenario",
        icon=":material/add:",
        help="This one stays in the table below.",
        disabled=draft.is_solving(),
        on_click=lambda: Draft(draft.baseline).make_current(),
    )


def _label(run: Run) -> str:
    return f"{run.title} · {wording.goal_amount(run.result.instance, run.result.value)}"
