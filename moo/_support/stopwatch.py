"""Timing the search alone."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import local

from numba.core import event


class _Compiling(event.Listener, local):
    """Adds up the time that this thread spends compiling kernels or loading them from disk."""

    depth = 0
    cpu_seconds = 0.0
    wall_seconds = 0.0

    def on_start(self, _: event.Event) -> None:
        if self.depth == 0:
            self._began = time.process_time(), time.perf_counter()
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.cpu_seconds += time.process_time() - self._began[0]
            self.wall_seconds += time.perf_counter() - self._began[1]


compiling = _Compiling()
event.register("numba:compiler_lock", compiling)


def clocks() -> tuple[float, float]:
    """CPU and wall clocks that do not count compiling."""
    return time.process_time() - compiling.cpu_seconds, time.perf_counter() - compiling.wall_seconds


def _counting_from(seconds: float) -> Callable[[], float]:
    """A wall clock that stands still while this thread compiles, and that any thread may read."""
    own, offset = vars(compiling), seconds - clocks()[1]

    def read() -> float:
        now = own["_began"][1] if own.get("depth") else time.perf_counter()
        return float(now - own.get("wall_seconds", 0.0) + offset)

    return read


@dataclass
class Stopwatch:
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0
    _running: Callable[[], float] | None = field(default=None, repr=False, compare=False)

    def elapsed(self) -> float:
        """`wall_seconds` up to this moment, also while it runs."""
        read = self._running
        return self.wall_seconds if read is None else max(read(), self.wall_seconds)

    @contextmanager
    def running(self) -> Iterator[None]:
        cpu, wall = clocks()
        self._running = _counting_from(self.wall_seconds)
        try:
            yield
        finally:
            cpu_after, wall_after = clocks()
            self.cpu_seconds += cpu_after - cpu
            self.wall_seconds += wall_after - wall
            self._running = None
