"""Worker processes on this computer.

They are plain child processes that exchange pickles over pipes. `multiprocessing` would run the
parent's main script again in each, which under Streamlit is a page, and its pools break for good
when one worker crashes.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import IO, Any, cast

from dwoa.machine import describe_machine
from dwoa.store.study_runs import StudyRun
from dwoa.studies.task import HEARTBEAT, Task, carry_out

_ATTEMPTS = 2  # a worker may be killed through no fault of its run
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self._count = count
        self.description = f"{describe_machine()}; {count} at a time"

    def run(self, tasks: Iterator[Task]) -> Generator[StudyRun | None, None, None]:
        ended: queue.SimpleQueue[tuple[_Worker, StudyRun | None]] = queue.SimpleQueue()
        busy: list[_Worker] = []
        try:
            for _, first in zip(range(self._count), tasks, strict=False):
                busy.append(_Worker(ended))
                busy[-1].begin(first)
            while busy:
                try:
                    worker, run = ended.get(timeout=HEARTBEAT)
                except queue.Empty:
                    yield None
                    continue
                if run is None:
                    run = worker.recover()
                if run is None:
                    continue
                # The run is stored before its worker goes on, so no backlog can be lost.
                yield run
                if task := next(tasks, None):
                    worker.begin(task)
                else:
                    busy.remove(worker)
                    worker.close()
        finally:
            for worker in busy:
                worker.close()


class _Worker:
    """A process, and a thread that reports each of its runs to `ended`, or None at its death."""

    def __init__(self, ended: queue.SimpleQueue) -> None:
        self._ended = ended
        self._start()

    def begin(self, task: Task, attempt: int = 1) -> None:
        self._task, self._attempt = task, attempt
        self._inbox.put(task)

    def recover(self) -> StudyRun | None:
        """Replace the dead process. Returns the failed run, or None if it is tried again."""
        status = self._process.wait()
        self._start()
        if self._attempt < _ATTEMPTS:
            self.begin(self._task, self._attempt + 1)
            return None
        return self._task.failed(f"The worker process died, with exit status {status}.")

    def close(self) -> None:
        self._inbox.put(None)
        self._process.kill()
        self._process.wait()

    def _start(self) -> None:
        self._inbox: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
            process_group=0,  # Ctrl+C is for the parent, which then ends its workers
        )
        threading.Thread(target=self._relay, args=(self._process, self._inbox), daemon=True).start()

    def _relay(self, process: subprocess.Popen, inbox: queue.SimpleQueue) -> None:
        with suppress(OSError), process:
            while task := inbox.get():
                try:
                    _send(task, cast(IO[bytes], process.stdin))
                    run = pickle.load(cast(IO[bytes], process.stdout))
                except (OSError, EOFError, pickle.UnpicklingError):
                    if inbox.empty():  # else we closed it ourselves
                        self._ended.put((self, None))
                    return
                self._ended.put((self, run))


def serve() -> None:
    """A worker's whole life. It ends as soon as its parent does, even in the middle of a run."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever an algorithm prints must not get among the replies
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(requests))
        finally:
            os._exit(0)

    requests = os.fdopen(os.dup(0), "rb")
    threading.Thread(target=listen, daemon=True).start()
    while True:
        run = carry_out(tasks.get())
        sys.stdout.flush()
        _send(run, replies)


def _send(message: Any, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
