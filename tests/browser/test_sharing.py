from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.test_solve import figure, press

RUN_FILE = Path(__file__).parents[1] / "store" / "version_1" / "run.json"


@pytest.mark.compiles
def test_a_run_file_is_imported_renamed_reported_offline_and_deleted(server, new_page, tmp_path):
    page = new_page(f"{server.url}/runs")
    press(page, "Import a run file")
    page.locator("input[type=file]").set_input_files(RUN_FILE)
    expect(page.get_by_text("Proven again here")).to_be_visible()
    total = figure(page, "Total time").inner_text()
    link = page.url

    press(page, "Rename or add a note")
    page.get_by_role("textbox", name="Name").fill("</title><img src=x>")
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("</title><img src=x>")
    press(page, "Download or print")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report (HTML)").click()
    report = tmp_path / download.value.suggested_filename
    download.value.save_as(report)
    page.keyboard.press("Escape")

    reader = new_page(report.as_uri(), offline=True, viewport={"width": 390, "height": 900})
    expect(reader.get_by_role("heading", level=1)).to_have_text("</title><img src=x>")
    expect(reader.locator("body")).to_contain_text(total)
    expect(reader.locator(".js-plotly-plot")).to_have_count(3)
    reader.locator(".barlayer .point").nth(1).hover(force=True)
    expect(reader.locator(".hovertext")).to_contain_text("2026-03-02")
    assert reader.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert reader.pdf().count(b"/Type /Page\n") <= 2 + 3  # and a sheet for each machine

    press(page, "Delete")
    press(page, "Yes, delete")
    expect(page.get_by_role("heading", level=1)).to_have_text("Runs")
    page.goto(link)
    expect(page.get_by_text("We cannot find this run")).to_be_visible()
