"""The Streamlit layer: a folder for each page, and beside them what several pages share."""
