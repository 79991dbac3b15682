"""The time limit of an evaluation, which a fork sets and its supervisor enforces."""

import math
import mmap
import time
from typing import Any


class Deadline:
    """It lies in memory that both processes share, so that compiling can hold it."""

    def __init__(self) -> None:
        self._shared = memoryview(mmap.mmap(-1, 8)).cast("d")
        self._depth, self._left = 0, math.inf
        self.set(math.inf)

    def set(self, seconds: float) -> None:
        self._shared[0] = time.monotonic() + seconds

    def left(self) -> float:
        return float(self._shared[0]) - time.monotonic()

    def hold_while_compiling(self) -> None:
        """In the fork. Each new one compiles anew, so that time would fail design after design."""
        from numba.core import event

        handlers = {"on_start": self._hold, "on_end": self._resume}
        event.register("numba:compiler_lock", type("Holder", (event.Listener,), handlers)())

    def _hold(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._left = self.left()
            self.set(math.inf)

    def _resume(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.set(self._left)
