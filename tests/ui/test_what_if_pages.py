import json
import threading

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import dwoa
from dwoa.exports.run import Run
from dwoa.paths import shipped
from dwoa.store import runs
from dwoa.store.run_list import list_runs
from dwoa.ui import access, warm_up
from dwoa.ui.draft import Draft
from dwoa.ui.work_queue import Task

PAGES = ["app.py", *sorted(f"pages/{page.name}" for page in shipped("pages").glob("*.py"))]


@pytest.fixture(autouse=True)
def listen_on(monkeypatch):
    """`listen_on(address)` makes pages believe that the server listens there."""
    options, real = {"server.address": "127.0.0.1"}, st.get_option
    monkeypatch.setattr(st, "get_option", lambda key: options.get(key, real(key)))
    monkeypatch.delenv("DWOA_PASSWORD", raising=False)
    monkeypatch.delenv("DWOA_NO_PASSWORD", raising=False)
    monkeypatch.setattr(warm_up, "begin", lambda: None)
    return lambda address: options.update({"server.address": address})


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(access, "sleep", taken.append)
    monkeypatch.setattr(access, "_gate", access.Gate())
    return taken


def visit(page, state=None, **query):
    app = AppTest.from_file(str(shipped(page)), default_timeout=120)
    app.query_params.update(query)
    for key, value in (state or {}).items():
        app.session_state[key] = value
    return settled(app.run())


def settled(app):
    if any(button.label == "Stop" for button in app.button):
        assert all(task.done.wait(120) for task in app.session_state["tasks"].values())
        app.run()
    assert not app.exception
    return app


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def press(app, label):
    return settled(labelled(app.button, label).click().run())


def choose(app, kind):
    app.session_state["kind"] = kind
    return app.run()


def figures(app):
    return [metric.value.replace("\\", "") for metric in app.metric]


def changes(app):
    return app.session_state["what_if_draft"].scenario.changes


def scenarios(app):
    rows = json.loads(app.get("bidi_component")[-1].proto.json)["rows"]
    return [row["cells"] for row in rows]


def board(result):
    return visit("pages/what_if.py", id=runs.save_run(Run(result)))


def test_changes_are_applied_stored_as_one_scenario_and_undone(baseline):
    app = board(baseline)
    labelled(app.selectbox, "Machine").select("Oven")
    assert figures(press(app, "Apply change")) == ["22.7 min", "1", "0"]
    assert app.metric[0].delta.replace("\\", "") == "-2.3 min"
    choose(app, "Your own order").text_area[0].set_value("Pie, Rye, Tart")
    assert "leaves out Bun" in press(app, "Apply change").error[0].value
    app.text_area[0].set_value("Pie, Rye, Tart, Bun")
    assert figures(press(app, "Apply change"))[0] == "37.4 min"
    assert figures(press(app, "Remove"))[0] == "39 min"
    assert [run.name for run in list_runs()] == ["Scenario 1", "Bakery"]
    assert figures(visit("pages/what_if.py", **app.query_params))[0] == "39 min"
    assert figures(press(app, "Undo"))[0] == "25 min" and not changes(app)


def test_a_link_opens_although_a_rerun_cuts_its_first_run_short(baseline, monkeypatch):
    load_run = runs.load_run

    def cut_short(_):
        monkeypatch.setattr(runs, "load_run", load_run)
        st.rerun()

    monkeypatch.setattr(runs, "load_run", cut_short)
    assert figures(board(baseline))[0] == "25 min"


def test_a_browser_that_missed_the_first_choice_of_form_gets_it_again(baseline):
    app = visit("pages/what_if.py", {"what_if_draft": Draft(Run(baseline)), "kinds": None})
    assert labelled(app.selectbox, "Machine")


def test_a_scenario_that_became_the_baseline_stays_so_after_a_refresh(what_if):
    app = visit("pages/what_if.py", {"what_if_draft": Draft(runs.keep(what_if))})
    again = visit("pages/what_if.py", **app.query_params)
    assert again.session_state["what_if_draft"].baseline.result.sequence == what_if.result.sequence


def test_started_jobs_stay_put_though_a_machine_was_slowed_first(baseline):
    app = board(baseline)
    labelled(app.selectbox, "Machine").select("Oven")
    labelled(app.segmented_control, "Direction").set_value("Slower")
    choose(press(app, "Apply change"), "From a given time").number_input[0].set_value(3)
    new = press(app, "Apply change").session_state["what_if_draft"].shown.schedule
    assert changes(app)[1] == "Plan again from 3 min, with 2 jobs begun by then"
    assert new.ends[[1, 3]].tolist() == baseline.schedule.ends[[1, 3]].tolist()


