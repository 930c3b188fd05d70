"""The planning board, by mouse, keyboard and touch."""

import re

import pytest
from playwright.sync_api import expect

import dwoa
from benchmarks.serving import choose, settle
from dwoa.exports.run import Run
from dwoa.store.runs import save_run
from tests.browser.test_solve import figure, press, solve
from tests.browser.test_what_if import AXES
from tests.oracles import optimum

HOSTILE = "<img src=x>"
TIMES = {"Rye": [50, 90, 20], HOSTILE: [10, 40, 60], "Pie": [80, 30, 10], "Tart": [30, 70, 40]}
SCREEN = {"viewport": {"width": 1440, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
NO_PLOTLY = "Object.defineProperty(window, 'Plotly', { get() {}, set() {} })"
BARS = ".st-key-side_Baseline .barlayer .trace:first-child .point"


@pytest.fixture
def open_board(server, new_page, monkeypatch):
    """`open_board(rules, **options)` shows the plan that runs the jobs as listed."""
    monkeypatch.setenv("DWOA_DATA_DIR", str(server.data))

    def open_page(rules, script="", **options):
        shop = dwoa.Instance(list(TIMES.values()), job_names=TIMES, **rules)
        plan = dwoa.evaluate(shop, TIMES, [0] * 4)
        run_id = save_run(Run(dwoa.Result(schedule=plan, algorithm="as listed")))
        page = new_page(**options)
        page.add_init_script(script)
        page.goto(f"{server.url}/what_if?id={run_id}")
        expect(page.locator(BARS)).to_have_count(12)
        return page

    return open_page


def job(page, name):
    return page.locator(".board-job").filter(has_text=name)


def expect_order(page, *names):
    expect(page.locator(".board-message")).not_to_contain_text(re.compile("Moving|Let go"))
    expect(page.locator(".board-job span")).to_have_text(list(names))


def point(locator, along=0.5):
    locator.hover(force=True, trial=True)
    box = locator.bounding_box()
    return box["x"] + along * box["width"], box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


@pytest.mark.compiles
def test_upload_solve_drag_freeze_breakdown_and_link(server, new_page):
    page = new_page(server.url, **SCREEN)
    rows = [",".join(map(str, [name, *times])) for name, times in TIMES.items()]
    table = "\n".join(["Job,Mixer,Oven,Packer", *rows]).encode()
    page.get_by_role("radio", name="Upload").click()
    upload = {"name": "day.csv", "mimeType": "text/csv", "buffer": table}
    page.locator("input[type=file]").first.set_input_files(upload)
    page.get_by_text("4 jobs × 3 machines").first.wait_for()
    solve(page)
    press(page, "Try a what-if")
    expect_order(page, HOSTILE, "Tart", "Rye", "Pie")

    bars = page.locator(BARS)
    drag(page, point(bars.nth(2)), point(bars.nth(1), 0.2))
    expect_order(page, HOSTILE, "Rye", "Tart", "Pie")
    shop = dwoa.Instance(list(TIMES.values()))
    expect(figure(page, "Total time")).to_have_text(str(dwoa.evaluate(shop, [1, 0, 3, 2]).makespan))
    expect(page.get_by_test_id("stMetricDelta")).to_have_text("+20")
    expect(page.locator(".barlayer")).to_have_count(2)
    for chart in page.locator(".js-plotly-plot").all():
        expect(chart).to_be_in_viewport(ratio=1)

    page.locator(".js-plotly-plot").first.hover()
    page.locator("[data-title='Zoom in']").first.click()
    page.wait_for_function(f"{AXES}.every((range) => range[0] > 0)")
    page.mouse.click(*point(page.locator(BARS.replace("Baseline", "Scenario")).nth(5)))
    expect(page.get_by_text("2. Pin Rye at 10")).to_be_visible()
    assert all(start > 0 for start, _ in page.evaluate(AXES))
    press(page, "Undo")
    expect(job(page, "Rye")).not_to_contain_text("pinned")

    page.get_by_role("radio", name="Plan again").click()
    page.get_by_role("spinbutton", name="Plan again from").fill("30")
    press(page, "Apply change")
    expect(job(page, "Rye")).to_contain_text("begun")
    page.get_by_role("radio", name="Breakdown").click()
    page.get_by_role("spinbutton", name="Down from").wait_for()
    choose(page, "Machine", "Oven")
    page.get_by_role("spinbutton", name="For", exact=True).fill("45")
    press(page, "Apply change")
    held = [
        f"{HOSTILE} is held at Oven, and ends 45 later.",
        "Rye is held at Oven, and ends 35 later.",
    ]
    expect(page.get_by_role("alert").get_by_role("listitem")).to_have_text(held)
    expect(figure(page, "Total time")).to_have_text("305")

    press(page, "Copy link")
    link = page.get_by_test_id("stCode").inner_text().strip()
    colleague = new_page(link, **SCREEN)
    expect(colleague.get_by_role("alert").get_by_role("listitem")).to_have_text(held)
    expect(figure(colleague, "Total time")).to_have_text("305")
    expect(colleague.get_by_role("button", name="Run again")).to_be_visible()
    expect(colleague.get_by_role("button", name="Delete")).to_have_count(0)
    press(colleague, "Open on the board")
    press(colleague, "Undo")
    expect(colleague.get_by_role("button", name="Open Scenario 1 (copy 1)")).to_be_visible()
    colleague.get_by_role("button", name="Open Scenario 1", exact=True).click()
    expect(figure(colleague, "Total time")).to_have_text("305")
    for seen in (page, colleague):
        expect(seen.get_by_test_id("stMain").locator("img")).to_have_count(0)


@pytest.mark.compiles
def test_keyboard_and_refusal_and_a_drag_with_no_plotly_to_borrow(open_board):
    page = open_board({"deadlines": {"Rye": 200}}, NO_PLOTLY, **SCREEN)
    job(page, "Rye").focus()
    page.keyboard.press("Shift+End")
    expect(page.locator(".board-message")).to_contain_text("Rye would end after its deadline")
    expect_order(page, *TIMES)
    page.keyboard.press("End")
    page.keyboard.press("Shift+ArrowLeft")
    expect_order(page, "Rye", HOSTILE, "Tart", "Pie")
    bars = page.locator(BARS.replace("Baseline", "Scenario"))
    expect(bars).to_have_count(12)
    settle(page)
    drag(page, point(bars.nth(3)), point(bars.nth(2), 0.2))
    expect_order(page, *TIMES)
    job(page, "Rye").press("Enter")
    expect(job(page, "Rye")).to_contain_text("pinned")
    press(page, "Improve the rest")
    expect(page.get_by_text("Proven optimal.")).to_be_visible()
    expect(page.locator(".board-job").first).to_contain_text("Rye")
    best = optimum(dwoa.Instance(list(TIMES.values()), first=[0]))
    expect(figure(page, "Total time")).to_have_text(f"{best:g}")


def test_a_finger_drags_a_job_to_another_line_and_taps_to_pin(open_board):
    page = open_board({"lines": 2, "start": "2026-03-02 06:00"}, **PHONE)
    touch = page.context.new_cdp_session(page)
    page.locator(BARS).first.scroll_into_view_if_needed()
    x, y = point(page.locator(BARS).nth(2))
    area = page.locator(".st-key-chart_Baseline .nsewdrag").bounding_box()
    path = [(x, y), (x - 20, y), (x - 40, y), (x - 40, area["y"] + 0.8 * area["height"])]
    for kind, (x, y) in zip(["touchStart", *["touchMove"] * 3], path, strict=True):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.get_by_role("group", name="Line 2").locator("span")).to_have_text(["Pie"])
    job(page, "Tart").tap()
    expect(job(page, "Tart")).to_contain_text("pinned")
    table = page.get_by_role("table").last
    expect(table).to_contain_text("Pin Tart")
    page.get_by_role("radio", name="Jobs", exact=True).click()
    page.get_by_role("radio", name="New timetable by machine").click()
    expect(page.get_by_role("spinbutton", name="M3")).to_have_value("20")
    expect(page.locator(".wrapped-rows li")).to_have_count(12)
    expect(page.get_by_test_id("stDataFrame")).to_have_count(0)
    for shown in (table, page.locator(".wrapped-rows")):
        right = shown.evaluate("table => table.getBoundingClientRect().left + table.scrollWidth")
        assert right <= PHONE["viewport"]["width"]
