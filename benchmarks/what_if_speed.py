"""How quickly the planning board answers at 100 jobs, beside a what-if in a checkout of d5429f6.

    python benchmarks/what_if_speed.py ../dwoa-d5429f6

Times run from the click or the drop until Chromium has drawn the new plan. A what-if makes one
machine 10 % faster, and on a page they add up. The old page had only the makespan, so every goal
is set against that. Targets: a drop takes at most half as long as the old what-if, and a what-if
shows a first plan as soon as the old one did, give or take a tenth.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from playwright.sync_api import Page
from serving import PATIENCE, choose, running_browser, running_server

from dwoa.model.goals import GOALS

INSTANCES = ("ta061", "ta071", "ta081")  # 100 jobs on 5, 10 and 20 machines
STORE_BASELINE = """
import sys, numpy as np, dwoa
from dwoa.store.runs import Run, save_run

name, goal = sys.argv[1:]
instance = dwoa.benchmark(name)
result = dwoa.solve(instance)
if goal != "makespan":
    rng = np.random.default_rng(0)
    dates = rng.integers(result.makespan // 4, result.makespan, instance.num_jobs)
    costs = rng.integers(1, 100, (instance.num_jobs,) * 2)
    instance = instance.replace(objective=goal, due_dates=dates, changeover_costs=costs)
    result = dwoa.solve(instance, time_limit=2)
print(save_run(Run(result)))
"""
TIME_THE_NEXT = """(type) => {
  const plan = () => document.querySelectorAll(".js-plotly-plot")[1]?.data;
  const frame = () => new Promise(requestAnimationFrame);
  window.timing = new Promise((resolve) => addEventListener(type, async () => {
    const [old, started] = [plan(), performance.now()];
    while (!plan() || plan() === old) await frame();
    await frame();
    await frame();
    resolve((performance.now() - started) / 1000);
  }, { capture: true, once: true }));
}"""


def timed(page: Page, event: str, act: Callable[[], object]) -> float:
    page.evaluate(TIME_THE_NEXT, event)
    act()
    seconds = page.evaluate("window.timing")
    stop = page.get_by_role("button", name="stop_circle")
    link = page.get_by_role("button", name="Copy link")
    page.wait_for_timeout(1000)
    stop.or_(link).first.wait_for()
    stop.evaluate_all("buttons => buttons.forEach((button) => button.click())")
    link.wait_for()
    page.wait_for_timeout(1000)  # for what is below the charts
    return seconds


def what_if_seconds(page: Page, turn: int) -> float:
    choose(page, "Machine", f"M{turn % 5 + 1}")
    return timed(page, "click", page.get_by_role("button", name="Apply change").click)


def drop_seconds(page: Page, turn: int) -> float:
    jobs = page.locator(".board-job")
    job, target = random.Random(turn).sample(range(0, 60, 2), 2)
    jobs.nth(job).hover()
    page.mouse.down()
    jobs.nth(target).hover(force=True)
    return timed(page, "pointerup", page.mouse.up)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path, help="a checkout of d5429f6")
    parser.add_argument("--instances", nargs="+", default=INSTANCES)
    parser.add_argument("--goals", nargs="+", default=list(GOALS), choices=GOALS)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    checkouts = {"old": options.old.resolve(), "new": Path(__file__).resolve().parents[1]}
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        servers = {
            side: stack.enter_context(running_server(folder / side, PYTHONPATH=str(checkout)))
            for side, checkout in checkouts.items()
        }
        page = stack.enter_context(running_browser()).new_page()
        page.set_viewport_size({"width": 1440, "height": 1400})
        page.set_default_timeout(1000 * PATIENCE)

        def measure(side: str, name: str, goal: str, act: Callable[[Page, int], float]) -> float:
            """The median, after a first turn in which the page gets its second chart."""
            server, command = servers[side], [sys.executable, "-c", STORE_BASELINE, name, goal]
            where = {"DWOA_DATA_DIR": str(server.data), "PYTHONPATH": str(checkouts[side])}
            run_id = subprocess.check_output(command, cwd=folder, env=os.environ | where, text=True)
            page.goto(f"{server.url}/what_if?id={run_id.strip()}")
            page.locator(".js-plotly-plot").wait_for()
            return median([act(page, turn) for turn in range(1 + options.repeats)][1:])

        trials = {"drop": ("makespan", drop_seconds, 0.5)}
        trials |= {f"what-if, {goal}": (goal, what_if_seconds, 1.1) for goal in options.goals}
        ratios: dict[str, list[float]] = {label: [] for label in trials}
        print(f"{'':28}seconds  old what-if  ratio")
        for name in options.instances:
            old = measure("old", name, "makespan", what_if_seconds)
            for label, (goal, act, _) in trials.items():
                new = measure("new", name, goal, act)
                ratios[label].append(new / old)
                print(f"{name:7}{label:21}{new:7.2f}{old:13.2f}{new / old:7.2f}", flush=True)
    missed = [label for label, (*_, most) in trials.items() if median(ratios[label]) > most]
    print(f"Missed: {'; '.join(missed)}." if missed else "Every target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