def test_a_rush_order_needs_its_family_where_there_are_changeovers():
    shop = dwoa.Instance(
        [[5], [5]], families=["Nuts", "Free-from"], family_changeovers=[[0, 60], [60, 0]]
    )
    app = choose(board(dwoa.solve(shop)), "Rush order")
    labelled(app.text_input, "Name of the new").set_value("Rush")
    app.number_input[0].set_value(5)
    assert "family" in press(app, "Apply change").error[0].value and not changes(app)
    labelled(app.selectbox, "Family").select("Free-from")
    assert figures(press(app, "Apply change"))[0] == "75"


def test_a_scenario_with_no_plan_says_why_and_can_be_undone():
    app = board(dwoa.solve(dwoa.Instance([[10]], job_names=["Rye"], deadlines=[10])))
    labelled(app.segmented_control, "Direction").set_value("Slower")
    assert "deadline" in press(app, "Apply change").error[0].value and not app.metric
    assert figures(press(app, "Undo")) == ["10"]


def test_a_plan_shows_while_the_search_goes_on(baseline, monkeypatch):
    go_on, real = threading.Event(), Task.solve
    monkeypatch.setattr(Task, "solve", lambda *a, **k: go_on.wait(120) and real(*a, **k))
    app = board(baseline)
    labelled(app.selectbox, "Machine").select("Oven")
    labelled(app.button, "Apply change").click().run()
    go_on.set()
    assert figures(app)[0] == "22.7 min" and labelled(app.button, "Stop")
    assert settled(app).get("download_button")


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("Another machine", "Mixer holds 2 jobs at once instead of 1"),
        ("Another line", "There are 2 lines instead of 1"),
        ("Allow a wait", "Jobs may wait up to 0 min after every machine"),
        ("Another goal", "The goal is “Be on time” instead of “Finish soonest”"),
    ],
)
def test_the_plant_and_the_goal_can_be_changed(baseline, kind, words):
    app = press(choose(board(baseline), kind), "Apply change")
    assert changes(app) == (words,) and scenarios(app)[1][-1] == words


def test_named_scenarios_sit_in_one_table(baseline):
    app = press(board(baseline), "Apply change")
    labelled(app.text_input, "Scenario name").set_value("New mixer").run()
    choose(press(app, "New scenario"), "Drop jobs").multiselect[0].select("Rye")
    base, dropped, faster = scenarios(press(app, "Apply change"))
    assert base[:4] == ["Baseline", "25 min", "25 min", "1"] and faster[0] == "New mixer"
    assert dropped == ["Scenario 1", "17 min (−8 min)", "17 min", "0", "Proven optimal", "Drop Rye"]


@pytest.mark.parametrize("edit", ["change", "rename"])
def test_editing_a_scenario_from_a_link_makes_a_copy(baseline, what_if, edit):
    run_id = runs.save_run(what_if, runs.save_run(Run(baseline)))
    before = list_runs(earlier_steps=True)
    assert not {"Delete", "Rename or add a note"} & {
        button.label for button in visit("pages/runs.py", id=run_id).button
    }
    app = visit("pages/what_if.py", id=run_id)
    assert list_runs(earlier_steps=True) == before
    if edit == "change":
        press(press(app, "Apply change"), "Apply change")
    else:
        labelled(app.text_input, "Scenario name").set_value("Mine").run()
    copy, *others = list_runs()
    assert others == before and copy.name == ("Mine" if edit == "rename" else "Trial (copy 1)")


def test_a_what_if_needs_no_store(baseline, data_folder):
    data_folder.write_text("a file where the folder should be")
    app = press(visit("pages/what_if.py", {"what_if_draft": Draft(Run(baseline))}), "Apply change")
    assert len(figures(app)) == 3 and len(app.get("download_button")) == 4
    assert any("not saved" in warning.value for warning in app.warning)


def share(run):
    from dwoa.ui.sharing import share_controls

    share_controls(run)


def test_a_result_from_elsewhere_is_stored_once_when_its_link_is_wanted(baseline):
    app = AppTest.from_function(share, args=(Run(baseline),), default_timeout=120).run()
    assert not list_runs()
    link = press(press(app, "Copy link"), "Copy link").code[0].value
    (run,) = list_runs()
    assert link.endswith(f"/runs?id={run.id}")


def test_an_interrupted_run_says_so_and_runs_again(baseline):
    run_id = runs.begin_run(runs.Request(baseline.instance, "auto", {"seed": 5, "stop": "x"}))
    runs._update(run_id, owner="gone")
    app = visit("pages/runs.py", id=run_id)
    assert "interrupted" in app.warning[0].value
    assert figures(press(app, "Run again"))[0] == "25 min"
    assert runs.load_run(list_runs()[0].id).result.seed == 5


