"""What `dwoa app` runs: app.py, with the web server's extras.

It lies here because Streamlit looks for the folder .streamlit beside the file that it is given.
"""

import streamlit as st

from dwoa.ui import server

app = st.App(
    "app.py",
    routes=server.page_routes(),
    lifespan=server.lifespan,
    on_script_error=server.explain_fault,
)
