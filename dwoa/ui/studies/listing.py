"""The user's studies, with their progress and their controls."""

from collections.abc import Callable

import streamlit as st

from dwoa.display import wording
from dwoa.machine import usable_cores
from dwoa.model.errors import InputError
from dwoa.store import studies, study_runs
from dwoa.store.database import StoreError, connect
from dwoa.store.studies import Study
from dwoa.studies.forecast import spell_time_left
from dwoa.studies.local import LocalWorkers
from dwoa.studies.plan import goal_and_rules
from dwoa.studies.runner import retry_failures, start_study
from dwoa.studies.sources import stored_source
from dwoa.studies.variants import spell_problem
from dwoa.ui.polling import polling
from dwoa.ui.text import plain

_BADGES = {
    "running": ":blue-badge[Running]",
    "finished": ":green-badge[Finished]",
    "stopped": ":gray-badge[Stopped]",
    "interrupted": ":orange-badge[Interrupted]",
    "imported": ":gray-badge[Imported]",
}
_ERRORS_SHOWN = 10


def stored_studies() -> list[Study]:
    with connect() as connection:
        return studies.list_studies(connection)


def require_quiet() -> None:
    """A study takes every core, and two at once would spoil each other's times."""
    for study in stored_studies():
        studies.require_idle(study)


def launch(name: str) -> None:
    start_study(name, LocalWorkers(usable_cores()))


def show_studies(listed: list[Study]) -> None:
    if problem := st.session_state.pop("study_problem", None):
        st.error(plain(problem))
    for study in listed:
        with st.container(border=True, key=f"study_{study.id}"):
            goal = plain(spell_problem(*goal_and_rules(study.plan)))
            st.markdown(f"**{plain(study.name)}** &nbsp; {_BADGES[study.state]}  \n:small[{goal}]")
            if study.running:
                _follow(study.name)
            else:
                _show_idle(study)


@polling(1)
def _follow(name: str) -> None:
    try:
        with connect() as connection:
            study = studies.find_study(connection, name)
    except StoreError:
        study = None  # the whole page will say what is wrong
    if study is None or not study.running:
        st.rerun()
    pace = spell_time_left(study.seconds_left)
    st.progress(study.done / study.planned, f"{_tally(study)}; {pace}")
    _show_failures(study)
    with st.container(horizontal=True, vertical_alignment="center"):
        _button("Stop", "stop", study, _stop)
        _compare_link(study)


def _show_idle(study: Study) -> None:
    if study.done < study.planned:
        st.progress(study.done / study.planned, f"{_tally(study)}. These are kept when it resumes.")
    else:
        st.caption(_tally(study))
    if study.failure:
        st.error(plain(study.failure))
    failed = _show_failures(study)
    with st.container(horizontal=True, vertical_alignment="center"):
        if study.done < study.planned:
            _button("Resume", "play_arrow", study, _resume)
        if failed and not study.imported:
            _button("Retry failed runs", "replay", study, _retry)
        _compare_link(study)
        with st.popover("Delete", icon=":material/delete:", key=f"confirm_{study.id}"):
            st.markdown(f"Delete this study and its {wording.count(study.done, 'run')} for good?")
            _button("Yes, delete", "delete", study, _delete)


def _show_failures(study: Study) -> bool:
    with connect() as connection:
        failures = study_runs.failures(connection, study.id)
    if failures:
        total = wording.count(sum(count for *_, count in failures), "failed run")
        lines = [
            f"- {count:,} × {plain(algorithm)}: {plain(error)}"
            for algorithm, error, count in failures[:_ERRORS_SHOWN]
        ]
        st.warning("\n".join([f"**{total}**", *lines]))
    return bool(failures)


def _compare_link(study: Study) -> None:
    if study.done:
        st.page_link(
            "pages/compare.py",
            label="Compare its results",
            icon=":material/leaderboard:",
            query_params={"study": stored_source(study).title},
        )


def _button(label: str, icon: str, study: Study, action: Callable[[Study], None]) -> None:
    def act() -> None:
        try:
            action(study)
        except (InputError, StoreError) as error:
            st.session_state["study_problem"] = str(error)

    st.button(label, icon=f":material/{icon}:", key=f"{icon}_{study.id}", on_click=act)


def _stop(study: Study) -> None:
    with connect() as connection:
        studies.request_stop(connection, study.id)


def _resume(study: Study) -> None:
    require_quiet()
    launch(study.name)


def _retry(study: Study) -> None:
    require_quiet()
    retry_failures(study.name)
    launch(study.name)


def _delete(study: Study) -> None:
    with connect() as connection:
        connection.execute("BEGIN IMMEDIATE")
        # It may have been resumed since the page was drawn.
        if current := studies.find_study(connection, study.name):
            studies.delete_study(connection, current)


def _tally(study: Study) -> str:
    return f"{study.done:,} of {wording.count(study.planned, 'run')}"
