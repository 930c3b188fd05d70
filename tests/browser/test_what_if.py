import re

import pytest
from playwright.sync_api import expect

import dwoa
from benchmarks.serving import choose
from tests.browser.test_solve import figure, press, solve
from tests.oracles import optimum

JOBS = ["=1+1", "<img src=x>", "![a](b)", "Tart"]
TIMES = [[50, 90, 20], [10, 40, 60], [80, 30, 10], [30, 70, 40]]
AXES = "[...document.querySelectorAll('.js-plotly-plot')].map((chart) => chart.layout.xaxis.range)"


@pytest.mark.compiles
def test_upload_solve_what_if_copy_link_and_open_it_in_a_fresh_browser(server, new_page):
    page = new_page(server.url, permissions=["clipboard-read", "clipboard-write"])
    rows = [",".join(map(str, [job, *times])) for job, times in zip(JOBS, TIMES, strict=True)]
    table = "\n".join(["Job,Mixer,![o](v),Packer", *rows])
    page.get_by_role("radio", name="Upload").click()
    upload = {"name": "![f](g).csv", "mimeType": "text/csv", "buffer": table.encode()}
    page.locator("input[type=file]").first.set_input_files(upload)
    page.get_by_text("4 jobs × 3 machines").first.wait_for()
    solve(page)
    press(page, "Try a what-if")

    choose(page, "Machine", "![o](v)")
    press(page, "Apply change")
    faster = [[mixer, oven * 9 // 10, packer] for mixer, oven, packer in TIMES]
    expect(figure(page, "Total time")).to_have_text(f"{optimum(dwoa.Instance(faster)):g}")
    page.get_by_role("radio", name="Jobs", exact=True).click()
    page.get_by_text("type or paste over them").wait_for()
    grid = page.locator("[class*=st-key-times] .dvn-scroller")
    grid.evaluate("grid => { grid.scrollLeft = grid.scrollWidth }")
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 52})
    page.locator("#portal input").fill("95")
    page.keyboard.press("Enter")
    expect(page.get_by_text("2. =1+1 takes 95 on Packer instead of 20")).to_be_visible()
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 87})
    page.locator("#portal input").fill("5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("3. <img src=x> takes 5 on Packer instead of 60")).to_be_visible()
    page.get_by_role("button", name="Remove").nth(1).click()
    expect(page.get_by_text("2. <img src=x> takes 5")).to_be_visible()
    faster[1][2] = 5
    total = f"{optimum(dwoa.Instance(faster)):g}"
    expect(figure(page, "Total time")).to_have_text(total)

    page.get_by_role("textbox", name="Scenario name").fill("<img src=n> ![n](m)")
    page.keyboard.press("Enter")
    press(page, "Rank the machines")
    expect(page.get_by_text("What helps most")).to_contain_text("one more ![o](v): it saves")
    press(page, "Copy link")
    expect(page.get_by_text("The link is copied.")).to_be_visible()
    expect(page.get_by_text("works only on this computer")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    assert re.fullmatch(rf"{server.url}/runs\?id=\w{{32}}", link)

    colleague = new_page(link)
    expect(colleague.get_by_role("heading", level=1)).to_have_text("<img src=n> ![n](m)")
    expect(colleague.locator(".st-key-side_Baseline")).to_contain_text("Ends after 250")
    expect(figure(colleague, "Total time")).to_have_text(total)
    expect(colleague.locator(".barlayer")).to_have_count(2)
    colleague.locator(".js-plotly-plot").first.hover()
    colleague.locator("[data-title='Zoom in']").first.click()
    colleague.wait_for_function(f"{AXES}.every((range) => range[0] > 0)")
    before, after = colleague.evaluate(AXES)
    assert before == after
    colleague.get_by_role("radio", name="New timetable by machine").click()
    expect(colleague.locator("canvas th", has_text="Machine")).to_be_attached()
    for seen in (page, colleague):
        expect(seen.get_by_test_id("stMain").locator("img")).to_have_count(0)