def test_ticked_runs_are_overlaid_and_deleted_only_after_confirmation(baseline, what_if):
    ticked = {runs.save_run(Run(baseline)), runs.save_run(what_if)}
    kept = runs.save_run(Run(baseline))
    app = visit("pages/runs.py", {"ticked_runs": ticked})
    assert "Trial, auto" in app.get("plotly_chart")[0].proto.spec
    assert len(list_runs()) == 3 and press(app, "Delete") and len(list_runs()) == 3
    labelled(
        app.button, "Delete"
    ).click()  # AppTest reruns the page where a browser reruns a dialog
    press(app, "Yes, delete")
    assert [run.id for run in list_runs()] == [kept]


@pytest.mark.parametrize("page", PAGES)
def test_every_page_refuses_or_asks_beyond_loopback(page, listen_on, monkeypatch):
    listen_on(None)
    app = visit(page)
    assert "DWOA_PASSWORD" in app.error[0].value and not app.button
    monkeypatch.setenv("DWOA_PASSWORD", "sésame")
    app = visit(page)
    assert [button.label for button in app.button] == ["Sign in"]
    assert [title.value for title in app.title] == ["Sign in to DWOA"]


@pytest.mark.parametrize(
    "address", [None, "", "0.0.0.0", "::", "192.0.2.7", "localhost.example", "a.localhost"]
)
def test_only_an_explicit_opt_out_serves_others_without_a_password(address, monkeypatch):
    monkeypatch.setenv("DWOA_PASSWORD", "")
    monkeypatch.setenv("DWOA_NO_PASSWORD", "0")
    assert access.refusal(address)
    assert not any(map(access.refusal, ["127.0.0.1", "::1", "localhost"]))
    monkeypatch.setenv("DWOA_NO_PASSWORD", "1")
    assert access.refusal(address) is None


def test_a_password_holds_on_loopback_too_and_until_it_is_changed(monkeypatch, pauses):
    monkeypatch.setenv("DWOA_PASSWORD", "sésame")
    monkeypatch.setenv("DWOA_NO_PASSWORD", "1")
    app = visit("pages/runs.py", {"dwoa_pass": "9999999999.forged"})
    app.text_input[0].set_value("sesame")
    assert press(app, "Sign in").error and pauses == [1]
    app.text_input[0].set_value("sésame")
    assert press(app, "Sign in").title[0].value == "Runs"
    monkeypatch.setenv("DWOA_PASSWORD", "another")
    assert app.run().title[0].value == "Sign in to DWOA"


def test_wrong_attempts_pause_ever_longer(pauses):
    assert not any(access._gate.admits("guess", "secret") for _ in range(5))
    assert pauses == [1, 2, 4, 8, 8]


def test_no_attempt_is_judged_during_a_pause(monkeypatch):
    gate, verdicts = access.Gate(), []
    second = threading.Thread(target=lambda: verdicts.append(gate.admits("secret", "secret")))

    def pause(_):
        second.start()
        second.join(0.2)
        verdicts.append("pause over")

    monkeypatch.setattr(access, "sleep", pause)
    gate.admits("guess", "secret")
    second.join()
    assert verdicts == ["pause over", True]


def test_a_link_shows_a_guest_one_run_and_nothing_else(baseline, what_if, listen_on, monkeypatch):
    base = runs.save_run(Run(baseline, "Private name"))
    run_id = runs.save_run(what_if, base)
    listen_on("0.0.0.0")
    assert not visit("pages/runs.py", id=run_id).metric  # no password is set yet
    monkeypatch.setenv("DWOA_PASSWORD", "sésame")
    app = visit("pages/runs.py", id=run_id)
    assert figures(app)[0] == "36.1 min" and not app.button and not app.sidebar.children
    sent = "".join(str(node.proto) for node in app.main)
    assert "Trial" in sent and base not in sent and "Private name" not in sent
    assert not visit("pages/what_if.py", id=run_id).metric
    assert "cannot find" in visit("pages/runs.py", id=run_id[:-1]).title[0].value


@pytest.mark.parametrize(
    ("host", "refused"),
    [
        ("plan.example.com", True),
        ("192.0.2.7:8501", True),
        ("[::1]:8501", False),
        ("localhost:1", False),
    ],
)
def test_a_visit_under_a_foreign_name_needs_a_password_even_on_loopback(host, refused, monkeypatch):
    monkeypatch.setattr(type(st.context), "headers", {"Host": host})
    assert (visit("pages/runs.py").title[0].value == "DWOA needs a password") == refused
