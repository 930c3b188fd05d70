"""One run of a study, as a worker carries it out."""

import threading
import time
import traceback
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np

from dwoa._version import __version__
from dwoa.model.instance import Instance
from dwoa.model.result import Progress
from dwoa.solvers.driver import solve
from dwoa.solvers.registry import find_algorithm
from dwoa.store.study_runs import StudyRun
from dwoa.studies import plugins
from dwoa.studies.plan import Contender

HEARTBEAT = 0.2  # seconds
_MAX_ERROR_LENGTH = 500
_bounds: dict[str, float | None] = {}


@dataclass(frozen=True)
class Task:
    instance_name: str
    instance: Instance
    contender: Contender
    seed: int
    plugins: tuple[plugins.Plugin, ...]

    def blank_run(self) -> StudyRun:
        key = (self.instance_name, self.contender.label, self.seed)
        return StudyRun(*key, version=__version__, settings=self.contender.settings)

    def failed(self, error: str) -> StudyRun:
        return self.blank_run()._replace(error=error[:_MAX_ERROR_LENGTH])


class Workers(Protocol):
    """Where tasks are carried out."""

    description: str

    def run(self, tasks: Iterator[Task]) -> Generator[StudyRun | None, None, None]:
        """Each run as it ends, and None each `HEARTBEAT` in between. Closing it stops the work."""


def carry_out(task: Task) -> StudyRun:
    """Whatever goes wrong becomes the run's error."""
    try:
        plugins.load(task.plugins)
        _warm_up(task.contender.algorithm)
        return _measured(task)
    except (Exception, SystemExit) as error:
        return task.failed(f"{type(error).__name__}: {error}{_place(error, task)}")


def _place(error: BaseException, task: Task) -> str:
    """Where in the researcher's own files it was raised, if it was."""
    files = {plugin.name for plugin in task.plugins}
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    return f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""


def _measured(task: Task) -> StudyRun:
    keywords = task.contender.keywords(task.instance, task.seed)
    cheap_bound = _cheap_bound(task.instance)
    cpu_times: list[float] = []
    thread, start = threading.get_ident(), time.thread_time()

    def note_cpu_time(_: Progress) -> None:
        ours = threading.get_ident() == thread  # an algorithm's other threads have other clocks
        cpu_times.append(time.thread_time() - start if ours else np.inf)

    result = solve(
        task.instance,
        task.contender.algorithm,
        threads=1,
        on_progress=note_cpu_time,
        certify=False,
        **keywords,
    )
    # The run's own clock leaves out compiling and the final check, so it caps the CPU time.
    cpu_time = min(time.thread_time() - start, result.runtime)
    history = result.history
    if "time_limit" not in keywords:
        # Other work on the machine lengthens a run of fixed iterations, but not its CPU time.
        history = [
            step._replace(time=min(step.time, cpu, cpu_time))
            for step, cpu in zip(history, [*cpu_times, cpu_time], strict=True)
        ]
    bounds = [bound for bound in (result.lower_bound, cheap_bound) if bound is not None]
    return task.blank_run()._replace(
        makespan=result.makespan,
        lower_bound=max(bounds, default=None),
        time=history[-1].time,
        wall_time=result.runtime,
        cpu_time=cpu_time,
        iterations=result.iterations,
        sequence=result.sequence,
        history=history,
    )


def _cheap_bound(instance: Instance) -> float | None:
    """Once for each instance, and outside every timing."""
    if instance.fingerprint not in _bounds:
        _bounds[instance.fingerprint] = solve(instance, "neh", threads=1).lower_bound
    return _bounds[instance.fingerprint]


@cache
def _warm_up(algorithm: str) -> None:
    """Load one of our algorithms and its kernels, so that its first timed run does not have to."""
    if isinstance(find_algorithm(algorithm).source, str):
        times = np.random.default_rng(0).integers(1, 100, (30, 10))
        solve(Instance(times), algorithm, iterations=30, threads=1, certify=False)
