"""Tables on a phone."""

import re

from streamlit.testing.v1 import AppTest

from dwoa.exports.run import Run
from dwoa.paths import shipped
from dwoa.store.runs import save_run
from dwoa.ui import screen, warm_up


def long_table():
    import pandas as pd

    from dwoa.ui.rows import show_table

    show_table(pd.DataFrame({"Job": [f"<i>{job}" for job in range(1020)], "End": 1500.5}))


def test_on_a_phone_every_row_of_a_long_table_is_on_one_of_its_pages(monkeypatch):
    monkeypatch.setattr(screen, "is_narrow", lambda: True)
    monkeypatch.setattr("secrets.token_hex", lambda _: "fixed")  # AppTest runs no fragment alone
    page = AppTest.from_function(long_table, default_timeout=180).run()
    page.session_state["rows_fixed"] = 21
    html = page.run().get("html")[0].proto.body
    assert re.findall(r"&lt;i&gt;(\d+)", html) == [str(job) for job in range(1000, 1020)]
    assert html.count("1,500.5") == 20 and not page.dataframe


def test_on_a_phone_runs_are_cards_that_can_be_ticked_and_opened(monkeypatch, baseline):
    monkeypatch.setenv("DWOA_NO_PASSWORD", "1")
    monkeypatch.setattr(warm_up, "begin", lambda: None)
    monkeypatch.setattr(screen, "is_narrow", lambda: True)
    run_id = save_run(Run(baseline))
    page = AppTest.from_file(shipped("pages/runs.py"), default_timeout=180).run()
    assert not page.dataframe
    page.checkbox(f"runs_tick_{run_id}").check().run()
    assert page.subheader[0].value == "How the searches went"
    assert page.button(f"runs_open_{run_id}").click().run().title[0].value == "Bakery"
