"""Timing the search alone."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import local

from numba.core import event


class _Compiling(event.Listener, local):
    """Adds up the time that this thread spends compiling kernels or loading them from disk."""

    depth = 0
    cpu_seconds = 0.0
    wall_seconds = 0.0

    def on_start(self, _: event.Event) -> None:
        self.depth += 1
        if self.depth == 1:
            self._began = time.process_time(), time.perf_counter()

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


@dataclass
class Stopwatch:
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        cpu, wall = clocks()
        yield
        cpu_after, wall_after = clocks()
        self.cpu_seconds += cpu_after - cpu
        self.wall_seconds += wall_after - wall
