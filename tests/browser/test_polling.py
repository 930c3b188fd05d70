import re

import pytest
from playwright.sync_api import expect

from benchmarks.serving import ask_for_endless_search
from tests.browser.test_solve import pick_benchmark, press

# While `window.losing` is set, a timer of half a second fires once more and is then lost.
LOSE_TIMERS = """
const repeat = window.setInterval;
window.setInterval = (act, milliseconds, ...rest) => {
  const timer = repeat(() => {
    if (window.losing && milliseconds === 500) {
      clearInterval(timer);
      window.losing = false;
    }
    act(...rest);
  }, milliseconds);
  return timer;
};
"""


@pytest.mark.compiles
def test_a_page_whose_timer_is_lost_goes_on_following_its_search(server, new_page):
    page = new_page()
    page.add_init_script(LOSE_TIMERS)
    page.goto(server.url)
    pick_benchmark(page, "ta001")
    ask_for_endless_search(page)
    press(page, "Solve")
    expect(page.get_by_text("Best so far")).to_be_visible()
    page.evaluate("window.losing = true")
    page.wait_for_function("!window.losing")

    clock = page.locator(".st-key-solve_progress").get_by_text(re.compile(r"^\d+ s$"))
    lost_at = int(clock.inner_text().split()[0])
    expect(clock).not_to_have_text(re.compile("|".join(f"^{lost_at + s} s" for s in range(4))))
    press(page, "Stop")
    page.wait_for_url(re.compile("run="))
