import re
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

import dwoa
from benchmarks.serving import DRAWN_GANTT, GANTT, PATIENCE, ask_for_endless_search, choose, settle

HOSTILE = ["=1+1", "<img src=x>", "![a](b)", ":smile: www.example.invalid"]
TA031_OPTIMUM = 3160


def press(page, name):
    page.get_by_role("button", name=re.compile(rf"\b{name}$")).click()


def solve(page):
    """Wait for the stored result, and not just for the best plan so far."""
    press(page, "Solve")
    page.wait_for_url(re.compile("run="), timeout=1000 * PATIENCE)  # it may have to compile
    expect(page.get_by_text("The best plan so far")).to_have_count(0)
    settle(page)


def unfold(page, label):
    fold = page.locator("summary").filter(has=page.get_by_text(label, exact=True))
    if not fold.evaluate("summary => summary.parentNode.open"):
        fold.click()


def figure(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def pick_benchmark(page, name):
    page.get_by_role("radio", name="Benchmark").click()
    choose(page, "Benchmark", name)
    instance = dwoa.benchmark(name)
    page.get_by_text(
        f"{instance.num_jobs} jobs × {instance.num_machines} machines"
    ).first.wait_for()


def test_a_newcomer_solves_ta111_and_zooms_in_on_every_job(page):
    pick_benchmark(page, "ta111")
    solve(page)
    expect(figure(page, "Total time")).to_have_text("46,121")
    expect(page.get_by_text("Proven optimal")).to_be_visible()
    expect(figure(page, "Time saved")).to_have_text("40,071")
    expect(page.get_by_text("Gap to the known optimum: 0 %")).to_be_visible()
    unfold(page, "How the search went")
    expect(page.locator(".st-key-solve_convergence")).to_contain_text("lower bound")
    expect(page.locator(DRAWN_GANTT)).to_have_count(20)

    plot = page.locator(f"{GANTT} .nsewdrag")
    plot.hover()
    box = plot.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 25, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    label = page.locator(f"{GANTT} .job-name").nth(10)
    label.hover(force=True)
    tooltip = page.locator(f"{GANTT} .hovertext")
    expect(tooltip).to_contain_text(re.compile(rf"^{label.text_content()}M\d+[\d,]+ to [\d,]+"))

    choose(page, "Find a job", "J250")
    close_up = page.locator(".st-key-solve_close_up_gantt")
    expect(close_up.get_by_text("J250").filter(visible=True).first).to_be_visible()

    page.reload()
    expect(figure(page, "Total time")).to_have_text("46,121")


@pytest.mark.compiles
def test_an_upload_gets_clock_times_and_late_jobs_and_its_names_stay_text(page):
    # Each job takes 60 on a single machine, so that any order ends after 240 and all are late.
    table = "Job,<b>Oven</b> (min),Cool (min),Due\n" + "".join(f"{n},60,0,10\n" for n in HOSTILE)
    page.get_by_role("radio", name="Upload").click()
    upload = {"name": "![f](g).csv", "mimeType": "text/csv", "buffer": table.encode()}
    page.locator("input[type=file]").first.set_input_files(upload)
    page.get_by_text("4 jobs × 2 machines").first.wait_for()
    page.get_by_role("radio", name="Finish soonest").click()
    solve(page)
    expect(figure(page, "Total time")).to_contain_text("240")

    unfold(page, "3 more late jobs")
    late = page.locator(".st-key-solve_late")
    expect(late).to_contain_text("not lateness")
    for name in HOSTILE:
        assert name in late.text_content().replace("\u2060", "")
        expect(page.locator(f"{GANTT} .barlayer")).to_contain_text(name)
    expect(page.locator(GANTT)).to_contain_text("<b>Oven</b>")
    expect(page.locator(".st-key-outcome :is(img, a[href*=example])")).to_have_count(0)

    page.locator(".st-key-solve_start").get_by_role("spinbutton").first.click()
    page.keyboard.type("202603020600")
    page.get_by_role("heading", name="Gantt chart").click()
    expect(page.get_by_text("without breaks")).to_be_visible()
    expect(page.locator(f"{GANTT} .xtick").last).to_contain_text("10:00")


@pytest.mark.compiles
def test_a_run_survives_clicks_elsewhere_and_stop_gives_its_best_order(page):
    pick_benchmark(page, "ta031")
    ask_for_endless_search(page)
    press(page, "Solve")
    curve = page.locator(".st-key-solve_curve .scatterlayer .trace").first
    curve.wait_for()
    page.get_by_role("link", name="Runs").click()
    page.get_by_role("heading", name="Runs").wait_for()
    page.get_by_role("link", name="Solve").first.click()
    curve.wait_for()
    so_far = page.get_by_text("Best so far").locator("strong").last.inner_text()
    page.locator(DRAWN_GANTT).first.wait_for()  # the plan so far

    press(page, "Stop")
    page.wait_for_url(re.compile("run="))
    expect(page.get_by_text("Best so far")).to_have_count(0)
    expect(
        page.get_by_text(re.compile(r"At most [\d.]+ % above the best possible"))
    ).to_be_visible()
    makespan = figure(page, "Total time").inner_text()
    assert TA031_OPTIMUM <= int(makespan.replace(",", "")) <= int(so_far.replace(",", ""))


def test_on_a_phone_one_click_gives_a_result_and_nothing_scrolls_sideways(server, new_page):
    page = new_page(server.url, viewport={"width": 390, "height": 800}, color_scheme="dark")
    page.locator(".wrapped-rows").wait_for(state="attached")  # the page knows of the phone
    solve(page)
    expect(page.get_by_role("heading", name="no job late")).to_be_in_viewport()
    page.locator(DRAWN_GANTT).first.wait_for()

    plot, legend = (page.locator(f"{GANTT} {part}") for part in (".nsewdrag", ".legend > .bg"))
    assert plot.bounding_box()["height"] > 2 * legend.bounding_box()["height"]
    expect(page.locator(".st-key-outcome .wrapped-rows").first).to_contain_text("Due")
    unfold(page, "Jobs and goal")
    unfold(page, "Machines")
    expect(page.get_by_role("textbox", name="Jobs at once")).to_be_visible()
    expect(page.get_by_test_id("stDataFrame")).to_have_count(0)
    boxes = page.locator("[data-testid=stMain], .wrapped-rows")
    assert boxes.evaluate_all("all => all.every(box => box.scrollWidth <= box.clientWidth)")

    page.set_viewport_size({"width": 800, "height": 390})
    expect(page.locator(".wrapped-rows")).to_have_count(0)


@pytest.mark.compiles
def test_a_week_has_a_label_on_every_bar_and_a_click_opens_a_cheaper_plan(page):
    choose(page, "Example", "Powder coating")
    page.get_by_role("radio", name="Lowest cost").wait_for()
    solve(page)
    expect(page.locator(f"{GANTT} .legend")).to_contain_text("Closed")
    labels = page.locator(f"{GANTT} :is(.job-name, .bartext:not([transform*='scale(0)']))")
    expect(labels).to_have_count(16 * 5)
    picture = page.locator(f"{GANTT} .js-plotly-plot").evaluate(
        "chart => Plotly.toImage(chart, {format: 'svg', imageDataOnly: true, width: null})"
    )
    assert picture.count('class="job-name"') == page.locator(f"{GANTT} .job-name").count() > 0
    expect(page.locator(".st-key-solve_start")).to_contain_text("2027")

    on_time = page.url
    unfold(page, "What does it cost?")
    press(page, "Draw the trade-off")
    cheapest = page.locator(".st-key-solve_trade_off .trace").first.locator(".point").last
    cheapest.hover(force=True)
    page.locator(".st-key-solve_trade_off .hovertext").wait_for()
    cheapest.click(force=True)
    expect(page.get_by_role("heading", name="late by")).to_be_visible()
    page.wait_for_url(lambda url: "run=" in url and url != on_time)
    page.reload()
    expect(page.get_by_role("heading", name="late by")).to_be_visible()


@pytest.mark.compiles
def test_a_shift_typed_into_the_editor_is_obeyed_after_it_is_folded_away(page):
    page.get_by_role("radio", name="Finish soonest").click()
    settle(page)
    unfold(page, "Working hours")
    shifts = page.locator(".st-key-solve_hours").get_by_test_id("stDataFrame").first
    rules = page.get_by_text("The plan will obey").filter(has_text="shifts")
    for _ in range(10):  # the grid is a canvas, which takes no clicks until it has been drawn
        shifts.click(position={"x": 100, "y": 52})  # the empty row adds Mon-Fri, 06:00 to 14:00
        with suppress(PlaywrightTimeout):
            rules.wait_for(timeout=8000)
            break
    expect(rules).to_be_visible()
    page.keyboard.press("Escape")
    page.locator("summary").filter(has_text="Working hours").click()
    expect(shifts).to_have_count(0)
    press(page, "Solve")  # the plan so far will do
    expect(page.get_by_text("Rules obeyed").first).to_contain_text("shifts")
    expect(page.locator(f"{GANTT} .legend").first).to_contain_text("Closed")
