"""One run of a study, as a worker carries it out."""

import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np

from dwoa._version import __version__
from dwoa.exports.result_json import timetable_to_dict
from dwoa.model.errors import InputError, NoSchedule
from dwoa.model.instance import Instance
from dwoa.model.result import Progress
from dwoa.model.rules import is_papers_problem
from dwoa.solvers.driver import solve
from dwoa.solvers.methods import method_name
from dwoa.solvers.registry import ALGORITHMS, find_algorithm
from dwoa.store.study_runs import StudyRun
from dwoa.studies import plugins
from dwoa.studies.plan import Contender, RunBudget

HEARTBEAT = 0.2  # seconds
_MAX_ERROR_LENGTH = 500
_BOUND_SECONDS = 0.5
_WARM_UP_SECONDS = 0.1
_bounds: dict[str, float | None] = {}  # by the instance's fingerprint
_warm: set[tuple[str, str, str]] = set()  # the algorithms, methods and goals that have run here


@dataclass(frozen=True)
class Task:
    instance_name: str
    instance: Instance
    contender: Contender
    seed: int
    plugins: tuple[plugins.Plugin, ...]

    @property
    def time_limit(self) -> float | None:
        budget, known = self.contender.budget, ALGORITHMS.get(self.contender.algorithm)
        if known and budget == RunBudget():
            return known.default_time_limit
        return budget.seconds(self.instance)

    def blank_run(self) -> StudyRun:
        key = (self.instance_name, self.contender.label, self.seed)
        return StudyRun(*key, version=__version__, settings=self.contender.settings)

    def failed(self, error: str) -> StudyRun:
        return self.blank_run()._replace(error=error[:_MAX_ERROR_LENGTH])


class Workers(Protocol):
    """Where tasks are carried out."""

    description: str
    count: int  # of runs at a time

    def run(self, tasks: Iterator[Task]) -> Generator[StudyRun | None, None, None]:
        """Each run as it ends, and None each `HEARTBEAT` in between. Closing it stops the work."""


def carry_out(task: Task, on_start: Callable[[], object] = lambda: None) -> StudyRun:
    """Whatever goes wrong becomes the run's error. `on_start` follows the preparations."""
    try:
        plugins.load(task.plugins)
        find_algorithm(task.contender.algorithm).require_able(task.instance)
        _warm_up(task)
        cheap_bound = _cheap_bound(task.instance)
        on_start()
        return _measured(task, cheap_bound)
    except (Exception, SystemExit) as error:
        # A refusal, or that there is no plan, is an outcome in our own words and not a crash.
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        return task.failed(f"{kind}{error}{_place(error, task)}")


def _place(error: BaseException, task: Task) -> str:
    """Where in the researcher's own files it was raised, if it was."""
    files = {plugin.name for plugin in task.plugins}
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    return f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""


def _measured(task: Task, cheap_bound: float | None) -> StudyRun:
    keywords = task.contender.keywords(task.instance, task.seed)
    cpu_times: list[float] = []
    # Windows counts CPU time in ticks of 16 ms. With a tick added it is never too low, so the
    # cap by the run's own clock gives a short run its time by the clock, rather than zero.
    tick = _cpu_tick()
    thread, start = threading.get_ident(), time.thread_time() - tick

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
        value=result.value,
        lower_bound=max(bounds, default=None),
        time=history[-1].time,
        wall_time=result.runtime,
        cpu_time=cpu_time,
        iterations=result.iterations,
        sequence=result.sequence,
        history=history,
        timetable=timetable_to_dict(result.schedule),
    )


@cache
def _cpu_tick() -> float:
    """Measured, since `time.get_clock_info` gives the clock's unit and not its step."""
    start = time.thread_time()
    while (now := time.thread_time()) == start:
        pass
    return now - start


def _cheap_bound(instance: Instance) -> float | None:
    """Once for each problem, and outside every timing."""
    if instance.fingerprint not in _bounds:
        is_plain = is_papers_problem(instance.ticks)
        rule, limit = ("neh", None) if is_plain else ("edd", _BOUND_SECONDS)
        try:
            bound = solve(instance, rule, time_limit=limit, threads=1).lower_bound
        except NoSchedule:  # the plain rule finds none, but a search may
            bound = None
        _bounds[instance.fingerprint] = bound
    return _bounds[instance.fingerprint]


def _warm_up(task: Task) -> None:
    """Load one of our algorithms and its kernels, so that its first timed run does not have to."""
    algorithm, instance = task.contender.algorithm, task.instance
    kind = (algorithm, method_name(instance), instance.objective)
    is_ours = isinstance(find_algorithm(algorithm).source, str)  # a user's is a function already
    if kind in _warm or not is_ours:
        return
    _warm.add(kind)
    limit = None
    if is_papers_problem(instance.ticks):
        instance = Instance(np.random.default_rng(0).integers(1, 100, (30, 10)))
    else:  # other problems use other kernels
        limit = _WARM_UP_SECONDS
    with suppress(NoSchedule):
        solve(instance, algorithm, iterations=30, time_limit=limit, threads=1, certify=False)
