"""The time limit of an evaluation, which a fork sets and its supervisor enforces."""

import math
import mmap
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Deadline:
    """It lies in memory that both processes share, so that the fork can hold it."""

    def __init__(self) -> None:
        self._shared = memoryview(mmap.mmap(-1, 8)).cast("d")
        self._depth, self._left = 0, math.inf
        self.set(math.inf)

    def set(self, seconds: float) -> None:
        self._shared[0] = time.monotonic() + seconds

    def left(self) -> float:
        return float(self._shared[0]) - time.monotonic()

    def adopt(self) -> None:
        """In the fork. Each new one compiles anew, so that time would fail design after design."""
        from numba.core import event

        _own[:] = [self]
        handlers = {"on_start": self.hold, "on_end": self.resume}
        event.register("numba:compiler_lock", type("Holder", (event.Listener,), handlers)())

    def hold(self, *_: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._left = self.left()
            self.set(math.inf)

    def resume(self, *_: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.set(self._left)


# That of this process, if it is a supervised fork.
_own: list[Deadline] = []


@contextmanager
def held() -> Iterator[None]:
    """For time that is no design's doing."""
    for deadline in _own:
        deadline.hold()
    try:
        yield
    finally:
        for deadline in _own:
            deadline.resume()
