"""Worker processes on this computer.

loky starts each as a fresh interpreter: it neither forks the server nor runs the main script
again, which under Streamlit is a page. A pool breaks as a whole when a process in it dies or is
killed, so each worker is a pool of one.
"""

import os
import re
import signal
import threading
import time
import weakref
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from loky import BrokenProcessPool, ProcessPoolExecutor
from loky.process_executor import ShutdownExecutorError

from dwoa.machine import describe_machine
from dwoa.model.errors import InputError
from dwoa.solvers.clock import Clock
from dwoa.store.study_runs import StudyRun
from dwoa.studies.task import HEARTBEAT, Task, carry_out

GRACE = 10.0  # seconds that a run may take beyond twice its time limit
_ATTEMPTS = 2  # a worker may be killed through no fault of its run
_SAFE_PATH = "PYTHONSAFEPATH"  # without it, a random.py in the current folder replaces Python's
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    _SAFE_PATH: "1",
    "PYTHONUNBUFFERED": "1",  # what an algorithm prints must be out before its worker is killed
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",  # loky would take a large instance for a leak
}
_workers: "weakref.WeakSet[_Worker]" = weakref.WeakSet()
_starting = threading.Lock()


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self.count = count
        self.description = f"{describe_machine()}; {count} at a time"

    def run(self, tasks: Iterator[Task]) -> Generator[StudyRun | None, None, None]:
        busy: list[_Worker] = []
        try:
            for _, first in zip(range(self.count), tasks, strict=False):
                busy.append(_Worker())
                busy[-1].begin(first)
            while busy:
                wait([worker.future for worker in busy], HEARTBEAT, FIRST_COMPLETED)
                ended = [(worker, run) for worker in busy if (run := worker.outcome())]
                if not ended:
                    yield None
                for worker, run in ended:
                    # The run is stored before its worker goes on, so no backlog can be lost.
                    yield run
                    if task := next(tasks, None):
                        worker.begin(task)
                    else:
                        busy.remove(worker)
                        worker.close()
        except ShutdownExecutorError:  # Python is exiting
            return
        finally:
            for worker in busy:
                worker.close()


class _Worker:
    """A process that makes one run at a time, and is replaced if it dies or hangs."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        _workers.add(self)

    def begin(self, task: Task, attempt: int = 1) -> None:
        self._task, self._attempt = task, attempt
        self._zero: float | None = None  # by our clock, when that of the run showed zero
        if self._pool:
            with suppress(BrokenProcessPool):  # it died while it had nothing to do
                self.future = self._pool.submit(_carry_out, task)
                return
            self.close()
        try:
            self._start()
        except OSError as error:
            raise InputError(f"A worker process cannot be started: {error}") from error

    def outcome(self) -> StudyRun | None:
        """None while the run goes on, or is tried again."""
        while self._readings.poll():
            reading = self._readings.recv()
            self._zero = None if reading is None else time.monotonic() - reading
        if not self.future.done():
            return self._end_if_hung()
        try:
            return self.future.result()
        except BrokenProcessPool as error:
            self.close()
            if self._attempt < _ATTEMPTS:
                self.begin(self._task, self._attempt + 1)
                return None
            status = re.search(r"\((-?\d+)\)}", str(error))  # Windows gives none
            how = f", with exit status {status[1]}" if status else ""
            return self._task.failed(f"The worker process died{how}.")

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def interrupt(self) -> None:
        if pool := self._pool:
            pool.shutdown(kill_workers=True)

    def _start(self) -> None:
        self._readings, self._sender = Pipe(duplex=False)
        with _safe_path():
            self._pool = ProcessPoolExecutor(
                1, initializer=_set_up, initargs=[self._sender], env=_ENVIRONMENT
            )
            self.future = self._pool.submit(_carry_out, self._task)
        _interrupt_at_exit()

    def _end_if_hung(self) -> StudyRun | None:
        limit = self._task.time_limit
        if limit is None or self._zero is None:
            return None
        if time.monotonic() - self._zero < 2 * limit + GRACE:
            return None
        self.close()
        return self._task.failed(f"It ran far past its time limit of {limit:g} s, and was ended.")


@contextmanager
def _safe_path() -> Iterator[None]:
    """loky also starts processes that track its locks, and those get our own environment."""
    with _starting:
        before = os.environ.get(_SAFE_PATH)
        os.environ[_SAFE_PATH] = "1"
        try:
            yield
        finally:
            if before is None:
                del os.environ[_SAFE_PATH]


def _interrupt_at_exit() -> None:
    """Else Python would wait for the runs in progress, in a hook of loky's that precedes `atexit`.

    No public hook comes that early, so we use the private one that loky itself uses. Such hooks
    run last to first, and loky adds its own again for every pool, so ours must follow each.
    """
    threading._register_atexit(_interrupt_all)  # type: ignore[attr-defined]  # noqa: SLF001


def _interrupt_all() -> None:
    for worker in list(_workers):
        worker.interrupt()


class _Reporter:
    """In a worker: tells the parent what the run's clock shows, which leaves out compiling.

    The parent counts on from the last reading, so it also notices a run that holds the GIL.
    """

    def __init__(self, parent: Connection) -> None:
        self._parent, self._lock = parent, threading.Lock()
        self._clock: Clock | None = None
        threading.Thread(target=self._repeat, daemon=True).start()

    def follow(self, clock: Clock | None) -> None:
        self._clock = clock
        self._report()

    def _repeat(self) -> None:
        while True:
            time.sleep(0.5)
            self._report()

    def _report(self) -> None:
        with self._lock:
            clock = self._clock
            try:
                self._parent.send(clock() if clock else None)
            except OSError:  # the parent is gone, and loky alone would wait for it for ever
                os._exit(0)


_reporter: _Reporter


def _set_up(parent: Connection) -> None:
    global _reporter
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then ends us
    del os.environ[_SAFE_PATH]  # an algorithm's own scripts may import their neighbours
    _reporter = _Reporter(parent)


def _carry_out(task: Task) -> StudyRun:
    try:
        return carry_out(task, on_start=lambda: _reporter.follow(Clock()))
    finally:
        _reporter.follow(None)
