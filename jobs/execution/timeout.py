"""A time limit on a run, enforced from inside the process that runs it."""

import faulthandler
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from moo._support.stopwatch import compiling

# How long past its limit a run may ignore the alarm before its process is ended.
GRACE_SECONDS = 5.0
_RECHECK_SECONDS = 0.05


class Timeout(BaseException):
    """Not an `Exception`, so that a user's `except Exception` cannot swallow it."""


@contextmanager
def deadline(seconds: float | None, *, may_exit: bool = False) -> Iterator[None]:
    """Raise `Timeout` in the block after `seconds`, not counting time spent compiling.

    Native code does not see the alarm until it returns. With `may_exit`, a watchdog then ends
    the whole process. Alarms reach the main thread only; elsewhere there is no limit.
    """
    if seconds is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    end = perf_counter() - compiling.wall_seconds + seconds

    def arm(left: float) -> None:
        # The alarm repeats, in case the code that it interrupts catches everything.
        signal.setitimer(signal.ITIMER_REAL, max(left, 1e-6), _RECHECK_SECONDS)
        if may_exit:
            limit = max(left, 0) + GRACE_SECONDS
            faulthandler.dump_traceback_later(limit, exit=True, file=sys.__stderr__ or 2)

    def ring(*_: object) -> None:
        left = end - (perf_counter() - compiling.wall_seconds)
        if not compiling.depth and left <= 0:
            raise Timeout
        arm(_RECHECK_SECONDS if compiling.depth else left)

    previous = signal.signal(signal.SIGALRM, ring)
    try:
        arm(seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous or signal.SIG_DFL)
        if may_exit:
            faulthandler.cancel_dump_traceback_later()
