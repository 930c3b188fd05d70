import re

import pytest
from playwright.sync_api import expect

from benchmarks.serving import choose

OWN_ALGORITHM = '''
import pathlib, time
import dwoa

def patient(search, *, backwards=False):
    """Waits on seed 1 for as long as the file `hold` exists, and fails on seed 2."""
    while search.seed == 1 and pathlib.Path(__file__).with_name("hold").exists():
        time.sleep(0.05)
    if search.seed == 2:
        raise ValueError("<img src=x>")
    search.offer(range(search.num_jobs)[:: -1 if backwards else 1])

dwoa.register("patient", patient)
'''


@pytest.mark.compiles
def test_a_study_of_an_upload_and_an_own_algorithm_stops_resumes_and_compares(
    start_server, new_page
):
    server = start_server()
    folder = server.data / "algorithms"
    folder.mkdir(parents=True)
    (folder / "mine.py").write_text(OWN_ALGORITHM)
    (folder / "hold").touch()

    page = new_page(f"{server.url}/studies")
    page.get_by_role("textbox", name="Name").fill("![a](b)")
    for label, chosen in (("Benchmarks and examples", 1), ("Algorithms", 3)):
        for _ in range(chosen):
            page.get_by_role("combobox", name=label).press("Backspace")
        page.keyboard.press("Escape")
    page.get_by_role("button", name="Start study").click()
    expect(page.get_by_text("A study needs at least one instance")).to_be_visible()

    shop = {"name": "shop.csv", "mimeType": "text/csv", "buffer": b"9,1\n5,5\n1,9\n"}
    page.locator("input[type=file]").set_input_files(shop)
    expect(page.get_by_text("1 instance, 3 jobs × 2 machines")).to_be_visible()
    choose(page, "Algorithms", "patient")
    page.keyboard.press("Escape")
    page.get_by_text("Parameters", exact=True).click()
    page.get_by_role("textbox", name="patient").fill("backwards = true")
    page.keyboard.press("Enter")
    expect(page.get_by_text("5 runs,")).to_be_visible()
    page.get_by_role("button", name="Start study").click()
    expect(page.get_by_text(re.compile("[1-4] of 5 runs; "))).to_be_visible()

    page.reload()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped", exact=True)).to_be_visible()
    (folder / "hold").unlink()
    page.get_by_role("button", name="Resume").click()
    expect(page.get_by_text("Finished", exact=True)).to_be_visible()
    expect(page.get_by_text("ValueError: <img src=x>")).to_be_visible()

    page.get_by_role("link", name="Compare its results").click()
    expect(page.get_by_text("1 missing run")).to_be_visible()
    page.get_by_role("tab", name="Gantt chart").click()
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("20")  # 28 if forwards

    page.get_by_role("link", name="Studies").click()
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Yes, delete").click()
    expect(page.get_by_text("None yet.")).to_be_visible()
