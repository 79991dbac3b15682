"""Workers on one machine take turns to compile, so each kernel is compiled once and then loaded."""

import fcntl
from functools import cache

import numpy as np
from numba.core import event

from moo._support.kernel_cache import KernelCache
from moo._support.stopwatch import compiling
from moo.kernels.mating import clone_rows

from .._support.locks import open_host_lock


class _Turns(event.Listener):
    def __init__(self, file: int) -> None:
        self._file = file

    def take(self) -> None:
        fcntl.flock(self._file, fcntl.LOCK_EX)

    def on_start(self, _: event.Event) -> None:
        """Loading a kernel needs no turn."""

    def on_end(self, _: event.Event) -> None:
        if not compiling.depth:
            fcntl.flock(self._file, fcntl.LOCK_UN)


@cache
def take_turns_to_compile() -> None:
    # The first kernel also sets numba up, which is slow and needs no turn.
    clone_rows(np.ones(1), 1)
    # Without the lock, workers only repeat each other's work.
    if (lock := open_host_lock("compile")) is not None:
        turns = _Turns(lock)
        event.register("numba:compiler_lock", turns)
        KernelCache.waits.append(turns.take)
