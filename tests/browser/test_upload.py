"""A planner's first minute: getting the jobs in."""

import io
import shutil
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from urllib.parse import parse_qs, urlparse

import pytest
from openpyxl import load_workbook
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

import dwoa
from benchmarks.serving import DRAWN_GANTT, choose, settle
from dwoa.exports.spreadsheet import rows_to_workbook
from dwoa.store.runs import load_run

PLAN = [
    ["Week 12"],
    [],
    ["Job", "Saw", "![a](b)", "Paint", "Total"],
    ["<img src=x>", 5, 90, 3, 98],
    ["Door", 2, 80, None, 82],
    ["Frame", 4, 70, 6, 80],
    ["Shelf", 7, 60, 1, 68],
]


def choose_source(page, source):
    page.get_by_role("radio", name=source).click()


def upload(page, name, data):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "", "buffer": data})


def sees(page, text):
    expect(page.get_by_text(text).first).to_be_visible()
    settle(page)  # the controls below it may still be those of the last reading


@pytest.fixture
def solve(page):
    return page.get_by_role("button", name="Solve")


def test_an_untidy_workbook_is_shown_as_read_and_can_be_corrected(page, solve):
    choose_source(page, "Upload")
    upload(page, "plan.xlsx", rows_to_workbook({"March": PLAN, "April": PLAN[:4] + PLAN[5:]}))
    sees(page, "row 5 (Door), column D (Paint) is blank")
    expect(solve).to_be_disabled()
    page.get_by_role("button", name="Treat blanks as zero").click()
    sees(page, "4 jobs × 3 machines, jobs in rows; left out: Total")

    page.get_by_role("button", name="Swap jobs and machines").click()
    sees(page, "3 jobs × 4 machines, jobs in columns")
    page.get_by_role("button", name="Swap jobs and machines").click()
    page.get_by_text("Set what each column holds").click()
    choose(page, "Column C", "Due date")
    sees(page, "4 jobs × 2 machines")
    expect(page.get_by_test_id("stMain").locator("img")).to_have_count(0)

    upload(page, "bad.csv", b"Job,Saw\nDoor,5\nFrame,soon\nShelf,2\n")
    sees(page, "Row 3 (Frame), column B (Saw) holds “soon”")
    page.get_by_role("button", name="Go back to plan.xlsx").click()
    sees(page, "4 jobs × 2 machines")
    choose(page, "Sheet", "April")
    sees(page, "3 jobs × 3 machines")

    page.get_by_role("link", name="Runs").click()
    expect(page.get_by_role("radio", name="Upload")).to_have_count(0)
    page.get_by_role("link", name="Solve").first.click()
    sees(page, "3 jobs × 3 machines")
    expect(solve).to_be_enabled()


def test_a_template_and_a_pasted_table_download_as_files_that_read_back(page):
    choose_source(page, "Upload")
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel template").click()
    assert dwoa.read(download.value.path()).num_machines == 5

    choose_source(page, "Paste")
    page.get_by_role("textbox", name="Copy the cells").fill("4\t1,5\t7\n2\t9\t3")
    page.get_by_role("button", name="Read the table").click()
    sees(page, "3 jobs × 2 machines, jobs in columns (a guess)")
    page.get_by_role("button", name="Download this table").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").last.click()
    assert dwoa.read(download.value.path()).times.tolist() == [[4, 2], [1.5, 9], [7, 3]]


def test_typed_times_survive_a_look_at_another_source(page, solve):
    choose_source(page, "Type")
    sees(page, "Type each job's time")
    grid = page.get_by_test_id("stDataFrame")
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 40, "y": 52})
    page.locator(".gdg-input").fill("12")
    page.keyboard.press("Enter")
    sees(page, "The time of Job 1 on Machine 1 is blank")
    page.get_by_role("button", name="Treat blanks as zero").click()
    sees(page, "1 job × 3 machines")

    choose_source(page, "Example")
    sees(page, "Jobs table: ")
    choose_source(page, "Type")
    sees(page, "1 job × 3 machines")
    expect(solve).to_be_enabled()


def test_offline_a_benchmark_from_or_library_asks_for_the_file(page, solve):
    choose_source(page, "Benchmark")
    choose(page, "Benchmark", "hel2")
    sees(page, "you seem to be offline")
    upload(page, "flowshop1.txt", b"2 2\n0 1 1 2\n0 3 1 4\n")
    sees(page, "This file does not have hel2")
    expect(solve).to_be_disabled()


def test_changeovers_may_follow_in_a_second_file(page):
    choose_source(page, "Upload")
    upload(page, "jobs.csv", b"Job,Family,Saw,Paint\nDoor,Oak,30,40\nFrame,Pine,20,10\n")
    sees(page, "2 jobs × 2 machines")
    expect(page.locator(QUESTIONS)).to_have_count(0)
    upload(page, "setups.csv", b"From/To,Oak,Pine\nOak,0,17\nPine,23,0\n")
    sees(page, "jobs.csv + setups.csv")
    page.get_by_text("Show the changeovers").click()
    sees(page, "that every machine needs between two families")
    expect(page.locator("canvas td", has_text="23")).to_be_attached()


QUESTIONS = ".st-key-jobs_questions"


