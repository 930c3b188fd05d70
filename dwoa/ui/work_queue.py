"""One line for all the solving on a server, so that pages keep answering however many ask."""

import logging
import os
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.result import Progress, Result
from dwoa.solvers.background import solve_stoppably
from dwoa.solvers.run import SolverRun
from dwoa.store.database import StoreError

FAULT = (
    "Something went wrong in DWOA itself. Your stored runs are safe: reload the page to go on. "
    "The server's log has the details."
)
_DEFAULT_CAP_SECONDS = 300
_log = logging.getLogger(__name__)


def time_cap() -> float:
    """The seconds for which one task may hold its place; a closed tab stops nothing."""
    try:
        cap = float(os.environ.get("DWOA_TIME_CAP", ""))
    except ValueError:
        return _DEFAULT_CAP_SECONDS
    return min(cap, threading.TIMEOUT_MAX) if cap > 0 else _DEFAULT_CAP_SECONDS


class Task:
    """Work that waits its turn. `work(task)` makes no Streamlit call, and heeds `task.stop`.

    Once `done` is set there is a `value` or an `error`, or neither if it left the line unstarted.
    """

    def __init__(self, work: Callable[["Task"], Any], title: str = "") -> None:
        self.work, self.title = work, title
        self.stop, self.done = threading.Event(), threading.Event()
        self.value: Any = None
        self.error: str | None = None
        self.started: float | None = None
        self.capped = False
        self.threads = 1  # its share of the cores
        self.note = ""  # the work may say here how far it is
        self.history: list[Progress] = []  # of the latest `solve`
        self.solving: SolverRun | None = None  # its `result()` is the best plan so far
        self.plan_shown: Result | None = None  # the one of those that the page has drawn
        self.plan_shown_at = 0.0

    def solve(self, instance: Instance, algorithm: str = "auto", **settings: Any) -> Result:
        """`dwoa.solve`, with this task's Stop and cores, and a curve for whoever watches."""
        self.history, self.solving = [], None
        settings.setdefault("threads", self.threads)
        settings.setdefault("on_progress", self.history.append)
        started = partial(setattr, self, "solving")
        return solve_stoppably(instance, algorithm, self.stop, on_start=started, **settings)

    def run(self) -> None:
        deadline = threading.Timer(time_cap(), self._cap)
        deadline.daemon = True
        deadline.start()
        try:
            self.value = self.work(self)
        except (InputError, StoreError) as error:
            self.error = str(error)
        except MemoryError:
            self.error = "This computer has too little memory for that. Try fewer jobs."
        except Exception:
            _log.exception("A task failed")
            self.error = FAULT
        finally:
            deadline.cancel()

    def _cap(self) -> None:
        self.capped = True
        self.stop.set()


class WorkQueue:
    """First come, first served, on at most `workers` threads."""

    def __init__(self, workers: int, capacity: int) -> None:
        self._workers, self._capacity = workers, capacity
        self._waiting: list[Task] = []
        self._running: list[Task] = []
        self._threads = 0
        self._lock = threading.Lock()

    def submit(self, task: Task) -> None:
        with self._lock:
            if len(self._waiting) >= self._capacity:
                task.error = (
                    f"The server is busy: {len(self._waiting)} runs are already waiting. "
                    "Try again in a minute."
                )
                task.done.set()
                return
            self._waiting.append(task)
            if self._threads < self._workers:
                self._threads += 1
                threading.Thread(target=self._serve, name="dwoa-queue", daemon=True).start()

    def stop(self, task: Task) -> None:
        task.stop.set()
        with self._lock:
            if task in self._waiting:
                self._waiting.remove(task)
                task.done.set()

    def stop_all(self, patience: float) -> None:
        """Wait up to `patience` seconds for each running task to end with its best so far."""
        with self._lock:
            tasks = [*self._waiting, *self._running]
        for task in tasks:
            self.stop(task)
        for task in tasks:
            task.done.wait(patience)

    def place(self, task: Task) -> int | None:
        """1 for the next to start; None if it is not waiting."""
        with self._lock:
            return self._waiting.index(task) + 1 if task in self._waiting else None

    def _serve(self) -> None:
        while task := self._next():
            task.run()
            with self._lock:
                self._running.remove(task)
            task.done.set()

    def _next(self) -> Task | None:
        with self._lock:
            if not self._waiting:
                self._threads -= 1
                return None
            task = self._waiting.pop(0)
            self._running.append(task)
            task.threads = max(self._workers // (len(self._running) + len(self._waiting)), 1)
            task.started = time.monotonic()
            return task
