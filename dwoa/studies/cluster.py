"""Workers of a Dask cluster."""

import itertools
from collections.abc import Generator, Iterator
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
            self.count = max(sum(self._client.nthreads().values()), 1)
            machines = sorted(set(self._client.run(describe_machine).values()))
        except Exception as error:
            self._client.close()
            raise self._unusable(error) from error
        self.description = f"A Dask cluster: {'; '.join(machines) or 'its workers joined later'}"

    def run(self, tasks: Iterator[Task]) -> Generator[StudyRun | None, None, None]:
        from distributed import KilledWorker, wait

        pending: dict[Any, Task] = {}
        with self._client as client:  # leaving cancels what is pending
            try:
                while True:
                    # Workers may come and go, so we ask each time.
                    room = _TASKS_PER_THREAD * max(sum(client.nthreads().values()), 1)
                    for task in itertools.islice(tasks, max(room - len(pending), 0)):
                        pending[client.submit(carry_out, task, pure=False)] = task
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
                            yield task.failed("Each worker that tried this run died.")
            except Exception as error:  # `carry_out` raises none, so the cluster is at fault
                raise self._unusable(error) from error

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"The Dask cluster at {self._address} failed ({type(error).__name__}: {error}). "
            "Its scheduler and workers must be running, with this version of DWOA installed. "
            "The runs so far are stored, and the same command resumes the study."
        )
