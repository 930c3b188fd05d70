"""Build a study, and follow it as it runs in the background."""

import streamlit as st

from dwoa.store.database import StoreError
from dwoa.ui.shell import open_page, scroll_to
from dwoa.ui.studies.form import new_study
from dwoa.ui.studies.listing import show_studies, stored_studies
from dwoa.ui.text import plain

open_page("Studies")
st.title("Studies")
st.caption(
    "A study runs several algorithms on several instances, many times each. It goes on when you "
    "leave this page, and keeps every finished run."
)

try:
    listed = stored_studies()
    form, yours = st.columns([5, 4], gap="large")
    with yours, st.container(key="yours"):
        st.subheader("Your studies")
        show_studies(listed)
        if not listed:
            st.info("None yet. Choose instances and algorithms, and press **Start study**.")
            st.page_link(
                "pages/compare.py", label="See the shipped studies", icon=":material/leaderboard:"
            )
    with form:
        st.subheader("New study")
        new_study({study.name for study in listed})
except StoreError as error:
    st.error(plain(error))
if st.session_state.pop("study_started", False):
    scroll_to("yours")