def english_plan(later):
    workbook = load_workbook(Path(__file__).parents[1] / "readers/untidy/day_plan.xlsx")
    plan, data = workbook.worksheets[0], io.BytesIO()
    plan["A1"] = f"Line 2 production plan, {22 + later} Dec 2026"
    for row in range(5, 23):
        plan.cell(row, 7).value += timedelta(later)
    workbook.save(data)
    return data.getvalue()


def german_plan(later):
    """The same plan with no date in its title, its sheets in another order, and dates as text."""
    workbook = load_workbook(io.BytesIO(english_plan(later)))
    jobs, changeovers, _ = ([list(row) for row in sheet.values] for sheet in workbook)
    header = ["Auftrag", "Kunde", "Artikel", "Allergene", "Menge", "Verfügbar ab", "Liefertermin"]
    header += [
        "Prio",
        *(f"{name} [Min.]" for name in ("Mischen", "Formen", "Ofen", "Kühlen", "Packen")),
    ]
    for job in jobs[4:22]:
        job[5:7] = job[5] and f"{job[5]:%H.%M} Uhr", f"{job[6]:%d}. Dez. {job[6]:%Y %H:%M}"
    shifts = [["Schicht", "Tage", "Von", "Bis", "Pause"]]
    shifts += [["Früh", "Mo-Fr", "6.00", "14.00", "10.00 bis 10.30"]]
    shifts += [["Spät", "Mo-Fr", "14.00", "22.00", "18.00 bis 18.30"]]
    return rows_to_workbook(
        {
            "Schichten": shifts,
            "Rüstzeiten": [["von / nach", *changeovers[2][1:]], *changeovers[3:]],
            "Tagesplan": [[*header, "Bemerkung"], *jobs[4:22]],
        }
    )


@pytest.mark.compiles
@pytest.mark.parametrize(
    ("workbook", "clicks"),
    [
        (english_plan, ["Just information", "1 is the most urgent"]),
        (german_plan, ["Just information", "Tue 22 Dec 2026, 06:00", "1 is the most urgent"]),
    ],
)
def test_a_day_plan_takes_three_clicks_at_most_and_none_the_next_day(
    server, new_page, monkeypatch, workbook, clicks
):
    monkeypatch.setenv("DWOA_DATA_DIR", str(server.data))
    shutil.rmtree(server.data / "answers", ignore_errors=True)  # an earlier attempt's
    for later in (0, 1):
        page = new_page(server.url)
        choose_source(page, "Upload")
        upload(page, "plan.xlsx", workbook(later))
        sees(page, "18 jobs × 5 machines")
        for answer in () if later else clicks:
            button = page.locator(QUESTIONS).get_by_role("radio", name=answer, exact=True)
            button.click()
            expect(button).to_have_count(0)
            settle(page)
        sees(page, "Answers remembered" if later else "Your answers are kept")
        expect(page.locator(QUESTIONS)).to_have_count(0)
        expect(page.locator("canvas th", has_text="· earliest start").first).to_be_attached()
        if workbook is german_plan and not later:  # tomorrow's plan has these answers too
            continue
        page.get_by_role("button", name="Solve").last.click()
        page.locator(DRAWN_GANTT).first.wait_for()
        with suppress(PlaywrightTimeout):  # it may have ended by itself
            page.get_by_test_id("stMain").get_by_role("button", name="Stop").click(timeout=3000)
        page.wait_for_url("**run=*")
        plan = load_run(parse_qs(urlparse(page.url).query)["run"][0]).result.schedule
        assert_keeps_the_days_rules(plan, datetime(2026, 12, 22 + later, 6))

    page.get_by_text("Jobs and goal").click()
    page.get_by_role("button", name="Forget these answers").click()
    expect(page.locator(QUESTIONS).get_by_role("radiogroup")).to_have_count(len(clicks))
    assert not any(b"nformation" in path.read_bytes() for path in server.data.glob("answers/*"))


def assert_keeps_the_days_rules(plan, start):
    """In minutes from 06:00, with the figures of the workbook."""
    instance, starts, ends = plan.instance, plan.starts, plan.ends
    assert instance.start == start
    assert (instance.objective, instance.due_dates[:4].tolist()) == (
        "tardiness",
        [300, 480, 480, 960],
    )
    assert starts[[3, 9], 0].min() >= 240
    for closes, opens in ((240, 270), (720, 750), (960, 1440)):
        assert not ((starts % 1440 < opens) & (starts % 1440 + ends - starts > closes)).any()
    after_nuts = {"Nuts": 0, "Gluten": 45, "Egg/Milk": 45, "Free-from": 60}
    for job, following in pairwise(plan.sequence):
        if instance.families[job] == "Nuts":
            assert (starts[following] - ends[job]).min() >= after_nuts[instance.families[following]]


def test_on_a_phone_jobs_are_typed_into_forms(server, new_page):
    page = new_page(server.url, viewport={"width": 390, "height": 800})
    choose_source(page, "Type")
    page.get_by_role("spinbutton", name="Machine 1").first.fill("12")
    page.keyboard.press("Enter")
    sees(page, "The time of Job 1 on Machine 2 is blank")
    page.get_by_role("button", name="Treat blanks as zero").click()
    sees(page, "1 job × 3 machines")
    expect(page.get_by_test_id("stDataFrame")).to_have_count(0)
