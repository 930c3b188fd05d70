from playwright.sync_api import expect

from dwoa.exports.run import Run
from dwoa.store.runs import save_run
from tests.browser.test_solve import figure, press


def test_a_link_is_the_first_request_and_all_else_needs_the_password(
    start_server, new_page, baseline
):
    run_id = save_run(Run(baseline))
    server = start_server(DWOA_PASSWORD="sésame")

    page = new_page(f"{server.url}/runs?id={run_id}")
    expect(figure(page, "Total time")).to_have_text("25 min")
    expect(page.get_by_role("button", name="Download or print")).to_be_visible()
    expect(page.get_by_role("button", name="Delete")).to_have_count(0)
    expect(page.get_by_role("button", name="Run again")).to_have_count(0)
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)

    page.goto(f"{server.url}/runs")
    password = page.get_by_role("textbox", name="Team password")
    password.fill("sesame")
    press(page, "Sign in")
    expect(page.get_by_text("That is not the password")).to_be_visible()
    password.fill("sésame")
    press(page, "Sign in")
    expect(page.get_by_text("1 run.")).to_be_visible()
    page.wait_for_function("document.cookie.includes('dwoa_pass')")

    page.goto(f"{server.url}/runs?id={run_id}")
    expect(page.get_by_role("button", name="Run again")).to_be_visible()
