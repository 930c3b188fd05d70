"""A run's clock, which stands still while numba compiles for it."""

import threading
from time import perf_counter

from numba.core import event


class Clock:
    """Seconds since its making, less what the thread that made it spent compiling."""

    def __init__(self) -> None:
        self._compiler = _this_thread.compiler
        self._start = self._compiler.now()

    def __call__(self) -> float:
        return self._compiler.now() - self._start


class _CompilerTime:
    def __init__(self) -> None:
        self.depth = 0  # the compiler's lock is re-entrant
        self.entered = 0.0
        self.total = 0.0

    def now(self) -> float:
        return (self.entered if self.depth else perf_counter()) - self.total


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.compiler = _CompilerTime()


class _CompilerListener(event.Listener):
    """numba takes this lock to compile, and to load from its cache."""

    def on_start(self, _: event.Event) -> None:
        compiler = _this_thread.compiler
        if compiler.depth == 0:
            compiler.entered = perf_counter()
        compiler.depth += 1

    def on_end(self, _: event.Event) -> None:
        compiler = _this_thread.compiler
        if compiler.depth == 1:
            compiler.total += perf_counter() - compiler.entered
        compiler.depth = max(compiler.depth - 1, 0)


_this_thread = _ThreadState()
event.register("numba:compiler_lock", _CompilerListener())
