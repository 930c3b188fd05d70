"""The scenario that one session is working on, and its way through the queue and the store."""

import itertools
import secrets
import threading
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial

import streamlit as st

from dwoa.exports.run import Run, now
from dwoa.scenarios.scenario import Scenario
from dwoa.store import run_list, runs
from dwoa.store.database import StoreError
from dwoa.ui import tasks
from dwoa.ui.work_queue import Task

_CURRENT, _LATEST, _TASK = "what_if_draft", "latest_run", "what_if"
_WORTH_WAITING = 0.7  # seconds; a progress box takes the charts down, and new ones draw slowly


class Draft:
    """Each change is solved and stored as a run of its own, which stands in for the one before."""

    def __init__(self, baseline: Run, resumed: Run | None = None) -> None:
        self.baseline, self.run = baseline, resumed
        self.scenario = (resumed and resumed.scenario) or Scenario(baseline.result)
        self.name = resumed.name if resumed else _free_name(baseline)
        self.start: datetime | None = (resumed or baseline).start
        self.key = secrets.token_hex(4)  # for its widgets
        self.step, self.begun = 0, now()
        self.grid_steps = 0  # made in the grid of times, which only the other steps reset
        self.typed: dict[tuple[int, int], float] = {}  # where that grid differs from the scenario
        self._stored = {0: resumed.id} if resumed and resumed.id else {}
        self._lock = threading.Lock()

    @classmethod
    def resume(cls, run: Run) -> "Draft":
        """Go on with a stored scenario. Its baseline may have been deleted since."""
        assert run.scenario and run.id
        summary = run_list.find_run(run.id)
        baseline_id = summary and summary.baseline_id
        return cls(Run(run.scenario.baseline, id=baseline_id), run)

    def make_current(self) -> None:
        tasks.forget(_TASK)
        st.session_state[_CURRENT] = self

    def change_to(self, scenario: Scenario) -> None:
        self.scenario, self.run = scenario, None
        self.step += 1
        if scenario.changes:
            work = partial(self._solve, scenario, self.step)
            tasks.start(_TASK, work, "Finding the best order").done.wait(_WORTH_WAITING)
        else:
            tasks.forget(_TASK)

    def outcome(self) -> Run | None:
        """The solved scenario. Until there is one, this shows how the search is getting on."""
        solved = tasks.follow(_TASK, curve=False)
        self.run = self.run or solved
        if self.run and self.run.name != self.name:
            self.run = replace(self.run, name=self.name)
            if self.run.id:
                with suppress(StoreError):
                    runs.rename_run(self.run.id, self.name)
        return self.run

    def is_solving(self) -> bool:
        return tasks.is_busy(_TASK)

    def _solve(self, scenario: Scenario, step: int, task: Task) -> Run:
        run = runs.record(
            partial(scenario.solve_with, task.solve),
            scenario.instance,
            "auto",
            {},
            name=self.name,
            scenario=scenario,
            baseline_id=self.baseline.id,
        )
        if run.id:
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


def _free_name(baseline: Run) -> str:
    taken = set()
    if baseline.id:
        with suppress(StoreError):
            taken = {scenario.name for scenario in run_list.list_scenarios(baseline.id)}
    return next(name for n in itertools.count(1) if (name := f"Scenario {n}") not in taken)
