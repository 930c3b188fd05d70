"""Workers of a Dask cluster."""

import itertools
from collections.abc import Callable, Generator, Iterator
from typing import Any

from dwoa.machine import describe_machine
from dwoa.model.errors import InputError
from dwoa.store.study_runs import StudyRun
from dwoa.studies.task import HEARTBEAT, Task, carry_out

_CONNECT_SECONDS = 10
_TASKS_PER_THREAD = 3  # enough that no worker waits for us, and few to cancel at a stop


class ClusterWorkers:
    """The scheduler itself moves the runs of a worker that dies to another."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'A cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
            ) from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
        self._address = address
        try:
            self.count = self._threads()
            machines = sorted(set(self._client.run(describe_machine).values()))
        except Exception as error:
            self._client.close()
            raise self._unusable(error) from error
        self.description = f"A Dask cluster: {'; '.join(machines) or 'its workers joined later'}"

    def run(self, tasks: Iterator[Task]) -> Generator[StudyRun | None, None, None]:
        """Dask blames a worker's death on all its tasks, also those that only waited there.

        So a task that Dask gives up on is tried again at the end, alone on the cluster.
        """
        blamed: list[Task] = []
        with self._client:  # leaving cancels what is pending
            try:
                yield from self._share_out(tasks, on_killed=blamed.append)
                for task in blamed:
                    yield from self._share_out(iter([task]), on_killed=_failed)
            except Exception as error:  # `carry_out` raises none, so the cluster is at fault
                raise self._unusable(error) from error

    def _share_out(
        self, tasks: Iterator[Task], on_killed: Callable[[Task], StudyRun | None]
    ) -> Iterator[StudyRun | None]:
        from distributed import KilledWorker, wait

        pending: dict[Any, Task] = {}
        while True:
            room = _TASKS_PER_THREAD * self._threads()
            for task in itertools.islice(tasks, max(room - len(pending), 0)):
                pending[self._client.submit(carry_out, task, pure=False)] = task
            if not pending:
                return
            try:
                done = wait(list(pending), HEARTBEAT, "FIRST_COMPLETED").done
            except TimeoutError:
                yield None
                continue
            for future in done:
                task = pending.pop(future)
                try:
                    yield future.result()
                except KilledWorker:
                    yield on_killed(task)

    def _threads(self) -> int:
        """Asked anew each time, since workers come and go. With none, one may yet join."""
        return max(sum(self._client.nthreads().values()), 1)

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"The Dask cluster at {self._address} failed ({type(error).__name__}: {error}). "
            "Its scheduler and workers must be running, with this version of DWOA installed. "
            "The runs so far are stored, and the same command resumes the study."
        )


def _failed(task: Task) -> StudyRun:
    return task.failed("Each worker that tried this run died.")
