import csv
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.serving import choose, settle
from dwoa.paths import shipped
from dwoa.studies import archive


def address(page):
    return parse_qs(urlsplit(page.url).query)


def download(page, label):
    """From the last table, which is the detailed one."""
    settle(page)
    with page.expect_download() as started:
        page.get_by_role("button", name=label, exact=True).last.click()
    return started.value.path().read_text("utf-8-sig")


def test_a_filtered_view_has_a_link_tests_and_exports(server, new_page):
    page = new_page(f"{server.url}/compare")
    expect(page.get_by_test_id("stDataFrame")).to_have_count(3)  # full on a first start
    choose(page, "Study", "Calibration")
    expect(page.get_by_text("9 instances, 16 algorithms")).to_be_visible()
    choose(page, "Study", "Initial solutions")
    expect(page.get_by_text("120 instances, 3 algorithms")).to_be_visible()
    choose(page, "Size", "500×20")
    page.keyboard.press("Escape")
    page.get_by_role("tab", name="Significance").click()
    verdict = page.get_by_text(re.compile("first of 3 over 10 instances"))
    expect(verdict).to_be_visible()
    assert address(page).items() >= {"size": ["500×20"], "view": ["Significance"]}.items()

    page.reload()
    expect(verdict).to_be_visible()
    for view, drawn in (("Box plots", ".boxlayer .trace"), ("Gap against time", ".trace.scatter")):
        page.get_by_role("tab", name=view).click()
        expect(page.locator(drawn)).to_have_count(3)
    page.get_by_role("tab", name="Tables").click()
    expect(page.get_by_text("In detail")).to_be_visible()
    size, _ = csv.DictReader(download(page, "CSV").splitlines())
    runs = archive.read_summaries(shipped("results") / "initial-solutions")
    runs = runs[(runs["algorithm"] == "neh") & (runs["instance"] >= "ta111")]
    page.get_by_role("radio", name="Makespan").click()
    expect(page.get_by_text("the mean over the runs of a plan's total time")).to_be_visible()
    latex = download(page, "LaTeX")
    assert f"{runs['value'].mean():.1f}" in latex and "Goal: Makespan." in latex
    assert (size["Jobs"], size["Reference is"]) == ("500", "proven optimum")


@pytest.mark.compiles
def test_the_papers_figures_are_one_click_away(server, new_page):
    page = new_page(f"{server.url}/compare?study=Calibration&view=Parameters")
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    page.get_by_role("button", name="Curves of ta110").click()
    expect(page.get_by_text("ta110, 200×20")).to_be_visible()
    expect(page.locator(".legend .traces")).to_have_count(7)
    page.get_by_role("button", name="Gantt of ta029").click()
    expect(page.locator(".st-key-study_run_gantt .barlayer .point")).to_have_count(20 * 20)
    page.get_by_role("button", name="Gantt of rec35").click()
    expect(
        page.get_by_text("rec35 comes from OR-Library")
    ).to_be_visible()  # its times are not shipped


@pytest.mark.compiles
def test_a_row_leads_to_its_gantt_chart_also_after_sorting(server, new_page):
    page = new_page(f"{server.url}/compare?study=Initial+solutions&rows=By+instance")
    table = page.get_by_test_id("stDataFrame").nth(1)
    grid, first_row = table.locator(".dvn-scroller"), table.locator("tbody tr").first
    expect(first_row).to_contain_text("ta001")
    for arrow in "↑↓":
        grid.click(position={"x": 30, "y": 17})  # the heading Instance
        expect(table.locator("thead")).to_contain_text(arrow)
    expect(first_row).to_contain_text("ta120")
    grid.click(position={"x": 125, "y": 50}, delay=100)
    expect(page.get_by_text("The best possible for ta120")).to_be_visible()
    page.get_by_role("button", name="Try a what-if").click()
    expect(page.get_by_role("heading", name="What if")).to_be_visible()


def test_the_first_table_is_on_the_first_screen_and_the_total_stays_last(server, new_page):
    page = new_page(f"{server.url}/compare", viewport={"width": 1366, "height": 800})
    overall, sizes, total = (page.get_by_test_id("stDataFrame").nth(at) for at in range(3))
    expect(overall).to_be_in_viewport(ratio=1)
    sizes.locator(".dvn-scroller").click(position={"x": 30, "y": 17})  # the heading Suite
    expect(sizes.locator("tbody tr").first).to_contain_text("Reeves")  # "All" would sort first
    expect(total.locator("tbody tr")).to_contain_text(["All"])


@pytest.mark.compiles
def test_a_run_on_two_lines_has_its_gantt_chart_and_no_other_goal_can_join(server, new_page):
    page = new_page(f"{server.url}/compare?study=Two+lines&view=Gantt+chart")
    expect(page.locator(".st-key-study_run_gantt").get_by_text("Line 2").first).to_be_visible()
    page.get_by_role("combobox", name="Add algorithms from").click()
    expect(page.get_by_role("option", name="Ablation")).to_be_visible()
    expect(page.get_by_role("option", name="Flow time")).to_have_count(0)
    page.get_by_role("option", name="Ablation").click()
    expect(page.get_by_text("no instance of Two lines under the same rules")).to_be_visible()


def test_an_import_joins_the_study_and_an_impossible_makespan_is_flagged(server, new_page):
    name = "<img src=x> ![a](b)"

    def upload(rows):
        content = f"instance,algorithm,seed,makespan,time\n{rows}".encode()
        file = {"name": "theirs.csv", "mimeType": "text/csv", "buffer": content}
        page.locator("input[type=file]").set_input_files(file)

    page = new_page(f"{server.url}/compare?study=Initial+solutions")
    page.get_by_role("button", name="Import results").click()
    upload("ta001,a,0,fast,1")
    expect(page.get_by_text("Line 2: the makespan is 'fast'")).to_be_visible()
    upload(f"ta001,{name},0,1278,1\nta002,{name},0,1528,1")
    expect(page.get_by_text("1 run with a makespan below the proven optimum")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_text("2 instances, 4 algorithms").click()
    expect(page.get_by_text(f"{name}: imported")).to_be_visible()
    page.get_by_role("tab", name="Significance").click()
    expect(page.get_by_text("The tests leave out 1 instance")).to_be_visible()
    expect(page.locator(".ytick, .y2tick").filter(has_text=name[:15])).to_be_visible()
    assert address(page)["also"] == ["Initial solutions"]
