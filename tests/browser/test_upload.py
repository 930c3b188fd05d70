"""A planner's first minute: getting the jobs in."""

import pytest
from playwright.sync_api import expect

import dwoa
from benchmarks.serving import choose
from dwoa.exports.spreadsheet import rows_to_workbook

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
    expect(solve).to_have_count(0)
    page.get_by_role("link", name="Solve").first.click()
    sees(page, "3 jobs × 3 machines")
    expect(solve).to_be_enabled()


def test_a_template_and_a_pasted_table_download_as_files_that_read_back(page):
    choose_source(page, "Upload")
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel template").click()
    assert dwoa.read(download.value.path()).num_machines == 3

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
    sees(page, "12 jobs × 6 machines")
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


def test_the_start_for_due_dates_becomes_the_results_clock(page, solve):
    jobs = [
        ["Job", "Family", "Saw (min)", "Paint (min)", "Due"],
        ["Door", "Oak", 30, 40, "2026-03-02 06:30"],
        ["Frame", "Pine", 20, 10, "2026-03-02 18:00"],
    ]
    changeovers = [["From \\ To", "Oak", "Pine"], ["Oak", 0, 17], ["Pine", 23, 0]]
    choose_source(page, "Upload")
    upload(page, "plan.xlsx", rows_to_workbook({"Jobs": jobs, "Changeovers": changeovers}))
    page.get_by_text("Show the changeovers").click()
    sees(page, "that every machine needs between two families")
    expect(page.locator("canvas td", has_text="23")).to_be_attached()

    page.get_by_test_id("stDateTimeInput").get_by_role("spinbutton").first.click()
    page.keyboard.type("202603020600")
    page.keyboard.press("Escape")
    solve.click()
    sees(page, "1 late job")
    hour = page.get_by_role("spinbutton", name="hour, Start date and time")
    expect(hour).to_have_text("06")

    page.get_by_role("spinbutton", name="hour, Work starts").click()
    page.keyboard.type("05")
    solve.click()  # which is also what sends the new start
    sees(page, "No job is late")
    expect(hour).to_have_text("05")
