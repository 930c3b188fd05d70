"""The scenario that one session is working on, and its way through the queue and the store."""

import itertools
import secrets
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from dwoa.exports.run import Run, now
from dwoa.model.result import Result
from dwoa.model.rules import is_papers_problem
from dwoa.model.schedule import Schedule
from dwoa.scenarios.scenario import OWN_ORDER, Scenario
from dwoa.store import run_list, runs
from dwoa.store.database import StoreError
from dwoa.ui import tasks
from dwoa.ui.work_queue import Task

_CURRENT, _LATEST, _OWN, _TASK = "what_if_draft", "latest_run", "own_scenarios", "what_if"
_WHILE_DRAWING = 0.1  # seconds in which the browser draws the first plan
_WORTH_WAITING = 0.4  # seconds, for a proof that is likely to come and saves drawing twice
_FEW_JOBS = 30  # with more, seeking the fewest moves would hold up the first plan
_MOST_REMEMBERED = 50


class Draft:
    """Each change is stored as a run of its own, which stands in for the one before.

    A scenario that another session stored is never altered: the first edit makes a copy.
    """

    def __init__(self, baseline: Run, resumed: Run | None = None) -> None:
        self.baseline, self.run = baseline, resumed
        self.scenario = (resumed and resumed.scenario) or Scenario(baseline.result)
        self.name = resumed.name if resumed else _free_name(baseline, "Scenario {}")
        self.shown: Result | None = (resumed or baseline).result  # what the user sees and drags
        self.key = secrets.token_hex(4)  # for its widgets
        self.step, self.begun = 0, now()
        self.grid_steps = 0  # made in the grid of times, which only the other steps reset
        self.typed: dict[tuple[int, int], float] = {}  # where that grid differs from the scenario
        self._own: set[str] = st.session_state.setdefault(_OWN, set())
        self._borrowed = resumed if resumed and resumed.id not in self._own else None
        self._stored = {0: resumed.id} if resumed and resumed.id and not self._borrowed else {}
        self._earlier: deque[tuple[Scenario, Result | None]] = deque(maxlen=_MOST_REMEMBERED)
        self._is_search_due = False
        self._taken_in: Task | None = None
        self._lock = threading.Lock()

    @classmethod
    def resume(cls, run: Run) -> "Draft":
        """Go on with a stored scenario. Its baseline may have been deleted since."""
        assert run.scenario and run.id
        summary = run_list.find_run(run.id)
        baseline_id = summary and summary.baseline_id
        return cls(Run(run.scenario.baseline, id=baseline_id), run)

    @property
    def is_borrowed(self) -> bool:
        return self._borrowed is not None

    def make_current(self) -> None:
        tasks.forget(_TASK)
        st.session_state[_CURRENT] = self

    def change_to(self, scenario: Scenario, result: Result | None = None) -> None:
        """Without a `result`, a solver finds one, unless the plan was arranged by hand."""
        self._earlier.append((self.scenario, self.run.result if self.run else None))
        self._adopt(scenario, result)

    def pin(self, job: str) -> None:
        """Pin a job, or take its pin out. Neither changes the plan that is shown."""
        assert self.shown
        is_pinned = job in self.scenario.state.pins.rows
        changed = (
            self.scenario.let_go([job]) if is_pinned else self.scenario.keep([job], self.shown)
        )
        schedule = self.shown.schedule.under(changed.instance)
        # One more pin can only rule plans out, so the bound still holds.
        bound = self._bound_for(schedule) if is_pinned else self.shown.lower_bound
        self.change_to(
            changed, replace(self.shown, schedule=schedule, lower_bound=bound, history=[])
        )

    def undo(self, index: int = -1) -> None:
        """Undoing the last change brings back the very plan that was there before it."""
        recorded = self.scenario.recorded
        is_last = index in (-1, len(recorded) - 1)
        if is_last and self._earlier and self._earlier[-1][0].recorded == recorded[:-1]:
            self._adopt(*self._earlier.pop())
        else:
            self.change_to(self.scenario.undo(index))

    def solve_again(self) -> None:
        self._adopt(self.scenario, None)

    def rename(self, name: str) -> None:
        if not name or name == self.name:
            return
        self.name = name
        if self._borrowed and self.run:
            self._adopt(self.scenario, self.run.result)

    def refresh(self) -> None:
        """Take in the search's result, or else its best plan so far. Store one made by hand."""
        task = tasks.find(_TASK)
        is_running = task is not None and not task.done.is_set()
        if task and not is_running:
            self._taken_in = task
            self.run = self.run or task.value
        if self.run and not (self.run.id or self.run.store_error):  # a drop does not wait for this
            self.run = self._as_latest(runs.keep(self.run, self.baseline.id), self.step)
        if self.run and self.run.name != self.name:
            self.run = replace(self.run, name=self.name)
            if self.run.id:
                with suppress(StoreError):
                    runs.rename_run(self.run.id, self.name)
        if self.run or not self.scenario.changes:
            self.shown = (self.run or self.baseline).result
        else:
            self.shown = self._so_far(task) if self._is_search_due or is_running else None

    def show_search(self) -> None:
        """How the search is getting on, or why it failed. Call it after drawing the plan."""
        if self._is_search_due:
            self._start_search(_WHILE_DRAWING)
            st.rerun()
        tasks.follow(_TASK, curve=False, with_plan=True)
        task = tasks.find(_TASK)
        if task and task.done.is_set() and task is not self._taken_in:
            st.rerun()  # it ended while the page was being drawn

    def is_solving(self) -> bool:
        return self._is_search_due or tasks.is_busy(_TASK)

    def _adopt(self, scenario: Scenario, result: Result | None) -> None:
        if self._borrowed and self.name == self._borrowed.name:
            self.name = _free_name(self.baseline, self.name.replace("{}", "") + " (copy {})")
        self.scenario, self.run, self._borrowed = scenario, None, None
        self.step += 1
        self._is_search_due = False
        tasks.forget(_TASK)
        if not scenario.changes:
            return
        if result is None and scenario.state.by_hand and (plan := scenario.own_plan()):
            result = Result(schedule=plan, algorithm=OWN_ORDER, lower_bound=self._bound_for(plan))
        if result:
            self.run, self.shown = Run(result, self.name, scenario=scenario), result
        elif scenario.instance.num_jobs <= _FEW_JOBS and is_papers_problem(scenario.instance.ticks):
            self._start_search(_WORTH_WAITING)
        else:
            self._is_search_due = True  # it may take long, so the old plan is drawn first

    def _start_search(self, wait: float) -> None:
        self._is_search_due = False
        tasks.start(_TASK, partial(self._solve, self.scenario, self.step)).done.wait(wait)

    def _so_far(self, task: Task | None) -> Result | None:
        """Until the search has a plan of its own, the old one timed again."""
        if task and task.solving and (best := task.solving.result()):
            return best
        plan = self.scenario.old_plan()
        return Result(schedule=plan, algorithm="auto") if plan else None

    def _bound_for(self, schedule: Schedule) -> float | None:
        """The best that is known from results on the same problem."""
        known = [self.baseline.result, self.shown, *(result for _, result in self._earlier)]
        bounds = [
            result.lower_bound
            for result in known
            if result
            and result.lower_bound is not None
            and result.instance.fingerprint == schedule.instance.fingerprint
        ]
        return max(bounds, default=None)

    def _solve(self, scenario: Scenario, step: int, task: Task) -> Run:
        run = runs.record(
            partial(scenario.solve_with, task.solve, give_up=task.stop),
            scenario.instance,
            "auto",
            {},
            name=self.name,
            scenario=scenario,
            baseline_id=self.baseline.id,
        )
        return self._as_latest(run, step)

    def _as_latest(self, run: Run, step: int) -> Run:
        if run.id:
            self._own.add(run.id)
            # A step that the next change cut short may well end after that next one.
            with self._lock, suppress(StoreError):
                self._stored[step] = run.id
                latest = max(self._stored)
                for earlier in self._stored.keys() - {latest}:
                    runs.supersede(self._stored.pop(earlier), self._stored[latest])
        return run


def current_draft() -> Draft | None:
    return st.session_state.get(_CURRENT)


def note_latest(run: Run) -> None:
    st.session_state[_LATEST] = run


def latest_run() -> Run | None:
    """The result that this session saw last."""
    return st.session_state.get(_LATEST)


def _free_name(baseline: Run, pattern: str) -> str:
    """The first name that no scenario on this baseline has, with a number in place of {}."""
    taken = set()
    if baseline.id:
        with suppress(StoreError):
            taken = {scenario.name for scenario in run_list.list_scenarios(baseline.id)}
    names = (pattern.replace("{}", str(number)) for number in itertools.count(1))
    return next(name for name in names if name not in taken)
